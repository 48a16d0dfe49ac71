// Instruments statements: a probe before each place where a live step would stop, and a log of each declaration.
import type {
	AnyNode, BlockStatement, SwitchStatement, VariableDeclaration,
} from 'acorn';
import type {RecursiveVisitors} from 'acorn-walk';
import {Exits} from './exits.js';
import {Loops} from './loops.js';
import {namesOf} from './nodes.js';
import {asStatements, call} from './probe-text.js';
import {coreOf, isStop} from './statement-kinds.js';
import type {Wrapper} from './wrapper.js';
import type {Context, Visit, Writer} from './writer.js';

export class Statements {
	private readonly writer: Writer;
	private readonly visit: Visit;

	constructor(private readonly wrapper: Wrapper) {
		this.writer = wrapper.writer;
		this.visit = wrapper.visit;
	}

	get visitors(): RecursiveVisitors<Context> {
		const loops = new Loops(this.wrapper, (node, context, first, last) => {
			this.#body(node, context, first, last);
		});
		const exits = new Exits(this.wrapper, (node, context, caught) => {
			this.#block(node, context, caught);
		});
		return {
			...loops.visitors,
			...exits.visitors,
			BlockStatement: (node, context) => {
				this.#block(node, context);
			},
			IfStatement: ({test, consequent, alternate}, context) => {
				this.visit(test, context);
				this.#body(consequent, context);
				if (alternate) {
					this.#body(alternate, context);
				}
			},
			SwitchStatement: (node, context) => {
				this.#switch(node, context);
			},
			VariableDeclaration: (node, context) => {
				this.#declaration(node, context);
			},
			WithStatement() {
				throw new Error('it has a "with" statement');
			},
		};
	}

	list(statements: AnyNode[], context: Context): void {
		for (const node of statements.filter(statement => !('directive' in statement))) {
			this.#statement(node, context);
		}
	}

	#switch(node: SwitchStatement, context: Context): void {
		const scope = this.writer.scope('block', node, context.scope);
		this.visit(node.discriminant, context);
		// There is no place for a probe that runs as this scope begins.
		for (const name of scope.declareLexical(node.cases.flatMap(({consequent}) => consequent))) {
			scope.resolve(name)!.binding.isUnsure = true;
		}

		for (const {test, consequent} of node.cases) {
			if (test) {
				this.visit(test, {...context, scope});
			}

			this.list(consequent, {...context, scope});
		}
	}

	#statement(node: AnyNode, context: Context): void {
		const {writer} = this;
		const {scope} = context;
		const core = coreOf(node);
		const site = isStop(node) ? writer.momentSite(core.start, scope) : 0;
		if (site) {
			writer.probe(node.start, () => `;${writer.momentStatement(site, scope)}`);
		}

		const inner = {...context, site: site || context.site, temporariesInUse: 0};
		if (writer.tellsValues && node.type === 'ExpressionStatement') {
			this.wrapper.asArgument(node.expression, `${call('tell')}${site}, `, inner, ')');
		} else {
			this.visit(node, inner);
		}

		this.#endWithSemicolon(core);
		this.#afterStatement(node, site, context);
	}

	/** Adds the probe that follows some kinds of statement. `site` is that of the statement's moment, or 0. */
	#afterStatement(node: AnyNode, site: number, context: Context): void {
		const {writer} = this;
		const {scope} = context;
		const core = coreOf(node);
		if (writer.tellsValues && core.type === 'VariableDeclaration' && site) {
			const names = core.declarations.flatMap(({id}) => namesOf(id));
			const value = names.length === 1 ? names[0] : `{${names.join(', ')}}`;
			writer.probe(node.end, `;${call('tell')}${site}, ${value});`);
		} else if (core.type === 'ClassDeclaration' && core.id) {
			const writes = writer.sets([core.id.name], core.start, context, {declaresClass: true});
			writer.probe(node.end, `;${writes.join(', ')};`);
		} else if (core.type === 'ForOfStatement' || core.type === 'ForInStatement') {
			// The last look for another turn.
			writer.probe(node.end, `;${writer.moment(writer.momentSite(core.left.start, scope), scope)};`);
		}
	}

	/** What has been added to its end must not join up with the next line. */
	#endWithSemicolon(node: AnyNode): void {
		const {type, end} = node;
		const takesSemicolon = /^(?:Expression|Throw|Return)Statement|^VariableDeclaration/v.test(type);
		// A bare `return` has been given one already.
		const isBareReturn = type === 'ReturnStatement' && !node.argument;
		if (takesSemicolon && this.writer.code[end - 1] !== ';' && !isBareReturn) {
			this.writer.additions.add(end, 'closer', ';');
		}
	}

	/** `first` and `last` are statements to run around those of the body. */
	#body(node: AnyNode, context: Context, first?: () => string, last = ''): void {
		if ((node.type === 'BlockStatement' && !first) || node.type === 'FunctionDeclaration') {
			this.visit(node, context);
		} else {
			this.writer.probe(node.start, () => `{${first?.() ?? ''}`);
			this.#statement(node, context);
			this.writer.probe(node.end, last ? `;${last}}` : '}');
		}
	}

	/** A closure must see the variables of its own turn of a loop, so such a block gets a record for each. */
	#block(node: BlockStatement, outer: Context, caught: string[] = []): void {
		const {writer} = this;
		const declares = caught.length > 0 || node.body.some(({type}) => type.endsWith('Declaration'));
		if (!declares) {
			this.list(node.body, outer);
			return;
		}

		const isTurn = outer.inLoop && writer.hasRoutine(node);
		const context = {...outer, scope: writer.scope(isTurn ? 'turn' : 'block', node, outer.scope)};
		for (const name of caught) {
			context.scope.declare(name);
		}

		const functions = context.scope.declareLexical(node.body);
		const record = isTurn ? writer.turnRecord(node.start, context) : undefined;
		const sets = asStatements(writer.sets([...caught, ...functions], node.start, context));
		if (record !== undefined || sets) {
			writer.probe(node.start + 1, () => `;${record ? `const ${record()};` : ''}${sets}`);
		}

		this.list(node.body, context);
	}

	#declaration({kind: declarationKind, declarations}: VariableDeclaration, context: Context): void {
		for (const {id, init, start, end} of declarations) {
			this.visit(id, context, 'Pattern');
			if (init) {
				this.visit(init, context);
			}

			const isWritten = Boolean(init) || declarationKind !== 'var';
			const sets = isWritten ? this.writer.sets(namesOf(id), start, context) : [];
			if (sets.length === 0) {
				continue;
			}

			if (declarationKind.endsWith('using')) {
				// Such a declaration takes no pattern, but may have a variable with nothing to dispose of.
				this.writer.probe(end, `, tdbg$using${start} = ${call('second')}${sets[0]})`);
			} else {
				// An empty pattern declares nothing, and lets code run between two declarations.
				this.writer.probe(end, `, {} = (${sets.join(', ')}, 0)`);
			}
		}
	}
}
