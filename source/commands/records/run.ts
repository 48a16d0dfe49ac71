import {parse} from 'shell-quote';
import {isAlive} from '../../session/model.js';
import type {StepStyle} from '../../session/stepping/stepper.js';
import {within} from '../../support/async.js';
import {UserError} from '../../support/errors.js';
import {define, type Command, type Context} from '../command.js';
import {
	count, location, nothing, optional,
} from '../grammar.js';

const pausePatience = 2000;
const goal = optional(location);

export async function pausePatiently({session, print}: Context, pausing: Promise<void>): Promise<void> {
	if (!await within(pausePatience, pausing.then(async () => session.settled()).then(() => true))) {
		print('The program is inside a native call, such as a blocking read. It will stop when that returns.', 'note');
	}
}

function stepping(style: StepStyle, name: string, summary: string): Command {
	return define({
		names: [name],
		group: 'Run',
		usage: '[N]',
		summary,
		details: 'With N, does so N times. A breakpoint on the way ends it. Stepping stays in your own code, out of Node and node_modules.',
		needsProgram: true,
		repeats: 'whole',
		grammar: count,
		run: async ({session}, times) => session.step(style, times),
	});
}

/** Words, quoted as for a shell. `r = 1` and `run (x)` are JavaScript, but `run --fast` and `r -v` are not. */
const words = optional((rest, isJavaScript) => isJavaScript && !/^[\-\/]\S/v.test(rest) ? undefined : rest);

function splitWords(text: string): string[] {
	return parse(text, name => `$${name}`).map(word => {
		if (typeof word === 'string' || 'pattern' in word) {
			return typeof word === 'string' ? word : word.pattern;
		}

		throw new UserError(`No shell runs these arguments, so quote the "${'op' in word ? word.op : '#'}".`);
	});
}

function quitting(names: string[], summary: string, asks: boolean): Command {
	return define({
		names,
		group: 'Run',
		usage: '',
		summary,
		needsProgram: false,
		grammar: nothing,
		async run({session, confirm, quit}) {
			if (!asks || !isAlive(session.state) || await confirm(session.program.runsOnAlone ? 'Quit, and let the program run on?' : 'Quit, and end the program?')) {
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
		usage: '[LOCATION]',
		summary: 'Run until something stops the program, or to a location',
		needsProgram: true,
		repeats: 'bare',
		grammar: goal,
		run: async ({session, listing}, {value}) => session.resume(value && listing.resolve(value)),
	}),
	define({
		names: ['until'],
		group: 'Run',
		usage: '[LOCATION]',
		summary: 'Run to a location, or past the current line, which leaves a loop',
		needsProgram: true,
		repeats: 'bare',
		grammar: goal,
		run: async ({session, listing}, {value}) => value ? session.resume(listing.resolve(value)) : session.step('until'),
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
		usage: '[ARGS]',
		summary: 'Run the program again, keeping breakpoints and displays',
		details: 'ARGS replace the program\'s arguments, and are quoted as for a shell.',
		needsProgram: false,
		grammar: words,
		run: async ({session}, {value}) => session.restart(value === undefined ? undefined : splitWords(value)),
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
	quitting(['q[uit]', 'exit'], 'Leave tdbg, and end the program if tdbg started it', true),
	quitting(['quit!', 'q!', 'exit!'], 'Quit without asking', false),
];
