import type {Protocol} from 'devtools-protocol';
import {spanOf} from '../frames.js';
import {Handle} from '../helper.js';
import type {CallFrame, Pause, Point} from '../pause.js';
import type {MotionTools} from './motion-tools.js';
import {
	resume, stepOut, type Arrival, type Cause, type Motion, type Move,
} from './motion.js';
import {moveTowardUserCode} from './run-to-user-code.js';
import {StateMachineCall, stateMachineReturnAt} from './state-machine.js';

type Tools = Pick<MotionTools, 'client' | 'helper' | 'steppable' | 'userCodeTraps' | 'traps'>;

/**
The motion of `finish` in a function that was compiled to a state machine (see state-machine.ts).

The plan: trap the returns of the machine that end the user's call, and run until this very call reaches one or throws.
Then stop in the user's code that runs next. For a generator, each `yield` counts as an end.
*/
export class StateMachineFinishMotion implements Motion {
	#call: StateMachineCall | undefined;
	/** The return value, as the user is shown it. */
	#returned: string | undefined;
	/** Whether the call has returned or thrown, so that any of the user's code but its own ends the motion. */
	#isLeaving = false;

	constructor(private readonly tools: Tools, private readonly frame: CallFrame) {}

	async advance(pause: Pause, cause: Cause): Promise<Move | Arrival> {
		const {steppable, userCodeTraps, traps} = this.tools;
		this.#call ??= await this.#trapEnds(pause);
		if (await this.#call.isThrowingAt(pause, steppable)) {
			this.#isLeaving = true;
			await userCodeTraps.install();
			return resume;
		}

		if (cause !== 'landed' && cause !== 'start') {
			return resume;
		}

		if (await this.#call.runsIn(pause.top)) {
			return this.#moveInCall(pause);
		}

		if (!this.#isLeaving) {
			return resume;
		}

		await traps.clear();
		if (steppable.has(pause.top)) {
			return {reason: {kind: 'finish', returned: this.#returned}};
		}

		return moveTowardUserCode(pause, this.tools);
	}

	/** Sets the traps, and gives the call that is to be finished. */
	async #trapEnds(pause: Pause): Promise<StateMachineCall> {
		const {client, userCodeTraps, traps} = this.tools;
		const [places] = await Promise.all([
			traps.placesFrom(this.frame.functionLocation ?? this.frame.location),
			userCodeTraps.remove(),
		]);
		await traps.set(places.filter(place => place.type === 'return' && this.#endsCall(pause, place)));
		return StateMachineCall.of(client, pause, this.frame);
	}

	/** The machine runs for this call: the motion has just begun, it is at an end, or a `catch` or `finally` runs. */
	async #moveInCall(pause: Pause): Promise<Move> {
		const {userCodeTraps} = this.tools;
		const {returnValue, location} = pause.top;
		if (returnValue && this.#endsCall(pause, location)) {
			this.#isLeaving = true;
		} else if (!returnValue && this.#returned === undefined) {
			// If the call was leaving by a throw, the machine has been called again to handle that.
			this.#isLeaving = false;
		}

		if (!this.#isLeaving) {
			await userCodeTraps.remove();
			return resume;
		}

		await userCodeTraps.install();
		if (returnValue) {
			this.#returned ??= await this.#describeReturnValue(pause, returnValue);
		}

		return stepOut;
	}

	/** Whether a return of the machine is the user's `return`, or their `yield`. */
	#endsCall(pause: Pause, point: Point): boolean {
		const script = pause.scriptOf(this.frame);
		const kind = stateMachineReturnAt(script, point);
		return kind === 'end' || (kind === 'suspension' && !spanOf(script, this.frame)?.async);
	}

	/** The user's value follows the code in the array that TypeScript and swc return. Babel's cannot be seen. */
	async #describeReturnValue(pause: Pause, returned: Protocol.Runtime.RemoteObject): Promise<string | undefined> {
		const {client, helper} = this.tools;
		const script = pause.scriptOf(pause.top);
		const {start, body, async} = spanOf(script, pause.top)!;
		const isBabels = script.text!.text.slice(start, body).includes('_context');
		if (returned.subtype !== 'array' || isBabels) {
			return undefined;
		}

		const {result} = await client.send('Runtime.callFunctionOn', {
			objectId: returned.objectId,
			functionDeclaration: 'function () { return this[1]; }',
			objectGroup: 'backtrace',
		});
		return helper.call('returnText', async, new Handle(result));
	}
}
