import type {Protocol} from 'devtools-protocol';
import type {Span} from '../../../sources/outline.js';
import type {Script} from '../../../sources/script.js';
import {loggedAs} from '../../../support/log.js';
import {unaskedLimits} from '../../values/limits.js';
import {spanOf} from '../frames.js';
import {Handle} from '../helper.js';
import type {CallFrame, Pause, Point} from '../pause.js';
import type {MotionTools} from './motion-tools.js';
import {
	resume, stepOut, type Arrival, type Cause, type Motion, type Move,
} from './motion.js';
import {moveTowardUserCode} from './run-to-user-code.js';
import {SteppedFrame} from './stepped-frame.js';

export type FinishTools = Pick<
	MotionTools,
	'scripts' | 'helper' | 'evaluator' | 'hasBreakpoint' | 'steppable' | 'userCodeTraps' | 'traps'
>;

/**
How far the call has come:
- `running`: it has not reached a `return`;
- `cleaning up`: it has reached one that must first run a `finally` block, or close a `for...of` loop;
- `over`: it has returned or thrown.
*/
type Phase = 'running' | 'cleaning up' | 'over';

function rangeAt({scriptId, lineNumber, columnNumber = 0}: Point): Protocol.Debugger.LocationRange {
	return {scriptId, start: {lineNumber, columnNumber}, end: {lineNumber, columnNumber: columnNumber + 1}};
}

/** Whether the place begins a `return` that has clean-up code to run. V8 does not pause as such a one returns. */
function beginsUnseenReturn(script: Script, place: Point): boolean {
	const offset = script.offsetOf(place);
	return script.outline.blindSpotsAt(offset).some(({kind, start}) => kind === 'return' && start === offset);
}

/**
The motion of `finish` (see motion.ts). It runs until a frame returns, and stops in the user's code that runs next.

One step out would not do, since V8 shows a return value only at the return itself. So the plan is to run to a return,
to note the value, and only then to step out. There are two ways to run to a return:
- By traps at each of them. That is fast, but a trap cannot tell this call from another of the same function.
- By a step over that skips every other place. V8 keeps that to the one call, so it serves for an async function, and
  for one that turns out to call itself.
*/
export class FinishMotion implements Motion {
	readonly #isAsync: boolean;
	/** The call to finish. This is renewed as it goes on, since an `await` changes its depth. */
	#stepped: SteppedFrame;
	#phase: Phase = 'running';
	#runsBy: 'traps' | 'skipping';
	/** The places of the function that a step may pass without pausing. It is there once they have been looked up. */
	#skipList: Protocol.Debugger.LocationRange[] | undefined;
	/** The return value, as the user is shown it. */
	#returned: string | undefined;

	/** `replaceReturnValue` is for the command `return`. It is called as the frame returns, and gives the new value. */
	constructor(
		private readonly tools: FinishTools,
		pause: Pause,
		frame: CallFrame,
		private readonly replaceReturnValue?: (frame: CallFrame) => Promise<Handle>,
	) {
		this.#stepped = new SteppedFrame(pause, frame);
		this.#isAsync = spanOf(pause.scriptOf(frame), frame)?.async ?? false;
		this.#runsBy = this.#isAsync ? 'skipping' : 'traps';
	}

	async advance(pause: Pause, cause: Cause): Promise<Move | Arrival> {
		if (cause === 'start') {
			await this.tools.userCodeTraps.remove();
		}

		if (this.#phase !== 'over') {
			if (this.#isInCallee(pause)) {
				return this.#leaveCallee(pause);
			}

			if (this.#isInSteppedCall(pause)) {
				return this.#runToReturn(pause);
			}
		}

		return cause === 'landed' ? this.#afterCall(pause) : resume;
	}

	#isInCallee(pause: Pause): boolean {
		const stepped = this.#stepped;
		if (stepped.isCallerAt(pause)) {
			return true;
		}

