// Two values as lines of text, for a diff.
import type {Comparison} from '../protocol.js';
import {spread} from './print.js';
import {isReference, ownValue} from './reflect.js';
import {isError} from './shape.js';

const mostLines = 20_000;
const longestLine = 2000;

/** These assertions of Node's have an `expected` and an `actual` that are not meant to be alike. */
const uncomparable = new Set<unknown>([
	'fail', 'throws', 'rejects', 'doesNotThrow', 'doesNotReject', 'match', 'doesNotMatch', 'ifError',
]);

function linesOf(value: unknown, isText: boolean): {lines: string[]; isCut: boolean} {
	const {text, isCut} = isText ? {text: value as string, isCut: false} : spread(value);
	const lines = text.split('\n', mostLines + 1);
	return {
		lines: lines.slice(0, mostLines).map(line => line.slice(0, longestLine)),
		isCut: isCut || lines.length > mostLines || lines.some(line => line.length > longestLine),
	};
}

/** Two strings are compared as texts. Other values get a line for each member, with keys in order. */
export function compare(first: unknown, second: unknown): Comparison {
	const areTexts = typeof first === 'string' && typeof second === 'string';
	const before = linesOf(first, areTexts);
	const after = linesOf(second, areTexts);
	return {before: before.lines, after: after.lines, isCut: before.isCut || after.isCut};
}

/**
Compares what a failed assertion expected with what it got. Jest keeps the two in `matcherResult`. Node, Chai and Vitest
have them on the error.
*/
export function compareAsserted(error: unknown): Comparison | undefined {
	if (!isError(error)) {
		return undefined;
	}

	const result = ownValue(error, 'matcherResult');
	const holder = isReference(result) ? result : error;
	const hasBoth = Object.hasOwn(holder, 'expected') && Object.hasOwn(holder, 'actual');
	if (!hasBoth || uncomparable.has(ownValue(error, 'operator')) || ownValue(error, 'showDiff') === false) {
		return undefined;
	}

	return compare(ownValue(holder, 'expected'), ownValue(holder, 'actual'));
}
