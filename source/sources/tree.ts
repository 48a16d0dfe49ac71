// The syntax tree of a file as it was written: JavaScript, JSX or TypeScript.
import {createRequire} from 'node:module';
import type * as Babel from '@babel/parser';
import type {File, Node} from '@babel/types';
import {messageOf, UserError} from '../support/errors.js';

/** Throws, with the place of the fault, if the file cannot be parsed. A `lenient` parse lets pass what leaves the tree whole. */
export function parseSource(code: string, file: string, {lenient = false} = {}): File {
	// The parser is large, and most runs never need it.
	const {parse} = createRequire(import.meta.url)('@babel/parser') as typeof Babel;
	const plugins: Babel.ParserPlugin[] = [...(/\.[cm]?tsx?$/v.test(file) ? ['typescript' as const] : []), ...(/\.[cm]?ts$/v.test(file) ? [] : ['jsx' as const]), 'decorators-legacy'];
	try {
		return parse(code, {
			sourceType: 'unambiguous', errorRecovery: lenient, allowReturnOutsideFunction: true, allowAwaitOutsideFunction: true, plugins,
		});
	} catch (error) {
		const {loc} = error as Partial<Babel.ParseError>;
		throw new UserError(`Cannot parse ${file}${loc ? `:${loc.line}:${loc.column + 1}` : ''}: ${messageOf(error).replace(/\.? \(\d+:\d+\)$/v, '')}.`);
	}
}

/** Visits each node before those inside it. `outers` ends with its parent. */
export function walk(node: Node, visit: (node: Node, outers: Node[]) => void, outers: Node[] = []): void {
	visit(node, outers);
	outers.push(node);
	for (const child of Object.values(node).flat() as unknown[]) {
		if (typeof (child as Partial<Node> | undefined)?.type === 'string') {
			walk(child as Node, visit, outers);
		}
	}

	outers.pop();
}

function runsNothing(node: Node): boolean {
	if (node.type === 'ExportNamedDeclaration' || node.type === 'ExportDefaultDeclaration') {
		return !node.declaration || runsNothing(node.declaration);
	}

	const isDeclared = 'declare' in node && node.declare === true;
	return isDeclared || /^(?:TS(?:Interface|TypeAlias)|Import|ExportAll)Declaration$/v.test(node.type);
}

/** Whether a file has nothing that runs: only types, imports and comments. */
export function hasOnlyTypes(code: string | undefined, file: string): boolean {
	try {
		return code !== undefined && parseSource(code, file, {lenient: true}).program.body.every(node => runsNothing(node));
	} catch (error) {
		if (!(error instanceof UserError)) {
			throw error;
		}

		return false;
	}
}
