// Conditions run inside the program, where a false one costs microseconds. But V8 cannot interrupt one, so any that
// might never end is first tested by the debugger, with a time limit.
import {ProtocolError, type InspectorClient} from '../../inspector/client.js';
import {endlessRisk} from '../../sources/syntax.js';
import {Handle, type HelperClient} from '../helper.js';
import type {CallFrame} from '../pause.js';

export type Outcome = {holds: boolean; fault?: string};

const timeLimit = 2000;
/** How many hits a condition with a call must survive before it moves into the program. */
const trialHits = 5;
const faultSlot = 'globalThis["tdbg:fault"]';

/** How many hits the debugger tests itself. */
export function trialsFor(condition: string): number {
	return {loop: Number.POSITIVE_INFINITY, call: trialHits, none: 0}[endlessRisk(condition) ?? 'none'];
}

/** V8 takes a condition that throws as false, and says nothing. */
export function reportingFaults(condition: string): string {
	return `try { (${condition}\n) } catch (error) { ${faultSlot} = [error]; true }`;
}

export class Conditions {
	constructor(private readonly client: InspectorClient, private readonly helper: HelperClient) {}

	/** After V8 has paused for a condition made by `reportingFaults`. */
	async collect({callFrameId}: CallFrame): Promise<Outcome> {
		const {result} = await this.client.send('Debugger.evaluateOnCallFrame', {
			callFrameId, expression: `[${faultSlot}, delete ${faultSlot}][0]`, objectGroup: 'backtrace', silent: true,
		});
		return {holds: true, fault: result.subtype === 'array' ? await this.helper.call('headline', new Handle(result, true)) : undefined};
	}

	async test(condition: string, {callFrameId}: CallFrame): Promise<Outcome> {
		try {
			const {result, exceptionDetails} = await this.client.send('Debugger.evaluateOnCallFrame', {
				callFrameId, expression: `!!(${condition}\n)`, objectGroup: 'backtrace', silent: true, timeout: timeLimit,
			});
			return exceptionDetails ? {holds: true, fault: await this.helper.call('headline', new Handle(result))} : {holds: result.value === true};
		} catch (error) {
			if (error instanceof ProtocolError) {
				return {holds: true, fault: `it was interrupted after ${timeLimit / 1000} seconds`};
			}

			throw error;
		}
	}
}
