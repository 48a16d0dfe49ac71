import type {Protocol} from 'devtools-protocol';
import type {InspectorClient} from '../../../inspector/client.js';
import type {Scripts} from '../../../sources/scripts.js';
import type {Activation} from '../activation.js';
import type {HelperClient} from '../helper.js';
import type {ScriptLoadPauses} from '../loading/script-load-pauses.js';
import type {Preferences, StopReason} from '../../model.js';
import {
	functionKey, type CallFrame, type Pause, type Point,
} from '../pause.js';
import type {Evaluator} from '../../values/evaluator.js';
import type {UserCodeTraps} from './user-code-traps.js';
import type {Traps} from './traps.js';

/** What V8 is to do next. */
export type Move = {
	method: 'stepInto' | 'stepOver' | 'stepOut' | 'resume';
	skipList?: Protocol.Debugger.LocationRange[];
	/** Whether the motion has traps at every way out of the frame, and so needs no guard. */
	watched?: boolean;
	/** Asks for a guard whatever the move. */
	toCaller?: true;
	/** The code ahead may have no place to stop, as `for (;;);` has none. A pause follows if the move does not end. */
	mayNotLand?: true;
	/** Calls this frame's function again, in place of the method. */
	restarts?: CallFrame;
};

/** The end of a motion. It has `activations` if the stop is not where V8 is. */
export type Arrival = {reason: StopReason; activations?: Activation[]};

/**
Why a motion is asked for its next move:
- `start`: the user has just asked for it;
- `landed`: V8 finished a move, or met one of the motion's traps;
- `held`: a script is about to run;
- `interrupted`: V8 paused for something else, and has forgotten the move.
*/
export type Cause = 'start' | 'landed' | 'loaded' | 'interrupted';

/** A way of running that ends in a stop, such as `next`. One takes many of V8's own steps. */
export type Motion = {
	advance: (pause: Pause, cause: Cause) => Promise<Move | Arrival>;
};

/** What motions work with. */
export type Gear = {
	client: InspectorClient;
	scripts: Scripts;
	helper: HelperClient;
	evaluator: Evaluator;
	loadPauses: ScriptLoadPauses;
	preferences: Readonly<Preferences>;
	net: UserCodeTraps;
	/** Cleared after each motion. */
	traps: Traps;
	hasBreakpoint: (point: Point) => boolean;
	/** Whether stepping may stop in the frame. */
	isHome: (frame: CallFrame) => boolean;
};

export const resume: Move = {method: 'resume'};
export const stepOut: Move = {method: 'stepOut'};

/** The frame that a motion started in. V8 gives frames no lasting identity, so it is known by its depth and its function. */
export class Origin {
	readonly depth: number;
	readonly #function: string;

	constructor(pause: Pause, readonly frame: CallFrame) {
		this.depth = pause.depth - pause.frames.indexOf(frame);
		this.#function = functionKey(frame);
	}

	/** After an `await` the same call goes on at another depth. */
	sharesFunction(frame: CallFrame | undefined): boolean {
		return frame !== undefined && functionKey(frame) === this.#function;
	}

	isBelow(pause: Pause): boolean {
		return pause.depth > this.depth && this.sharesFunction(pause.frames[pause.depth - this.depth]);
	}
}

/** The parts of Node that are called most, and that return before any callback runs. They are not worth the net. */
const neverCallsBack = /^node:(?:internal\/)?(?:console|fs|path|buffer|url|os|crypto|timers|child_process|perf)\b/v;

/** From code that is not the user's: go on until some of theirs runs, by a return or by a call. */
export async function headHome(pause: Pause, {net, isHome}: Gear): Promise<Move> {
	// A compiled module goes on with the user's code after its imports, which have no place in the source.
	const isInModule = (frame: CallFrame): boolean =>
		frame !== pause.top && pause.scriptOf(frame).originAt(frame.location)?.kind === 'top';
	const home = pause.frames.findIndex(frame => isHome(frame) || isInModule(frame));
	if (home < 1 || !neverCallsBack.test(pause.scriptOf(pause.frames[home - 1]!).file)) {
		await net.raise(pause.frames.map(frame => pause.scriptOf(frame)));
	}

	return home === -1 ? resume : stepOut;
}
