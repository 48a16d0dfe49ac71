// Instruments statements: a probe before each place where a live step would stop, and a log of each declaration.
import type {
	AnyNode, BlockStatement, ForInStatement, ForOfStatement, ForStatement, Pattern, VariableDeclaration,
} from 'acorn';
import type {RecursiveVisitors} from 'acorn-walk';
import {namesIn} from '../sources/acorn-nodes.js';
import {call, type Scope} from './scopes.js';
import type {Context, Visit, Writer} from './writer.js';

/** The variable that tells a `finally` block that its function has returned. */
export const returned = 'tdbg$returned';

const namesOf = (pattern: AnyNode): string[] => namesIn(pattern as Pattern).map(({name}) => name);

/** The statement that does the work, under any labels and `export`. */
function coreOf(node: AnyNode): AnyNode {
	const inner = node.type === 'LabeledStatement' ? node.body : ('declaration' in node ? node.declaration : undefined);
	return inner ? coreOf(inner) : node;
}

/** Whether V8 has a place to stop at its start. */
function isStop(node: AnyNode): boolean {
	const core = coreOf(node);
	return core.type === 'VariableDeclaration'
		? core.kind !== 'var' || core.declarations.some(({init}) => init)
		: !/^(?:Import|Export|Function|Class|Empty|Block|Try|DoWhile|Arrow)/v.test(core.type);
}

/** Whether the first moment of some statements is in a loop, and so may come again. */
export function startsInLoop(statements: AnyNode[]): boolean {
	for (const node of statements.filter(statement => !('directive' in statement))) {
		const core = coreOf(node);
		const inner = core.type === 'TryStatement' ? core.block : core;
		if (isStop(node) || /^(?:DoWhile|Class)/v.test(core.type) || inner.type === 'BlockStatement') {
			return inner.type === 'BlockStatement' ? !inner.body.some(statement => isStop(statement)) || startsInLoop(inner.body) : !isStop(node);
		}
	}

	return false;
}

export function turnRecord({shadow}: Scope, parent: Scope): string {
	return `[0, ${parent.shadow.name}, 0, 0, 0, 0, ${shadow.slots.join(', ')}]`;
}

export class Statements {
	constructor(private readonly writer: Writer, private readonly visit: Visit) {}

	get visitors(): RecursiveVisitors<Context> {
		const {writer, visit} = this;
		return {
			BlockStatement: (node, context) => {
				this.#block(node, context);
			},
			IfStatement: ({test, consequent, alternate}, context) => {
				visit(test, context);
				for (const branch of alternate ? [consequent, alternate] : [consequent]) {
					this.#body(branch, context);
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
				this.#counting(node, context);
			},
			ForInStatement: (node, context) => {
				this.#iterating(node, context);
			},
			ForOfStatement: (node, context) => {
				this.#iterating(node, context);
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
			ReturnStatement: ({start, argument}, context) => {
				const {shadow: {name}, hasFinally} = context.scope.frame;
				const closer = `${hasFinally ? `, ${returned} = 1` : ''})`;
				if (argument) {
					this.#around(argument, `${context.scope.call('exit')}${name}, (`, context, `)${closer}`);
				} else {
					// A line that starts with a bracket must not become its arguments.
					writer.additions.add(start + 'return'.length, 'closer', ` ${context.scope.call('exit')}${name}, void 0${closer}${writer.code[start + 'return'.length] === ';' ? '' : ';'}`);
				}
			},
			ThrowStatement: ({argument}, context) => {
				this.#around(argument, `${call('raise')}(`, context, '))');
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

	#around(node: AnyNode, opener: string, context: Context, closer: string): void {
		this.writer.wrap(node, opener, () => {
			this.visit(node, context);
		}, closer);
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
		if (writer.tellsValues && node.type === 'ExpressionStatement') {
			this.#around(node.expression, `${tell}(`, {...context, site, held: 0}, '))');
		} else {
			this.visit(node, {...context, site, held: 0});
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
		if (/^(?:Expression|Throw|Return)Statement|^VariableDeclaration/v.test(type) && this.writer.code[end - 1] !== ';' && !/^return$/v.test(this.writer.code.slice(end - 6, end))) {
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
		const scope = declares ? writer.scope(context.inLoop && writer.hasFunction(node) ? 'turn' : 'block', node, context.scope) : context.scope;
		for (const name of caught) {
			scope.declare(name);
		}

		const functions = declares ? scope.declareLexical(node.body) : [];
		const sets = writer.sets([...caught, ...(scope.info.kind === 'block' ? functions : [])], scope).map(text => `${text};`).join('');
		if (scope !== context.scope && (scope.info.kind === 'turn' || sets)) {
			writer.probe(node.start + 1, () => `${scope.info.kind === 'turn' ? `const ${scope.shadow.name} = ${turnRecord(scope, context.scope)};` : ''}${sets}`);
		}

		this.list(node.body, {...context, scope});
	}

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

	#counting(node: ForStatement, context: Context): void {
		const {writer} = this;
		const {init, test, update, body} = node;
		const head = init?.type === 'VariableDeclaration' && init.kind !== 'var' ? init : undefined;
		// Each turn has its own copy of a `let` in the head, and so of a record that is declared there too.
		const hasTurns = head?.kind === 'let' && update && writer.hasFunction(node);
		const scope = head ? writer.scope(hasTurns ? 'turn' : 'block', node, context.scope) : context.scope;
		const inner = {...context, scope, inLoop: true};
		scope.declareLexical(head ? [head] : []);
		if (hasTurns) {
			writer.probe(head.declarations[0]!.start, () => `${scope.shadow.name} = ${turnRecord(scope, context.scope)}, `);
		}

		if (init) {
			this.visit(init, inner);
		}

		this.#inHead(test ?? undefined, inner);
		this.#inHead(update ?? undefined, inner, hasTurns ? `${scope.shadow.name} = ${call('copy')}${scope.shadow.name}), ` : '');
		this.#body(body, inner);
	}

	#iterating(node: ForInStatement | ForOfStatement, context: Context): void {
		const {writer} = this;
		const {left, right, body} = node;
		const outer = context.scope;
		const pattern = left.type === 'VariableDeclaration' ? left.declarations[0]!.id : left;
		const isLexical = left.type === 'VariableDeclaration' && left.kind !== 'var';
		const scope = isLexical ? writer.scope(writer.hasFunction(body) ? 'turn' : 'block', body, outer) : outer;
		const site = writer.site(left.start, outer);
		const suspend = 'await' in node && node.await ? `${call('suspend')}${outer.frame.shadow.name}, ${site}` : '';
		for (const name of isLexical ? namesOf(pattern) : []) {
			scope.declare(name);
		}

		this.visit(pattern, {...context, isBare: true});
		if (suspend) {
			this.#around(right, `${suspend}, `, context, ')');
		} else {
			this.visit(right, context);
		}

		const record = (): string => scope !== outer && scope.info.kind === 'turn' ? `const ${scope.shadow.name} = ${turnRecord(scope, outer)};` : '';
		const sets = writer.sets(namesOf(pattern), scope).map(text => `${text};`).join('');
		// The iterator is called by the loop's head, not by the last statement of its body.
		const backToHead = suspend || `${call('resume')}${site}, ${outer.shadow.name}, 0`;
		this.#body(body, {...context, scope, inLoop: true}, () => `${writer.moment(site, outer)};${record()}${sets}`, `${backToHead});`);
	}
}
