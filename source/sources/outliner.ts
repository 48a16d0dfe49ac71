// Reads a script's outline. A bundle may have a hundred thousand functions, so little is copied or kept.
import type {
	AnyNode, Function as FunctionNode, Options, Pattern,
} from 'acorn';
import {ancestor, type AncestorVisitors} from 'acorn-walk';
import {logFailure} from '../support/log.js';
import {functionTypes, namesIn} from './acorn-nodes.js';
import {blindSpotsOf, waysAfter} from './control-flow.js';
import {functionSpan} from './function-span.js';
import {
	Outline, type Declaration, type Fold, type FunctionSpan, type Part, type Span,
} from './outline.js';
import {isSkipped, Reader, type Reading} from './reader.js';
import {lenient} from './input-syntax.js';

/** The nodes that a `let` can belong to. */
const blockTypes = new Set([
	...functionTypes,
	'BlockStatement',
	'StaticBlock',
	'ForStatement',
	'ForInStatement',
	'ForOfStatement',
	'SwitchStatement',
]);

function runsAtTopLevel(node: AnyNode): boolean {
	const inner = 'declaration' in node ? node.declaration : node;
	return inner !== null && inner !== undefined && !/^(?:Import|Export|Function|Class)/v.test(inner.type);
}

/** The offset from which the names of a `let` or a `const` have values. `parent` is the node around the declaration. */
function readyAtOf({start, end}: AnyNode, parent: AnyNode | undefined, code: string): number | undefined {
	if (parent?.type !== 'ForOfStatement' && parent?.type !== 'ForInStatement') {
		return end;
	}

	// V8 stops in a loop's head before it gives the names their values. But a default may run when some have theirs.
	const mayHaveDefault = code.slice(start, end).includes('=');
	return mayHaveDefault ? undefined : parent.body.start;
}

/** What is around the nodes of a part. */
type Setting = {
	/** Without one, the part's only node is a function declaration, whose name the outer part has noted. */
	scope?: Span;
	enclosing?: FunctionSpan;
};

/** Visitors that note in `part` what each node adds to the outline. */
function visitorsFor(part: Part, reading: Reading, {scope: outermost, enclosing}: Setting): AncestorVisitors<unknown> {
	const declare = (pattern: Pattern | undefined, span: Span | undefined, readyAt?: number): void => {
		if (!span) {
			return;
		}

		// A node's extent is copied, so that the outline does not keep the tree alive.
		const scope = span === outermost ? span : {start: span.start, end: span.end};
		for (const {name, start: at} of namesIn(pattern)) {
			part.declarations.push({
				name, at, scope, readyAt,
			});
		}
	};

	const blockAround = (ancestors: AnyNode[], types = blockTypes): Span | undefined =>
		ancestors.findLast((node, index) => index < ancestors.length - 1 && types.has(node.type)) ?? outermost;
	const noteSuspension = (node: AnyNode, _state: unknown, ancestors: AnyNode[]): void => {
		part.ways.push(...waysAfter(node, ancestors));
	};

	const readDeclaration = ({start}: Fold): Part => readPart(reading, {}, reader => reader.readDeclaration(start));

	return {
		Function(node, _state, ancestors) {
			const {start, end, body, async, generator} = node;
			declare(node.id ?? undefined, node.type === 'FunctionDeclaration' ? blockAround(ancestors) : node);
			if (isSkipped(node as AnyNode)) {
				part.folds.push({start, end, read: readDeclaration});
				return;
			}

			const span = functionSpan(ancestors, ancestors.length - 1, enclosing, reading.code);
			part.functions.push(span);
			part.ways.push(body.start);
			for (const parameter of node.params) {
				declare(parameter, node);
			}

			if (reading.skips && body.type === 'BlockStatement') {
				const read = (): Part => {
					const setting = {scope: {start, end}, enclosing: span};
					return readPart(reading, setting, reader => reader.readBody(span.body, {async, generator}));
				};

				part.folds.push({start, end, read});
			}
		},
		ClassDeclaration(node, _state, ancestors) {
			declare(node.id ?? undefined, blockAround(ancestors), node.start);
		},
		VariableDeclaration({kind, declarations}, _state, ancestors) {
			const block = blockAround(ancestors, kind === 'var' ? functionTypes : blockTypes);
			for (const declarator of declarations) {
				const readyAt = kind === 'var' ? undefined : readyAtOf(declarator, ancestors.at(-2), reading.code);
				declare(declarator.id, block, readyAt);
			}
		},
		ImportDeclaration(node) {
			for (const {local} of node.specifiers) {
				declare(local, outermost);
			}
		},
		CatchClause(node) {
			declare(node.param ?? undefined, node);
		},
		TryStatement({block, handler, finalizer}) {
			part.handlers.push({start: block.start, end: block.end, at: (handler?.body ?? finalizer)!.start});
			if (finalizer) {
				part.blindSpots.push({kind: 'finally', start: finalizer.start, end: finalizer.end});
			}
		},
		ReturnStatement(node, _state, ancestors) {
			part.blindSpots.push(...blindSpotsOf(node, ancestors));
		},
		AwaitExpression: noteSuspension,
		YieldExpression: noteSuspension,
		ForOfStatement(node) {
			if (node.await) {
				part.ways.push(node.body.start, node.end);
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

/** Reads the inside of a fold. One that acorn cannot read is empty. */
function readPart(reading: Reading, setting: Setting, read: (reader: Reader) => AnyNode): Part {
	const part = emptyPart();
	try {
		const node = read(new Reader(reading));
		ancestor(node, visitorsFor(part, reading, setting));
		if (node.type === 'BlockStatement') {
			for (const statement of node.body) {
				noteMilestone(part, statement, node.start);
			}
		}

		return part;
	} catch (error) {
		logFailure('outlining a function', error);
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

/** Acorn's options for a script that V8 has compiled. */
export const optionsFor = (isModule: boolean): Options => ({
	...lenient,
	allowAwaitOutsideFunction: isModule,
	sourceType: isModule ? 'module' : 'script',
});

/** Empty for code that acorn cannot read. With `folds`, each function is read when it is first asked about. */
export function outlineOf(code: string, isModule = false, folds = code.length >= foldsFrom): Outline {
	try {
		return readTop({code, options: optionsFor(isModule), skips: folds});
	} catch (error) {
		logFailure('outlining a script', error);
		// The skimmer may have misread it.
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
	} catch (error) {
		logFailure('finding the declarations of an input', error);
		return [];
	}
}