		// After an `await` the frame is at another depth, and V8 steps into its calls.
		const isInOtherFunction = this.#isAsync && !stepped.runsSameFunction(pause.top);
		return isInOtherFunction && pause.frames.some(frame => stepped.runsSameFunction(frame));
	}

	#isInSteppedCall(pause: Pause): boolean {
		const mayBeThisCall = this.#runsBy === 'skipping' || pause.depth === this.#stepped.depth;
		return mayBeThisCall && this.#stepped.runsSameFunction(pause.top);
	}

	async #leaveCallee(pause: Pause): Promise<Move> {
		const {traps} = this.tools;
		if (traps.caught(pause.hits)) {
			// The function calls itself, so the traps would pause at the return of every inner call.
			this.#runsBy = 'skipping';
			await traps.clear();
		}

		return stepOut;
	}

	async #runToReturn(pause: Pause): Promise<Move> {
		const {scripts, traps} = this.tools;
		const {top} = pause;
		const blindSpot = pause.blindSpotOf(top);
		this.#stepped = new SteppedFrame(pause, top);
		const beginsCleanUp = blindSpot?.kind === 'return' && this.#phase === 'running';
		if (top.returnValue !== undefined || beginsCleanUp) {
			this.#phase = top.returnValue ? 'over' : 'cleaning up';
			this.#returned = await this.#describeReturnValue(pause, blindSpot?.argument);
			await traps.clear();
		}

		if (this.#phase !== 'running') {
			return stepOut;
		}

		if (!this.#skipList) {
			await this.#findReturns(pause);
		}

		// A `finally` block may end a return that began earlier. A library is not parsed, so it may have such a block.
		const seesEveryReturn = blindSpot?.kind !== 'finally' && scripts.isOwn(pause.scriptOf(top));
		if (this.#runsBy === 'skipping' && seesEveryReturn) {
			return {method: 'stepOver', skipList: this.#skipList, seesEveryReturn};
		}

		return {method: 'stepOut', seesEveryReturn};
	}

	/** Makes the skip list, and sets the traps at the returns if they are wanted. */
	async #findReturns(pause: Pause): Promise<void> {
		const {traps, hasBreakpoint} = this.tools;
		const {top} = pause;
		const script = pause.scriptOf(top);
		const places = await traps.placesFrom(top.functionLocation ?? top.location);
		const returns = places.filter(place => place.type === 'return' || beginsUnseenReturn(script, place));
		// Where V8 is told to skip, it passes over breakpoints and `debugger` statements too.
		this.#skipList = places
			.filter(place => !returns.includes(place) && place.type !== 'debuggerStatement' && !hasBreakpoint(place))
			.map(place => rangeAt(place));
		if (this.#runsBy === 'traps') {
			await traps.set(returns);
		}
	}

	/** V8 has landed outside the call, which has therefore returned or thrown. */
	async #afterCall(pause: Pause): Promise<Move | Arrival> {
		const {steppable, traps} = this.tools;
		const wasOver = this.#phase === 'over';
		this.#phase = 'over';
		await traps.clear();
		// Native code such as `forEach` has called the function again, and V8 takes that for the caller.
		const isAtSameDepth = pause.depth === this.#stepped.depth;
		const isCalledAgain = wasOver && isAtSameDepth && this.#stepped.runsSameFunction(pause.top);
		if (isCalledAgain && steppable.hasAny(pause.frames.slice(1))) {
			return {method: 'resume', needsCallerTraps: true};
		}

		if (steppable.has(pause.top) && !this.#stepped.isCallerAt(pause)) {
			return {reason: {kind: 'finish', returned: this.#returned}};
		}

		return steppable.hasAny(pause.frames) ? stepOut : moveTowardUserCode(pause, this.tools);
	}

	/** `argument` is the expression of a `return` statement that has yet to run. */
	async #describeReturnValue(pause: Pause, argument: Span | undefined): Promise<string | undefined> {
		const {top} = pause;
		const value = top.returnValue
			? await this.replaceReturnValue?.(top) ?? new Handle(top.returnValue)
			: await this.#evaluateAhead(pause, argument);
		if (!value) {
			return undefined;
		}

		const isAsync = spanOf(pause.scriptOf(top), top)?.async ?? false;
		return this.tools.helper.call('returnText', isAsync, value);
	}

	/** Works out a value that V8 will not show. There is none if that would throw, or change anything. */
	async #evaluateAhead(pause: Pause, argument: Span | undefined): Promise<Handle | undefined> {
		const script = pause.scriptOf(pause.top);
		const code = argument ? script.text!.text.slice(argument.start, argument.end) : 'undefined';
		return this.tools.evaluator
			.runOnFrame(code, pause.top, unaskedLimits)
			.catch(loggedAs('working out a return value'));
	}
}
