// The pieces of a file as the user wrote it.
import type {Node} from '@babel/types';
import {originalTree} from '../original-tree.js';
import type {SourceText} from '../text.js';
import {idOf, storageOf} from '../babel-tree.js';
import {PieceCutter} from './piece-cutter.js';
import {Pieces} from './pieces.js';
import type {TreeNode} from './tree-node.js';

const known = new WeakMap<SourceText, Pieces | undefined>();

/** A name, or the last one in `a.b.c`. */
function wordOf(node: Node | undefined): string | undefined {
	if (node?.type === 'PrivateName') {
		return `#${node.id.name}`;
	}

	if (node?.type === 'MemberExpression') {
		return node.computed ? undefined : wordOf(node.property);
	}

	return node?.type === 'Identifier' ? node.name : undefined;
}

const keyOf = (node: Node | undefined): string | undefined =>
	node && 'key' in node && !('computed' in node && node.computed) ? wordOf(node.key) : undefined;

/** The name that a function or a class is given, or else the one that it is stored under. */
function ownName(node: Node, parent: Node | undefined): string | undefined {
	return keyOf(node) ?? wordOf(idOf(node) ?? storageOf(parent)) ?? keyOf(parent);
}

/** A function's name as a stack trace would give it: `total`, `Cart.total` or `new Cart`. */
function nameOf(node: TreeNode, outers: TreeNode[]): string | undefined {
	const path = [...outers, node] as Node[];
	const name = ownName(path.at(-1)!, path.at(-2));
	// A method stands in its class's body, and the value of a field one level deeper.
	const body = [-2, -3].find(index => path.at(index)?.type === 'ClassBody');
	const owner = body === undefined ? undefined : ownName(path.at(body - 1)!, path.at(body - 2));
	if (owner === undefined || name === undefined) {
		return name;
	}

	return name === 'constructor' ? `new ${owner}` : `${owner}.${name}`;
}

function read(text: SourceText, file: string): Pieces | undefined {
	const tree = originalTree(text, file);
	if (!tree) {
		return undefined;
	}

	try {
		const pieces = new Pieces();
		const topLevel = pieces.open({start: 0, end: text.text.length});
		new PieceCutter(pieces, text.text, nameOf).addStatement(tree.program as TreeNode, topLevel);
		pieces.close();
		return pieces;
	} catch (error) {
		// Code that nests thousands deep overflows the stack.
		if (error instanceof RangeError) {
			return undefined;
		}

		throw error;
	}
}

/** Nothing for a file that is too long, or is not JavaScript or TypeScript. The first routine is the top level. */
export function originalPieces(text: SourceText, file: string): Pieces | undefined {
	if (!known.has(text)) {
		known.set(text, read(text, file));
	}

	return known.get(text);
}
