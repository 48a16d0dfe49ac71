// What the debugger needs to know of the code that users type.
import {
	parse, parseExpressionAt, type AnyNode, type Options,
} from 'acorn';
import {full} from 'acorn-walk';
import MagicString from 'magic-string';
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
	// A step's command is asked about several times, and needs no parser.
	if (/^(?:[a-z]|next|step|finish)$/v.test(code)) {
		return undefined;
	}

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

/** The two expressions of `A, B`. */
export function pairOf(code: string): [string, string] | undefined {
	const tree = parseExpression(code);
	const parts = tree?.type === 'ParenthesizedExpression' && tree.expression.type === 'SequenceExpression' ? tree.expression.expressions : [];
	const [first, second] = parts.map(({start, end}) => code.slice(start - 1, end - 1));
	return parts.length === 2 ? [first!, second!] : undefined;
}

/** Why `code` is not one expression, if it is not. */
export function expressionFault(code: string): string | undefined {
	return parseExpression(code) ? undefined : programFault(code)?.message ?? 'Expected one expression';
}

/** How an expression could fail to end: by a loop of its own, or inside something that it calls. */
export function endlessRisk(code: string): 'loop' | 'call' | undefined {
	const types = new Set(nodesOf(code).map(({type}) => type));
	const has = (pattern: RegExp): boolean => [...types].some(type => pattern.test(type));
	return has(/^(?:For|While|DoWhile)/v) ? 'loop' : (has(/^(?:Call|New|TaggedTemplate|Spread)/v) ? 'call' : undefined);
}

/** Whether it may run a getter, or has syntax that V8 allows only in some places. */
export function mayMisfire(code: string): boolean {
	return code.includes('#') || nodesOf(code).some(({type}) => /^(?:Member|Await|Meta|Super|Import)/v.test(type));
}

export function mayWrite(code: string): boolean {
	return nodesOf(code).some(node => /^(?:Call|New|Tagged|Spread|Assignment|Update|Import)/v.test(node.type) || (node.type === 'UnaryExpression' && node.operator === 'delete'));
}

function nodesOf(code: string): AnyNode[] {
	const nodes: AnyNode[] = [];
	const tree = parseExpression(code);
	if (tree) {
		full(tree, node => {
			nodes.push(node);
		});
	}

	return nodes;
}

function fixedKeyOf({property, computed}: Extract<AnyNode, {type: 'MemberExpression'}>): string | undefined {
	if (computed) {
		return property.type === 'Literal' ? String(property.value) : undefined;
	}

	return `${property.type === 'Identifier' ? '' : '#'}${(property as {name: string}).name}`;
}

/** What an expression's value may depend on: its names, the keys that it reads, and whatever a call or a computed key does. */
export function readsOf(code: string): {names: string[]; keys: string[]; hasCalls: boolean} {
	const nodes = nodesOf(code);
	const keys = nodes.flatMap(node => node.type === 'MemberExpression' ? fixedKeyOf(node) ?? [] : []);
	const own = new Set(nodes.flatMap(node => 'params' in node ? node.params.flatMap(parameter => parameter.type === 'Identifier' ? [parameter.name] : []) : []));
	return {
		names: [...new Set(nodes.flatMap(node => node.type === 'Identifier' && !own.has(node.name) ? [node.name] : []))],
		keys,
		hasCalls: nodes.some(node => /^(?:Call|New|Tagged|Spread)/v.test(node.type) || (node.type === 'MemberExpression' && fixedKeyOf(node) === undefined)),
	};
}

/** The operands that are evaluated whatever their values are. After a `?.` only the leftmost is. */
function sureOperands(node: AnyNode, isInChain: boolean): AnyNode[] {
	if (node.type === 'ParenthesizedExpression' || node.type === 'ChainExpression') {
		return [node.expression];
	}

	if (node.type === 'MemberExpression') {
		return [node.object, ...(node.computed && !isInChain ? [node.property] : [])];
	}

	if (node.type === 'CallExpression' || node.type === 'NewExpression') {
		return [node.callee, ...(isInChain ? [] : node.arguments)];
	}

	if (node.type === 'BinaryExpression' || node.type === 'LogicalExpression') {
		return [node.left, ...(node.type === 'BinaryExpression' ? [node.right] : [])];
	}

	// `typeof` is how a user asks about a name that may have no value.
	if (node.type === 'SpreadElement' || (node.type === 'UnaryExpression' && !(node.operator === 'typeof' && node.argument.type === 'Identifier'))) {
		return [node.argument];
	}

	return node.type === 'ConditionalExpression' ? [node.test] : [];
}

/** Names that an expression cannot be evaluated without. */
export function sureNames(code: string): string[] {
	const namesIn = (node: AnyNode, isInChain: boolean): string[] => node.type === 'Identifier'
		? [node.name]
		: sureOperands(node, isInChain).flatMap(operand => namesIn(operand, isInChain || node.type === 'ChainExpression'));
	const tree = parseExpression(code);
	return tree ? [...new Set(namesIn(tree, false))] : [];
}

/** For an expression that runs outside the class: each `a.#b` becomes `reader(a, "#b")`. */
export function withFieldCalls(code: string, reader: string): string {
	const text = new MagicString(`(${code}`);
	for (const node of code.includes('#') ? nodesOf(code) : []) {
		if (node.type === 'MemberExpression' && node.property.type === 'PrivateIdentifier') {
			text.prependRight(node.start, `${reader}(`).update(node.object.end, node.end, `, "#${node.property.name}")`);
		}
	}

	return text.toString().slice(1);
}

/** The innermost `holder.#name` that an expression only reads, and the code around it. */
export function firstPrivateRead(code: string): {holder: string; name: string; before: string; after: string} | undefined {
	const nodes = code.includes('#') ? nodesOf(code) : [];
	const isUsed = (member: AnyNode): boolean => nodes.some(node => (node.type === 'CallExpression' && node.callee === member) || /^(?:Assignment|Update)/v.test(node.type));
	const member = nodes.find(node => node.type === 'MemberExpression' && node.property.type === 'PrivateIdentifier' && !isUsed(node));
	return member?.type === 'MemberExpression'
		? {
			holder: code.slice(member.object.start - 1, member.object.end - 1), name: fixedKeyOf(member)!, before: code.slice(0, member.start - 1), after: code.slice(member.end - 1),
		}
		: undefined;
}

/** What an expression names, if it is something that can be written. `holder` and `key` are code. */
export function subjectOf(code: string): {kind: 'variable'; name: string} | {kind: 'property' | 'entry'; holder: string; key: string} | undefined {
	const tree = parseExpression(code);
	const node = tree?.type === 'ParenthesizedExpression' ? tree.expression : undefined;
	const textOf = ({start, end}: AnyNode): string => `(${code}`.slice(start, end);
	if (node?.type === 'MemberExpression') {
		return {kind: 'property', holder: textOf(node.object), key: node.computed ? textOf(node.property) : JSON.stringify(textOf(node.property))};
	}

	if (node?.type === 'CallExpression' && node.callee.type === 'MemberExpression' && textOf(node.callee.property) === 'get' && node.arguments.length === 1) {
		return {kind: 'entry', holder: textOf(node.callee.object), key: textOf(node.arguments[0]!)};
	}

	return node?.type === 'Identifier' ? {kind: 'variable', name: node.name} : undefined;
}
