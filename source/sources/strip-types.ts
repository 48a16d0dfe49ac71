// Takes the types out of TypeScript that the user has typed or pasted.
import type {Node, TSAsExpression, TSSatisfiesExpression} from '@babel/types';
import MagicString from 'magic-string';
import {UserError} from '../support/errors.js';
import {logFailure} from '../support/log.js';
import {expressionFault, parseExpression, programFault} from './input-syntax.js';
import {parseSource, walk} from './babel-tree.js';

/** Code without any of these has no types, and need not be parsed. */
const signOfTypes = /\s(?:as|satisfies)\s|[\w$\)\]][!:]|>\(/v;

/** As in `(item as Order).price`, where nothing else needs the brackets, not even to keep two words apart. */
function isBracketedForCast(cast: TSAsExpression | TSSatisfiesExpression, code: string): boolean {
	const {expression, extra, start, end} = cast;
	const isName = /^[a-z_$][\w$.]*$/iv.test(code.slice(expression.start!, expression.end!));
	const followsNoWord = /(?:^|[\s\(\[!])\($/v.test(code.slice(Math.max(0, start! - 2), start!));
	return isName && extra?.parenthesized === true && followsNoWord && code.startsWith(').', end!);
}

/** Removes casts, annotations and type arguments from code that is valid only as TypeScript. Other code is kept. */
export function withoutTypes(code: string): string {
	if (!signOfTypes.test(code) || !programFault(code) || parseExpression(code)) {
		return code;
	}

	const text = new MagicString(code);
	const strip = (node: Node): void => {
		if (node.type === 'TSAsExpression' || node.type === 'TSSatisfiesExpression') {
			const between = code.slice(node.expression.end!, node.typeAnnotation.start!);
			text.remove(node.expression.end! + between.search(/\s*\b(?:as|satisfies)\b/v), node.end!);
			if (isBracketedForCast(node, code)) {
				text.remove(node.start! - 1, node.start!).remove(node.end!, node.end! + 1);
			}
		} else if (node.type === 'TSNonNullExpression') {
			text.remove(node.end! - 1, node.end!);
		} else if (/^TSType(?:Annotation|Parameter(?:Instantiation|Declaration))$/v.test(node.type)) {
			text.remove(node.start!, node.end!);
		}
	};

	try {
		walk(parseSource(code, 'input.ts'), strip);
	} catch (error) {
		// Mostly the code is no TypeScript either, and V8 will say what is wrong with it.
		logFailure('taking the types out of an input', error);
		return code;
	}

	return text.toString();
}

/** One expression that the user gave, as JavaScript. Throws if it is none, in the words of `complaint`. */
export function readExpression(input: string, complaint = (fault: string): string => `SyntaxError: ${fault}`): string {
	const code = withoutTypes(input);
	const fault = expressionFault(code);
	if (fault) {
		throw new UserError(complaint(fault));
	}

	return code;
}

export const isExpression = (input: string): boolean => parseExpression(withoutTypes(input)) !== undefined;
