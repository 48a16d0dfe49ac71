// Instruments the start and the end of each *routine*: a function, a static block, a field's initialiser, or the file.
import type {
	AnyNode, Function as FunctionNode, Program, PropertyDefinition, StaticBlock,
} from 'acorn';
import {
	firstSlot, kind, mostEntryArguments, type ScopeInfo,
} from '../agent/protocol-sites.js';
import {
	isFunction, keyNameOf, namesOf, unexported,
} from './nodes.js';
import {
	asStatements, call, nothing, ownRecordName, recordCode, stringCode, tokenName,
} from './probe-text.js';
import {Frame, type Scope} from './scopes.js';
import {startsInLoop} from './statement-kinds.js';
import type {Statements} from './statements.js';
import type {Wrapper} from './wrapper.js';
import type {Context, Writer} from './writer.js';

/** The code for the record around a routine, and for its `this`. */
type Surroundings = {parent: string; receiver: string};

function firstAfterDirectives(body: AnyNode[], fallback: number): number {
	return body.find(node => !('directive' in node))?.start ?? fallback;
}

export class Routines {
	private readonly writer: Writer;
	/** In a cycle of modules, a hoisted function can be called before its module has run. */
	#hoisted = new Set<AnyNode>();

	constructor(private readonly wrapper: Wrapper, private readonly statements: Statements) {
		this.writer = wrapper.writer;
	}

