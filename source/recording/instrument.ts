// Adds the recorder's probes to a file of JavaScript.
import {
	parse, type AnyNode, type Options, type Program,
} from 'acorn';
import {make, type RecursiveVisitors} from 'acorn-walk';
import type {Tables} from '../agent/protocol-sites.js';
import type {Additions} from './additions.js';
import {Classes} from './classes.js';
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

type Visitors = Record<string, (node: AnyNode, context: Context, visit: unknown) => void>;

/** Joins the parts that instrument each kind of node. Gives the one that begins a file. */
function assemble(writer: Writer): Routines {
	const visit = (node: AnyNode, context: Context, as?: string): void => {
		visitors[as ?? node.type]!(node, context, visit);
	};

	const wrapper = new Wrapper(writer, visit);
	const expressions = new Expressions(wrapper);
	const statements = new Statements(wrapper);
	const routines = new Routines(wrapper, statements);
	const classes = new Classes(wrapper, routines);
	const others: RecursiveVisitors<Context> = {
		Function(node, context) {
			routines.function(node, context);
		},
		Class(node, context) {
			classes.instrument(node, context);
		},
		Pattern(node, context) {
			if (!expressions.target(unbracketed(node), context)) {
				visit(node, context, node.type === 'Identifier' ? 'VariablePattern' : undefined);
			}
		},
	};
	const visitors = make({...statements.visitors, ...expressions.visitors, ...others}) as Visitors;
	return routines;
}

/** Once all the code has been seen, says which variables are never assigned, and which others are exported. */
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
	const routines = assemble(writer);
	writer.tellsValues = tellsValues;
	if (tree.body.length > 0) {
		routines.program(tree, isModule, parameters);
	}

	finishBindings(writer);
	const {additions, sites, scopes} = writer;
	const drafts = additions.takeDrafts();
	keepNames(drafts, writer.survey.nameSpans);
	const extents = scopes.map(({id, extent: {start, end}}) => ({id, start, end}));
	const gaps = routines.leftAlone.map(({start, end}) => ({start, end}));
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
