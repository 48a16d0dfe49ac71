// For ES5, an async function or a generator becomes a `switch` that returns at each `await`, `yield` and jump, and is
// called again.
// V8 knows nothing of that, so one call is followed by its state, the object that the machine is handed each time.
import {ignoreRefusal} from '../../../inspector/client.js';
import {spanOf} from '../frames.js';
import {
	functionKey, type CallFrame, type Pause, type Point,
} from '../pause.js';
import type {Gear} from './motion.js';

/**
Why a machine returns:
- `end`: the user's function has returned;
- `jump`: it is called again at once;
- `suspension`: it awaits or yields;
- `other`: it ends a `finally` block or delegates, and its helper decides what runs next.
*/
export type MachineReturn = 'end' | 'jump' | 'suspension' | 'other';

const objectGroup = 'tdbg-machine';

/**
TypeScript and swc return an array that begins with a code. Babel calls a method of the state, or else returns the
awaited value.
*/
const returnKinds: Array<[MachineReturn, RegExp]> = [
	['end', /^return ?(?:\[\s*2\b|_context\d*\.(?:a\(2\b|abrupt\("return"|stop\())/v],
	['jump', /^return ?(?:\[\s*3\b|_context\d*\.(?:a\(3\b|abrupt\())/v],
	['other', /^return ?(?:\[\s*[57]\b|_context\d*\.(?:f|d|finish|delegateYield)\()/v],
];

export function isMachine(pause: Pause, frame: CallFrame): boolean {
	const script = pause.scriptOf(frame);
	return script.map !== undefined && spanOf(script, frame)?.lowered === 'machine';
}

/** `point` is a place of a machine at which V8 sees it return. */
export function machineReturnAt({scripts}: Gear, point: Point): MachineReturn {
	const script = scripts.get(point.scriptId);
	const [{text}, end] = [script.text!, script.offsetOf(point)];
	const start = script.generatedCode?.atPlace(end, true)?.start ?? text.lastIndexOf('return', end);
	return returnKinds.find(([, pattern]) => pattern.test(text.slice(start, start + 100)))?.[0] ?? 'suspension';
}

export class MachineCall {
	/** The call that a frame of a machine is running for. */
	static async of(gear: Gear, pause: Pause, frame: CallFrame): Promise<MachineCall> {
		const {client} = gear;
		const script = pause.scriptOf(frame);
		const {start, body} = spanOf(script, frame)!;
		const expression = /\(([\w$]+)\)/v.exec(script.text!.text.slice(start, body))?.[1] ?? 'undefined';
		const [, {result}] = await Promise.all([
			client.send('Runtime.releaseObjectGroup', {objectGroup}),
			client.send('Debugger.evaluateOnCallFrame', {
				callFrameId: frame.callFrameId, expression, objectGroup, silent: true,
			}),
		]);
		return new MachineCall(gear, functionKey(frame), result.objectId);
	}

	private constructor(
		private readonly gear: Gear,
		private readonly machine: string,
		private readonly state: string | undefined,
	) {}

	/** Whether the frame is the machine's, running for this call and not for another of the same function. */
	async runsIn(frame: CallFrame): Promise<boolean> {
		return functionKey(frame) === this.machine && (this.state === undefined || this.#isSeenBy(frame, 'local'));
	}

	/**
	Whether an error is thrown in this call, by the machine or by its helper. The machine may then never be called
	again.
	*/
	async throwsIn(pause: Pause): Promise<boolean> {
		if (!pause.isException || pause.depth === 0 || pause.ownershipOf(pause.top) === 'internal') {
			return false;
		}

		const machine = pause.frames.find(frame => functionKey(frame) === this.machine);
		return machine ? this.runsIn(machine) : !this.gear.isHome(pause.top) && this.#isSeenBy(pause.top, 'closure');
	}

	async #isSeenBy({scopeChain}: CallFrame, type: string): Promise<boolean> {
		const objectId = scopeChain.find(scope => scope.type === type)?.object.objectId;
		const functionDeclaration = 'function (state) { for (const name in this) if (this[name] === state) return true; }';
		const reply = await this.gear.client.send('Runtime.callFunctionOn', {
			objectId, functionDeclaration, arguments: [{objectId: this.state}], silent: true,
		}).catch(ignoreRefusal);
		return reply?.result.value === true;
	}
}
