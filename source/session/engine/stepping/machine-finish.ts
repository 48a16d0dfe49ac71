import type {Protocol} from 'devtools-protocol';
import {spanOf} from '../frames.js';
import {Handle} from '../helper.js';
import type {CallFrame, Pause} from '../pause.js';
import {MachineCall, machineReturnAt} from './machine-call.js';
import {
	headHome, resume, type Arrival, type Cause, type Gear, type Motion, type Move,
} from './motion.js';

/** Runs until a call returns whose function was compiled to a state machine. A generator's returns at each `yield`. */
export class MachineFinishMotion implements Motion {
	#call: MachineCall | undefined;
	#returned: string | undefined;
	/** Whether the call has returned or thrown, so that any of the user's code but its own ends the motion. */
	#isLeaving = false;

	constructor(private readonly gear: Gear, private readonly frame: CallFrame) {}

	async advance(pause: Pause, cause: Cause): Promise<Move | Arrival> {
		const {net, traps, isHome} = this.gear;
		this.#call ??= await this.#begin(pause);
		if (await this.#call.throwsIn(pause)) {
			this.#isLeaving = true;
			await net.raise([]);
			return resume;
		}

		if (cause !== 'landed' && cause !== 'start') {
			return resume;
		}

		const {top} = pause;
		if (await this.#call.runsIn(top)) {
			// A handler or a `finally` block runs, or it is at one of its ends.
			this.#isLeaving =
				(top.returnValue !== undefined && this.#isEnd(pause, top.location))
				|| (this.#isLeaving && !this.#catches(pause));
			await (this.#isLeaving ? net.raise([]) : net.lift());
			this.#returned ??= this.#isLeaving && top.returnValue ? await this.#describe(pause, top.returnValue) : undefined;
			return this.#isLeaving ? {method: 'stepOut'} : resume;
		}

		if (!this.#isLeaving) {
			return resume;
		}

		await traps.clear();
		return isHome(top) ? {reason: {kind: 'finish', returned: this.#returned}} : headHome(pause, this.gear);
	}

	async #begin(pause: Pause): Promise<MachineCall> {
		const {net, traps} = this.gear;
		const [places] = await Promise.all([
			traps.placesFrom(this.frame.functionLocation ?? this.frame.location),
			net.lift(),
		]);
		await traps.set(places.filter(place => place.type === 'return' && this.#isEnd(pause, place)));
		return MachineCall.of(this.gear, pause, this.frame);
	}

	#isEnd(pause: Pause, point: CallFrame['location']): boolean {
		const kind = machineReturnAt(this.gear, point);
		return kind === 'end' || (kind === 'suspension' && !spanOf(pause.scriptOf(this.frame), this.frame)?.async);
	}

	/** After a throw, the machine is called again only for a `catch` or a `finally`. */
	#catches({top}: Pause): boolean {
		return this.#returned === undefined && top.returnValue === undefined;
	}

	/** The value follows the code in the array that TypeScript and swc return. Babel's cannot be seen. */
	async #describe(pause: Pause, {objectId, subtype}: Protocol.Runtime.RemoteObject): Promise<string | undefined> {
		const {client, helper} = this.gear;
		const script = pause.scriptOf(pause.top);
		const {start, body, async} = spanOf(script, pause.top)!;
		if (subtype !== 'array' || script.text!.text.slice(start, body).includes('_context')) {
			return undefined;
		}

		const {result} = await client.send('Runtime.callFunctionOn', {
			objectId,
			functionDeclaration: 'function () { return this[1]; }',
			objectGroup: 'backtrace',
		});
		return helper.call('returned', async, new Handle(result));
	}
}