	/** `parameters` are the names that the file gets from its wrapper. */
	program(node: Program, isModule: boolean, parameters: string[]): void {
		const {writer} = this;
		const context = this.#open('top', node, node, {fields: new Set()});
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
			return `;var ${name};${getRecord}${this.#entering(scope, {parent: nothing, receiver: nothing}, [])}${keepRecord}`;
		});
		this.statements.list(node.body, context);
		writer.probe(end, `;${call('exit')}${writer.head(kind.exit, end, context)});`);
	}

	/** A derived constructor `lacksReceiver` until it has called `super`. */
	function(node: FunctionNode, outerContext: Context, lacksReceiver: boolean, name?: string): void {
		const {writer, wrapper} = this;
		const {body, params, id} = node;
		// Its parameters, and its own name, have no slots until its body starts.
		const outer = writer.scope('block', node as AnyNode, outerContext.scope);
		const parameters = params.flatMap(pattern => namesOf(pattern));
		for (const word of node.type === 'FunctionExpression' && id ? [id.name, ...parameters] : parameters) {
			outer.unshadowed.add(word);
		}

		for (const pattern of params) {
			wrapper.visit(pattern, {...outerContext, scope: outer, isBare: true}, 'Pattern');
		}

		// A field's initialiser has no record to give an arrow its `this`, so such an arrow logs that by itself.
		const isArrow = node.type === 'ArrowFunctionExpression' && !outer.frame.isField;
		const context = this.#open(isArrow ? 'arrow' : 'function', node as AnyNode, body, {...outerContext, scope: outer});
		const {scope} = context;
		const receiver = isArrow || lacksReceiver ? nothing : 'this';
		const parent = this.#hoisted.has(node as AnyNode) ? 'tdbg$top()' : outer.shadow.name;
		writer.infoOf(scope.frame.entry).name = name ?? id?.name ?? writer.survey.functionNames.get(node as AnyNode);
		scope.frame.isAsyncGenerator = node.async && node.generator;
		if (!isArrow) {
			scope.declare('this', receiver, {isFixed: !lacksReceiver || undefined});
		}

		for (const parameter of parameters) {
			scope.declare(parameter, parameter, {isParameter: true, isFixed: true});
		}

		this.#giveRecord(node as AnyNode, scope);
		if (body.type === 'BlockStatement') {
			this.#block(body.body, body.end - 1, {parent, receiver}, context);
			return;
		}

		const only = writer.momentSite(body.start, scope);
		const prologue = this.#prologue([], [], {parent, receiver}, context);
		writer.probe(body.start, () => `{${prologue()}${writer.momentStatement(only, scope)}`);
		wrapper.around(body, `return ${call('exit')}${writer.head(kind.exit, body.start, context)}, `, {...context, site: only}, ')}');
	}

	staticBlock(node: StaticBlock, outer: Context): void {
		const context = this.#open('function', node, node, outer);
		this.writer.infoOf(context.scope.frame.entry).name = '<static_initializer>';
		context.scope.declare('this', 'this', {isFixed: true});
		this.#giveRecord(node, context.scope);
		this.#block(node.body, node.end - 1, {parent: outer.scope.shadow.name, receiver: 'this'}, context);
	}

	/** A field's initialiser is a call of one moment. It can declare no variable, so its token is an argument. */
	field(node: PropertyDefinition, outer: Context): void {
		const {writer, wrapper} = this;
		const {value, key} = node;
		const name = keyNameOf(node);
		const context = {...this.#open('function', node, node, outer), isBare: true};
		const {scope} = context;
		scope.frame.isField = true;
		scope.frame.facts.captured.delete('this');
		scope.declare('this', 'this', {isFixed: true});
		if (name === undefined) {
			if (value) {
				wrapper.visit(value, context);
			}

			return;
		}

		const entry = writer.infoOf(scope.frame.entry);
		entry.name = node.static ? '<static_initializer>' : '<instance_members_initializer>';
		entry.first = writer.momentSite(value?.start ?? node.start, scope);
		// The site after that of the write is the exit's.
		const write = writer.site(kind.property, node.start, {scope, isBare: false}, {name});
		writer.site(kind.exit, node.end, {scope, isBare: false});
		const opener = `${call('field')}${write}, ${call('enter0')}${scope.frame.entry}, ${scope.shadow.name}, this), this`;
		if (!value) {
			const end = node.computed ? writer.code.indexOf(']', key.end) + 1 : key.end;
			writer.additions.add(end, 'closer', ` = ${opener})${node.end === end ? ';' : ''}`);
			return;
		}

		// A function takes its name from a property just as it does from a field.
		const quoted = stringCode(name);
		// The comma gives V8 a place to stop at the value, as it has without the probe.
		writer.probe(value.start, `${opener}, (0, `);
		if (isFunction(value)) {
			wrapper.around(value, `{[${quoted}]: `, context, `}[${quoted}]`);
		} else {
			wrapper.visit(value, context);
		}

		writer.additions.add(value.end, 'closer', `))${node.end === value.end ? ';' : ''}`);
	}

	/** Makes the scope of a routine, and the site of its entry. */
	#open(
		scopeKind: ScopeInfo['kind'],
		routine: AnyNode,
		extent: AnyNode,
		outer: Pick<Context, 'fields'> & {scope?: Scope},
	): Context {
		const {writer} = this;
		const facts = writer.survey.factsOf(routine);
		const scope = writer.scope(scopeKind, extent, outer.scope, new Frame(writer.nextSite, facts));
		const context = {
			scope, fields: outer.fields, temporariesInUse: 0, inLoop: false, isBare: false,
		};
		const at = scopeKind === 'top' ? 0 : routine.start;
		writer.site(kind.entry, at, context, {line: writer.lineOf(at), count: 0});
		scope.info.isResumable = facts.canSuspend || undefined;
		scope.info.reads = [...facts.mentions].filter(name => !facts.declared.has(name));
		const hasRoutine = writer.hasRoutine(routine) && routine.type !== 'PropertyDefinition';
		if (scopeKind === 'top' || hasRoutine) {
			scope.addShadow();
		}

		if (scopeKind === 'top') {
			scope.addRecordSlot();
		}

		return context;
	}

	/** The slot for the record comes after those of the parameters, which an entry logs in a row. */
	#giveRecord(routine: AnyNode, scope: Scope): void {
		if (this.writer.hasRoutine(routine)) {
			scope.addRecordSlot();
		}
	}

	#block(statements: AnyNode[], brace: number, surroundings: Surroundings, context: Context): void {
		const {writer} = this;
		const {scope} = context;
		scope.declareVars(statements);
		const functions = scope.declareLexical(statements);
		const prologue = this.#prologue(statements, functions, surroundings, context);
		writer.probe(firstAfterDirectives(statements, brace), () => `;${prologue()}`);
		this.statements.list(statements, context);
		const site = writer.momentSite(brace, scope);
		const exit = `${call('exit')}${writer.head(kind.exit, brace, context)});`;
		writer.probe(brace, () => `;${writer.momentStatement(site, scope)}${exit}`);
	}

	/** Gives a function for the statements that begin a call. It is to be called once the body has been visited. */
	#prologue(statements: AnyNode[], functions: string[], surroundings: Surroundings, context: Context): () => string {
		const {writer} = this;
		const {scope, scope: {frame, info, shadow}} = context;
		const entry = writer.infoOf(frame.entry);
		const details = {isPrologue: true};
		// A record has the first values of its variables in it. Other variables need events.
		const inCall = frame.facts.canSuspend ? [] : info.bindings.filter(({isShared}) => !isShared);
		const logged = inCall.filter(({isParameter, slot}) => isParameter && slot < firstSlot + mostEntryArguments);
		const others = inCall.filter(binding =>
			!logged.includes(binding) && (binding.isParameter === true || functions.includes(binding.name)));
		const sets = writer.sets(others.map(({name}) => name), entry.at, context, details);
		const keepRecord = info.record && writer.slotWrite(info.record, entry.at, context, details);
		const isTerse = !frame.facts.canSuspend && !keepRecord && sets.length === 0 && !startsInLoop(statements);
		entry.count = logged.length;
		return () => {
			entry.first = isTerse ? frame.firstMoment : undefined;
			const record = recordCode(surroundings.parent, tokenName, shadow.slots);
			const recording = keepRecord ? `const ${shadow.name} = ${keepRecord}${record});` : '';
			return `${this.#entering(scope, surroundings, logged.map(({name}) => name))}${recording}${asStatements(sets)}`;
		};
	}

	#entering({frame}: Scope, {parent, receiver}: Surroundings, logged: string[]): string {
		const temporaries = frame.temporaries.size > 0 ? `var ${[...frame.temporaries].join(', ')};` : '';
		const entering = `${call(`enter${logged.length}`)}${[frame.entry, parent, receiver, ...logged].join(', ')})`;
		const own = frame.facts.canSuspend ? `, ${ownRecordName} = ${recordCode(parent, tokenName, frame.slots)}` : '';
		return `${temporaries}const ${tokenName} = ${entering}${own};`;
	}
}
