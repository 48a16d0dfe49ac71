// The functions and classes of a file, read from its source: JavaScript, JSX or TypeScript.
import type {
	Class, File, Function as FunctionNode, Node,
} from '@babel/types';
import {logFailure} from '../support/log.js';
import type {Position} from './text.js';
import {
	idOf, parseSource, storageOf, walk,
} from './babel-tree.js';

export type SourceSymbol = {
	kind: 'function' | 'method' | 'class';
	/** Empty if it has none. */
	name: string;
	/** The class or the object that holds it. */
	owner?: string;
	/** The class that a class extends. */
	base?: string;
	/** The extent of its whole declaration. */
	start: Position;
	end: Position;
	/** The first thing that a call runs. A class without a constructor has none. */
	entry?: Position;
	signature: string;
	doc?: string;
};

const functionTypes = new Set([
	'FunctionDeclaration',
	'FunctionExpression',
	'ArrowFunctionExpression',
	'ObjectMethod',
	'ClassMethod',
	'ClassPrivateMethod',
]);
/** Nodes that belong to the declaration of the function inside them. */
const wrapperTypes = new Set([
	'ExportNamedDeclaration',
	'ExportDefaultDeclaration',
	'VariableDeclaration',
	'VariableDeclarator',
	'AssignmentExpression',
	'ExpressionStatement',
	'ObjectProperty',
	'ClassProperty',
	'ClassPrivateProperty',
]);
const ownerTypes = new Set(['ClassDeclaration', 'ClassExpression', 'ObjectExpression']);
const runsNothing = /^(?:FunctionDeclaration|EmptyStatement|TS(?:TypeAlias|Interface)Declaration)$/v;

const typeKinds: Partial<Record<Node['type'], string>> = {
	TSInterfaceDeclaration: 'interface',
	TSTypeAliasDeclaration: 'type',
	TSEnumDeclaration: 'enum',
	TSModuleDeclaration: 'namespace',
};

const positionOf = ({line, column}: Position): Position => ({line, column});

/** `a.b.c` as its parts. */
export function wordsOf(node: Node | undefined): string[] {
	switch (node?.type) {
		case 'Identifier': {
			return [node.name];
		}

		case 'PrivateName': {
			return [`#${node.id.name}`];
		}

		case 'StringLiteral': {
			return [node.value];
		}

		case 'MemberExpression': {
			return node.computed ? [] : [...wordsOf(node.object), ...wordsOf(node.property)];
		}

		default: {
			return [];
		}
	}
}

/** The member of a class or an object that the node is, or is the value of. */
function memberOf(node: Node, parent: Node | undefined): Extract<Node, {key: unknown}> | undefined {
	if ('key' in node) {
		return node;
	}

	return parent && 'key' in parent && 'value' in parent && parent.value === node ? parent : undefined;
}

/** The path that a function, a class or an object is known by. `outers` ends with its parent. */
function pathOf(node: Node, outers: Node[]): string[] {
	const parent = outers.at(-1);
	const member = memberOf(node, parent);
	if (member) {
		if ('computed' in member && member.computed) {
			return [];
		}

		const ownerIndex = outers.findLastIndex(({type}) => ownerTypes.has(type));
		return [...pathOf(outers[ownerIndex]!, outers.slice(0, ownerIndex)), ...wordsOf(member.key)];
	}

	const stored = wordsOf(storageOf(parent)).filter(word => !['module', 'exports', 'prototype'].includes(word));
	if (stored.length > 0) {
		return stored;
	}

	// Between a TypeScript namespace and a declaration in it are its block, and perhaps an `export`.
	const container = outers.at(parent?.type === 'ExportNamedDeclaration' ? -3 : -2);
	const namespace = container?.type === 'TSModuleDeclaration' ? wordsOf(container.id) : [];
	return [...namespace, ...wordsOf(idOf(node))];
}

