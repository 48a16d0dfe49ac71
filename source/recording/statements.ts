// Instruments statements: a probe before each place where a live step would stop, and a log of each declaration.
import type {
	AnyNode, BlockStatement, ForInStatement, ForOfStatement, ForStatement, ReturnStatement, VariableDeclaration,
} from 'acorn';
import type {RecursiveVisitors} from 'acorn-walk';
import {namesOf} from './nodes.js';
import {call, type Scope} from './scopes.js';
import {coreOf, isStop} from './statement-kinds.js';
import type {Wrapper} from './wrapper.js';
import type {Context, Visit, Writer} from './writer.js';

/** The variable that tells a `finally` block that its function has returned. */
export const returned = 'tdbg$returned';

/** The code that gives a turn of a loop its own record. */
function turnAssignment({shadow}: Scope, parent: Scope): string {
	return `${shadow.name} = [0, ${parent.shadow.name}, 0, 0, 0, 0, ${shadow.slots.join(', ')}]`;
}

export class Statements {
	private readonly writer: Writer;
	private readonly visit: Visit;

	constructor(private readonly wrapper: Wrapper) {
		this.writer = wrapper.writer;
		this.visit = wrapper.visit;
	}

	get visitors(): RecursiveVisitors<Context> {
		const {writer, visit} = this;
		return {
			BlockStatement: (node, context) => {
				this.#block(node, context);
			},
			IfStatement: ({test, consequent, alternate}, context) => {
				visit(test, context);
				this.#body(consequent, context);
				if (alternate) {
					this.#body(alternate, context);
				}
			},
			WhileStatement: ({test, body}, context) => {
				this.#inHead(test, context);
				this.#body(body, {...context, inLoop: true});
			},
			DoWhileStatement: ({test, body}, context) => {
				this.#body(body, {...context, inLoop: true});
				this.#inHead(test, context);
			},
			ForStatement: (node, context) => {
				this.#countingLoop(node, context);
			},
			ForInStatement: (node, context) => {
				this.#itemLoop(node, context);
			},
			ForOfStatement: (node, context) => {
				this.#itemLoop(node, context);
			},
			SwitchStatement: (node, context) => {
				const scope = writer.scope('block', node, context.scope);
				visit(node.discriminant, context);
				scope.declareLexical(node.cases.flatMap(({consequent}) => consequent));
				for (const {test, consequent} of node.cases) {
					if (test) {
						visit(test, {...context, scope});
					}

					this.list(consequent, {...context, scope});
				}
			},
			TryStatement: ({block, handler, finalizer}, context) => {
				const {frame} = context.scope;
				frame.hasFinally ||= Boolean(finalizer);
				this.#block(block, context);
				if (handler) {
					if (handler.param) {
						visit(handler.param, {...context, isBare: true});
					}

					this.#block(handler.body, context, handler.param ? namesOf(handler.param) : []);
				}

				if (finalizer) {
					this.#block(finalizer, context);
					writer.probe(finalizer.end - 1, `;${returned} && ${call('leave')}${frame.shadow.name});`);
				}
			},
			ReturnStatement: (node, context) => {
				this.#return(node, context);
			},
			ThrowStatement: ({argument}, context) => {
				this.wrapper.around(argument, `${call('raise')}(`, context, '))');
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

	#return({start, argument}: ReturnStatement, context: Context): void {
		const {shadow, hasFinally, isAsyncGenerator} = context.scope.frame;
		const opener = `${context.scope.call('exit')}${shadow.name}, `;
		const closer = hasFinally ? `, ${returned} = 1)` : ')';
		if (argument) {
			this.wrapper.around(argument, `${opener}(`, context, `)${closer}`);
			return;
		}

		// An async generator awaits whatever it returns, so a value would cost a bare `return` one more tick.
		if (isAsyncGenerator) {
			this.writer.probe(start, `${opener}void 0${closer};`);
			return;
		}

		// A next line that starts with a bracket must not become the probe's arguments.
		const end = start + 'return'.length;
		const semicolon = this.writer.code[end] === ';' ? '' : ';';
		this.writer.additions.add(end, 'closer', ` ${opener}void 0${closer}${semicolon}`);
	}

	#statement(node: AnyNode, context: Context): void {
		const {writer} = this;
		const {scope} = context;
		const core = coreOf(node);
		const site = isStop(node) ? writer.site(core.start, scope) : context.site;
		if (isStop(node)) {
			writer.probe(node.start, `;${writer.momentStatement(site, scope)}`);
		}

		const tell = `${call('tell')}${site}, ${scope.shadow.name}, `;
		const inner = {...context, site, temporariesInUse: 0};
		if (writer.tellsValues && node.type === 'ExpressionStatement') {
			this.wrapper.around(node.expression, `${tell}(`, inner, '))');
		} else {
			this.visit(node, inner);
		}

		this.#endWithSemicolon(core);
		if (writer.tellsValues && core.type === 'VariableDeclaration' && isStop(node)) {
			const names = core.declarations.flatMap(({id}) => namesOf(id));
			writer.probe(node.end, `;${tell}${names.length === 1 ? names[0] : `{${names.join(', ')}}`});`);
		} else if (core.type === 'ClassDeclaration' && core.id) {
			writer.probe(node.end, `;${writer.sets([core.id.name], scope).join(', ')};`);
		} else if (core.type === 'ForOfStatement' || core.type === 'ForInStatement') {
			// The last look for another turn.
			writer.probe(node.end, `;${writer.moment(writer.site(core.left.start, scope), scope)};`);
		}
	}

	/** What has been added to its end must not join up with the next line. */
	#endWithSemicolon({type, end}: AnyNode): void {
		const {code} = this.writer;
		const takesSemicolon = /^(?:Expression|Throw|Return)Statement|^VariableDeclaration/v.test(type);
		// A bare `return` has been given one already.
		if (takesSemicolon && code[end - 1] !== ';' && !code.endsWith('return', end)) {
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
			this.writer.probe(node.end, `${last && ';'}${last}}`);
		}
	}

