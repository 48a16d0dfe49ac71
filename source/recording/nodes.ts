// Questions about a node of the syntax tree.
import type {AnyNode, MemberExpression, Pattern} from 'acorn';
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

/** The name after the dot. */
export const nameOf = ({property}: MemberExpression): string => (property as {name: string}).name;

/** The variables of a pattern. */
export const namesOf = (pattern: AnyNode): string[] => namesIn(pattern as Pattern).map(({name}) => name);

/** Whether its code can be evaluated again with no effect. */
export const isSimple = (node: AnyNode): boolean => node.type === 'ThisExpression' || node.type === 'Identifier';

/** Whether it is part of an optional chain. Brackets around such a part would end the chain's short cut. */
export function isChained(node: AnyNode): boolean {
	if (node.type === 'MemberExpression') {
		return node.optional || isChained(node.object);
	}

	return node.type === 'CallExpression' && (node.optional || isChained(node.callee));
}
