// Two values as lines of text, for a diff.
import type {Comparison} from '../protocol.js';
import {spread} from './print.js';
import {isReference, ownValue} from './reflect.js';
import {isError} from './shape.js';

const mostLines = 20_000;
const longestLine = 2000;

/** Two strings are compared as texts. Other values get a line for each member, with keys in order. */
export function compare(first: unknown, second: unknown): Comparison {
	const areTexts = typeof first === 'string' && typeof second === 'string';
	const sides = [first, second].map(value => {
		const {text, isCut} = areTexts ? {text: value as string, isCut: false} : spread(value);
		const lines = text.split('\n', mostLines + 1);
		return {lines: lines.slice(0, mostLines).map(line => line.slice(0, longestLine)), isCut: isCut || lines.length > mostLines || lines.some(line => line.length > longestLine)};
	});
	return {before: sides[0]!.lines, after: sides[1]!.lines, isCut: sides.some(({isCut}) => isCut)};
}

/** What a failed assertion expected, and what it got. Jest keeps them apart. Node, Chai and Vitest have them on the error. */
export function compareAsserted(error: unknown): Comparison | undefined {
	if (!isError(error)) {
		return undefined;
	}

	const result = ownValue(error, 'matcherResult');
	const holder = isReference(result) ? result : error;
	const [expected, actual] = [ownValue(holder, 'expected'), ownValue(holder, 'actual')];
	// These of Node's compare nothing that could be made alike.
	const isOther = ['fail', 'throws', 'rejects', 'doesNotThrow', 'doesNotReject', 'match', 'doesNotMatch', 'ifError'].includes(ownValue(error, 'operator') as string);
	const hasBoth = Object.hasOwn(holder, 'expected') && Object.hasOwn(holder, 'actual');
	return hasBoth && !isOther && ownValue(error, 'showDiff') !== false ? compare(expected, actual) : undefined;
}