function entryOf(node: FunctionNode | Class): Position | undefined {
	const {body} = node;
	if (body.type === 'ClassBody') {
		const constructor = body.body.find(member => member.type === 'ClassMethod' && member.kind === 'constructor');
		return constructor && entryOf(constructor as FunctionNode);
	}

	const first = body.type === 'BlockStatement' ? body.body.find(({type}) => !runsNothing.test(type)) : body;
	// The variable of such a loop is a place to stop at each turn, and what it goes over only once.
	const once = first?.type === 'ForOfStatement' || first?.type === 'ForInStatement' ? first.right : first;
	return once ? positionOf(once.loc!.start) : {line: body.loc!.end.line, column: body.loc!.end.column - 1};
}

/** The comments that stand right above a declaration, without their marks. */
function docOf({leadingComments, loc}: Node): string | undefined {
	const texts: string[] = [];
	let {line} = loc!.start;
	for (const comment of (leadingComments ?? []).toReversed()) {
		if (comment.loc!.end.line < line - 1 || (texts.length > 0 && comment.type === 'CommentBlock')) {
			break;
		}

		texts.unshift(comment.value.replaceAll(comment.type === 'CommentBlock' ? /^[ \t]*\*? ?/gmv : /^ /gv, ''));
		line = comment.type === 'CommentBlock' ? Number.POSITIVE_INFINITY : comment.loc!.start.line;
	}

	return texts.join('\n').trim() || undefined;
}

/** The declaration up to its body, on one line, without `export` or an arrow. */
function signatureOf(whole: Node, body: Node, code: string): string {
	const head = code.slice(whole.start!, body.start!).replaceAll(/\s+/gv, ' ');
	return head.replace(/^export (?:default )?/v, '').replace(/\s*(?:=>\s*\(?)?\s*$/v, '');
}

function symbolOf(node: FunctionNode | Class, outers: Node[], code: string): SourceSymbol {
	const whole = outers[outers.findLastIndex(({type}) => !wrapperTypes.has(type)) + 1] ?? node;
	const [name = '', owner] = pathOf(node, outers).toReversed();
	const functionKind = owner ? 'method' : 'function';
	return {
		kind: node.body.type === 'ClassBody' ? 'class' : functionKind,
		name,
		owner,
		base: 'superClass' in node ? wordsOf(node.superClass ?? undefined).at(-1) : undefined,
		start: positionOf(whole.loc!.start),
		end: positionOf(whole.loc!.end),
		entry: entryOf(node),
		signature: signatureOf(whole, node.body, code),
		doc: docOf(whole),
	};
}

/** Outer ones come before those inside them. */
export function symbolsIn(tree: File, code: string): SourceSymbol[] {
	const symbols: SourceSymbol[] = [];
	walk(tree.program, (node, outers) => {
		if (functionTypes.has(node.type) || node.type === 'ClassDeclaration' || node.type === 'ClassExpression') {
			symbols.push(symbolOf(node as FunctionNode | Class, outers, code));
		}
	});
	return symbols;
}

/** None for a file that cannot be parsed. */
export function symbolsOf(code: string, file: string): SourceSymbol[] {
	try {
		return symbolsIn(parseSource(code, file, {lenient: true}), code);
	} catch (error) {
		logFailure(`finding the functions of ${file}`, error);
		return [];
	}
}

type DeclaredName = Pick<SourceSymbol, 'name' | 'owner' | 'start' | 'end'> & {kind: string};

/** A variable of the top level that is not a mere `require`. */
function isListedVariable(node: Node, outers: Node[]): boolean {
	if (node.type !== 'VariableDeclarator') {
		return false;
	}

	const isTopLevel = /^(?:Program|ExportNamedDeclaration)$/v.test(outers.at(-2)!.type);
	const isImport = node.init?.type === 'CallExpression' && wordsOf(node.init.callee)[0] === 'require';
	return isTopLevel && !isImport;
}

/** Types, and the variables of the top level that are not mere imports. */
export function declarationsIn(tree: File): DeclaredName[] {
	const found: DeclaredName[] = [];
	walk(tree.program, (node, outers) => {
		const kind = isListedVariable(node, outers) ? 'variable' : typeKinds[node.type];
		if (!kind) {
			return;
		}

		for (const name of wordsOf(idOf(node))) {
			found.push({
				name, kind, start: positionOf(node.loc!.start), end: positionOf(node.loc!.end),
			});
		}
	});
	return found;
}

export function fullNameOf({owner, name}: SourceSymbol): string {
	return owner ? `${owner}.${name}` : name;
}
