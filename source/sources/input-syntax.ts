// What the debugger needs to know of the code that users type.
import {
	parse, parseExpressionAt, type AnyNode, type MemberExpression, type Options,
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

type AcornError = Error & {loc?: Position; pos?: number; raisedAt?: number};

/** For code that acorn may refuse: it is not valid, or it nests so deep that the stack overflows. */
export function ignoreParseError(error: unknown): undefined {
	if (!(error instanceof SyntaxError || error instanceof RangeError)) {
		throw error;
	}
}

/** What acorn threw for `code`, with the token that it did not expect, which its own message leaves out. */
export function faultOf(error: unknown, code: string): SyntaxFault {
	const {message, loc: {line, column} = {line: 1, column: 0}, pos = 0, raisedAt = pos} = error as AcornError;
	const text = message.replace(/ \(\d+:\d+\)$/v, '');
	if (text !== 'Unexpected token') {
		return {message: text, line, column};
	}

	const token = code.slice(pos, Math.min(raisedAt, pos + 20)).trim();
	return {message: token ? `${text} '${token}'` : 'Unexpected end of input', line, column};
}

/** Why `code` is not a valid program, if it is not. */
export function programFault(code: string, sourceType: 'script' | 'module' = 'script'): SyntaxFault | undefined {
	// A step's command is a lone word, and so need not wait for the parser.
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

/**
The syntax tree of `code`, if all of it is one expression. It is parsed in brackets, so the tree's root is those
brackets and each offset is one too large.
*/
export function parseExpression(code: string): AnyNode | undefined {
	try {
		const wrapped = `(${code}\n)`;
		const node = parseExpressionAt(wrapped, 0, {...lenient, preserveParens: true});
		return node.type === 'ParenthesizedExpression' && node.end === wrapped.length ? node : undefined;
	} catch (error) {
		ignoreParseError(error);
		return undefined;
	}
}

/** The text of a node in the tree that `parseExpression` gave for `code`. */
const textOf = ({start, end}: AnyNode, code: string): string => code.slice(start - 1, end - 1);

/** The expression itself, without the brackets that `parseExpression` adds. */
function expressionOf(code: string): AnyNode | undefined {
	const tree = parseExpression(code);
	return tree?.type === 'ParenthesizedExpression' ? tree.expression : undefined;
}

/** The two expressions of `A, B`. */
export function pairOf(code: string): [string, string] | undefined {
	const node = expressionOf(code);
	if (node?.type !== 'SequenceExpression' || node.expressions.length !== 2) {
		return undefined;
	}

	return [textOf(node.expressions[0]!, code), textOf(node.expressions[1]!, code)];
}

/** Why `code` is not one expression, if it is not. */
export function expressionFault(code: string): string | undefined {
	return parseExpression(code) ? undefined : programFault(code)?.message ?? 'Expected one expression';
}

/** The nodes that run code from elsewhere. A spread runs an iterator. */
const callingType = /^(?:Call|New|Tagged|Spread)/v;

const hasType = (nodes: AnyNode[], type: RegExp): boolean => nodes.some(node => type.test(node.type));
const namesAmong = (nodes: AnyNode[]): string[] => nodes.flatMap(node => node.type === 'Identifier' ? node.name : []);

/** How an expression could fail to end: by a loop of its own, or inside something that it calls. */
export function endlessRisk(code: string): 'loop' | 'call' | undefined {
	const nodes = nodesOf(code);
	if (hasType(nodes, /^(?:For|While|DoWhile)/v)) {
		return 'loop';
	}

	return hasType(nodes, callingType) ? 'call' : undefined;
}

/** Whether it may run a getter, or has syntax that V8 allows only in some places. */
export function mayMisfire(code: string): boolean {
	return code.includes('#') || hasType(nodesOf(code), /^(?:Member|Await|Meta|Super|Import)/v);
}

/** Whether an expression may change anything, by itself or through a call. */
export function mayWrite(code: string): boolean {
	const nodes = nodesOf(code);
	const deletes = nodes.some(node => node.type === 'UnaryExpression' && node.operator === 'delete');
	return deletes || hasType(nodes, callingType) || hasType(nodes, /^(?:Assignment|Update|Import)/v);
}

/** All the nodes of an expression, inner ones first. None if the code is no expression. */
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

/** The key that a member expression reads, if its text alone tells that. */
function fixedKeyOf({property, computed}: MemberExpression): string | undefined {
	if (computed) {
		return property.type === 'Literal' ? String(property.value) : undefined;
	}

	return `${property.type === 'Identifier' ? '' : '#'}${(property as {name: string}).name}`;
}

/** What an expression's value may depend on: its names, the keys that it reads, and any call or computed key. */
export function readsOf(code: string): {names: string[]; keys: string[]; hasCalls: boolean} {
	const nodes = nodesOf(code);
	const keys = nodes.filter(node => node.type === 'MemberExpression').map(member => fixedKeyOf(member));
	const parameters = new Set(namesAmong(nodes.flatMap(node => 'params' in node ? node.params : [])));
	return {
		names: [...new Set(namesAmong(nodes))].filter(name => !parameters.has(name)),
		keys: keys.filter(key => key !== undefined),
		hasCalls: hasType(nodes, callingType) || keys.includes(undefined),
	};
}

/** The values in an array, an object or a template. None for any other node. */
function valuesInLiteral(node: AnyNode): AnyNode[] {
	if (node.type === 'ArrayExpression') {
		return node.elements.filter(element => element !== null);
	}

	if (node.type === 'ObjectExpression') {
		return node.properties.map(property => property.type === 'Property' ? property.value : property);
	}

	return node.type === 'TemplateLiteral' ? node.expressions : [];
}

/** The operands that are evaluated whatever their values are. After a `?.` only the leftmost is. */
function sureOperands(node: AnyNode, isInChain: boolean): AnyNode[] {
	if (node.type === 'ParenthesizedExpression' || node.type === 'ChainExpression') {
		return [node.expression];
	}

	if (node.type === 'MemberExpression') {
		return node.computed && !isInChain ? [node.object, node.property] : [node.object];
	}

	if (node.type === 'CallExpression' || node.type === 'NewExpression') {
		return isInChain ? [node.callee] : [node.callee, ...node.arguments];
	}

	if (node.type === 'BinaryExpression' || node.type === 'LogicalExpression') {
		return node.type === 'BinaryExpression' ? [node.left, node.right] : [node.left];
	}

	if (node.type === 'SpreadElement' || node.type === 'UnaryExpression') {
		// `typeof` is how a user asks about a name that may have no value.
		const isAsked = 'operator' in node && node.operator === 'typeof' && node.argument.type === 'Identifier';
		return isAsked ? [] : [node.argument];
	}

	return node.type === 'ConditionalExpression' ? [node.test] : valuesInLiteral(node);
}

function sureNamesIn(node: AnyNode, isInChain: boolean): string[] {
	if (node.type === 'Identifier') {
		return [node.name];
	}

	const areInChain = isInChain || node.type === 'ChainExpression';
	return sureOperands(node, isInChain).flatMap(operand => sureNamesIn(operand, areInChain));
}

/** Names that an expression cannot be evaluated without. */
export function sureNames(code: string): string[] {
	const tree = parseExpression(code);
	return tree ? [...new Set(sureNamesIn(tree, false))] : [];
}

function privateMembersAmong(nodes: AnyNode[]): MemberExpression[] {
	return nodes
		.filter(node => node.type === 'MemberExpression')
		.filter(({property}) => property.type === 'PrivateIdentifier');
}

/** For an expression that runs outside the class: each `a.#b` becomes `reader(a, "#b")`. */
export function withFieldCalls(code: string, reader: string): string {
	if (!code.includes('#')) {
		return code;
	}

	const text = new MagicString(`(${code}`);
	for (const member of privateMembersAmong(nodesOf(code))) {
		text.prependRight(member.start, `${reader}(`);
		text.update(member.object.end, member.end, `, "${fixedKeyOf(member)}")`);
	}

	return text.toString().slice(1);
}

/** Each `a instanceof B` becomes `test((a), (B))`. */
export function withInstanceCalls(code: string, test: string): string {
	if (!code.includes('instanceof')) {
		return code;
	}

	const whole = `(${code}`;
	const text = new MagicString(whole);
	for (const node of nodesOf(code)) {
		if (node.type === 'BinaryExpression' && node.operator === 'instanceof') {
			const operator = whole.indexOf('instanceof', node.left.end);
			text.prependRight(node.start, `${test}((`);
			text.update(operator, operator + node.operator.length, '), (');
			text.appendLeft(node.end, '))');
		}
	}

	return text.toString().slice(1);
}

/** A `holder.#name` in an expression, and the code on each side of it. */
type PrivateRead = {holder: string; name: string; before: string; after: string};

/** The innermost private member that is not called, in an expression that assigns nothing. */
export function firstPrivateRead(code: string): PrivateRead | undefined {
	const nodes = code.includes('#') ? nodesOf(code) : [];
	const isCalled = (member: AnyNode): boolean =>
		nodes.some(node => node.type === 'CallExpression' && node.callee === member);
	const member = privateMembersAmong(nodes).find(candidate => !isCalled(candidate));
	if (!member || hasType(nodes, /^(?:Assignment|Update)/v)) {
		return undefined;
	}

	return {
		holder: textOf(member.object, code),
		name: fixedKeyOf(member)!,
		before: code.slice(0, member.start - 1),
		after: code.slice(member.end - 1),
	};
}

/** A variable, a property, or an entry as in `map.get(key)`. `holder` and `key` are code. */
type Subject = {kind: 'variable'; name: string} | {kind: 'property' | 'entry'; holder: string; key: string};

/** What an expression names, if it is something that can be written. */
export function subjectOf(code: string): Subject | undefined {
	const node = expressionOf(code);
	if (node?.type === 'MemberExpression') {
		const property = textOf(node.property, code);
		const key = node.computed ? property : JSON.stringify(property);
		return {kind: 'property', holder: textOf(node.object, code), key};
	}

	if (node?.type === 'CallExpression' && node.callee.type === 'MemberExpression') {
		const {callee, arguments: list} = node;
		if (textOf(callee.property, code) === 'get' && list.length === 1) {
			return {kind: 'entry', holder: textOf(callee.object, code), key: textOf(list[0]!, code)};
		}
	}

	return node?.type === 'Identifier' ? {kind: 'variable', name: node.name} : undefined;
}
