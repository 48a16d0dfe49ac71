// Writes a breakpoint's *test*: the code for its condition, hit count and log. It runs in the program each time that
// the breakpoint is reached, and its value is `true` if the program is to pause.
import {bridgeName} from '../../../agent/protocol.js';
import type {Intent} from '../../intent/intent.js';
import {partsOf, type LogPart} from '../../intent/traits.js';

/** Rewrites the user's expression in the names that a compiler gave to the variables. */
type Translate = (code: string) => Promise<string>;

/** An expression for one part of a log, and the statements that must come before it. */
type PartCode = {value: string; setUp: string};

/** Where a test that V8 runs leaves an error, in an array of one, for the debugger to collect. */
export const faultSlot = 'globalThis["tdbg:fault"]';

async function codeForPart(part: LogPart, index: number, translate: Translate): Promise<PartCode> {
	if (typeof part === 'string') {
		return {setUp: '', value: JSON.stringify(part)};
	}

	const variable = `tdbg$${index}`;
	// The line end closes any comment at the end of the user's code.
	const read = `${variable} = (${await translate(part.code)}\n)`;
	const readFault = `${variable} = ${bridgeName}.fault(error)`;
	return {setUp: `let ${variable}; try { ${read} } catch (error) { ${readFault} } `, value: variable};
}

/** A block that prints the log. V8 compiles it anew at each hit, and a function in it would double that cost. */
async function loggingBlock(id: number, template: string, translate: Translate): Promise<string> {
	const parts = await Promise.all(partsOf(template).map(async (part, index) => codeForPart(part, index, translate)));
	const setUps = parts.map(({setUp}) => setUp).join('');
	const arguments_ = [id, ...parts.map(({value}) => value)].join(', ');
	return `{ ${setUps}${bridgeName}.log(${arguments_}) }`;
}

/** Nothing for a breakpoint that always pauses. */
export async function testFor(
	{id, condition, hit, log}: Intent,
	translate: Translate = async code => code,
): Promise<string | undefined> {
	const terms: string[] = [];
	// In a context that lacks the bridge to the helper, this term throws before any of the user's code has run. The
	// debugger can then declare the bridge and run the test again, with no side effect made twice.
	if (log !== undefined || (hit && condition !== undefined)) {
		terms.push(bridgeName);
	}

	if (condition !== undefined) {
		terms.push(`!!(${await translate(condition)}\n)`);
	}

	if (hit) {
		terms.push(`${bridgeName}.hit(${id}, "${hit.test}", ${hit.count})`);
	}

	if (terms.length === 0) {
		return undefined;
	}

	const allMet = terms.join(' && ');
	return log === undefined ? allMet : `if (${allMet}) ${await loggingBlock(id, log, translate)}`;
}

/** The test as V8 is given it. V8 would take a throw as false and say nothing, so this pauses and keeps the error. */
export function reportingFaults(test: string): string {
	return `try { ${test} } catch (error) { ${faultSlot} = [error]; true }`;
}
