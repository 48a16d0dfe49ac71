// Writes an expression as V8 does in an error. V8 quotes its own tree, in which some code has already been simplified.
import type {
	AnyNode, BinaryExpression, Function as FunctionNode, Literal, LogicalExpression, MemberExpression, UnaryExpression,
} from 'acorn';
import {quotationPrefix} from '../agent/protocol-sites.js';
import {unbracketed} from './nodes.js';

const unnamed = '(intermediate value)';

const comparison = /^(?:[<>]=?|[!=]==?|in|instanceof)$/v;

/** The string that a literal or a template spells out. */
function stringOf(node: AnyNode): string | undefined {
	if (node.type === 'TemplateLiteral' && node.expressions.length === 0) {
		return node.quasis[0]!.value.cooked ?? undefined;
	}

	return node.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined;
}

function literalQuotation({value, bigint}: Literal): string {
	return bigint === undefined ? String(value) : unnamed;
}

function memberQuotation({object, property, computed, optional}: MemberExpression): string {
	const name = !computed && property.type === 'Identifier' ? property.name : stringOf(unbracketed(property));
	if (name !== undefined) {
		return `${quotationOf(object)}${optional ? '?.' : '.'}${name}`;
	}

	return `${quotationOf(object)}${optional ? '?.' : ''}[${quotationOf(property)}]`;
}

function unaryQuotation({operator, argument}: UnaryExpression): string {
	const operand = unbracketed(argument);
	if (operand.type === 'Literal' && typeof operand.value === 'number' && /^[!\-]$/v.test(operator)) {
		return String(operator === '!' ? operand.value === 0 : -operand.value);
	}

	const space = /\w/v.test(operator) ? ' ' : '';
	return `(${operator}${space}${quotationOf(argument)})`;
}

/** V8 has a run of one operator, such as `a + b + c`, as a single operation. */
function operandsOf({left, operator, right}: BinaryExpression | LogicalExpression): AnyNode[] {
	const isOperation = left.type === 'BinaryExpression' || left.type === 'LogicalExpression';
	const isRun = isOperation && left.operator === operator && !comparison.test(operator);
	return isRun ? [...operandsOf(left), right] : [left, right];
}

function binaryQuotation(node: BinaryExpression | LogicalExpression): string {
	const {operator} = node;
	const operands = operandsOf(node);
	return operator.startsWith('!')
		? `(!(${listQuotation(operands, ` =${operator.slice(1)} `)}))`
		: `(${listQuotation(operands, ` ${operator} `)})`;
}

/** A function is unnamed once for each of its statements. */
function functionQuotation({body}: FunctionNode): string {
	const statements = body.type === 'BlockStatement' ? body.body : [];
	const {length} = statements.filter(({type}) => type !== 'FunctionDeclaration' && type !== 'EmptyStatement');
	return unnamed.repeat(Math.max(length, 1));
}

/** A list may have holes. */
function listQuotation(nodes: ArrayLike<unknown>, separator: string): string {
	return Array.from(nodes, node => node ? quotationOf(node as AnyNode) : unnamed).join(separator);
}

type Quoters = {[Type in AnyNode['type']]?: (node: Extract<AnyNode, {type: Type}>) => string};

const quoters: Quoters = {
	Identifier: ({name}) => name,
	PrivateIdentifier: ({name}) => `#${name}`,
	ThisExpression: () => 'this',
	MetaProperty: ({meta}) => meta.name === 'new' ? '.new.target' : unnamed,
	Literal: literalQuotation,
	TemplateLiteral: ({expressions}) => listQuotation(expressions, ''),
	MemberExpression: memberQuotation,
	CallExpression: ({callee}) => `${quotationOf(callee)}(...)`,
	TaggedTemplateExpression: ({tag}) => `${quotationOf(tag)}(...)`,
	ImportExpression: ({source}) => `ImportCall(${quotationOf(source)})`,
	UnaryExpression: unaryQuotation,
	UpdateExpression: ({prefix, operator, argument}) =>
		prefix ? `(${operator}${quotationOf(argument)})` : `(${quotationOf(argument)}${operator})`,
	BinaryExpression: binaryQuotation,
	LogicalExpression: binaryQuotation,
	SequenceExpression: ({expressions}) => `(${listQuotation(expressions, ' , ')})`,
	ConditionalExpression: () => unnamed.repeat(3),
	AssignmentExpression: ({left}) => quotationOf(left),
	ArrayExpression: ({elements}) => `[${listQuotation(elements, ',')}]`,
	ArrayPattern: ({elements}) => `[${listQuotation(elements, ',')}]`,
	SpreadElement: ({argument}) => `(...${quotationOf(argument)})`,
	ObjectExpression: ({properties}) => `{${unnamed.repeat(properties.length)}}`,
	ObjectPattern: ({properties}) => `{${unnamed.repeat(properties.length)}}`,
	FunctionExpression: functionQuotation,
	ArrowFunctionExpression: functionQuotation,
};

/** The expression as V8 would write it in an error. */
export function quotationOf(written: AnyNode): string {
	const node = unbracketed(written);
	const text = stringOf(node);
	if (text !== undefined) {
		return `"${text}"`;
	}

	return quoters[node.type]?.(node as never) ?? unnamed;
}

/** The name of a variable that V8 can quote in place of an expression. `number` keeps apart those in use together. */
export function standInName(quotation: string, number: number): string {
	const escape = (character: string): string => `$${character.codePointAt(0)!.toString(16).padStart(4, '0')}`;
	// eslint-disable-next-line require-unicode-regexp -- each half of a surrogate pair is escaped alone
	return `${quotationPrefix}${number}$${quotation.replaceAll(/\W/g, escape)}`;
}
