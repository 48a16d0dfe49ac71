// Adds the recorder's probes to a file of JavaScript.
import {
	parse, type AnyNode, type BlockStatement, type Class, type Function as FunctionNode, type Program,
} from 'acorn';
import {make, type RecursiveVisitors} from 'acorn-walk';
import type {Tables} from '../agent/protocol-recording.js';
import type {Additions} from './additions.js';
import {Expressions} from './expressions.js';
import {namesOf, unbracketed, unexported} from './nodes.js';
import {call, unset, type Scope} from './scopes.js';
import {startsInLoop} from './statement-kinds.js';
import {returned, Statements} from './statements.js';
import {surveyOf} from './survey.js';
import {Wrapper} from './wrapper.js';
import {Writer, type Context, type Counts} from './writer.js';

/** `parameters` are the names that the top level is given. By default, CommonJS has Node's and a module has none. */
export type InstrumentOptions = {isModule: boolean; counts: Counts; tellsValues?: boolean; parameters?: string[]};

export type Instrumented = {
	code: string;
	additions: Additions;
	tables: Tables;
	/** The innermost scope at an offset, and the name of the record that code there can read. */
	scopeAt: (offset: number) => {scope: number; record: string};
};

const mostFlatParameters = 8;
const mostFlatVariables = 100;
const wrapperNames = ['exports', 'require', 'module', '__filename', '__dirname'];

function firstAfterDirectives(body: AnyNode[], fallback: number): number {
	return body.find(node => !('directive' in node))?.start ?? fallback;
}

/** The code for a new record. Its first places are those of `field`. */
function recordOf(scope: Scope, site: number, parent: string, receiver: string): string {
	return `[${[site, parent, 0, 0, receiver, 0, ...scope.shadow.slots].join(', ')}]`;
}

/** The statement that declares a frame's temporaries, if it has any. */
function temporariesOf({temporaries, hasFinally}: Scope): string {
	const names = Array.from({length: temporaries}, (_, index) => `tdbg$t${index}`);
	if (hasFinally) {
		names.push(returned);
	}

	return names.length > 0 ? `var ${names.join(', ')};` : '';
}

/** The call that begins a function's frame. */
function openingOf(scope: Scope, site: number, parent: string, receiver: string): string {
	if (!scope.isFlat) {
		return `${call('enter')}${recordOf(scope, site, parent, receiver)})`;
	}

	const head = `${site}, ${parent}, ${receiver}`;
	const {slots} = scope.shadow;
	if (slots.length === 0) {
		return `${call('openBare')}${head})`;
	}

	const given = slots.slice(0, slots.findLastIndex(slot => slot !== unset) + 1);
	return `${call(slots.length > 3 ? 'openWide' : 'open')}${[head, slots.length, ...given].join(', ')})`;
}

/** The private names that are plain fields inside a class. Its own hide those of the classes around it. */
function fieldsOf({body: {body: members}}: Class, outerFields: ReadonlySet<string>): Set<string> {
	const fields = new Set(outerFields);
	for (const member of members) {
		if (!('key' in member) || member.key.type !== 'PrivateIdentifier') {
			continue;
		}

		if (member.type === 'PropertyDefinition') {
			fields.add(member.key.name);
		} else {
			fields.delete(member.key.name);
		}
	}

	return fields;
}

/** Instruments the file, its functions and its classes. It leaves the rest to `Statements` and `Expressions`. */
class Instrumenter {
	readonly #statements: Statements;
	readonly #visitors: Record<string, (node: AnyNode, context: Context, visit: unknown) => void>;
	readonly #derivedConstructors = new Set<AnyNode>();
	/** In a cycle of modules, a hoisted function can be called before its module has run. */
	#hoisted = new Set<AnyNode>();
	#inInitializer = false;

