// The syntax tree of a file as it was written: JavaScript, JSX or TypeScript.
import {createRequire} from 'node:module';
import type * as Babel from '@babel/parser';
import type {File, Node} from '@babel/types';
import {messageOf, UserError} from '../support/errors.js';
import {ignoreUserError} from '../support/refusals.js';

function pluginsFor(file: string): Babel.ParserPlugin[] {
	// In a .ts file, `<Type>value` is a cast and no JSX.
	if (/\.[cm]?ts$/v.test(file)) {
		return ['typescript', 'decorators-legacy'];
	}

	return /\.[cm]?tsx$/v.test(file) ? ['typescript', 'jsx', 'decorators-legacy'] : ['jsx', 'decorators-legacy'];
}

/**
Throws a `UserError`, with the place of the fault, if the file cannot be parsed. A `lenient` parse accepts the faults
that leave the tree whole.
*/
export function parseSource(code: string, file: string, {lenient = false} = {}): File {
	// The parser is large, and most runs never need it.
	const {parse} = createRequire(import.meta.url)('@babel/parser') as typeof Babel;
	try {
		return parse(code, {
			sourceType: 'unambiguous',
			errorRecovery: lenient,
			allowReturnOutsideFunction: true,
			allowAwaitOutsideFunction: true,
			plugins: pluginsFor(file),
		});
	} catch (error) {
		const {loc} = error as Partial<Babel.ParseError>;
		const place = loc ? `${file}:${loc.line}:${loc.column + 1}` : file;
		const cause = messageOf(error).replace(/\.? \(\d+:\d+\)$/v, '');
		throw new UserError(`Cannot parse ${place}: ${cause}.`);
	}
}

/** The tree of a lenient parse. Nothing for a file that is in another language, or too broken. */
export function tryParseSource(code: string, file: string): File | undefined {
	try {
		return parseSource(code, file, {lenient: true});
	} catch (error) {
		ignoreUserError(error);
		return undefined;
	}
}

/** The name that a declaration, a function or a class gives itself. */
export function idOf(node: Node | undefined): Node | undefined {
	return node && 'id' in node ? node.id ?? undefined : undefined;
}

/** What a declarator or an assignment stores its value in. Nothing for any other node. */
export function storageOf(node: Node | undefined): Node | undefined {
	if (node?.type === 'VariableDeclarator') {
		return node.id;
	}

	return node?.type === 'AssignmentExpression' ? node.left : undefined;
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
	const tree = code === undefined ? undefined : tryParseSource(code, file);
	return tree?.program.body.every(node => runsNothing(node)) ?? false;
}
