// Finds what code that the user typed asks of the frame that it runs in.
import {parse, type AnyNode} from 'acorn';
import {fullAncestor} from 'acorn-walk';
import {typesWithOwnThis} from '../acorn-nodes.js';
import {contains, type Span} from '../outline.js';
import {declarationsIn} from '../outliner.js';
import {lenient} from '../input-syntax.js';

/** A name in the code, or its `this`. */
export type Mention = Span & {
	name: string;
	isShorthand: boolean;
	/** What is done with it. For `typeof` it need not exist. */
	role: 'read' | 'write' | 'typeof';
	/** For a name that is all of the left side of an assignment, or the operand of `++`: that whole expression. */
	assignment?: Span;
};

export type Mentions = {
	/** Those that the code does not declare itself. */
	free: Mention[];
	/** Those that it declares in a function or a block of its own. */
	inner: Mention[];
	/** Each `holder.#name` outside a class, and where its holder ends. */
	privates: Array<Mention & {holderEnd: number}>;
};

/** Whether the node is the `name` of `{name}`, in an object or a pattern. */
function isShorthandIn(outer: AnyNode, node: AnyNode): boolean {
	// The walker passes over the properties of a pattern, so they are not among a node's ancestors.
	const properties = outer.type === 'ObjectPattern' ? outer.properties : [outer];
	return properties.some(other => other.type === 'Property' && other.shorthand && other.start === node.start);
}

function mentionOf(node: AnyNode, name: string, outers: AnyNode[]): Mention {
	const parent = outers.at(-1);
	const isLeft = parent !== undefined && 'left' in parent && parent.left === node;
	const isAssigned = (parent?.type === 'AssignmentExpression' && isLeft) || parent?.type === 'UpdateExpression';
	const isInPattern = /^(?:(?:Array|Object)Pattern|RestElement)$/v.test(parent?.type ?? '')
		|| (parent?.type === 'AssignmentPattern' && isLeft);
	const readingRole = parent?.type === 'UnaryExpression' && parent.operator === 'typeof' ? 'typeof' : 'read';
	return {
		start: node.start,
		end: node.end,
		name,
		isShorthand: outers.slice(-2).some(outer => isShorthandIn(outer, node)),
		role: isAssigned || isInPattern ? 'write' : readingRole,
		assignment: isAssigned ? parent : undefined,
	};
}

function treeOf(code: string): AnyNode | undefined {
	try {
		return parse(code, {...lenient, preserveParens: true});
	} catch (error) {
		// V8 will report it, when it is given the code as it is.
		if (error instanceof SyntaxError) {
			return undefined;
		}

		throw error;
	}
}

export function mentionsIn(code: string): Mentions {
	const mentions: Mentions = {free: [], inner: [], privates: []};
	const tree = treeOf(code);
	if (!tree) {
		return mentions;
	}

	// The semicolons keep a lone block from having the extent of the whole. They move each offset by one.
	const declarations = declarationsIn(`;${code}\n;`);
	fullAncestor(tree, (node, _state, ancestors: AnyNode[]) => {
		const outers = ancestors.slice(0, -1);
		const isOwnThis = outers.some(({type}) => typesWithOwnThis.has(type));
		const isInClass = outers.some(({type}) => type === 'ClassBody');
		if (node.type === 'ThisExpression' && !isOwnThis) {
			mentions.free.push(mentionOf(node, 'this', outers));
		} else if (node.type === 'Identifier' && !(node.name === 'arguments' && isOwnThis)) {
			const own = declarations.filter(({name, scope}) => name === node.name && contains(scope, node.start + 1));
			if (own.length === 0) {
				mentions.free.push(mentionOf(node, node.name, outers));
			} else if (own.some(({scope}) => scope.start > 0)) {
				mentions.inner.push(mentionOf(node, node.name, outers));
			}
		} else if (node.type === 'MemberExpression' && node.property.type === 'PrivateIdentifier' && !isInClass) {
			mentions.privates.push({...mentionOf(node, `#${node.property.name}`, outers), holderEnd: node.object.end});
		}
	});
	return mentions;
}
