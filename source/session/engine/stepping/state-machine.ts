// For ES5, a compiler turns an async function or a generator into a *state machine*: a function with a `switch`, which
// returns at each `await`, `yield` and jump. A helper of the compiler's then calls it again, to run the next case.
//
// To V8 those are separate calls. What ties them to one call of the user's is the *state*, an object that the helper
// hands to the machine each time.
import {ignoreRefusal, type InspectorClient} from '../../../inspector/client.js';
import type {Script} from '../../../sources/script.js';
import {spanOf} from '../frames.js';
import {
	functionKey, type CallFrame, type Pause, type Point,
} from '../pause.js';
import type {SteppableCode} from './steppable-code.js';

/**
Why a state machine returns:
- `end`: the user's function has returned;
- `jump`: it is called again at once;
- `suspension`: it awaits or yields;
- `other`: it ends a `finally` block or delegates, and its helper decides what runs next.
*/
export type StateMachineReturn = 'end' | 'jump' | 'suspension' | 'other';

const objectGroup = 'tdbg-machine';

/**
TypeScript and swc return an array that begins with a code. Babel calls a method of the state, or else returns the
awaited value.
*/
const returnKinds: Array<[StateMachineReturn, RegExp]> = [
	['end', /^return ?(?:\[\s*2\b|_context\d*\.(?:a\(2\b|abrupt\("return"|stop\())/v],
	['jump', /^return ?(?:\[\s*3\b|_context\d*\.(?:a\(3\b|abrupt\())/v],
	['other', /^return ?(?:\[\s*[57]\b|_context\d*\.(?:f|d|finish|delegateYield)\()/v],
];

/** Is called on a scope, and tells whether one of its variables is the state. */
const scopeHasState = 'function (state) { for (const name in this) if (this[name] === state) return true; }';

export function isStateMachine(pause: Pause, frame: CallFrame): boolean {
	const script = pause.scriptOf(frame);
	return script.map !== undefined && spanOf(script, frame)?.lowered === 'machine';
}

/** `point` is where V8 pauses as a state machine returns, which is the end of a `return` statement. */
export function stateMachineReturnAt(script: Script, point: Point): StateMachineReturn {
	const {text} = script.text!;
	const end = script.offsetOf(point);
	const start = script.generatedCode?.atPlace(end, true)?.start ?? text.lastIndexOf('return', end);
	const statement = text.slice(start, start + 100);
	return returnKinds.find(([, pattern]) => pattern.test(statement))?.[0] ?? 'suspension';
}

/** One call of a function of the user's that was compiled to a state machine. */
export class StateMachineCall {
	/** The call that a frame of a state machine is running for. Any call that was made before is no longer usable. */
	static async of(client: InspectorClient, pause: Pause, frame: CallFrame): Promise<StateMachineCall> {
		const script = pause.scriptOf(frame);
		const {start, body} = spanOf(script, frame)!;
		const head = script.text!.text.slice(start, body);
		const stateParameter = /\(([\w$]+)\)/v.exec(head)?.[1];
		const [, {result}] = await Promise.all([
			client.send('Runtime.releaseObjectGroup', {objectGroup}),
			client.send('Debugger.evaluateOnCallFrame', {
				callFrameId: frame.callFrameId, expression: stateParameter ?? 'undefined', objectGroup, silent: true,
			}),
		]);
		return new StateMachineCall(client, functionKey(frame), result.objectId);
	}

	private constructor(
		private readonly client: InspectorClient,
		private readonly machineKey: string,
		private readonly stateId: string | undefined,
	) {}

	/** Whether the frame is the machine's, running for this call and not for another of the same function. */
	async runsIn(frame: CallFrame): Promise<boolean> {
		if (functionKey(frame) !== this.machineKey) {
			return false;
		}

		return this.stateId === undefined || this.#hasState(frame, 'local');
	}

	/**
	Whether an error is thrown in this call, by the machine or by its helper. The machine may then never be called
	again.
	*/
	async isThrowingAt(pause: Pause, steppable: SteppableCode): Promise<boolean> {
		if (!pause.isException || pause.depth === 0 || pause.ownershipOf(pause.top) === 'internal') {
			return false;
		}

		const machineFrame = pause.frames.find(frame => functionKey(frame) === this.machineKey);
		if (machineFrame) {
			return this.runsIn(machineFrame);
		}

		// The compiler's helper has the state in its closure.
		return !steppable.has(pause.top) && this.#hasState(pause.top, 'closure');
	}

	async #hasState({scopeChain}: CallFrame, scopeType: 'local' | 'closure'): Promise<boolean> {
		const objectId = scopeChain.find(scope => scope.type === scopeType)?.object.objectId;
		const reply = await this.client.send('Runtime.callFunctionOn', {
			objectId, functionDeclaration: scopeHasState, arguments: [{objectId: this.stateId}], silent: true,
		}).catch(ignoreRefusal);
		return reply?.result.value === true;
	}
}
