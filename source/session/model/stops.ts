// Where the program is, and why.
import type {Change} from '../../agent/protocol-recording.js';
import {UserError} from '../../support/errors.js';
import type {Exit} from '../../target/target.js';
import type {StopCommands} from './breakpoints.js';
import type {Location} from './places.js';
import type {Comparison} from './values.js';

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

export type PastReason = {
	kind: 'past';
	/** The number of the moment, which is the same at every stop of this run. */
	moment: number;
	/** How many moments lie between this one and the present. */
	back: number;
	/** How many moments are kept. */
	length: number;
	/** Why the search ended here. */
	note?: string;
	/** The watchpoint that changes here. */
	change?: Change & {id: number};
	/** The breakpoint whose condition could not be tested here, and why. */
	failedCondition?: {id: number; fault: string};
};

export type FailedTest = {
	/** With the names of the groups around it. An error that nothing caught may belong to no test. */
	title?: string;
	/** How the values at the stop may differ from those at the assertion. */
	caveat?: string;
	/** The moment of the recording that the frames come from, if they do. */
	moment?: number;
};

export type StopReason =
	| {kind: 'entry' | 'pause'}
	/** It `isAfresh` if the call that was stepped is over, and Node or a library has begun another. */
	| {kind: 'step'; isAfresh?: boolean}
	/** It has `commands`, even if empty, when it is a call of `breakpoint()`. */
	| {kind: 'debugger statement'; commands?: StopCommands}
	| {kind: 'finish'; returned?: string; isAfresh?: boolean}
	/**
	`fault` is what its condition threw. `commands` are those of all the breakpoints there, and have a `do` only if
	none of them is to stop the program.
	*/
	| {kind: 'breakpoint'; id: number; fault?: string; commands?: StopCommands}
	| {kind: 'watchpoint'; id: number; change: Change}
	| PastReason
	/** `asserted` is there if the error is a failed assertion's, and `test` if it has failed a test. */
	| {kind: 'exception' | 'uncaught exception'; error: string; asserted?: Comparison; test?: FailedTest};

/** What a kind of stop allows. */
export type Abilities = {
	/** Whether a step forward can be made from it. */
	step: boolean;
	/** Whether code that changes values may run there. */
	assign: boolean;
};

export type Stop = {
	/** Any kind but `live` is named in the prompt. */
	kind: 'live' | 'post-mortem' | 'past';
	can: Abilities;
	/** Whether the innermost of the user's frames is in recorded code, and so has a past. */
	isRecorded: boolean;
	thread: number;
	pid: number;
	reason: StopReason;
	/** Innermost first, without Node's own. Never empty. */
	frames: Frame[];
	selected: number;
};

/** `until` is `next` that does not go back up a loop. */
export type StepStyle = 'step' | 'next' | 'until' | 'finish';

/**
What a running program is doing. No stop is expected in these two, so commands do not wait for one:
- `idle`: it was asked to pause, and has no JavaScript to run;
- `unbidden`: it was found running, rather than told to run.

The REPL is `evaluating` an input, or else `unbidden`.
*/
export type Activity = 'starting' | 'stepping' | 'pausing' | 'free' | 'idle' | 'unbidden' | 'evaluating';

export type RunState =
	/** Not started yet. */
	| {kind: 'ready'}
	| {kind: 'running'; activity: Activity}
	| {kind: 'stopped'; stop: Stop}
	/** It `hasPast` while its recording can still be read. It `isReturn` if this end has been shown before. */
	| {kind: 'ended'; exit: Exit; hasPast?: boolean; isReturn?: boolean}
	/** The program could not start. */
	| {kind: 'failed'; cause: string};

export type ThreadSummary = {
	id: number;
	pid: number;
	title: string;
	current: boolean;
	/** Where it is stopped, if it is. */
	frame?: Frame;
};

export function selectedFrame({frames, selected}: Stop): Frame {
	return frames[selected]!;
}

/** The index of the innermost frame that is the user's own and on the stack, or else 0. */
export function nearestOwnFrame(frames: Frame[]): number {
	return Math.max(0, frames.findIndex(({library, async}) => !library && !async));
}

/** Throws the reason if a frame has no variables to show. */
export function checkHasVariables(frame: Frame | undefined): void {
	const remedy = 'Only globals and $error can be read here.';
	if (frame?.async) {
		throw new UserError(`This async caller is not on the stack, so V8 does not show its variables. ${remedy}`);
	}

	if (frame?.hasLostVariables) {
		throw new UserError(`This frame had gone before tdbg could keep its variables. ${remedy}`);
	}
}

/** Whether the stop is only for some commands to run, after which the step or the run that met it goes on. */
export function isPassing(reason: StopReason): boolean {
	return 'commands' in reason && reason.commands?.do !== undefined;
}

/** At a failed test whose frames come from the recording, their moment. */
export function failureMomentOf(reason: StopReason): number | undefined {
	return 'test' in reason ? reason.test?.moment : undefined;
}

export function isPostMortem(state: RunState): boolean {
	return state.kind === 'stopped' && state.stop.kind === 'post-mortem';
}

export function isPast(state: RunState): boolean {
	return state.kind === 'stopped' && state.stop.kind === 'past';
}

/** Whether the program is running, and doing one of these things. */
export function isDoing(state: RunState, ...activities: Activity[]): boolean {
	return state.kind === 'running' && activities.includes(state.activity);
}

/** Whether no stop is on its way, so that a command has nothing to wait for. */
export function isSettled(state: RunState): boolean {
	return state.kind !== 'running' || isDoing(state, 'idle', 'unbidden');
}

export function isAlive({kind}: RunState): boolean {
	return kind === 'running' || kind === 'stopped';
}

export type FrameRun = {first: number; length: number};

/** The stack as runs of frames. Neighbouring library frames are one run, unless one is selected or `isOpen`. */
export function foldFrames({frames, selected}: Stop, isOpen: (index: number) => boolean = () => false): FrameRun[] {
	const folds = (index: number): boolean => frames[index]!.library && index !== selected && !isOpen(index);
	const runs: FrameRun[] = [];
	for (const index of frames.keys()) {
		if (index > 0 && folds(index) && folds(index - 1)) {
			runs.at(-1)!.length++;
		} else {
			runs.push({first: index, length: 1});
		}
	}

	return runs;
}
