// Reads a script's outline. A bundle may have a hundred thousand functions, so little is copied or kept.
import {
	Parser, type AnyNode, type Function as FunctionNode, type Options, type Pattern, type ReturnStatement,
} from 'acorn';
import {ancestor, type AncestorVisitors} from 'acorn-walk';
import type {
	BlindSpot, FunctionSpan, Outline, Span, Word,
} from './outline.js';
import {lenient} from './syntax.js';

export const functionTypes = new Set(['FunctionDeclaration', 'FunctionExpression', 'ArrowFunctionExpression']);
const blockTypes = new Set([...functionTypes, 'BlockStatement', 'StaticBlock', 'ForStatement', 'ForInStatement', 'ForOfStatement', 'SwitchStatement']);

export function namesIn(pattern: Pattern | undefined): Array<{name: string; start: number}> {
	switch (pattern?.type) {
		case 'Identifier': {
			return [pattern];
		}

		case 'ObjectPattern': {
			return pattern.properties.flatMap(property => namesIn(property.type === 'Property' ? property.value : property));
		}

		case 'ArrayPattern': {
			return pattern.elements.flatMap(element => namesIn(element ?? undefined));
		}

		case 'RestElement': {
			return namesIn(pattern.argument);
		}

		case 'AssignmentPattern': {
			return namesIn(pattern.left);
		}

		case 'MemberExpression':
		case undefined: {
			return [];
		}
	}
}

function runsAtTopLevel(node: AnyNode): boolean {
	const inner = 'declaration' in node ? node.declaration : node;
	return inner !== null && inner !== undefined && !/^(?:Import|Export|Function|Class)/v.test(inner.type);
}

function wordOf(node: AnyNode | undefined): Word | undefined {
	if (node?.type === 'Identifier' || node?.type === 'PrivateIdentifier') {
		return {text: `${node.type === 'Identifier' ? '' : '#'}${node.name}`, at: node.start};
	}

	return node?.type === 'MemberExpression' && !node.computed ? wordOf(node.property) : undefined;
}

/** The name of a function or a class: the one that it is given, or else the one that it is stored under. */
function nameOf(node: AnyNode | undefined, parent: AnyNode | undefined): Word | undefined {
	const stored = parent?.type === 'VariableDeclarator' ? parent.id : (parent?.type === 'AssignmentExpression' ? parent.left : undefined);
	const key = parent && 'computed' in parent && 'key' in parent && !parent.computed ? parent.key : undefined;
	const given = node && 'id' in node ? node.id ?? undefined : undefined;
	// Compilers give a class expression a private name, such as _Cart, for its own use.
	return node?.type === 'ClassExpression' ? wordOf(stored) ?? wordOf(given) : wordOf(given ?? stored ?? key);
}

/** Which helper of TypeScript's, esbuild's or Babel's a function is handed to. */
function loweringOf(parent: AnyNode | undefined): FunctionSpan['lowered'] {
	const callee = parent?.type === 'CallExpression' ? wordOf(parent.callee.type === 'SequenceExpression' ? parent.callee.expressions.at(-1) : parent.callee)?.text ?? '' : '';
	return /^(?:__awaiter|__async|_asyncToGenerator)$/v.test(callee) ? 'generator' : (callee === '__generator' ? 'machine' : undefined);
}

/** The function is at `index` among its ancestors. */
function functionSpan(ancestors: AnyNode[], index: number): FunctionSpan {
	const node = ancestors[index] as FunctionNode & AnyNode;
	const parent = ancestors[index - 1];
	const lowered = loweringOf(parent);
	const outer = lowered ? ancestors.findLastIndex(({type}, at) => at < index && functionTypes.has(type)) : -1;
	const source = outer === -1 ? undefined : functionSpan(ancestors, outer);
	return {
		start: node.start,
		end: node.end,
		body: node.body.start,
		async: source ? source.async || lowered === 'generator' : node.async,
		generator: !source && node.generator,
		parameters: source?.parameters ?? node.params.flatMap(parameter => namesIn(parameter)).map(({name, start}) => ({text: name, at: start})),
		name: source ? source.name : nameOf(node, parent),
		owner: source?.owner ?? (ancestors[index - 2]?.type === 'ClassBody' ? nameOf(ancestors[index - 3], ancestors[index - 4]) : undefined),
		lowered: source && lowered,
		layers: source ? source.layers + 1 : 0,
	};
}

function withinFunction(ancestors: AnyNode[]): AnyNode[] {
	return ancestors.slice(ancestors.findLastIndex(({type}) => functionTypes.has(type)) + 1);
}

function blindSpotsOf({start, end, argument}: ReturnStatement, ancestors: AnyNode[]): BlindSpot[] {
	const outers = withinFunction(ancestors);
	const heads = outers.flatMap((outer): BlindSpot[] => outer.type === 'ForOfStatement' ? [{kind: 'head', start: outer.start, end: outer.body.start}] : []);
	const spot: BlindSpot = {
		kind: 'return', start, end, argument: argument ? {start: argument.start, end: argument.end} : undefined,
	};
	return heads.length > 0 || outers.some(outer => outer.type === 'TryStatement' && outer.finalizer && start < outer.finalizer.start) ? [spot, ...heads] : [];
}

