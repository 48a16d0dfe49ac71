// Adds the recorder's probes to a file of JavaScript.
import {
	parse, type AnyNode, type Class, type Function as FunctionNode, type Program,
} from 'acorn';
import {make, type RecursiveVisitors} from 'acorn-walk';
import type {Tables} from '../agent/protocol-recording.js';
import {namesIn} from '../sources/acorn-nodes.js';
import type {Additions} from './additions.js';
import {Expressions} from './expressions.js';
import {call, unset, type Scope} from './scopes.js';
import {returned, startsInLoop, Statements} from './statements.js';
import {surveyOf} from './survey.js';
import {Writer, type Context, type Counts} from './writer.js';

export type InstrumentOptions = {isModule: boolean; counts: Counts; tellsValues?: boolean};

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

const firstAfterDirectives = (body: AnyNode[], fallback: number): number => body.find(node => !('directive' in node))?.start ?? fallback;
const recordOf = (scope: Scope, site: number, parent: string, receiver: string): string => `[${[site, parent, 0, 0, receiver, 0, ...scope.shadow.slots].join(', ')}]`;

function temporariesOf({temporaries, hasFinally}: Scope): string {
	const names = [...Array.from({length: temporaries}, (_, index) => `tdbg$t${index}`), ...(hasFinally ? [returned] : [])];
	return names.length > 0 ? `var ${names.join(', ')};` : '';
}

/** The call that begins a function's frame. */
function openingOf(scope: Scope, site: number, parent: string, receiver: string): string {
	const {slots} = scope.shadow;
	const given = slots.slice(0, slots.findLastIndex(slot => slot !== unset) + 1);
	if (!scope.isFlat) {
		return `${call('enter')}${recordOf(scope, site, parent, receiver)})`;
	}

	const head = `${site}, ${parent}, ${receiver}`;
	return slots.length === 0 ? `${call('openBare')}${head})` : `${call(slots.length > 3 ? 'openWide' : 'open')}${[head, slots.length, ...given].join(', ')})`;
}

class Instrumenter {
	readonly #statements: Statements;
	readonly #visitors: Record<string, (node: AnyNode, context: Context, visit: unknown) => void>;
	readonly #derivedConstructors = new Set<AnyNode>();
	/** In a cycle of modules, a hoisted function can be called before its module has run. */
	#hoisted = new Set<AnyNode>();
	#inInitializer = false;

	constructor(private readonly writer: Writer) {
		const expressions = new Expressions(writer, this.#visit);
		const own: RecursiveVisitors<Context> = {
			Function: (node, context) => {
				this.#function(node, context);
			},
			Class: (node, context) => {
				this.#class(node, context);
			},
			Pattern: (node, context) => {
				if (!expressions.target(node, context)) {
					this.#visit(node, context, node.type === 'Identifier' ? 'VariablePattern' : undefined);
				}
			},
		};
		this.#statements = new Statements(writer, this.#visit);
		this.#visitors = make({...this.#statements.visitors, ...expressions.visitors, ...own}) as never;
	}

	program(node: Program, isModule: boolean): void {
		const {writer} = this;
		const scope = writer.scope('top', node);
		const site = writer.site(0, scope, false);
		const name = `${scope.shadow.name}`;
		scope.declareVars(node);
		scope.declareLexical(node.body);
		for (const word of isModule ? [] : wrapperNames.filter(candidate => !scope.info.bindings.some(binding => binding.name === candidate && binding.readyAt !== undefined))) {
			scope.declare(word, word);
		}

		this.#hoisted = new Set(isModule ? node.body.map(statement => ('declaration' in statement ? statement.declaration : undefined) ?? statement) : []);
		const start = firstAfterDirectives(node.body, node.body.at(-1)?.end ?? 0);
		writer.probe(start, () => `;var ${name};${temporariesOf(scope)}function tdbg$top() { return ${name} ??= ${recordOf(scope, site, 'void 0', 'void 0')}; }${call('enter')}tdbg$top());`);
		this.#statements.list(node.body, {
			scope, site, held: 0, inLoop: false, isBare: false, fields: new Set(),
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
		for (const {name} of [...params.flatMap(pattern => namesIn(pattern)), ...(node.type === 'FunctionExpression' && id ? [id] : [])]) {
			outer.unshadowed.add(name);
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
		const prelude = (): string => `${temporariesOf(scope)}const ${name} = ${openingOf(scope, site, parent, receiver)};`;
		const inner = {
			...context, scope, site, held: 0, inLoop: false, isBare: false,
		};
		scope.isFlat = this.#isFlat(node);
		scope.declareParameters(params);
		if (body.type === 'BlockStatement') {
			scope.declareVars(body);
			scope.declareLexical(body.body);
			writer.probe(firstAfterDirectives(body.body, body.end - 1), () => `;${prelude()}`);
			this.#statements.list(body.body, inner);
			const brace = writer.site(body.end - 1, scope);
			const moment = writer.momentStatement(brace, scope);
			writer.probe(body.end - 1, scope.isFlat && moment ? `;${call('end')}${brace}, ${name});` : `;${moment}${scope.call('exit')}${name});`);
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

	#isFlat(node: FunctionNode): boolean {
		const {body, params} = node;
		const isSmall = params.flatMap(pattern => namesIn(pattern)).length <= mostFlatParameters && (this.writer.survey.variables.get(node as AnyNode) ?? 0) <= mostFlatVariables;
		const isPlain = !node.async && !node.generator && !this.writer.hasFunction(node as AnyNode) && !this.#derivedConstructors.has(node as AnyNode);
		return isSmall && isPlain && !(body.type === 'BlockStatement' && startsInLoop(body.body));
	}

	#class({superClass, body: {body: members}}: Class, outer: Context): void {
		const privates = members.flatMap(member => 'key' in member && member.key.type === 'PrivateIdentifier' ? [{name: member.key.name, isField: member.type === 'PropertyDefinition'}] : []);
		const fields = new Set([...[...outer.fields].filter(name => !privates.some(member => member.name === name)), ...privates.filter(({isField}) => isField).map(({name}) => name)]);
		const context = {...outer, fields};
		const wasInInitializer = this.#inInitializer;
		for (const part of [superClass, ...members.map(member => 'computed' in member && member.computed ? member.key : undefined)]) {
			if (part) {
				this.#visit(part, outer);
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
export function instrument(code: string, {isModule, counts, tellsValues = false}: InstrumentOptions, lineOf: (offset: number) => number): Instrumented {
	const tree = parse(code, {
		ecmaVersion: 'latest', sourceType: isModule ? 'module' : 'script', allowReturnOutsideFunction: !isModule, preserveParens: true,
	});
	const writer = new Writer(code, counts, surveyOf(tree), lineOf);
	writer.tellsValues = tellsValues;
	if (tree.body.length > 0) {
		new Instrumenter(writer).program(tree, isModule);
	}

	const {additions, sites, scopes, places} = writer;
	return {
		code: additions.apply(code),
		additions,
		tables: {sites, scopes: scopes.map(({info}) => info), places},
		scopeAt(offset) {
			const {id, shadow} = scopes.findLast(({extent}) => extent.start <= offset && offset <= extent.end) ?? scopes[0]!;
			return {scope: id, record: shadow.name};
		},
	};
}