	constructor(private readonly writer: Writer) {
		const wrapper = new Wrapper(writer, this.#visit);
		const expressions = new Expressions(wrapper);
		const own: RecursiveVisitors<Context> = {
			Function: (node, context) => {
				this.#function(node, context);
			},
			Class: (node, context) => {
				this.#class(node, context);
			},
			Pattern: (node, context) => {
				if (!expressions.target(unbracketed(node), context)) {
					this.#visit(node, context, node.type === 'Identifier' ? 'VariablePattern' : undefined);
				}
			},
		};
		this.#statements = new Statements(wrapper);
		this.#visitors = make({...this.#statements.visitors, ...expressions.visitors, ...own}) as never;
	}

	program(node: Program, isModule: boolean, parameters = isModule ? [] : wrapperNames): void {
		const {writer} = this;
		const scope = writer.scope('top', node);
		const site = writer.site(0, scope, false);
		const {name} = scope.shadow;
		scope.declareVars(node);
		scope.declareLexical(node.body);
		if (isModule) {
			this.#hoisted = new Set(node.body.map(statement => unexported(statement)));
		}

		const lexical = scope.info.bindings.filter(({readyAt}) => readyAt !== undefined);
		for (const word of parameters.filter(candidate => !lexical.some(({name}) => name === candidate))) {
			scope.declare(word, word);
		}

		writer.probe(firstAfterDirectives(node.body, node.body.at(-1)?.end ?? 0), () => {
			const getRecord = `function tdbg$top() { return ${name} ??= ${recordOf(scope, site, unset, unset)}; }`;
			return `;var ${name};${temporariesOf(scope)}${getRecord}${call('enter')}tdbg$top());`;
		});
		this.#statements.list(node.body, {
			scope, site, temporariesInUse: 0, inLoop: false, isBare: false, fields: new Set(),
		});
		writer.probe(node.body.at(-1)!.end, `;${call('exit')}${name});`);
	}

	readonly #visit = (node: AnyNode, context: Context, as?: string): void => {
		this.#visitors[as ?? node.type]!(node, context, this.#visit);
	};

	#function(node: FunctionNode, context: Context): void {
		const {writer} = this;
		const {body, params, id} = node;
		const hasReceiver = node.type !== 'ArrowFunctionExpression' || this.#inInitializer;
		const wasInInitializer = this.#inInitializer;
		// Its parameters, and its own name, have no slots until its body starts.
		const outer = writer.scope('block', node as AnyNode, context.scope);
		for (const name of params.flatMap(pattern => namesOf(pattern))) {
			outer.unshadowed.add(name);
		}

		if (node.type === 'FunctionExpression' && id) {
			outer.unshadowed.add(id.name);
		}

		this.#inInitializer = false;
		for (const pattern of params) {
			this.#visit(pattern, {...context, scope: outer, isBare: true}, 'Pattern');
		}

		const scope = writer.scope(hasReceiver ? 'function' : 'arrow', body, outer);
		const site = writer.site(node.start, scope, false);
		const {name} = scope.shadow;
		const parent = this.#hoisted.has(node as AnyNode) ? 'tdbg$top()' : outer.shadow.name;
		const receiver = hasReceiver && !this.#derivedConstructors.has(node as AnyNode) ? 'this' : 'void 0';
		const opening = (): string => openingOf(scope, site, parent, receiver);
		const prelude = (): string => `${temporariesOf(scope)}const ${name} = ${opening()};`;
		const inner = {
			...context, scope, site, temporariesInUse: 0, inLoop: false, isBare: false,
		};
		scope.isFlat = this.#isFlat(node);
		scope.isAsyncGenerator = node.async && node.generator;
		scope.declareParameters(params);
		if (body.type === 'BlockStatement') {
			this.#functionBlock(body, prelude, inner);
		} else {
			const only = writer.site(body.start, scope);
			writer.probe(body.start, () => `{${prelude()}${writer.momentStatement(only, scope)}`);
			writer.wrap(body, `return ${scope.call('exit')}${name}, `, () => {
				this.#visit(body, {...inner, site: only});
			}, ')}');
		}

		writer.infoOf(site).size = scope.shadow.slots.length;
		this.#inInitializer = wasInInitializer;
	}

	/** `prelude` gives the statements that open the function's frame. */
	#functionBlock(body: BlockStatement, prelude: () => string, context: Context): void {
		const {writer} = this;
		const {scope, scope: {shadow: {name}}} = context;
		const brace = body.end - 1;
		scope.declareVars(body);
		scope.declareLexical(body.body);
		writer.probe(firstAfterDirectives(body.body, brace), () => `;${prelude()}`);
		this.#statements.list(body.body, context);
		const site = writer.site(brace, scope);
		const moment = writer.momentStatement(site, scope);
		if (scope.isFlat && moment) {
			writer.probe(brace, `;${call('end')}${site}, ${name});`);
		} else {
			writer.probe(brace, `;${moment}${scope.call('exit')}${name});`);
		}
	}

	/** Whether the function's frame can do without a record: it is small, and nothing of it outlives the call. */
	#isFlat(node: FunctionNode): boolean {
		const {body, params} = node;
		const parameters = params.flatMap(pattern => namesOf(pattern)).length;
		const variables = this.writer.survey.variables.get(node as AnyNode) ?? 0;
		const isSmall = parameters <= mostFlatParameters && variables <= mostFlatVariables;
		const mayOutliveCall = node.async || node.generator || this.writer.hasFunction(node as AnyNode);
		if (!isSmall || mayOutliveCall || this.#derivedConstructors.has(node as AnyNode)) {
			return false;
		}

		return body.type !== 'BlockStatement' || !startsInLoop(body.body);
	}

	#class(node: Class, outer: Context): void {
		const {superClass, body: {body: members}} = node;
		const context = {...outer, fields: fieldsOf(node, outer.fields)};
		const wasInInitializer = this.#inInitializer;
		if (superClass) {
			this.#visit(superClass, outer);
		}

		for (const member of members) {
			if ('computed' in member && member.computed) {
				this.#visit(member.key, outer);
			}
		}

		for (const member of members) {
			this.#inInitializer = member.type !== 'MethodDefinition';
			if (member.type === 'MethodDefinition' && member.kind === 'constructor' && superClass) {
				this.#derivedConstructors.add(member.value);
			}

			// A static block is left as it is: it has a `this` and `var`s of its own, but is no call.
			if (member.type !== 'StaticBlock' && member.value) {
				this.#visit(member.value, {...context, isBare: true});
			}
		}

		this.#inInitializer = wasInInitializer;
	}
}

/** Throws if the code cannot be instrumented. `lineOf` gives the line in the source for an offset, or 0. */
export function instrument(code: string, options: InstrumentOptions, lineOf: (offset: number) => number): Instrumented {
	const {isModule, counts, tellsValues = false} = options;
	const tree = parse(code, {
		ecmaVersion: 'latest',
		sourceType: isModule ? 'module' : 'script',
		allowReturnOutsideFunction: !isModule,
		preserveParens: true,
	});
	const writer = new Writer(code, counts, surveyOf(tree), lineOf);
	writer.tellsValues = tellsValues;
	if (tree.body.length > 0) {
		new Instrumenter(writer).program(tree, isModule, options.parameters);
	}

	const {additions, sites, scopes, places} = writer;
	return {
		code: additions.apply(code),
		additions,
		tables: {sites, scopes: scopes.map(({info}) => info), places},
		scopeAt(offset) {
			const innermost = scopes.findLast(({extent}) => extent.start <= offset && offset <= extent.end);
			const {id, shadow} = innermost ?? scopes[0]!;
			return {scope: id, record: shadow.name};
		},
	};
}
