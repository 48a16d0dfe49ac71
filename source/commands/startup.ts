import type {Session} from '../session/session.js';
import {UserError} from '../support/errors.js';
import type {Line} from './command.js';
import type {Interpreter, Submission} from './interpreter.js';
import {splitCommands} from './parser.js';

/** What the command line asks for at the start. */
export type Startup = {
	breakpoints: string[];
	commands: string[];
	stopsAtEntry: boolean;
	/** Present if the program started tdbg on its own terminal, and is already stopped. It has the terminal whenever it runs. */
	host?: {
		/** While this is on, the program's output comes to tdbg. What came is written to the terminal when it goes off. */
		divertOutput: (on: boolean) => Promise<void>;
	};
};

/** Throws for a `-b` that names no place: that is a wrong call, and the program should not run past it. */
async function setBreakpoints(interpreter: Interpreter, locations: string[], print: (line: Line) => void): Promise<void> {
	for (const location of locations) {
		const lines: Line[] = [];
		const parsed = interpreter.parse(`break ${location}`);
		const keep = (line: Line): void => {
			lines.push(line);
		};

		// eslint-disable-next-line no-await-in-loop -- breakpoints are numbered in order
		await (parsed.kind === 'code' ? undefined : interpreter.submit(`break ${location}`, {print: keep, whole: true}));
		const failure = lines.find(({style}) => style === 'error');
		if (failure ?? !lines.some(({text}) => text.startsWith('Breakpoint'))) {
			throw new UserError(`-b ${location}: ${failure?.text.replace('*** ', '') ?? 'Expected LINE or FILE:LINE.'}`);
		}

		for (const line of lines) {
			print(line);
		}
	}
}

/** Starts the program, and queues the first commands. Resolves once they are queued. */
export async function begin(session: Session, interpreter: Interpreter, startup: Startup, submission: Submission & {print: (line: Line) => void}): Promise<void> {
	const queue = startup.commands.flatMap(input => splitCommands(input));
	const isSetUp = (text: string): boolean => {
		const parsed = interpreter.parse(text);
		return parsed.kind === 'command' && !parsed.command.needsProgram && parsed.command.group !== 'Run';
	};

	if (startup.host) {
		session.events.emit({type: 'state', state: session.state});
		session.events.emit({type: 'threads', threads: session.run.summaries()});
		return;
	}

	if (session.program.runsOnAlone) {
		// Its files are known only once it is attached.
		await session.launch();
		await session.prepared();
	}

	await setBreakpoints(interpreter, startup.breakpoints, submission.print);
	// Without a stop at the entry, this is the only moment before the program runs.
	if (!startup.stopsAtEntry || session.program.runsOnAlone) {
		while (queue.length > 0 && isSetUp(queue[0]!)) {
			// eslint-disable-next-line no-await-in-loop -- commands run in order
			await interpreter.submit(queue.shift()!, submission);
		}
	}

	const waits = startup.stopsAtEntry && session.program.waitsToStart;
	if (waits) {
		submission.print({text: `${session.program.title} has not started. Set breakpoints, then "continue".`, style: 'note'});
	}

	const starting = waits ? undefined : session.start();
	for (const text of queue) {
		void interpreter.submit(text, {...submission, patient: true});
	}

	await starting;
}
