import {spanOf} from '../frames.js';
import type {CallFrame, Pause} from '../pause.js';
import {
	awaitsImport, callsLoopBody, isInLoopBody, isPlaceThatSourceLacks,
} from './code-at-pause.js';
import type {MotionTools} from './motion-tools.js';
import {
	resume, stepInto, stepOut, stepOver, type Arrival, type Cause, type Motion, type Move,
} from './motion.js';
import {moveTowardUserCode} from './run-to-user-code.js';
import {StartLine, type LineStyle} from './start-line.js';
import {isStateMachine, StateMachineCall, stateMachineReturnAt} from './state-machine.js';
import {SteppedFrame} from './stepped-frame.js';

type Tools = Pick<MotionTools, 'client' | 'preferences' | 'steppable' | 'userCodeTraps' | 'traps'>;

/**
The motion of `step`, `next` and `until` (see motion.ts). It runs to another line of the user's code, or round a loop to
the same one.

The plan: have V8 step, and see where it lands. On the line that the motion started on, step again. In code that is not
the user's, run until theirs does. In a function that the line has called, `step` stops, and the other two step out.
Anywhere else, stop.

"The stepped call" is the one running invocation that the step began in. `cause` says what has brought each pause about:
- `start`: nothing has run yet;
- `landed`: V8's step has ended, or one of the step's own traps was hit;
- `loaded` or `diverted`: something else, such as a new script or a throw, paused V8, which has forgotten its step.

There are two sets of traps. `userCodeTraps` are at every way into the user's code, such as the start of each function.
`traps` are at places that this motion chooses, and the stepper clears them when the motion ends.

Three things take more care:
- At an `await`, other code runs before the stepped call goes on. The step must not end in that code.
- At an `await import()`, though, `step` is to end in the module that is loaded.
- For ES5, a compiler turns an async function into a state machine that returns at each `await`, and is called again.
  The step must follow the user's call across those returns: see state-machine.ts.
*/
export class LineMotion implements Motion {
	readonly #startLine: StartLine;
	/** The call that is being stepped. This is renewed as the step goes on, since an `await` changes its depth. */
	#stepped: SteppedFrame;
	/**
	Whether the stepped call may be waiting at an `await`, so that a pause in other code is to be passed over. It is set
	by each step from a line with an `await`, and cleared as soon as the step is meant to end in other code after all.
	*/
	#mayBeAwaiting = false;
	/** Whether the step is to end in the module that an `await import()` loads. */
	#entersImport = false;
	/** The stepped call, from when its state machine returns until that is called again for it. */
	#suspendedCall: StateMachineCall | undefined;

	constructor(private readonly tools: Tools, private readonly style: LineStyle, pause: Pause, frame: CallFrame) {
		this.#stepped = new SteppedFrame(pause, frame);
		this.#startLine = new StartLine(style, tools.preferences, pause, frame);
	}

	async advance(pause: Pause, cause: Cause): Promise<Move | Arrival> {
		if (this.#suspendedCall) {
			await this.#endSuspensionIfOver(this.#suspendedCall, pause, cause);
		}

		if (this.#suspendedCall) {
			return resume;
		}

		if (this.#entersImport && !this.#stepped.runsSameFunction(pause.top)) {
			// The module is still loading. The step is to end in it, so the traps in its code must not be passed over.
			if (cause !== 'landed') {
				this.#mayBeAwaiting = false;
				return resume;
			}

			// The module has begun to run.
			if (this.tools.userCodeTraps.caught(pause.hits)) {
				this.#mayBeAwaiting = false;
				this.#entersImport = false;
				return this.#stopOrGoOn(pause, {isInSteppedCall: false});
			}
		}

		// A compiler may make a function of a loop's body. To the user that is no call, so the step goes on inside it.
		const isInDirectCallee = pause.depth === this.#stepped.depth + 1 && this.#stepped.isCallerAt(pause);
		if (cause === 'landed' && isInDirectCallee && isInLoopBody(pause)) {
			this.#stepped = new SteppedFrame(pause, pause.top);
		}

		return this.#decideByFrame(pause, cause);
	}

	/** The pause is in one of three places: in the stepped call, in something that it has called, or elsewhere. */
	async #decideByFrame(pause: Pause, cause: Cause): Promise<Move | Arrival> {
		const isInCallee = this.#stepped.isCallerAt(pause);
		// After an `await` the call is at another depth, so it is known by its function. V8's own step follows the
		// right invocation, and a recursive one counts as a callee.
		const isInSteppedCall = !isInCallee && this.#stepped.runsSameFunction(pause.top);
		const isElsewhere = !isInCallee && !isInSteppedCall;
		// Only `step` may end in a callee, and not in one that was running already.
		if (isInCallee && (this.style !== 'step' || cause === 'start')) {
			return this.#leaveCallee(pause);
		}

		if (cause === 'start' || (pause.isException && isInSteppedCall)) {
			return this.#stepOn(pause);
		}

		if (isElsewhere) {
			// A library that was called on the way to an `await` may have led to `userCodeTraps` being installed.
			// During the wait they catch unrelated code.
			const isStrayTrap = this.#mayBeAwaiting && this.tools.userCodeTraps.caught(pause.hits);
			if (cause !== 'landed' || isStrayTrap) {
				return this.#passUnrelatedPause(pause, cause);
			}

			// V8's own step, or a trap that was set for it, has led here. So this is where the step is to end.
			this.#mayBeAwaiting = false;
		}

