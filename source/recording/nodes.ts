// Questions about a node of the syntax tree.
import type {
	AnyNode, AssignmentExpression, MemberExpression, Pattern,
} from 'acorn';
import {namesIn} from '../sources/acorn-nodes.js';

export function unbracketed(node: AnyNode): AnyNode {
	return node.type === 'ParenthesizedExpression' ? unbracketed(node.expression) : node;
}

/** What an `export` declares, or else the statement itself. */
export const unexported = (node: AnyNode): AnyNode => ('declaration' in node ? node.declaration : undefined) ?? node;

/** Whether it makes a function or a class. Such a value would lose its name if anything were wrapped around it. */
export function isFunction(node: AnyNode): boolean {
	return /^(?:(?:Arrow)?Function|Class)Expression$/v.test(unbracketed(node).type);
}

/** Whether what it writes is its right side, as with `=` and `??=`, and not a result of the old value. */
export const assignsPlainly = ({operator}: AssignmentExpression): boolean => /^(?:&&|\|\||\?\?)?=$/v.test(operator);

function spellingOf(key: AnyNode, isComputed: boolean): string | undefined {
	if (key.type === 'Literal') {
		return 'regex' in key ? undefined : String(key.value);
	}

	if (key.type === 'PrivateIdentifier') {
		return `#${key.name}`;
	}

	return key.type === 'Identifier' && !isComputed ? key.name : undefined;
}

/** The key of a member or of a property, if the text alone tells it. A private name has its `#`. */
export function keyNameOf(node: AnyNode): string | undefined {
	if (node.type === 'MemberExpression') {
		return spellingOf(node.property, node.computed);
	}

	return 'key' in node ? spellingOf(node.key, 'computed' in node && node.computed) : spellingOf(node, false);
}

/** The variables of a pattern. */
export const namesOf = (pattern: AnyNode): string[] => namesIn(pattern as Pattern).map(({name}) => name);

/** Whether evaluating it assigns nothing and calls nothing, getters and conversions aside. */
export function isInert(node: AnyNode): boolean {
	switch (node.type) {
		case 'ParenthesizedExpression': {
			return isInert(node.expression);
		}

		case 'MemberExpression': {
			return isInert(node.object) && (!node.computed || isInert(node.property));
		}

		case 'BinaryExpression':
		case 'LogicalExpression': {
			return isInert(node.left) && isInert(node.right);
		}

		case 'ConditionalExpression': {
			return isInert(node.test) && isInert(node.consequent) && isInert(node.alternate);
		}

		case 'UnaryExpression': {
			return node.operator !== 'delete' && isInert(node.argument);
		}

		default: {
			return /^(?:Identifier|This|Literal|(?:Arrow)?Function)/v.test(node.type);
		}
	}
}

/** Whether its value cannot be an object. */
export function isPrimitive(node: AnyNode): boolean {
	return /^(?:Literal|TemplateLiteral|Binary|Unary|Update)/v.test(unbracketed(node).type);
}

/** The last link of an optional chain that has a `?.`, if the node is part of one. */
export function optionalLinkOf(node: AnyNode): AnyNode | undefined {
	if (node.type !== 'MemberExpression' && node.type !== 'CallExpression') {
		return undefined;
	}

	return node.optional ? node : optionalLinkOf(node.type === 'MemberExpression' ? node.object : node.callee);
}

/** Whether it is part of an optional chain. Brackets around such a part would end the chain's short cut. */
export const isChained = (node: AnyNode): boolean => optionalLinkOf(node) !== undefined;

/** For `root.a.b`: the root and the names. Any other expression is its own root. */
export function pathOf(written: AnyNode): {root: AnyNode; path: string[]} {
	const node = unbracketed(written);
	const name = node.type === 'MemberExpression' ? keyNameOf(node) : undefined;
	if (name === undefined || name.startsWith('#')) {
		return {root: node, path: []};
	}

	const {root, path} = pathOf((node as MemberExpression).object);
	return {root, path: [...path, name]};
}
