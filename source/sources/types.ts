// Takes the types out of TypeScript that the user has typed or pasted.
import type {Node} from '@babel/types';
import MagicString from 'magic-string';
import {UserError} from '../support/errors.js';
import {expressionFault, parseExpression, programFault} from './syntax.js';
import {parseSource, walk} from './tree.js';

const hint = /\s(?:as|satisfies)\s|[\w$\)\]][!:]|>\(/v;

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