		return this.#stopOrGoOn(pause, {isInSteppedCall});
	}

	async #leaveCallee(pause: Pause): Promise<Move> {
		// A state machine has no `try` of its own. An error leaves it, and it is then called again to run the handler.
		if (pause.isException && isStateMachine(pause, this.#stepped.frame)) {
			this.#mayBeAwaiting = false;
			await this.tools.userCodeTraps.install();
		}

		return stepOut;
	}

	async #passUnrelatedPause(pause: Pause, cause: Cause): Promise<Move> {
		const {userCodeTraps, traps} = this.tools;
		if (!this.#mayBeAwaiting) {
			return resume;
		}

		await userCodeTraps.remove();
		if (cause === 'diverted' && !pause.isException) {
			// This pause has made V8 forget the step. Traps in the rest of the function catch the call as it goes on.
			await traps.set(await traps.placesFrom(this.#stepped.frame.location));
		}

		return resume;
	}

	/** Decides whether the place that the step has come to is one to show the user. */
	async #stopOrGoOn(pause: Pause, {isInSteppedCall}: {isInSteppedCall: boolean}): Promise<Move | Arrival> {
		const {top} = pause;
		// A compiler may give one statement of the user's more places to pause at than the original would have.
		if (await isPlaceThatSourceLacks(pause, this.tools.client)) {
			this.#stepped = new SteppedFrame(pause, top);
			return this.#stepOn(pause);
		}

		if (!this.tools.steppable.has(top)) {
			// Amid the user's function or module, code that is mapped to nothing is a compiler's. Theirs follows it.
			const isUnmapped = !pause.scriptOf(top).isMapped(top.location);
			const isAmidUserCode = isUnmapped && (isInSteppedCall || pause.isTopLevel(top));
			return isAmidUserCode ? stepOver : moveTowardUserCode(pause, this.tools);
		}

		if (isInSteppedCall) {
			this.#stepped = new SteppedFrame(pause, top);
			if (this.#startLine.isStillAt(pause)) {
				return this.#stepOn(pause);
			}
		}

		const isEndOfFile = top.returnValue !== undefined && pause.isTopLevel(top);
		return isEndOfFile ? this.#stepOn(pause) : {reason: {kind: 'step'}};
	}

	/** Gives the move that takes the top frame one place further. */
	async #stepOn(pause: Pause): Promise<Move> {
		const {top} = pause;
		this.#startLine.noteVisited(pause);
		this.#mayBeAwaiting = pause.mayAwait(top) && !top.returnValue;
		await this.#adjustUserCodeTraps(pause);
		if (this.#isSuspendingStateMachine(pause)) {
			await this.#beginSuspension(pause);
			return resume;
		}

		return this.style === 'step' || callsLoopBody(pause) ? stepInto : stepOver;
	}

	/** An earlier move may have left traps at the ways into the user's code. Keeps only those that this one wants. */
	async #adjustUserCodeTraps(pause: Pause): Promise<void> {
		const {userCodeTraps, traps} = this.tools;
		if (this.#entersImport) {
			return;
		}

		if (this.style === 'step' && awaitsImport(pause)) {
			this.#entersImport = true;
			// The module may have nothing to stop in, and its load pause may make V8 forget the step. So the rest of
			// this function is trapped too.
			await Promise.all([
				userCodeTraps.installInNewScriptsOnly(),
				traps.set(await traps.placesFrom(pause.top.location)),
			]);
		} else if (this.style !== 'step' || this.#mayBeAwaiting) {
			// They would catch the calls that `next` passes over, and whatever runs during an `await`. V8's own step
			// follows this one call across an `await`.
			await userCodeTraps.remove();
		}
	}

	/**
	Whether a state machine returns only to be called again: to `jump` to another of its states, as for a loop, or to
	wait at an `await`. From a `yield`, the step goes to the caller instead.
	*/
	#isSuspendingStateMachine(pause: Pause): boolean {
		const {top} = pause;
		if (!top.returnValue || !isStateMachine(pause, top)) {
			return false;
		}

		const script = pause.scriptOf(top);
		const kind = stateMachineReturnAt(script, top.location);
		return kind === 'jump' || (kind === 'suspension' && spanOf(script, top)?.async === true);
	}

	/** Notes which call the state machine is running for, and sets a trap at the machine's start to see it again. */
	async #beginSuspension(pause: Pause): Promise<void> {
		const {client, userCodeTraps, traps} = this.tools;
		const {top} = pause;
		const places = await traps.placesFrom(top.functionLocation ?? top.location);
		const [call] = await Promise.all([
			StateMachineCall.of(client, pause, top),
			traps.set(places.slice(0, 1)),
			this.#entersImport ? undefined : userCodeTraps.remove(),
		]);
		this.#suspendedCall = call;
	}

	/** The wait is over when the state machine runs for the same call again, or an error has ended that call. */
	async #endSuspensionIfOver(call: StateMachineCall, pause: Pause, cause: Cause): Promise<void> {
		const {steppable, userCodeTraps, traps} = this.tools;
		const {top} = pause;
		if (await call.isThrowingAt(pause, steppable)) {
			// The call may never go on, so from now on any other function of the user's ends the wait too.
			await userCodeTraps.install();
			return;
		}

		if (cause !== 'landed') {
			return;
		}

		const hasResumed = await call.runsIn(top);
		const isInOtherFunction = userCodeTraps.caught(pause.hits) && !this.#stepped.runsSameFunction(top);
		if (!hasResumed && !isInOtherFunction) {
			return;
		}

		if (hasResumed) {
			this.#stepped = new SteppedFrame(pause, top);
		}

		this.#suspendedCall = undefined;
		this.#mayBeAwaiting = false;
		await traps.clear();
	}
}
