// Reads a script's outline. A bundle may have a hundred thousand functions, so little is copied or kept.
import type {
	AnyNode, Function as FunctionNode, Options, Pattern, ReturnStatement,
} from 'acorn';
import {ancestor, type AncestorVisitors} from 'acorn-walk';
import {loweringOf} from './lowering.js';
import {
	Outline, type BlindSpot, type Declaration, type Fold, type FunctionSpan, type Part, type Span, type Word,
} from './outline.js';
import {isSkipped, Reader, type Reading} from './reader.js';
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

/** The function is at `index` among its ancestors, all of which are inside `enclosing`. */
function functionSpan(
	ancestors: AnyNode[],
	index: number,
	enclosing: FunctionSpan | undefined,
	code: string,
): FunctionSpan {
	const node = ancestors[index] as FunctionNode & AnyNode;
	const span: FunctionSpan = {
		start: node.start,
		end: node.end,
		body: node.body.start,
		async: node.async,
		generator: node.generator,
		parameters: node.params.flatMap(parameter => namesIn(parameter)).map(({name, start}) => ({text: name, at: start})),
		name: nameOf(node, ancestors[index - 1]),
		owner: ancestors[index - 2]?.type === 'ClassBody' ? nameOf(ancestors[index - 3], ancestors[index - 4]) : undefined,
		layers: 0,
	};
	const lowering = loweringOf(ancestors, index, code);
	if (!lowering) {
		return span;
	}

	const {kind: lowered, isAsync, stored} = lowering;
	const outer = ancestors.findLastIndex(({type}, at) => at < index && functionTypes.has(type));
	const source = outer === -1 ? enclosing : functionSpan(ancestors, outer, enclosing, code);
	if (stored !== undefined || !source) {
		return {
			...span, lowered, async: isAsync, generator: false, name: stored?.name,
		};
	}

	const {parameters, name, owner} = source;
	return {
		...span,
		lowered,
		async: source.async || isAsync,
		generator: false,
		parameters,
		name,
		owner,
		layers: source.layers + 1,
	};
}

function withinFunction(ancestors: AnyNode[]): AnyNode[] {
	return ancestors.slice(ancestors.findLastIndex(({type}) => functionTypes.has(type)) + 1);
}

/** Where V8 stops in a loop's head after each turn. A trap gets there only by that very offset. */
function turnOf(loop: AnyNode): number[] {
	if (loop.type === 'ForStatement' && loop.update?.type === 'UpdateExpression' && !loop.update.prefix) {
		return [loop.update.argument.end];
	}

	return loop.type === 'ForOfStatement' && loop.left.type === 'VariableDeclaration'
		? [loop.left.declarations[0]!.start]
		: [];
}

function blindSpotsOf({start, end, argument}: ReturnStatement, ancestors: AnyNode[]): BlindSpot[] {
	const outers = withinFunction(ancestors);
	const heads = outers.flatMap((outer): BlindSpot[] => outer.type === 'ForOfStatement' ? [{kind: 'head', start: outer.start, end: outer.body.start}] : []);
	const spot: BlindSpot = {
		kind: 'return', start, end, argument: argument ? {start: argument.start, end: argument.end} : undefined,
	};
	return heads.length > 0 || outers.some(outer => outer.type === 'TryStatement' && outer.finalizer && start < outer.finalizer.start) ? [spot, ...heads] : [];
}

/** What is around the nodes of a part. Without a `scope`, its one node is a declaration that the outer part has noted. */
type Setting = {scope?: Span; enclosing?: FunctionSpan};

