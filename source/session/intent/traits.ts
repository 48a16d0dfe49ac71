// What a breakpoint does besides stopping, as the user writes it.
import {expressionFault} from '../../sources/syntax.js';
import {isExpression, readExpression, withoutTypes} from '../../sources/types.js';
import {UserError} from '../../support/errors.js';
import type {Traits} from '../model.js';

export type LogPart = string | {code: string};

/** A log's text and its `{EXPR}`s. `\{` is a plain brace. */
export function partsOf(template: string): LogPart[] {
	const start = template.search(/(?<!\\)\{/v);
	const plain = (start === -1 ? template : template.slice(0, start)).replaceAll(/\\([\{\}])/gv, '$1');
	const head = plain ? [plain] : [];
	if (start === -1) {
		return head;
	}

	const ends = [...template.matchAll(/\}/gv)].map(({index}) => index).filter(index => index > start);
	const end = ends.find(index => isExpression(template.slice(start + 1, index)));
	if (end === undefined) {
		throw new UserError(ends.length > 0
			? `${template.slice(start, ends[0]! + 1)} is not valid JavaScript: ${expressionFault(template.slice(start + 1, ends[0]))}.`
			: String.raw`The "{" in the log's text is not closed. Write \{ for a plain one.`);
	}

	return [...head, {code: withoutTypes(template.slice(start + 1, end))}, ...partsOf(template.slice(end + 1))];
}

export function expressionsOf({condition, log = ''}: Traits): string[] {
	return [...(condition === undefined ? [] : [condition]), ...partsOf(log).flatMap(part => typeof part === 'string' ? [] : [part.code])];
}

export const readCondition = (input: string): string => readExpression(input, fault => `The condition is not valid JavaScript: ${fault}.`);

/** Refuses faulty traits. The condition comes back as JavaScript. */
export function readTraits<Given extends Traits>(traits: Given): Given {
	const {condition, log = '', hit} = traits;
	const read = condition === undefined ? traits : {...traits, condition: readCondition(condition)};
	partsOf(log);
	if (hit?.count === 0) {
		throw new UserError('Hits count from 1.');
	}

	return read;
}
