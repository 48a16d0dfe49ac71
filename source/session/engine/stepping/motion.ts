// How one step of the user's becomes many of V8's.
//
// V8's own steps are too small and too easily lost: they pause several times a line, enter Node's code and a compiler's
// helpers, and are forgotten at any other pause. So a command such as `next` becomes a *motion*. At each pause the
// motion is asked what to do. It answers with a *move* (one of V8's steps, or a resume) until the pause is one that the
// user should see, and then with an *arrival*. To pass quickly over much code, or where V8 would lose the step, it sets
// *traps*: breakpoints that the user never sees.
//
// stepper.ts picks the motion and asks it, and mover.ts sends its moves to V8. line.ts is the motion to read first.
import type {Protocol} from 'devtools-protocol';
import type {StopReason} from '../../model.js';
import type {Activation} from '../activation.js';
import type {CallFrame, Pause} from '../pause.js';

/** What V8 is to do next. */
export type Move = {
	method: 'stepInto' | 'stepOver' | 'stepOut' | 'resume';
	/** The places that a step over is to pass without pausing. */
	skipList?: Protocol.Debugger.LocationRange[];
	/** The motion is sure of a pause at every way out of the frame, so V8 cannot lose the step at a return. */
	seesEveryReturn?: boolean;
	/** Asks for traps in the callers (see caller-traps.ts), whatever the method. */
	needsCallerTraps?: true;
	/** The code ahead may have no place to pause, as `for (;;);` has none. If the move does not end, V8 is paused. */
	mayNotLand?: true;
	/** V8 is to call this frame's function again, in place of the method. */
	restarts?: CallFrame;
};

/** The end of a motion, which becomes a stop. It has `activations` if the stop is to be shown where V8 is not. */
export type Arrival = {reason: StopReason; activations?: Activation[]};

/**
Why a motion is asked for its next move:
- `start`: the motion is new, and V8 has not moved yet;
- `landed`: V8 has finished a move, or has hit one of stepping's traps;
- `loaded`: a script has been compiled, and is about to run;
- `diverted`: V8 has paused for something else, such as a throw, and has forgotten the move.
*/
export type Cause = 'start' | 'landed' | 'loaded' | 'diverted';

/** A way of running that ends in a stop, such as `next`. */
export type Motion = {
	advance: (pause: Pause, cause: Cause) => Promise<Move | Arrival>;
};

/** Tells a move from whatever else may answer a pause. */
export const isMove = (answer: Move | {reason: StopReason}): answer is Move => 'method' in answer;

export const resume: Move = {method: 'resume'};
export const stepInto: Move = {method: 'stepInto'};
export const stepOver: Move = {method: 'stepOver'};
export const stepOut: Move = {method: 'stepOut'};
