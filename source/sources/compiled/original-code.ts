// The pieces of a file as the user wrote it.
import type {Node} from '@babel/types';
import {UserError} from '../../support/errors.js';
import type {SourceText} from '../text.js';
import {parseSource} from '../tree.js';
import {Pieces, type TreeNode} from './pieces.js';

/** A longer file would take seconds, and is generated code itself. */
const longestFile = 1_000_000;

const known = new WeakMap<SourceText, Pieces | undefined>();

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
	const stored =
		parent?.type === 'VariableDeclarator'
			? parent.id
			: (parent?.type === 'AssignmentExpression'
				? parent.left
				: undefined);
	return keyOf(node) ?? wordOf(('id' in node ? node.id : undefined) ?? stored) ?? keyOf(parent);
}

function nameOf(node: TreeNode, outers: TreeNode[]): string | undefined {
	const path = [...outers, node] as Node[];
	const name = ownName(path.at(-1)!, path.at(-2));
	const body = [-2, -3].find(index => path.at(index)?.type === 'ClassBody');
	const owner = body === undefined ? undefined : ownName(path.at(body - 1)!, path.at(body - 2));
	if (owner === undefined || name === undefined) {
		return name;
	}

	return name === 'constructor' ? `new ${owner}` : `${owner}.${name}`;
}

function read({text}: SourceText, file: string): Pieces | undefined {
	try {
		const {program} = parseSource(text, file, {lenient: true});
		const pieces = new Pieces(text, nameOf);
		pieces.addStatement(program as TreeNode, pieces.open({start: 0, end: text.length}));
		pieces.close();
		return pieces;
	} catch (error) {
		// A file in another language cannot be parsed, and one that nests thousands deep overflows the stack.
		if (error instanceof UserError || error instanceof RangeError) {
			return undefined;
		}

		throw error;
	}
}

/** Nothing for a file that is not JavaScript or TypeScript. The first routine is the top level. */
export function originalPieces(text: SourceText, file: string): Pieces | undefined {
	if (!known.has(text)) {
		known.set(text, text.text.length > longestFile ? undefined : read(text, file));
	}

	return known.get(text);
}