function visitorsFor(outline: Part, reading: Reading, {scope: program, enclosing}: Setting): AncestorVisitors<unknown> {
	const readDeclaration = ({start}: Fold): Part => partOf(reading, {}, reader => reader.readDeclaration(start));
	const declare = (pattern: Pattern | undefined, span: Span | undefined, readyAt?: number): void => {
		const scope = span && span !== program ? {start: span.start, end: span.end} : span;
		for (const {name, start: at} of scope ? namesIn(pattern) : []) {
			outline.declarations.push({
				name, at, scope: scope!, readyAt,
			});
		}
	};

	const blockAround = (ancestors: AnyNode[], types = blockTypes): Span | undefined => ancestors.findLast((node, index) => index < ancestors.length - 1 && types.has(node.type)) ?? program;
	const resumption = (node: AnyNode, _state: unknown, ancestors: AnyNode[]): void => {
		outline.ways.push(node.end);
		// What runs next may be the top of a loop, or a handler.
		for (const outer of withinFunction(ancestors)) {
			if (/^(?:For|While|DoWhile)/v.test(outer.type) && 'body' in outer) {
				outline.ways.push((outer.body as AnyNode).start, ...turnOf(outer));
			} else if (outer.type === 'TryStatement') {
				outline.ways.push(outer.block.end);
			}
		}
	};

	return {
		Function(node, _state, ancestors) {
			const {start, end, body, async, generator} = node;
			declare(node.id ?? undefined, node.type === 'FunctionDeclaration' ? blockAround(ancestors) : node);
			if (isSkipped(node as AnyNode)) {
				outline.folds.push({start, end, read: readDeclaration});
				return;
			}

			const span = functionSpan(ancestors, ancestors.length - 1, enclosing, reading.code);
			outline.functions.push(span);
			outline.ways.push(body.start);
			for (const parameter of node.params) {
				declare(parameter, node);
			}

			if (reading.skips && body.type === 'BlockStatement') {
				const read = (): Part => partOf(reading, {scope: {start, end}, enclosing: span}, reader => reader.readBody(span.body, {async, generator}));
				outline.folds.push({start, end, read});
			}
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

/** Below this length a script is read whole. */
const foldsFrom = 50_000;

const emptyPart = (): Part => ({
	functions: [], ways: [], declarations: [], blindSpots: [], handlers: [], folds: [], milestones: [],
});

const milestoneDistance = 50_000;

function noteMilestone({milestones}: Part, {start}: AnyNode, beginning: number): void {
	if (start >= (milestones.at(-1) ?? beginning) + milestoneDistance) {
		milestones.push(start);
	}
}

/** A fold that acorn cannot read is empty. */
function partOf(reading: Reading, setting: Setting, read: (reader: Reader) => AnyNode): Part {
	const part = emptyPart();
	try {
		const node = read(new Reader(reading));
		ancestor(node, visitorsFor(part, reading, setting));
		for (const statement of node.type === 'BlockStatement' ? node.body : []) {
			noteMilestone(part, statement, node.start);
		}

		return part;
	} catch {
		return emptyPart();
	}
}

function readTop(reading: Reading): Outline {
	const part = emptyPart();
	const imports: Outline['imports'] = [];
	const visitors = visitorsFor(part, reading, {scope: {start: 0, end: reading.code.length}});
	let firstStatement: number | undefined;
	new Reader(reading).readScript(statement => {
		noteMilestone(part, statement, 0);
		if (firstStatement === undefined && runsAtTopLevel(statement)) {
			firstStatement = statement.start;
			part.ways.unshift(statement.start);
		}

		if ('source' in statement && statement.source?.type === 'Literal') {
			imports.push({at: statement.start, specifier: String(statement.source.value)});
		}

		if (isSkipped(statement)) {
			visitors.Function!(statement as FunctionNode, undefined, []);
		} else {
			ancestor(statement, visitors);
		}
	});
	return new Outline(part, imports, firstStatement);
}

export const optionsFor = (isModule: boolean): Options => ({
	...lenient,
	allowAwaitOutsideFunction: isModule,
	sourceType: isModule ? 'module' : 'script',
});

/** Empty for code that acorn cannot read. With `folds`, each function is read when it is first asked about. */
export function outlineOf(code: string, isModule = false, folds = code.length >= foldsFrom): Outline {
	try {
		return readTop({code, options: optionsFor(isModule), skips: folds});
	} catch {
		return folds ? outlineOf(code, isModule, false) : new Outline(emptyPart());
	}
}

/** All that console input declares, at any depth. */
export function declarationsIn(code: string): Declaration[] {
	const reading = {code, options: lenient, skips: false};
	const part = emptyPart();
	const visitors = visitorsFor(part, reading, {scope: {start: 0, end: code.length}});
	try {
		new Reader(reading).readScript(statement => {
			ancestor(statement, visitors);
		});
		return part.declarations;
	} catch {
		return [];
	}
}
