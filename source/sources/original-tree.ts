// The syntax tree of a compiled file's original. Two readers need it, mostly within moments of each other: one cuts
// the code into pieces, and one finds its scopes. Each keeps its own findings, and neither keeps the tree.
import type {File} from '@babel/types';
import type {SourceText} from './text.js';
import {tryParseSource} from './babel-tree.js';

/** A longer file would hold up the first stop in it for seconds, and is generated code itself. */
const longestOriginal = 1_000_000;

/** A tree is many times the size of its text, so it is shared only until the garbage collector takes it. */
const trees = new WeakMap<SourceText, WeakRef<File>>();
const unparsable = new WeakSet<SourceText>();

/** Nothing if the text is too long, or is not JavaScript, JSX or TypeScript. The tree must not be changed. */
export function originalTree(text: SourceText, file: string): File | undefined {
	if (text.text.length > longestOriginal || unparsable.has(text)) {
		return undefined;
	}

	const tree = trees.get(text)?.deref() ?? tryParseSource(text.text, file);
	if (tree) {
		trees.set(text, new WeakRef(tree));
	} else {
		unparsable.add(text);
	}

	return tree;
}
