// Adds the recorder's probes to a file of JavaScript.
import {
	parse, type AnyNode, type Class, type Function as FunctionNode, type Options, type Program,
} from 'acorn';
import {findNodeAt, make, type RecursiveVisitors} from 'acorn-walk';
import type {Tables} from '../agent/protocol-sites.js';
import type {Additions} from './additions.js';
import {Expressions} from './expressions.js';
import {keepNames} from './name-keeper.js';
import {unbracketed} from './nodes.js';
import {Routines} from './routines.js';
import {Statements} from './statements.js';
import {Survey} from './survey.js';
import {Wrapper} from './wrapper.js';
import {Writer, type Context, type Counts} from './writer.js';

export type InstrumentOptions = {
	isModule: boolean;
	counts: Counts;
	tellsValues?: boolean;
	/** The names that the top level gets from its wrapper, if they are not those of Node's CommonJS. */
	parameters?: string[];
};

export type Instrumented = {
	code: string;
	additions: Additions;
	tables: Tables;
	/** The number of the innermost scope at an offset. Nothing in a function that was left as it is. */
	scopeAt: (offset: number) => number | undefined;
	/** Parses the plain code again. */
	tree: () => Program;
};

const commonJsParameters = ['exports', 'require', 'module', '__filename', '__dirname'];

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

/** Joins the parts that instrument each kind of node, and deals with classes. */
class Instrumenter {
	readonly routines: Routines;
	/** The functions of a library, a bundler or a compiler. */
	readonly leftAlone: AnyNode[] = [];
	readonly #visitors: Record<string, (node: AnyNode, context: Context, visit: unknown) => void>;

	constructor(private readonly writer: Writer) {
		const wrapper = new Wrapper(writer, this.#visit);
		const expressions = new Expressions(wrapper);
		const statements = new Statements(wrapper);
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
		this.routines = new Routines(wrapper, statements);
		this.#visitors = make({...statements.visitors, ...expressions.visitors, ...own}) as never;
	}

	readonly #visit = (node: AnyNode, context: Context, as?: string): void => {
		this.#visitors[as ?? node.type]!(node, context, this.#visit);
	};

	/** Whether any of it is in the user's source. */
	#isOwn(node: AnyNode): boolean {
		const {lineOf} = this.writer;
		return lineOf(node.start) > 0 || findNodeAt(node, undefined, undefined, (_, {start}) => lineOf(start) > 0) !== undefined;
	}

	#function(node: FunctionNode, context: Context, lacksReceiver = false, name?: string): void {
		if (this.#isOwn(node as AnyNode)) {
			this.routines.function(node, context, lacksReceiver, name);
			return;
		}

		// What it writes of the variables around it goes unseen.
		this.leftAlone.push(node as AnyNode);
		for (const written of this.writer.survey.factsOf(node as AnyNode).assignedOutside) {
			const resolved = context.scope.resolve(written);
			if (resolved) {
				resolved.binding.isUnsure = true;
			}
		}
	}

	#class(node: Class, outer: Context): void {
		const {superClass, body, id} = node;
		const context = {...outer, fields: fieldsOf(node, outer.fields)};
		const name = id?.name ?? this.writer.survey.functionNames.get(node as AnyNode);
		const isOwn = this.#isOwn(node as AnyNode);
		if (superClass) {
			this.#visit(superClass, outer);
		}

		// The recorder knows the user's classes by the marks in their text.
		if (isOwn) {
			this.writer.probe(body.start + 1, '');
		}

		for (const member of body.body) {
			if ('computed' in member && member.computed) {
				this.#visit(member.key, context);
			}

			if (member.type === 'MethodDefinition') {
				const isConstructor = member.kind === 'constructor';
				this.#function(member.value, context, isConstructor && Boolean(superClass), isConstructor ? name : undefined);
			} else if (isOwn && member.type === 'StaticBlock') {
				this.routines.staticBlock(member, context);
			} else if (isOwn && member.type === 'PropertyDefinition') {
				this.routines.field(member, context);
			}
		}
	}
}

/** Now that all the code has been seen, says which variables are never assigned, and which of the others are exported. */
function finishBindings({scopes, survey}: Writer): void {
	for (const {info} of scopes) {
		for (const binding of info.bindings.filter(({name}) => survey.assigned.has(name))) {
			binding.isFixed = undefined;
			binding.exported = info.kind === 'top' ? survey.exported.get(binding.name) : undefined;
		}
	}
}

/** Throws if the code cannot be instrumented. `lineOf` gives the line in the source for an offset, or 0. */
export function instrument(code: string, options: InstrumentOptions, lineOf: (offset: number) => number): Instrumented {
	const {isModule, counts, tellsValues = false, parameters = isModule ? [] : commonJsParameters} = options;
	const syntax: Options = {
		ecmaVersion: 'latest',
		sourceType: isModule ? 'module' : 'script',
		allowReturnOutsideFunction: !isModule,
		preserveParens: true,
	};
	const tree = parse(code, syntax);
	const writer = new Writer(code, counts, new Survey(tree), lineOf);
	const {routines, leftAlone} = new Instrumenter(writer);
	writer.tellsValues = tellsValues;
	if (tree.body.length > 0) {
		routines.program(tree, isModule, parameters);
	}

	finishBindings(writer);
	const {additions, sites, scopes} = writer;
	const drafts = additions.takeDrafts();
	keepNames(drafts, writer.survey.nameSpans);
	const extents = scopes.map(({id, extent: {start, end}}) => ({id, start, end}));
	const gaps = leftAlone.map(({start, end}) => ({start, end}));
	return {
		code: additions.apply(code, drafts),
		additions,
		tables: {sites, scopes: scopes.map(({info}) => info)},
		scopeAt(offset) {
			if (gaps.some(({start, end}) => start < offset && offset < end)) {
				return undefined;
			}

			return (extents.findLast(({start, end}) => start <= offset && offset <= end) ?? extents[0])?.id;
		},
		tree: () => parse(code, syntax),
	};
}
