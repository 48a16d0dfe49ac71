// The functions and classes of a file, read from its source: JavaScript, JSX or TypeScript.
import type {
	Class, File, Function as FunctionNode, Node,
} from '@babel/types';
import type {Position} from './text.js';
import {parseSource, walk} from './tree.js';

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

const functionTypes = new Set(['FunctionDeclaration', 'FunctionExpression', 'ArrowFunctionExpression', 'ObjectMethod', 'ClassMethod', 'ClassPrivateMethod']);
/** Nodes that belong to the declaration of the function inside them. */
const wrappers = /^(?:Export(?:Named|Default)Declaration|VariableDeclarat(?:ion|or)|AssignmentExpression|ExpressionStatement|(?:Object|Class|ClassPrivate)Property)$/v;
const runsNothing = /^(?:FunctionDeclaration|EmptyStatement|TS(?:TypeAlias|Interface)Declaration)$/v;

const typeKinds: Partial<Record<Node['type'], string>> = {
	TSInterfaceDeclaration: 'interface', TSTypeAliasDeclaration: 'type', TSEnumDeclaration: 'enum', TSModuleDeclaration: 'namespace',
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

/** The path that a function, a class or an object is known by. `outers` ends with its parent. */
function pathOf(node: Node, outers: Node[]): string[] {
	const parent = outers.at(-1);
	const member = 'key' in node ? node : (parent && 'key' in parent && 'value' in parent && parent.value === node ? parent : undefined);
	if (member) {
		const holder = outers.findLastIndex(({type}) => /^(?:Class(?:Declaration|Expression)|ObjectExpression)$/v.test(type));
		return 'computed' in member && member.computed ? [] : [...pathOf(outers[holder]!, outers.slice(0, holder)), ...wordsOf(member.key)];
	}

	const stored = wordsOf(parent?.type === 'VariableDeclarator' ? parent.id : (parent?.type === 'AssignmentExpression' ? parent.left : undefined));
	const known = stored.filter(word => !['module', 'exports', 'prototype'].includes(word));
	const space = outers.at(parent?.type === 'ExportNamedDeclaration' ? -3 : -2);
	return known.length > 0 ? known : [...wordsOf(space?.type === 'TSModuleDeclaration' ? space.id : undefined), ...wordsOf('id' in node ? node.id ?? undefined : undefined)];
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

function symbolOf(node: FunctionNode | Class, outers: Node[], code: string): SourceSymbol {
	const whole = outers[outers.findLastIndex(({type}) => !wrappers.test(type)) + 1] ?? node;
	const [name = '', owner] = pathOf(node, outers).toReversed();
	return {
		kind: node.body.type === 'ClassBody' ? 'class' : (owner ? 'method' : 'function'),
		name,
		owner,
		base: 'superClass' in node ? wordsOf(node.superClass ?? undefined).at(-1) : undefined,
		start: positionOf(whole.loc!.start),
		end: positionOf(whole.loc!.end),
		entry: entryOf(node),
		signature: code.slice(whole.start!, node.body.start!).replaceAll(/\s+/gv, ' ').replace(/^export (?:default )?/v, '').replace(/\s*(?:=>\s*\(?)?\s*$/v, ''),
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
	} catch {
		return [];
	}
}

/** Types, and the variables of the top level that are not mere imports. */
export function declarationsIn(tree: File): Array<Pick<SourceSymbol, 'name' | 'owner' | 'start' | 'end'> & {kind: string}> {
	const found: ReturnType<typeof declarationsIn> = [];
	walk(tree.program, (node, outers) => {
		const isVariable = node.type === 'VariableDeclarator' && /^(?:Program|ExportNamedDeclaration)$/v.test(outers.at(-2)!.type);
		const isImport = isVariable && node.init?.type === 'CallExpression' && wordsOf(node.init.callee)[0] === 'require';
		const kind = isVariable && !isImport ? 'variable' : typeKinds[node.type];
		for (const name of kind && 'id' in node ? wordsOf(node.id ?? undefined) : []) {
			found.push({
				name, kind: kind!, start: positionOf(node.loc!.start), end: positionOf(node.loc!.end),
			});
		}
	});
	return found;
}

export function fullNameOf({owner, name}: SourceSymbol): string {
	return owner ? `${owner}.${name}` : name;
}