	/** A closure must see the variables of its own turn of a loop, so such a block gets a record for each. */
	#block(node: BlockStatement, context: Context, caught: string[] = []): void {
		const {writer} = this;
		const declares = caught.length > 0 || node.body.some(({type}) => type.endsWith('Declaration'));
		const kind = context.inLoop && writer.hasFunction(node) ? 'turn' : 'block';
		const scope = declares ? writer.scope(kind, node, context.scope) : context.scope;
		for (const name of caught) {
			scope.declare(name);
		}

		const functions = declares ? scope.declareLexical(node.body) : [];
		// A turn's record is made with the values of its functions in it.
		const logged = kind === 'turn' ? caught : [...caught, ...functions];
		const sets = writer.sets(logged, scope).map(text => `${text};`).join('');
		if (declares && kind === 'turn') {
			writer.probe(node.start + 1, () => `const ${turnAssignment(scope, context.scope)};${sets}`);
		} else if (sets) {
			writer.probe(node.start + 1, sets);
		}

		this.list(node.body, {...context, scope});
	}

	/** Keeps a moment at a part of a loop's head. `first` is code to run before that. */
	#inHead(node: AnyNode | undefined, context: Context, first = ''): void {
		if (node && node.type !== 'Literal') {
			const site = this.writer.site(node.start, context.scope);
			this.writer.probe(node.start, `${first}${this.writer.moment(site, context.scope)}, `);
			this.visit(node, {...context, site});
		}
	}

	#declaration({kind, declarations}: VariableDeclaration, context: Context): void {
		for (const {id, init, end} of declarations) {
			this.visit(id, context);
			if (init) {
				this.visit(init, context);
			}

			const sets = init ?? kind !== 'var' ? this.writer.sets(namesOf(id), context.scope) : [];
			if (sets.length > 0 && !kind.endsWith('using')) {
				// An empty pattern declares nothing, and lets code run between two declarations.
				this.writer.probe(end, `, {} = (${sets.join(', ')}, 0)`);
			}
		}
	}

	#countingLoop(node: ForStatement, context: Context): void {
		const {writer} = this;
		const {init, test, update, body} = node;
		const head = init?.type === 'VariableDeclaration' && init.kind !== 'var' ? init : undefined;
		// Each turn has its own copy of a `let` in the head, and so of a record that is declared there too.
		const hasTurns = head?.kind === 'let' && update && writer.hasFunction(node);
		const scope = head ? writer.scope(hasTurns ? 'turn' : 'block', node, context.scope) : context.scope;
		const inner = {...context, scope, inLoop: true};
		scope.declareLexical(head ? [head] : []);
		if (hasTurns) {
			writer.probe(head.declarations[0]!.start, () => `${turnAssignment(scope, context.scope)}, `);
		}

		if (init) {
			this.visit(init, inner);
		}

		this.#inHead(test ?? undefined, inner);
		const copyRecord = hasTurns ? `${scope.shadow.name} = ${call('copy')}${scope.shadow.name}), ` : '';
		this.#inHead(update ?? undefined, inner, copyRecord);
		this.#body(body, inner);
	}

	#itemLoop(node: ForInStatement | ForOfStatement, context: Context): void {
		const {writer} = this;
		const {left, right, body} = node;
		const outer = context.scope;
		const pattern = left.type === 'VariableDeclaration' ? left.declarations[0]!.id : left;
		const isLexical = left.type === 'VariableDeclaration' && left.kind !== 'var';
		const kind = writer.hasFunction(body) ? 'turn' : 'block';
		const scope = isLexical ? writer.scope(kind, body, outer) : outer;
		const site = writer.site(left.start, outer);
		const suspend = 'await' in node && node.await ? `${call('suspend')}${outer.frame.shadow.name}, ${site}` : '';
		if (isLexical) {
			for (const name of namesOf(pattern)) {
				scope.declare(name);
			}
		}

		// The defaults in a declaration run in a scope that has no record yet.
		this.visit(pattern, {...context, isBare: left.type === 'VariableDeclaration'}, 'Pattern');
		if (suspend) {
			this.wrapper.around(right, `${suspend}, `, context, ')');
		} else {
			this.visit(right, context);
		}

		const record = (): string => isLexical && kind === 'turn' ? `const ${turnAssignment(scope, outer)};` : '';
		const sets = writer.sets(namesOf(pattern), scope).map(text => `${text};`).join('');
		// The iterator is called by the loop's head, not by the last statement of its body.
		const backToHead = suspend || `${call('resume')}${site}, ${outer.shadow.name}, 0`;
		const turnStart = (): string => `${writer.moment(site, outer)};${record()}${sets}`;
		this.#body(body, {...context, scope, inLoop: true}, turnStart, `${backToHead});`);
	}
}
