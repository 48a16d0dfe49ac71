// What the debugger needs to know of a script's structure.
import {
	parse, type AnyNode, type Function as FunctionNode, type Pattern, type Program, type ReturnStatement,
} from 'acorn';
import {ancestor} from 'acorn-walk';
import {lenient} from './syntax.js';

export type Span = {start: number; end: number};

export type Declaration = {
	name: string;
	/** Where the name is written. */
	at: number;
	scope: Span;
	/** For `let`, `const` and `class`: the offset before which it has no value. */
	readyAt?: number;
};

/** A name, and the offset where it is written. */
export type Word = {text: string; at: number};

export type FunctionSpan = Span & {
	async: boolean;
	generator: boolean;
	body: number;
	parameters: Word[];
	name?: Word;
	/** The class, for a method. */
	owner?: Word;
	/** For an old target, the body of an async function becomes a generator, or a state machine, inside it. This is such a body. */
	lowered?: 'generator' | 'machine';
	/** How many functions out the one that the user wrote is. */
	layers: number;
};

/**
A place from which a function can return without V8 seeing it, because clean-up code runs in between:
a `return` inside `for...of` or `try...finally`, the head of such a loop, and any `finally` block.
*/
export type BlindSpot = Span & {kind: 'return' | 'head' | 'finally'; argument?: Span};

export type Outline = {
	functions: FunctionSpan[];
	imports: Array<{at: number; specifier: string}>;
	/** Where the first statement that runs begins. */
	firstStatement?: number;
	/** Each offset at which control can come into the script from outside: a call, or the return from an `await` or a `yield`. */
	ways: number[];
	declarations: Declaration[];
	blindSpots: BlindSpot[];
	/** For each `try`: what it covers, and where its handler starts. */
	handlers: Array<Span & {at: number}>;
};

export const functionTypes = new Set(['FunctionDeclaration', 'FunctionExpression', 'ArrowFunctionExpression']);
const blockTypes = new Set([...functionTypes, 'Program', 'BlockStatement', 'StaticBlock', 'ForStatement', 'ForInStatement', 'ForOfStatement', 'SwitchStatement']);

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

/** `ancestors` ends with the function. */
function functionSpan(ancestors: AnyNode[]): FunctionSpan {
	const [last, parent, body, owner, ownerParent] = ancestors.slice(-5).toReversed();
	const node = last as FunctionNode;
	const extent = {start: node.start, end: node.end, body: node.body.start};
	const lowered = loweringOf(parent);
	const outer = ancestors.slice(0, -1).findLastIndex(({type}) => functionTypes.has(type));
	if (lowered && outer !== -1) {
		const source = functionSpan(ancestors.slice(0, outer + 1));
		return {
			...source, ...extent, async: source.async || lowered === 'generator', generator: false, lowered, layers: source.layers + 1,
		};
	}

	return {
		...extent,
		async: node.async,
		generator: node.generator,
		parameters: node.params.flatMap(parameter => namesIn(parameter)).map(({name, start}) => ({text: name, at: start})),
		name: nameOf(last, parent),
		owner: body?.type === 'ClassBody' ? nameOf(owner, ownerParent) : undefined,
		layers: 0,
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

function outlineTree(program: Program): Outline {
	const firstStatement = program.body.find(node => runsAtTopLevel(node))?.start;
	const outline: Outline = {
		functions: [],
		imports: program.body.flatMap(node => 'source' in node && node.source ? [{at: node.start, specifier: String(node.source.value)}] : []),
		firstStatement,
		ways: firstStatement === undefined ? [] : [firstStatement],
		declarations: [],
		blindSpots: [],
		handlers: [],
	};
	const declare = (patterns: Array<Pattern | undefined>, {start, end}: Span, readyAt?: number): void => {
		outline.declarations.push(...patterns.flatMap(pattern => namesIn(pattern)).map(({name, start: at}) => ({
			name, at, scope: {start, end}, readyAt,
		})));
	};

	const blockAround = (ancestors: AnyNode[], types = blockTypes): Span => ancestors.slice(0, -1).findLast(node => types.has(node.type)) ?? program;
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

	ancestor(program, {
		Function(node, _state, ancestors) {
			outline.functions.push(functionSpan(ancestors));
			outline.ways.push(node.body.start);
			declare(node.params, node);
			declare([node.id ?? undefined], node.type === 'FunctionDeclaration' ? blockAround(ancestors) : node);
		},
		ClassDeclaration(node, _state, ancestors) {
			declare([node.id ?? undefined], blockAround(ancestors), node.start);
		},
		VariableDeclaration(node, _state, ancestors) {
			const isLoopHead = /^For(?:In|Of)/v.test(ancestors.at(-2)?.type ?? '');
			for (const {id, end} of node.declarations) {
				declare([id], blockAround(ancestors, node.kind === 'var' ? functionTypes : blockTypes), node.kind === 'var' || isLoopHead ? undefined : end);
			}
		},
		ImportDeclaration(node) {
			declare(node.specifiers.map(specifier => specifier.local), program);
		},
		CatchClause(node) {
			declare([node.param ?? undefined], node);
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
	});
	return outline;
}

/** Empty for code that acorn cannot read. Console `input` is a script that may await. */
export function outlineOf(code: string, kind: 'script' | 'module' | 'input'): Outline {
	try {
		return outlineTree(parse(code, {...lenient, allowAwaitOutsideFunction: kind !== 'script', sourceType: kind === 'module' ? kind : 'script'}));
	} catch {
		return {
			functions: [], imports: [], ways: [], declarations: [], blindSpots: [], handlers: [],
		};
	}
}

export function contains({start, end}: Span, offset: number): boolean {
	return start <= offset && offset <= end;
}

/** The innermost function around an offset. The walk lists inner functions before outer ones. */
export function functionAt({functions}: Outline, offset: number): FunctionSpan | undefined {
	return functions.find(({start, end}) => start <= offset && offset < end);
}

export function blindSpotAt(outline: Outline, offset: number): BlindSpot | undefined {
	return outline.blindSpots.find(({start, end}) => start <= offset && offset < end && functionAt(outline, start) === functionAt(outline, offset));
}

/** The declarations that code at `offset` can see, by name. */
export function declarationsAt({declarations}: Outline, offset: number): Map<string, Declaration> {
	const visible = declarations.filter(({scope}) => contains(scope, offset)).toSorted((a, b) => a.scope.start - b.scope.start || b.scope.end - a.scope.end);
	return new Map(visible.map(declaration => [declaration.name, declaration]));
}

/** Whether code at `offset` runs before the declaration has given its name a value. Unknown from inside another function. */
export function isUninitialized({functions}: Outline, {at, readyAt}: Declaration, offset: number): boolean {
	return readyAt !== undefined && offset < readyAt && !functions.some(span => span.start < offset && offset < span.end && !contains(span, at));
}
