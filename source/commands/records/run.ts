// Commands that let the program run, stop it and end it.
import type {Session} from '../../session/api.js';
import {isAlive, type StepStyle} from '../../session/model.js';
import {within} from '../../support/async.js';
import {define, noLines, type Command} from '../command.js';
import {firstArgumentFrom} from '../description.js';
import {evaluate} from '../evaluation.js';
import {
	count, groups, nothing, optional, optionalCode, optionalLocation, type Grammar, type LocationText,
} from '../grammar.js';
import {note, type Line} from '../lines.js';
import {resolveLocation} from '../places.js';
import {splitWords} from '../settings/kinds.js';
import {jobLines, jobRows} from './jobs.js';

/** A pause `isDelayed` if the program has not answered it yet. */
export type Paused = {isDelayed: boolean};

const pausePatience = 2000;

/** Waits a while for a pause to take effect. */
export async function awaitPause(session: Session, pausing: Promise<void>): Promise<Paused> {
	const settling = pausing.then(async () => session.settled());
	const hasSettled = await within(pausePatience, settling.then(() => true));
	return {isDelayed: !hasSettled};
}

export function pausedLines({isDelayed}: Paused): Line[] {
	const text = 'The program is inside a native call, such as a blocking read, or inside a condition. '
		+ 'It will stop when that returns.';
	return isDelayed ? note(text) : [];
}

/** `[back] [N]`. */
const stepCount: Grammar<{times: number; isBack: boolean}> = (rest, isJavaScript) => {
	const times = count(rest.replace(/^back(?:\s+|$)/v, ''), isJavaScript);
	return times === undefined ? undefined : {times, isBack: rest.startsWith('back')};
};

function stepping(style: Exclude<StepStyle, 'until'>, name: string, summary: string): Command {
	return define({
		names: [name],
		group: 'Run',
		usage: '[back] [N]',
		summary,
		details: 'With N, does so N times. A breakpoint on the way ends it. '
			+ 'Stepping stays in your own code, out of Node and node_modules. "back" goes backwards, in a recording.',
		needsProgram: true,
		repeats: 'whole',
		completes: firstArgumentFrom('back'),
		grammar: stepCount,
		async run({session}, {times, isBack}) {
			if (isBack) {
				return session.timeline.go({style, times, direction: -1});
			}

			return session.view.step(session.stop.selected, {style, times});
		},
		render: noLines,
	});
}

/** A function that is called `back` must be named with its file. */
const meansBack = (location?: LocationText): boolean => location?.name === 'back' && !location.file;

/** Words, quoted as for a shell. `r = 1` and `run (x)` are JavaScript, but `run --fast` and `r -v` are not. */
const words = optional((rest, isJavaScript) => isJavaScript && !/^[\-\/]\S/v.test(rest) ? undefined : rest);

const quitting = {
	group: 'Run', usage: '', needsProgram: false, inJobs: true, urgency: 'quits', grammar: nothing, render: noLines,
} as const;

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
		completes: 'location',
		grammar: optionalLocation,
		repeats: ({value}) => meansBack(value) ? 'whole' : 'bare',
		onlyAwaitsStop: ({value}) => value === undefined,
		async run(context, {value}) {
			const {session} = context;
			if (meansBack(value)) {
				return session.timeline.go({style: 'continue', times: 1, direction: -1});
			}

			return session.resume(value && await resolveLocation(context, value));
		},
		render: noLines,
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
		async run(context, {value}) {
			const {session} = context;
			if (value) {
				return session.resume(await resolveLocation(context, value));
			}

			return session.view.step(session.stop.selected, {style: 'until', times: 1});
		},
		render: noLines,
	}),
	define({
		names: ['pause'],
		group: 'Run',
		usage: '',
		summary: 'Stop the running program where it is',
		details: 'An idle program stops when your code next runs. Until then the console works in its global scope.',
		needsProgram: true,
		urgency: 'pauses',
		notesAreWarnings: true,
		grammar: nothing,
		run: async ({session}) => awaitPause(session, session.pause()),
		render: pausedLines,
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
		async run({session}, {value}) {
			if (value === 'frame') {
				return session.view.step(session.stop.selected, {style: 'restart'});
			}

			return session.restart(value === undefined ? undefined : splitWords(value));
		},
		render: noLines,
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
		async run({session}, {value: source = 'undefined'}) {
			const value = await evaluate(session, source);
			await session.view.step(session.stop.selected, {style: 'return', value});
		},
		render: noLines,
	}),
	define({
		names: ['kill'],
		group: 'Run',
		usage: '[%N]',
		summary: 'End the program, but not tdbg; or close job N',
		needsProgram: true,
		inJobs: true,
		grammar: groups<'job'>(/^(?:%(?<job>\d+))?$/v),
		async run({session, confirm}, {job}) {
			if (job) {
				session.console.jobs.close(Number(job));
				return jobRows(session);
			}

			if (!isAlive(session.state) || session.exit !== undefined || await confirm('Kill the program?')) {
				await session.kill();
			}

			return undefined;
		},
		render: jobs => jobs ? jobLines(jobs) : [],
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
		render: noLines,
	}),
	define({
		...quitting,
		names: ['q[uit]', 'exit', '.exit'],
		summary: 'Leave tdbg, and end the program if tdbg started it; in a job, close the job',
		async run({session: {console: {jobs}, program, state, exit}, confirm, quit}) {
			if (jobs.current.id > 0) {
				jobs.close(jobs.current.id);
				return;
			}

			const asks = isAlive(state) && !exit && !program.isRepl;
			const question = program.runsOnAlone ? 'Quit, and let the program run on?' : 'Quit, and end the program?';
			if (!asks || await confirm(question)) {
				quit();
			}
		},
	}),
	define({
		...quitting,
		names: ['quit!', 'q!', 'exit!'],
		summary: 'Quit without asking',
		run({quit}) {
			quit();
		},
	}),
];
