// Some of V8's errors quote the code, as "cart.items.push is not a function" does. This file knows which expressions
// can be quoted, and how V8 writes them.
import type {AnyNode, MemberExpression} from 'acorn';
import {quotationPrefix} from '../agent/protocol-sites.js';
import {keyNameOf, unbracketed} from './nodes.js';

const unnamed = '(intermediate value)';

const isPattern = (node: AnyNode): boolean => /^(?:Array|Object)Pattern$/v.test(node.type);

/** The children of a node that an error of its own would quote: what it calls, iterates or takes apart. */
export function quotedRootsOf(node: AnyNode): AnyNode[] {
	switch (node.type) {
		case 'CallExpression':
		case 'NewExpression': {
			return [node.callee, ...node.arguments.filter(({type}) => type === 'SpreadElement')];
		}

		case 'ArrayExpression': {
			return node.elements.filter(element => element?.type === 'SpreadElement');
		}

		case 'TaggedTemplateExpression': {
			return [node.tag];
		}

		case 'ForOfStatement': {
			return [node.right];
		}

		case 'YieldExpression': {
			return node.delegate ? [node.argument!] : [];
		}

		case 'VariableDeclarator': {
			return node.init && isPattern(node.id) ? [node.init] : [];
		}

		case 'AssignmentExpression':
		case 'AssignmentPattern': {
			return isPattern(node.left) ? [node.right] : [];
		}

		default: {
			return [];
		}
	}
}

/** The children that show when a node is quoted. */
export function quotedChildrenOf(node: AnyNode): AnyNode[] {
	switch (node.type) {
		case 'ParenthesizedExpression':
		case 'ChainExpression': {
			return [node.expression];
		}

		case 'MemberExpression': {
			return [node.object, node.property];
		}

		case 'BinaryExpression':
		case 'LogicalExpression': {
			return [node.left, node.right];
		}

		case 'UnaryExpression':
		case 'UpdateExpression':
		case 'SpreadElement': {
			return [node.argument];
		}

		case 'SequenceExpression':
		case 'TemplateLiteral': {
			return node.expressions;
		}

		case 'ArrayExpression': {
			return node.elements.filter(element => element !== null);
		}

		case 'AssignmentExpression': {
			return [node.left];
		}

		default: {
			return [];
		}
	}
}

function memberQuotation(node: MemberExpression): string {
	const {object, property, computed, optional} = node;
	const isNamed = !computed || (property.type === 'Literal' && typeof property.value === 'string');
	const access = isNamed ? `.${keyNameOf(node)}` : `${optional ? '.' : ''}[${quotationOf(property)}]`;
	return `${quotationOf(object)}${optional ? '?' : ''}${access}`;
}

function operationQuotation(node: AnyNode, parts: string[]): string {
	if (node.type === 'UpdateExpression' && !node.prefix) {
		return `(${parts[0]}${node.operator})`;
	}

	const operator = 'operator' in node ? node.operator : ',';
	const space = /\w/v.test(operator) ? ' ' : '';
	return parts.length === 1 ? `(${operator}${space}${parts[0]})` : `(${parts.join(` ${operator} `)})`;
}

/** The expression as V8 would write it in an error. */
export function quotationOf(written: AnyNode): string {
	const node = unbracketed(written);
	const parts = (): string[] => quotedChildrenOf(node).map(child => quotationOf(child));
	if (/^(?:Binary|Logical|Unary|Update|Sequence)/v.test(node.type)) {
		return operationQuotation(node, parts());
	}

	switch (node.type) {
		case 'Identifier': {
			return node.name;
		}

		case 'ThisExpression': {
			return 'this';
		}

		case 'Literal': {
			return typeof node.value === 'string' ? `"${node.value}"` : String(node.value);
		}

		case 'MemberExpression': {
			return memberQuotation(node);
		}

		case 'CallExpression': {
			return `${quotationOf(node.callee)}(...)`;
		}

		case 'ArrayExpression': {
			return `[${parts().join(',')}]`;
		}

		case 'SpreadElement': {
			return `(...${parts()[0]})`;
		}

		case 'ObjectExpression': {
			return `{${unnamed.repeat(node.properties.length)}}`;
		}

		case 'ConditionalExpression': {
			return unnamed.repeat(3);
		}

		default: {
			return parts().join('') || unnamed;
		}
	}
}

/** The name of a variable that V8 can quote in place of an expression. `number` keeps apart those in use together. */
export function standInName(quotation: string, number: number): string {
	const escape = (character: string): string => `$${character.codePointAt(0)!.toString(16).padStart(4, '0')}`;
	// eslint-disable-next-line require-unicode-regexp -- each half of a surrogate pair is escaped alone
	return `${quotationPrefix}${number}$${quotation.replaceAll(/\W/g, escape)}`;
}