function visitorsFor(outline: Outline, program: Span): AncestorVisitors<unknown> {
	const declare = (pattern: Pattern | undefined, {start, end}: Span, readyAt?: number): void => {
		for (const {name, start: at} of namesIn(pattern)) {
			outline.declarations.push({
				name, at, scope: {start, end}, readyAt,
			});
		}
	};

	const blockAround = (ancestors: AnyNode[], types = blockTypes): Span => ancestors.findLast((node, index) => index < ancestors.length - 1 && types.has(node.type)) ?? program;
	const resumption = (node: AnyNode, _state: unknown, ancestors: AnyNode[]): void => {
		outline.ways.push(node.end);
		// What runs next may be the top of a loop, or a handler.
		for (const outer of withinFunction(ancestors)) {
			if (/^(?:For|While|DoWhile)/v.test(outer.type) && 'body' in outer) {
				outline.ways.push((outer.body as AnyNode).start);
			} else if (outer.type === 'TryStatement') {
				outline.ways.push(outer.block.end);
			}
		}
	};

	return {
		Function(node, _state, ancestors) {
			outline.functions.push(functionSpan(ancestors, ancestors.length - 1));
			outline.ways.push(node.body.start);
			for (const parameter of node.params) {
				declare(parameter, node);
			}

			declare(node.id ?? undefined, node.type === 'FunctionDeclaration' ? blockAround(ancestors) : node);
		},
		ClassDeclaration(node, _state, ancestors) {
			declare(node.id ?? undefined, blockAround(ancestors), node.start);
		},
		VariableDeclaration(node, _state, ancestors) {
			const isLoopHead = /^For(?:In|Of)/v.test(ancestors.at(-2)?.type ?? '');
			for (const {id, end} of node.declarations) {
				declare(id, blockAround(ancestors, node.kind === 'var' ? functionTypes : blockTypes), node.kind === 'var' || isLoopHead ? undefined : end);
			}
		},
		ImportDeclaration(node) {
			for (const {local} of node.specifiers) {
				declare(local, program);
			}
		},
		CatchClause(node) {
			declare(node.param ?? undefined, node);
		},
		TryStatement({block, handler, finalizer}) {
			outline.handlers.push({start: block.start, end: block.end, at: (handler?.body ?? finalizer)!.start});
			outline.blindSpots.push(...(finalizer ? [{kind: 'finally', start: finalizer.start, end: finalizer.end} as const] : []));
		},
		ReturnStatement(node, _state, ancestors) {
			outline.blindSpots.push(...blindSpotsOf(node, ancestors));
		},
		AwaitExpression: resumption,
		YieldExpression: resumption,
		ForOfStatement(node) {
			if (node.await) {
				outline.ways.push(node.body.start, node.end);
			}
		},
	};
}

type Innards = {parse(): unknown; parseStatement(context: unknown, isTopLevel?: boolean, exports?: unknown): AnyNode};

// eslint-disable-next-line @typescript-eslint/naming-convention -- it is a class
const ParserWithInnards = Parser as unknown as new (options: Options, code: string) => Innards;

/** Hands over each statement of the top level, and forgets it. It checks no declarations: V8 has, and acorn's check takes quadratic time. */
class StatementReader extends ParserWithInnards {
	constructor(options: Options, code: string, private readonly hear: (statement: AnyNode) => void) {
		super(options, code);
	}

	override parseStatement(context: unknown, isTopLevel?: boolean, exports?: unknown): AnyNode {
		const statement = super.parseStatement(context, isTopLevel, exports);
		if (isTopLevel) {
			this.hear(statement);
		}

		return isTopLevel ? forgotten : statement;
	}

	declareName(): undefined {
		return undefined;
	}

	checkLocalExport(): undefined {
		return undefined;
	}
}

const forgotten: AnyNode = {type: 'EmptyStatement', start: 0, end: 0};

const emptyOutline = (): Outline => ({
	functions: [], imports: [], ways: [], declarations: [], blindSpots: [], handlers: [],
});

/** Empty for code that acorn cannot read. Console `input` is a script that may await. */
export function outlineOf(code: string, kind: 'script' | 'module' | 'input'): Outline {
	const outline = emptyOutline();
	const visitors = visitorsFor(outline, {start: 0, end: code.length});
	const reader = new StatementReader({...lenient, allowAwaitOutsideFunction: kind !== 'script', sourceType: kind === 'module' ? kind : 'script'}, code, statement => {
		if (outline.firstStatement === undefined && runsAtTopLevel(statement)) {
			outline.firstStatement = statement.start;
			outline.ways.unshift(statement.start);
		}

		if ('source' in statement && statement.source?.type === 'Literal') {
			outline.imports.push({at: statement.start, specifier: String(statement.source.value)});
		}

		ancestor(statement, visitors);
	});
	try {
		reader.parse();
		return outline;
	} catch {
		return emptyOutline();
	}
}
