// V8 runs a breakpoint's test inside the program, where a hit costs microseconds. But it cannot interrupt a test, and
// is silent about one that does not compile. So a test that might never end, or not compile, is *supervised* at first:
// V8 pauses at every hit, and the debugger runs the test itself, with a time limit.
import {bridgeName} from '../../../agent/protocol.js';
import {ProtocolError, type InspectorClient} from '../../../inspector/client.js';
import {endlessRisk, mayMisfire} from '../../../sources/input-syntax.js';
import {expressionsOf} from '../../intent/traits.js';
import type {Traits} from '../../model.js';
import {Handle, type HelperClient} from '../helper.js';
import type {CallFrame} from '../pause.js';
import {faultSlot} from './test-code.js';

/** A test that fails with a `fault` counts as met, so that the user hears of it at a stop. */
export type Outcome = {isMet: boolean; fault?: string};

/** In milliseconds. */
const timeLimit = 2000;
/** How many hits a test with a call in it must survive before it is left to V8. */
const supervisedHitsOfCall = 5;

function supervisedHitsOf(code: string): number {
	const risk = endlessRisk(code);
	if (risk) {
		return risk === 'loop' ? Number.POSITIVE_INFINITY : supervisedHitsOfCall;
	}

	return mayMisfire(code) ? 1 : 0;
}

/** For how many hits a breakpoint's test is supervised. */
export function supervisedHitsFor(traits: Traits): number {
	return Math.max(0, ...expressionsOf(traits).map(code => supervisedHitsOf(code)));
}

/** Finds out, at a breakpoint's pause, what came of its test. */
export class Conditions {
	constructor(private readonly client: InspectorClient, private readonly helper: HelperClient) {}

	/** A supervised test is yet to run. Any other has been run by V8, which paused because it was met or threw. */
	async outcomeOf(test: string, frame: CallFrame, isSupervised: boolean): Promise<Outcome> {
		const outcome = isSupervised ? await this.#run(test, frame) : await this.#collectFault(frame);
		const lacksBridge = outcome.fault?.endsWith(`${bridgeName} is not defined`);
		if (!lacksBridge) {
			return outcome;
		}

		// The code runs in a context of its own, as `vm` makes them, where the bridge is yet to be declared.
		await this.helper.bridge(frame);
		return this.#run(test, frame);
	}

	async #collectFault({callFrameId}: CallFrame): Promise<Outcome> {
		const {result} = await this.client.send('Debugger.evaluateOnCallFrame', {
			callFrameId, expression: `[${faultSlot}, delete ${faultSlot}][0]`, objectGroup: 'backtrace', silent: true,
		});
		if (result.subtype !== 'array') {
			return {isMet: true};
		}

		return {isMet: true, fault: await this.helper.call('headline', new Handle(result, true))};
	}

	async #run(test: string, {callFrameId}: CallFrame): Promise<Outcome> {
		try {
			const {result, exceptionDetails} = await this.client.send('Debugger.evaluateOnCallFrame', {
				callFrameId, expression: test, objectGroup: 'backtrace', silent: true, timeout: timeLimit,
			});
			if (exceptionDetails) {
				return {isMet: true, fault: await this.helper.call('headline', new Handle(result))};
			}

			return {isMet: result.value === true};
		} catch (error) {
			if (error instanceof ProtocolError) {
				return {isMet: true, fault: `it was interrupted after ${timeLimit / 1000} seconds`};
			}

			throw error;
		}
	}
}
