// The plain data that a session gives its front ends.
import type {Change} from '../agent/protocol-recording.js';
import type {Comparison, HitTest, Variable} from '../agent/protocol.js';
import type {BreakpointOptions} from '../agent/public.cjs';
import type {Location} from '../sources/script.js';
import type {Exit, OutputStream} from '../target/target.js';

export type Frame = {
	name: string;
	location: Location;
	/** The line where its function begins, if that is known. */
	firstLine?: number;
	library: boolean;
	/** A caller that awaits the frames above it, or scheduled them. It has a place, but no variables. */
	async: boolean;
	/** After a crash, a frame that had gone before tdbg could keep its variables. */
	hasLostVariables?: boolean;
};

export type StopReason =
	| {kind: 'entry' | 'pause'}
	/** It `isAfresh` if the call that was stepped is over, and Node or a library has begun another. */
	| {kind: 'step'; isAfresh?: boolean}
	/** It has `commands`, even if empty, when it is a call of `breakpoint()`. */
	| {kind: 'debugger statement'; commands?: BreakpointOptions}
	| {kind: 'finish'; returned?: string; isAfresh?: boolean}
	/** `fault` is what its condition threw. `commands` are those of all the breakpoints there, and have a `do` only if none is to stop. */
	| {kind: 'breakpoint'; id: number; fault?: string; commands?: BreakpointOptions}
	| {kind: 'watchpoint'; id: number; change: Change}
	/** `back` of the `length` moments that are kept lie between it and the present. */
	| {kind: 'past'; back: number; length: number; note?: string; change?: Change & {id: number}}
	/** `asserted` is there if the error is a failed assertion's. */
	| {kind: 'exception' | 'uncaught exception'; error: string; asserted?: Comparison};

export type Stop = {
	thread: number;
	pid: number;
	reason: StopReason;
	/** Innermost first, without Node's own. Never empty. */
	frames: Frame[];
	selected: number;
};

/**
What a running program is doing. No stop is expected of one that is `idle` (asked to pause, with no JavaScript to run)
or `unbidden` (found running, rather than told to), so commands do not wait for it. The REPL is `evaluating` an input, or else `unbidden`.
*/
export type Activity = 'starting' | 'stepping' | 'pausing' | 'free' | 'idle' | 'unbidden' | 'evaluating';

export type RunState =
	/** Not started yet. */
	| {kind: 'ready'}
	| {kind: 'running'; activity: Activity}
	| {kind: 'stopped'; stop: Stop}
	| {kind: 'ended'; exit: Exit}
	/** The program could not start. */
	| {kind: 'failed'; cause: string};

/** A line of a file, and a column if the user gave one. */
export type Place = {file: string; line: number; column?: number};

export type Traits = BreakpointOptions & {
	condition?: string;
	/** Which of the hits that meet the condition count. */
	hit?: HitTest;
	/** The text to print in place of stopping. */
	log?: string;
	temporary?: boolean;
	/** The function that it was set on. */
	symbol?: string;
	/** For a watchpoint, or a condition that holds `anywhere`. It has no place. */
	watch?: {expression: string; anywhere: boolean};
};

export type Breakpoint = Place & Traits & {
	id: number;
	enabled: boolean;
	/** Whether its file is yet to load. Once it has, `line` is where the breakpoint really bound. */
	pending: boolean;
	/** Why the code that has its line has no place for it, as in "never runs: ...". */
	refusal?: string;
	/** Whether the version of its file that is in view lacks its line. */
	isElsewhere?: boolean;
	hits: number;
};

export type Trace = {
	lines: boolean;
	calls: boolean;
	exceptions: boolean;
	/** Without one, it is for all. */
	thread?: number;
	filter?: RegExp;
	/** A file. */
	into?: string;
	/** Hears the first few values of each expression statement and declaration, in files that are recorded from now on. */
	values?: (statement: Location & {site: number}, text: string) => void;
};

/** The user's settings that bear on the session. */
export type Preferences = {
	asyncStacks: 'auto' | 'on' | 'off';
	/** Whether a step passes over a loop that stays on one line. */
	forceStep: boolean;
	/** Whether `debugger` statements and `breakpoint()` do nothing, as under `node`. */
	ignoresStatements?: boolean;
	records: boolean;
	/** How many statements a recording keeps at least. */
	recordLimit: number;
	trace?: Trace;
	/** Milliseconds, or 0 for none. Without it, there is a limit only where Ctrl-C cannot reach. */
	evaluationLimit?: number;
	/** Whether somebody is there, to answer a question or to press Ctrl-C. */
	isAttended: boolean;
	keptResults: number;
};

export type Display = {id: number; expression: string; enabled: boolean};

export type Scope = {
	kind: 'local' | 'closure' | 'module';
	variables: Variable[];
	/** How many variables were left out. */
	more: number;
};

export type ThreadSummary = {
	id: number;
	pid: number;
	title: string;
	current: boolean;
	/** Where it is stopped, if it is. */
	frame?: Frame;
};

export type SessionEvent =
	| {type: 'state'; state: RunState}
	/** Another frame of the same stop was selected. */
	| {type: 'frame'; stop: Stop}
	/** Code that the user typed may have changed the program's values. */
	| {type: 'values'}
	| {type: 'breakpoints'; breakpoints: Breakpoint[]}
	| {type: 'displays'; displays: Display[]}
	| {type: 'threads'; threads: ThreadSummary[]}
	| {type: 'output'; stream: OutputStream; data: Uint8Array}
	/** An uncaught error that made no stop. Node's own report follows as output. */
	| {type: 'crash'; error: string}
	/** From log points and from tracing. */
	| {type: 'log'; lines: string[]}
	/** The files are shown as they now are on disk. */
	| {type: 'reloaded'}
	| {type: 'notice'; text: string};

export function selectedFrame({frames, selected}: Stop): Frame {
	return frames[selected]!;
}

/** Whether the stop is only for some commands to run, after which the step or the run that met it goes on. */
export function isPassing(reason: StopReason): boolean {
	return 'commands' in reason && reason.commands?.do !== undefined;
}

export function isPostMortem(state: RunState): boolean {
	return state.kind === 'stopped' && state.stop.reason.kind === 'uncaught exception';
}

export function isPast(state: RunState): boolean {
	return state.kind === 'stopped' && state.stop.reason.kind === 'past';
}

export function isSettled(state: RunState): boolean {
	return state.kind !== 'running' || state.activity === 'idle' || state.activity === 'unbidden';
}

export function isAlive({kind}: RunState): boolean {
	return kind === 'running' || kind === 'stopped';
}

/** The stack as runs of frames. Neighbouring library frames are one run, unless one is selected or `isOpen`. */
export function foldFrames({frames, selected}: Stop, isOpen: (index: number) => boolean = () => false): Array<{first: number; length: number}> {
	const folds = (index: number): boolean => frames[index]!.library && index !== selected && !isOpen(index);
	const runs: Array<{first: number; length: number}> = [];
	for (const index of frames.keys()) {
		if (index > 0 && folds(index) && folds(index - 1)) {
			runs.at(-1)!.length++;
		} else {
			runs.push({first: index, length: 1});
		}
	}

	return runs;
}
