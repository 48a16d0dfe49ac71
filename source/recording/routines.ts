// Instruments the start and the end of a *routine* that has statements: a function, a static block, or the file.
import type {
	AnyNode, Function as FunctionNode, Program, StaticBlock,
} from 'acorn';
import {kind} from '../agent/protocol-sites.js';
import {Entries, type Surroundings} from './entries.js';
import {namesOf, unexported} from './nodes.js';
import {call, nothing, recordCode} from './probe-text.js';
import type {Scope} from './scopes.js';
import type {Statements} from './statements.js';
import type {Wrapper} from './wrapper.js';
import type {Context, Writer} from './writer.js';

/** What a class tells of its constructor. A derived one `lacksReceiver` until it has called `super`. */
type Traits = {name?: string; lacksReceiver?: boolean};

function firstAfterDirectives(body: AnyNode[], fallback: number): number {
	return body.find(node => !('directive' in node))?.start ?? fallback;
}

export class Routines {
	/** The functions of a library, a bundler or a compiler, which get no probes. */
	readonly leftAlone: AnyNode[] = [];
	private readonly writer: Writer;
	private readonly entries: Entries;
	/** In a cycle of modules, a hoisted function can be called before its module has run. */
	#hoisted = new Set<AnyNode>();

	constructor(private readonly wrapper: Wrapper, private readonly statements: Statements) {
		this.writer = wrapper.writer;
		this.entries = new Entries(this.writer);
	}

	/** `parameters` are the names that the file gets from its wrapper. */
	program(node: Program, isModule: boolean, parameters: string[]): void {
		const {writer} = this;
		const context = this.entries.open('top', node, node, {fields: new Set()});
		const {scope} = context;
		const {name, slots} = scope.shadow;
		scope.declareVars(node.body);
		scope.declareLexical(node.body);
		if (isModule) {
			this.#hoisted = new Set(node.body.map(statement => unexported(statement)));
		}

		for (const parameter of parameters.filter(word => scope.resolve(word)?.binding.readyAt === undefined)) {
			scope.declare(parameter, parameter, {isFixed: true});
		}

		const {end} = node.body.at(-1)!;
		const keepRecord = `${writer.slotWrite(scope.info.record!, 0, context, {isPrologue: true})}tdbg$top());`;
		writer.probe(firstAfterDirectives(node.body, end), () => {
			const getRecord = `function tdbg$top() { return ${name} ??= ${recordCode(nothing, '0', slots)}; }`;
			const entering = this.entries.entering(scope, {parent: nothing, receiver: nothing}, []);
			return `;var ${name};${getRecord}${entering}${keepRecord}`;
		});
		this.statements.list(node.body, context);
		writer.probe(end, `;${call('exit')}${writer.head(kind.exit, end, context)});`);
	}

	function(node: FunctionNode, outer: Context, traits: Traits = {}): void {
		if (this.writer.isOwn(node as AnyNode)) {
			this.#ownFunction(node, outer, traits);
		} else {
			this.#leaveAlone(node as AnyNode, outer);
		}
	}

	staticBlock(node: StaticBlock, outer: Context): void {
		const context = this.entries.open('function', node, node, outer);
		this.writer.infoOf(context.scope.frame.entry).name = '<static_initializer>';
		context.scope.declare('this', 'this', {isFixed: true});
		this.entries.giveRecord(node, context.scope);
		this.#block(node.body, node.end - 1, {parent: outer.scope.shadow.name, receiver: 'this'}, context);
	}

	/** What such a function writes of the variables around it goes unseen. */
	#leaveAlone(node: AnyNode, {scope}: Context): void {
		this.leftAlone.push(node);
		for (const name of this.writer.survey.factsOf(node).assignedOutside) {
			const resolved = scope.resolve(name);
			if (resolved) {
				resolved.binding.isUnsure = true;
			}
		}
	}

	#ownFunction(node: FunctionNode, outerContext: Context, {name, lacksReceiver}: Traits): void {
		const {writer, entries} = this;
		const {body, params, id} = node;
		const routine = node as AnyNode;
		const outer = this.#visitParameters(node, outerContext);
		// A field's initialiser has no record to give an arrow its `this`, so such an arrow logs that by itself.
		const isArrow = node.type === 'ArrowFunctionExpression' && !outer.frame.isField;
		const context = entries.open(isArrow ? 'arrow' : 'function', routine, body, {...outerContext, scope: outer});
		const {scope} = context;
		const receiver = isArrow || lacksReceiver ? nothing : 'this';
		const parent = this.#hoisted.has(routine) ? 'tdbg$top()' : outer.shadow.name;
		writer.infoOf(scope.frame.entry).name = name ?? id?.name ?? writer.survey.functionNames.get(routine);
		scope.frame.isAsyncGenerator = node.async && node.generator;
		if (!isArrow) {
			scope.declare('this', receiver, {isFixed: !lacksReceiver || undefined});
		}

		for (const parameter of params.flatMap(pattern => namesOf(pattern))) {
			scope.declare(parameter, parameter, {isParameter: true, isFixed: true});
		}

		entries.giveRecord(routine, scope);
		if (body.type === 'BlockStatement') {
			this.#block(body.body, body.end - 1, {parent, receiver}, context);
		} else {
			this.#expressionBody(body, {parent, receiver}, context);
		}
	}

	/** Gives the scope that they run in. They, and the function's own name, have no slots until its body starts. */
	#visitParameters(node: FunctionNode, outer: Context): Scope {
		const {params, id} = node;
		const ownName = node.type === 'FunctionExpression' && id ? [id.name] : [];
		const names = [...ownName, ...params.flatMap(pattern => namesOf(pattern))];
		const scope = this.writer.slotlessScope(names, node as AnyNode, outer.scope);
		for (const pattern of params) {
			this.wrapper.visit(pattern, {...outer, scope, isBare: true}, 'Pattern');
		}

		return scope;
	}

	/** An arrow's expression becomes a block that returns it. */
	#expressionBody(body: AnyNode, surroundings: Surroundings, context: Context): void {
		const {writer} = this;
		const site = writer.momentSite(body.start, context.scope);
		const prologue = this.entries.prologue([], [], surroundings, context);
		writer.probe(body.start, () => `{${prologue()}${writer.momentStatement(site, context.scope)}`);
		const opener = `return ${call('exit')}${writer.head(kind.exit, body.start, context)}, `;
		this.wrapper.around(body, opener, {...context, site}, ')}');
	}

	#block(statements: AnyNode[], brace: number, surroundings: Surroundings, context: Context): void {
		const {writer} = this;
		const {scope} = context;
		scope.declareVars(statements);
		const functions = scope.declareLexical(statements);
		const prologue = this.entries.prologue(statements, functions, surroundings, context);
		writer.probe(firstAfterDirectives(statements, brace), () => `;${prologue()}`);
		this.statements.list(statements, context);
		const site = writer.momentSite(brace, scope);
		const exit = `${call('exit')}${writer.head(kind.exit, brace, context)});`;
		writer.probe(brace, () => `;${writer.momentStatement(site, scope)}${exit}`);
	}
}
