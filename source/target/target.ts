// What the session knows of a program, whether tdbg launched it or attached to it.
import process from 'node:process';
import type {Protocol} from 'devtools-protocol';
import type {Hello, Release} from '../agent/protocol.js';
import type {InspectorClient} from '../inspector/client.js';
import {statusAfter} from '../platform/signals.js';
import {UserError} from '../support/errors.js';

export type Exit =
	| {kind: 'code'; code: number}
	| {kind: 'signal'; signal: NodeJS.Signals}
	/** The program may well be running on; the debugger is no longer with it. */
	| {kind: 'detached'; lost: boolean};

export type Size = {columns: number; rows: number};

/** A terminal that does not tell its size is taken for the classic one. */
export function terminalSize(): Size {
	return {columns: process.stdout.columns || 80, rows: process.stdout.rows || 24};
}

/** The exit status as a shell would give it. There is none after a detach. */
export function statusOf(exit: Exit): number | undefined {
	if (exit.kind === 'signal') {
		return statusAfter(exit.signal);
	}

	return exit.kind === 'code' ? exit.code : undefined;
}

/** The program's terminal is the user's, less the row of the hint bar. */
export function programSize({columns, rows}: Size): Size {
	return {columns: Math.max(2, columns), rows: Math.max(1, rows - 1)};
}

/** The main thread of one Node process. */
export type Connection = {
	client: InspectorClient;
	hello: Hello;
	/** What to tell a relay that keeps its process waiting for breakpoints. Absent if the process is running. */
	release?: Release;
	/** Whether it is the very process that tdbg started, whose status is the program's. */
	isRoot?: boolean;
	/** The script that it is about to run, if only the far side knows. */
	main?: string;
	/** Present if the process is paused at its start, and not waiting: the scripts that V8 has already reported. */
	bootScripts?: Protocol.Debugger.ScriptParsedEvent[];
};

export type OutputStream = 'stdout' | 'stderr';

export type TargetEvent =
	| {type: 'connection'; connection: Connection}
	| {type: 'output'; stream: OutputStream; data: Uint8Array}
	| {type: 'notice'; text: string}
	| {type: 'exit'; exit: Exit};

/** One run of a program: its processes, its output and its end. */
export type Target = {
	/** Events from before this call are delivered first. */
	listen: (listener: (event: TargetEvent) => void) => void;
	/** Delivers all the output that the program has written so far. */
	drain: () => Promise<void>;
	/** Ends the processes that tdbg launched, or leaves those it attached to. Safe in an `exit` handler. */
	end: () => void;
	/** The program's terminal, if it has one of its own. */
	terminal?: {
		write: (keys: string) => void;
		resize: (size: Size) => void;
		isWaitingForInput: () => boolean;
	};
};

/** Something to debug, which may be run again and again. */
export type Program = {
	/** How the user named it. */
	title: string;
	/** The real path of the script, when tdbg was given one. */
	script?: string;
	/** Its arguments, if tdbg starts it. */
	arguments?: string[];
	/** Whether it is only a place for the console's input to run. */
	isRepl?: boolean;
	/** Whether it has no entry to stop at, and so starts only when the user says. */
	waitsToStart?: boolean;
	/** Whether it lives on when tdbg leaves. */
	runsOnAlone?: boolean;
	/** Throws if the program cannot be run again, before the run in progress is ended for it. */
	checkRestart?: () => void;
	start: (arguments_?: string[]) => Promise<Target>;
};

/** A program that tdbg did not start, and so can neither end nor restart. */
export function attachedProgram(title: string, start: Program['start']): Program {
	return {
		title,
		runsOnAlone: true,
		start,
		checkRestart() {
			throw new UserError('tdbg did not start this program, so it cannot restart it.');
		},
	};
}

/** Keeps a target's events until somebody listens. */
export class Backlog {
	#events: TargetEvent[] = [];
	#listener: ((event: TargetEvent) => void) | undefined;

	readonly emit = (event: TargetEvent): void => {
		if (this.#listener) {
			this.#listener(event);
		} else {
			this.#events.push(event);
		}
	};

	readonly listen = (listener: (event: TargetEvent) => void): void => {
		this.#listener = listener;
		const events = this.#events;
		this.#events = [];
		for (const event of events) {
			listener(event);
		}
	};
}
