// What the debugger needs to know of the code that users type.
import {
	parse, parseExpressionAt, type AnyNode, type Options,
} from 'acorn';
import {full} from 'acorn-walk';
import type {Position} from './text.js';

/** Code typed at a stop may use whatever the surrounding code could. */
export const lenient: Options = {
	ecmaVersion: 'latest',
	allowAwaitOutsideFunction: true,
	allowSuperOutsideMethod: true,
	allowImportExportEverywhere: true,
	allowReturnOutsideFunction: true,
	checkPrivateFields: false,
};

export type SyntaxFault = Position & {message: string};

/** What acorn threw for `code`. It does not name the token that it did not expect. */
export function faultOf(error: unknown, code: string): SyntaxFault {
	const {message, loc = {line: 1, column: 0}, pos = 0, raisedAt = pos} = error as Error & {loc?: Position; pos?: number; raisedAt?: number};
	const token = code.slice(pos, Math.min(raisedAt, pos + 20)).trim();
	const text = message.replace(/ \(\d+:\d+\)$/v, '');
	return {message: text === 'Unexpected token' ? (token ? `${text} '${token}'` : 'Unexpected end of input') : text, line: loc.line, column: loc.column};
}

export function programFault(code: string, sourceType: 'script' | 'module' = 'script'): SyntaxFault | undefined {
	try {
		parse(code, {...lenient, sourceType});
		return undefined;
	} catch (error) {
		return faultOf(error, code);
	}
}

/** The syntax tree of `code`, if all of it is one expression. */
export function parseExpression(code: string): AnyNode | undefined {
	try {
		const wrapped = `(${code}\n)`;
		const node = parseExpressionAt(wrapped, 0, {...lenient, preserveParens: true});
		return node.type === 'ParenthesizedExpression' && node.end === wrapped.length ? node : undefined;
	} catch {
		return undefined;
	}
}

/** Why `code` is not one expression, if it is not. */
export function expressionFault(code: string): string | undefined {
	return parseExpression(code) ? undefined : programFault(code)?.message ?? 'Expected one expression';
}

/** How an expression could fail to end: by a loop of its own, or inside something that it calls. */
export function endlessRisk(code: string): 'loop' | 'call' | undefined {
	const types = new Set<string>();
	const tree = parseExpression(code);
	if (tree) {
		full(tree, node => {
			types.add(node.type);
		});
	}

	const has = (pattern: RegExp): boolean => [...types].some(type => pattern.test(type));
	return has(/^(?:For|While|DoWhile)/v) ? 'loop' : (has(/^(?:Call|New|TaggedTemplate|Spread)/v) ? 'call' : undefined);
}
