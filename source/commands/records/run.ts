import {isAlive, type StepStyle} from '../../session/model.js';
import {within} from '../../support/async.js';
import {
	define, type Command, type Context, type Grammar,
} from '../command.js';
import {evaluate} from '../evaluation.js';
import {
	count, nothing, optional, optionalCode, optionalLocation,
} from '../grammar.js';
import {resolveLocation} from '../places.js';
import {splitWords} from '../settings/kinds.js';
import {printJobs} from './jobs.js';

const pausePatience = 2000;

export async function pausePatiently({session, print}: Context, pausing: Promise<void>): Promise<void> {
	if (!await within(pausePatience, pausing.then(async () => session.settled()).then(() => true))) {
		print('The program is inside a native call, such as a blocking read, or inside a condition. It will stop when that returns.', 'note');
	}
}

const stride: Grammar<{times: number; isBack: boolean}> = (rest, isJavaScript) => {
	const times = count(rest.replace(/^back(?:\s+|$)/v, ''), isJavaScript);
	return times === undefined ? undefined : {times, isBack: rest.startsWith('back')};
};

function stepping(style: Exclude<StepStyle, 'until'>, name: string, summary: string): Command {
	return define({
		names: [name],
		group: 'Run',
		usage: '[back] [N]',
		summary,
		details: 'With N, does so N times. A breakpoint on the way ends it. Stepping stays in your own code, out of Node and node_modules. "back" goes backwards, in a recording.',
		needsProgram: true,
		repeats: 'whole',
		completes: before => before.length === 0 ? ['back'] : [],
		grammar: stride,
		run: async ({session}, {times, isBack}) => isBack ? session.timeline.go({style, times, direction: -1}) : session.view.step(session.stop.selected, {style, times}),
	});
}

/** Words, quoted as for a shell. `r = 1` and `run (x)` are JavaScript, but `run --fast` and `r -v` are not. */
const words = optional((rest, isJavaScript) => isJavaScript && !/^[\-\/]\S/v.test(rest) ? undefined : rest);

function quitting(names: string[], summary: string, asks: boolean): Command {
	return define({
		names,
		group: 'Run',
		usage: '',
		summary,
		needsProgram: false,
		inJobs: true,
		grammar: nothing,
		async run({session, confirm, quit}) {
			const {jobs} = session.console;
			const question = session.program.runsOnAlone ? 'Quit, and let the program run on?' : 'Quit, and end the program?';
			if (asks && jobs.current.id > 0) {
				jobs.close(jobs.current.id);
			} else if (!asks || !isAlive(session.state) || session.program.isRepl === true || await confirm(question)) {
				quit();
			}
		},
	});
}

export const runCommands = [
	stepping('step', 's[tep]', 'Run to the next line, going into calls'),
	stepping('next', 'n[ext]', 'Run to the next line, over calls'),
	stepping('finish', 'fin[ish]', 'Run until the selected frame returns, and show its value'),
	define({
		names: ['c[ontinue]'],
		group: 'Run',
		usage: '[LOCATION | back]',
		summary: 'Run until something stops the program, or to a location',
		needsProgram: true,
		repeats: 'bare',
		completes: 'location',
		grammar: optionalLocation,
		run: async (context, {value}) => value?.name === 'back' && !value.file
			? context.session.timeline.go({style: 'continue', times: 1, direction: -1})
			: context.session.resume(value && await resolveLocation(context, value)),
	}),
	define({
		names: ['until'],
		group: 'Run',
		usage: '[LOCATION]',
		summary: 'Run to a location, or past the current line, which leaves a loop',
		needsProgram: true,
		repeats: 'bare',
		completes: 'location',
		grammar: optionalLocation,
		run: async (context, {value}) => value ? context.session.resume(await resolveLocation(context, value)) : context.session.view.step(context.session.stop.selected, {style: 'until', times: 1}),
	}),
	define({
		names: ['pause'],
		group: 'Run',
		usage: '',
		summary: 'Stop the running program where it is',
		details: 'An idle program stops when your code next runs. Until then the console works in its global scope.',
		needsProgram: true,
		grammar: nothing,
		run: async context => pausePatiently(context, context.session.pause()),
	}),
	define({
		names: ['r[estart]', 'run'],
		group: 'Run',
		usage: '[ARGS | frame]',
		summary: 'Run the program again, keeping breakpoints and displays',
		details: 'ARGS replace the program\'s arguments, and are quoted as for a shell.',
		subcommands: {frame: 'Call the selected frame\'s function again, without undoing what it has done'},
		needsProgram: false,
		grammar: words,
		run: async ({session}, {value}) => value === 'frame' ? session.view.step(session.stop.selected, {style: 'restart'}) : session.restart(value === undefined ? undefined : splitWords(value)),
	}),
	define({
		names: ['return'],
		group: 'Run',
		usage: '[EXPR]',
		summary: 'At a return, finish the function with another value',
		details: 'The return statement still runs, and then its value is replaced.',
		completes: 'code',
		needsProgram: true,
		grammar: optionalCode,
		async run(context, {value = 'undefined'}) {
			const {session} = context;
			const returned = await evaluate(context, value);
			await session.view.step(session.stop.selected, {style: 'return', value: returned});
		},
	}),
	define({
		names: ['kill'],
		group: 'Run',
		usage: '[%N]',
		summary: 'End the program, but not tdbg; or close job N',
		needsProgram: true,
		inJobs: true,
		grammar: rest => /^(?:%(\d+))?$/v.exec(rest) ?? undefined,
		async run(context, [, job]) {
			const {session, confirm} = context;
			if (job) {
				session.console.jobs.close(Number(job));
				printJobs(context);
			} else if (!isAlive(session.state) || await confirm('Kill the program?')) {
				await session.kill();
			}
		},
	}),
	define({
		names: ['detach'],
		group: 'Run',
		usage: '',
		summary: 'Leave a program that tdbg attached to, and let it run on',
		needsProgram: true,
		grammar: nothing,
		run({session}) {
			session.detach();
		},
	}),
	quitting(['q[uit]', 'exit', '.exit'], 'Leave tdbg, and end the program if tdbg started it; in a job, close the job', true),
	quitting(['quit!', 'q!', 'exit!'], 'Quit without asking', false),
];
