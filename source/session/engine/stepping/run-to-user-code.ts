// The way from Node's code, or a library's, to the user's.
import type {StopReason} from '../../model.js';
import type {CallFrame, Pause} from '../pause.js';
import type {MotionTools} from './motion-tools.js';
import {
	resume, stepOut, stepOver, type Arrival, type Cause, type Motion, type Move,
} from './motion.js';

type Tools = Pick<MotionTools, 'steppable' | 'userCodeTraps'>;

/** The parts of Node that are called most, and that return before any callback runs. They are not worth any traps. */
const neverCallsBack = /^node:(?:internal\/)?(?:console|fs|path|buffer|url|os|crypto|timers|child_process|perf)\b/v;

/** Whether the frame is a compiled module's, at its imports. They have no place in the source, but its code follows. */
function isAtCompiledImports(pause: Pause, frame: CallFrame): boolean {
	return frame !== pause.top && pause.scriptOf(frame).originAt(frame.location)?.kind === 'top';
}

/**
The move from code that is not the user's, which is to run until some of theirs does. A step out finds their code if it
is returned to, and traps find it if it is called.
*/
export async function moveTowardUserCode(pause: Pause, {steppable, userCodeTraps}: Tools): Promise<Move> {
	const {frames} = pause;
	const usersIndex = frames.findIndex(frame => steppable.has(frame) || isAtCompiledImports(pause, frame));
	const calledByUser = usersIndex > 0 ? frames[usersIndex - 1] : undefined;
	const mayCallBack = !calledByUser || !neverCallsBack.test(pause.scriptOf(calledByUser).file);
	if (mayCallBack) {
		await userCodeTraps.install(frames.map(frame => pause.scriptOf(frame)));
	}

	return usersIndex === -1 ? resume : stepOut;
}

/** Gives the move to make at this pause, which is `usualMove` unless the pause is at the start of a script. */
function adjustForScriptStart(pause: Pause, cause: Cause, usualMove: Move): Move {
	// V8 takes no step from the pause before a script.
	if (cause === 'start' || pause.event.reason === 'instrumentation') {
		return resume;
	}

	// A compiler's preamble comes before the user's first statement, in the same frame.
	const {top} = pause;
	const isInPreamble = cause === 'landed' && pause.isTopLevel(top) && pause.scriptOf(top).map !== undefined;
	return isInPreamble ? stepOver : usualMove;
}

/** Runs until any of the user's code does, and stops there for `reason`. */
export class RunToUserCode implements Motion {
	constructor(private readonly tools: Tools, private readonly reason: StopReason) {}

	async advance(pause: Pause, cause: Cause): Promise<Move | Arrival> {
		if (cause === 'landed' && this.tools.steppable.has(pause.top)) {
			return {reason: this.reason};
		}

		const move = await moveTowardUserCode(pause, this.tools);
		return adjustForScriptStart(pause, cause, move);
	}
}

/**
Carries out Ctrl-C. It stops at once if the stack has anything but Node's own code. Otherwise it runs until the user's
code does, and calls `onIdle` to say that this may take a while.
*/
export class InterruptMotion implements Motion {
	#hasStepped = false;

	constructor(private readonly tools: Tools, private readonly onIdle: () => void) {}

	async advance(pause: Pause, cause: Cause): Promise<Move | Arrival> {
		if (cause !== 'loaded' && pause.frames.some(frame => pause.ownershipOf(frame) !== 'internal')) {
			return this.#stopSoon(pause);
		}

		const move = await moveTowardUserCode(pause, this.tools);
		if (move.method === 'resume') {
			this.onIdle();
		}

		return adjustForScriptStart(pause, cause, move);
	}

	/** The pause is often in optimised code, whose variables V8 cannot assign. One step deoptimises the frame. */
	#stopSoon({top}: Pause): Move | Arrival {
		if (this.#hasStepped || !this.tools.steppable.has(top)) {
			return {reason: {kind: 'pause'}};
		}

		this.#hasStepped = true;
		return {method: 'stepInto', mayNotLand: true};
	}
}
