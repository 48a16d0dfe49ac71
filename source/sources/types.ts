// Takes the types out of TypeScript that the user has typed or pasted.
import type {Node, TSAsExpression, TSSatisfiesExpression} from '@babel/types';
import MagicString from 'magic-string';
import {UserError} from '../support/errors.js';
import {expressionFault, parseExpression, programFault} from './syntax.js';
import {parseSource, walk} from './tree.js';

const hint = /\s(?:as|satisfies)\s|[\w$\)\]][!:]|>\(/v;

/** As in `(item as Order).price`, where nothing else needs the brackets, not even to keep two words apart. */
function isBracketedForCast({expression, extra, start, end}: TSAsExpression | TSSatisfiesExpression, code: string): boolean {
	const isName = /^[a-z_$][\w$.]*$/iv.test(code.slice(expression.start!, expression.end!));
	return isName && extra?.parenthesized === true && /(?:^|[\s\(\[!])\($/v.test(code.slice(Math.max(0, start! - 2), start!)) && code.startsWith(').', end!);
}

/** The code as JavaScript, if it is valid only as TypeScript, for its casts, annotations or type arguments. Any other stays as it is. */
export function withoutTypes(code: string): string {
	if (!hint.test(code) || !programFault(code) || parseExpression(code)) {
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
	} catch {
		return code;
	}

	return text.toString();
}

/** One expression that the user gave, as JavaScript. */
export function readExpression(input: string, complaint = (fault: string): string => `SyntaxError: ${fault}`): string {
	const code = withoutTypes(input);
	const fault = expressionFault(code);
	if (fault) {
		throw new UserError(complaint(fault));
	}

	return code;
}

export const isExpression = (input: string): boolean => parseExpression(withoutTypes(input)) !== undefined;
