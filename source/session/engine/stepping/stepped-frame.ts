import {functionKey, type CallFrame, type Pause} from '../pause.js';

/**
The frame that a motion steps in. V8 gives a frame no identity that lasts from one pause to the next, so this one is
known by its function and its depth in the stack.
*/
export class SteppedFrame {
	/** How many frames the stack has while this one is on top. */
	readonly depth: number;
	readonly #functionKey: string;

	constructor(pause: Pause, readonly frame: CallFrame) {
		this.depth = pause.depth - pause.frames.indexOf(frame);
		this.#functionKey = functionKey(frame);
	}

	/** Whether a frame runs the same function. Depth is left out, since a call goes on at another after an `await`. */
	runsSameFunction(frame: CallFrame | undefined): boolean {
		return frame !== undefined && functionKey(frame) === this.#functionKey;
	}

	/** Whether the pause is in something that this frame has called, directly or not. */
	isCallerAt(pause: Pause): boolean {
		const framesAbove = pause.depth - this.depth;
		return framesAbove > 0 && this.runsSameFunction(pause.frames[framesAbove]);
	}
}
