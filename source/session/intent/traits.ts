// Reads a breakpoint's traits, such as its condition and its log, as the user writes them.
import {expressionFault} from '../../sources/input-syntax.js';
import {isExpression, readExpression, withoutTypes} from '../../sources/strip-types.js';
import {UserError} from '../../support/errors.js';
import type {Traits} from '../model.js';

export type LogPart = string | {code: string};

/** The `}` that closes the `{` at `start`: the first before which there is a whole expression. Throws if none does. */
function closingBrace(template: string, start: number): number {
	const braces = [...template.matchAll(/\}/gv)].map(({index}) => index).filter(index => index > start);
	const [first] = braces;
	if (first === undefined) {
		throw new UserError(String.raw`The "{" in the log's text is not closed. Write \{ for a plain one.`);
	}

	const end = braces.find(index => isExpression(template.slice(start + 1, index)));
	if (end === undefined) {
		const code = template.slice(start + 1, first);
		throw new UserError(`{${code}} is not valid JavaScript: ${expressionFault(code)}.`);
	}

	return end;
}

/** A log's text and its `{EXPR}`s. `\{` is a plain brace. */
export function partsOf(template: string): LogPart[] {
	const start = template.search(/(?<!\\)\{/v);
	const escaped = start === -1 ? template : template.slice(0, start);
	const plain = escaped.replaceAll(/\\([\{\}])/gv, '$1');
	const head = plain ? [plain] : [];
	if (start === -1) {
		return head;
	}

	const end = closingBrace(template, start);
	const code = withoutTypes(template.slice(start + 1, end));
	return [...head, {code}, ...partsOf(template.slice(end + 1))];
}

/** All the user's code that runs when the breakpoint is reached. */
export function expressionsOf({condition, log = ''}: Traits): string[] {
	const logged = partsOf(log).filter(part => typeof part !== 'string').map(({code}) => code);
	return condition === undefined ? logged : [condition, ...logged];
}

/** Gives the condition as JavaScript, without any types. Throws if it is no expression. */
export function readCondition(input: string): string {
	return readExpression(input, fault => `The condition is not valid JavaScript: ${fault}.`);
}

/** Refuses faulty traits. The condition comes back as JavaScript. */
export function readTraits<Given extends Traits>(traits: Given): Given {
	const {condition, log = '', hit} = traits;
	const checked = condition === undefined ? traits : {...traits, condition: readCondition(condition)};
	// This throws if the log is faulty.
	partsOf(log);
	if (hit?.count === 0) {
		throw new UserError('Hits count from 1.');
	}

	return checked;
}
