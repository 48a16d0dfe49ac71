// Some of V8's errors quote the code, as "cart.items.push is not a function" does. This file knows which expressions
// can be quoted.
import type {AnyNode} from 'acorn';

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
