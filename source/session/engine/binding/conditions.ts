// Conditions, hit counts and logs run inside the program, where a hit costs microseconds. V8 cannot interrupt them,
// and is silent about one that does not compile. So any that might never end, or not compile, is first tested by the debugger, with a time limit.
import {bridgeName} from '../../../agent/protocol.js';
import {ProtocolError, type InspectorClient} from '../../../inspector/client.js';
import {endlessRisk, mayMisfire} from '../../../sources/syntax.js';
import {Handle, type HelperClient} from '../helper.js';
import type {Traits} from '../../model.js';
import type {CallFrame} from '../pause.js';
import {expressionsOf, partsOf} from '../../intent/traits.js';

export type Outcome = {holds: boolean; fault?: string};

const timeLimit = 2000;
/** How many hits a condition with a call must survive before it moves into the program. */
const trialHits = 5;
const faultSlot = 'globalThis["tdbg:fault"]';

/** How many hits the debugger tests itself. */
export function trialsFor(traits: Traits): number {
	const trialsOf = (code: string): number => ({loop: Number.POSITIVE_INFINITY, call: trialHits, none: Number(mayMisfire(code))}[endlessRisk(code) ?? 'none']);
	return Math.max(0, ...expressionsOf(traits).map(code => trialsOf(code)));
}

type Compile = (code: string) => Promise<string>;

/** V8 compiles this anew at each hit, and a function in it would double that cost. */
async function logging(id: number, template: string, compile: Compile): Promise<string> {
	const steps = await Promise.all(partsOf(template).map(async (part, index) => typeof part === 'string'
		? {value: JSON.stringify(part), reading: ''}
		: {value: `tdbg$${index}`, reading: `let tdbg$${index}; try { tdbg$${index} = (${await compile(part.code)}\n) } catch (error) { tdbg$${index} = ${bridgeName}.fault(error) } `}));
	return `{ ${steps.map(({reading}) => reading).join('')}${bridgeName}.log(${[id, ...steps.map(({value}) => value)].join(', ')}) }`;
}

/** The statement that is `true` if the program is to pause, where a breakpoint needs one. `compile` turns the source's names into the script's. */
export async function testFor(id: number, {condition, hit, log}: Traits, compile: Compile): Promise<string | undefined> {
	const guard = [
		// In a context that lacks the helper, this throws before any of the user's code has run.
		(log !== undefined || (hit && condition !== undefined)) && bridgeName,
		condition !== undefined && `!!(${await compile(condition)}\n)`,
		hit && `${bridgeName}.hit(${id}, "${hit.test}", ${hit.count})`,
	].filter(Boolean).join(' && ');
	return log === undefined ? guard || undefined : `if (${guard}) ${await logging(id, log, compile)}`;
}

/** V8 takes a condition that throws as false, and says nothing. */
export function reportingFaults(test: string): string {
	return `try { ${test} } catch (error) { ${faultSlot} = [error]; true }`;
}

export class Conditions {
	constructor(private readonly client: InspectorClient, private readonly helper: HelperClient) {}

	/** After V8 has paused for a test made by `reportingFaults`, or with the test still to be made if it is `onTrial`. */
	async judge(test: string, frame: CallFrame, onTrial: boolean): Promise<Outcome> {
		const outcome = await (onTrial ? this.#test(test, frame) : this.#collect(frame));
		if (!outcome.fault?.endsWith(`${bridgeName} is not defined`)) {
			return outcome;
		}

		await this.helper.bridge(frame);
		return this.#test(test, frame);
	}

	async #collect({callFrameId}: CallFrame): Promise<Outcome> {
		const {result} = await this.client.send('Debugger.evaluateOnCallFrame', {
			callFrameId, expression: `[${faultSlot}, delete ${faultSlot}][0]`, objectGroup: 'backtrace', silent: true,
		});
		return {holds: true, fault: result.subtype === 'array' ? await this.helper.call('headline', new Handle(result, true)) : undefined};
	}

	async #test(test: string, {callFrameId}: CallFrame): Promise<Outcome> {
		try {
			const {result, exceptionDetails} = await this.client.send('Debugger.evaluateOnCallFrame', {
				callFrameId, expression: test, objectGroup: 'backtrace', silent: true, timeout: timeLimit,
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
