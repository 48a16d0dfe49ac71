// Instruments loops: a moment at each part of a head, and a record for each turn whose variables a closure may keep.
import type {
	AnyNode, ForInStatement, ForOfStatement, ForStatement,
} from 'acorn';
import type {RecursiveVisitors} from 'acorn-walk';
import {kind} from '../agent/protocol-sites.js';
import {namesOf} from './nodes.js';
import {call, ownRecordName} from './probe-text.js';
import type {Wrapper} from './wrapper.js';
import type {Context, Writer} from './writer.js';

/** Instruments a loop's body. `first` and `last` are statements to run around its own. */
type VisitBody = (node: AnyNode, context: Context, first?: () => string, last?: string) => void;

export class Loops {
	private readonly writer: Writer;

	constructor(private readonly wrapper: Wrapper, private readonly visitBody: VisitBody) {
		this.writer = wrapper.writer;
	}

	get visitors(): RecursiveVisitors<Context> {
		const jump = (node: AnyNode, context: Context): void => {
			// If the jump is an inner loop's after all, the next statement says that the call has gone on.
			if (context.isInAwaitLoop) {
				this.writer.probe(node.start, `;${this.#suspending(node.start, context)});`);
			}
		};

		return {
			WhileStatement: ({test, body}, context) => {
				this.#inHead(test, context);
				this.visitBody(body, {...context, inLoop: true});
			},
			DoWhileStatement: ({test, body}, context) => {
				this.visitBody(body, {...context, inLoop: true});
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
			BreakStatement: jump,
			ContinueStatement: jump,
		};
	}

	/** The start of the call that logs a suspension. */
	#suspending(at: number, context: Context): string {
		return `${call('suspend')}${this.writer.head(kind.suspension, at, context)}, ${ownRecordName}`;
	}

	/** Keeps a moment at a part of a loop's head. `first` is code to run before that. */
	#inHead(node: AnyNode | undefined, context: Context, first = ''): void {
		if (node && node.type !== 'Literal') {
			const site = this.writer.momentSite(node.start, context.scope);
			this.writer.probe(node.start, `${first}${this.writer.moment(site, context.scope)}, `);
			this.wrapper.visit(node, {...context, site});
		}
	}

	#countingLoop(node: ForStatement, context: Context): void {
		const {writer} = this;
		const {init, test, update, body} = node;
		const head = init?.type === 'VariableDeclaration' && init.kind !== 'var' ? init : undefined;
		// Each turn has its own copy of a `let` in the head, and so of a record that is declared there too.
		const hasRecord = head !== undefined && !head.kind.endsWith('using') && writer.hasRoutine(node);
		const scope = head ? writer.scope(hasRecord ? 'turn' : 'block', node, context.scope) : context.scope;
		const inner = {...context, scope, inLoop: true};
		scope.declareLexical(head ? [head] : []);
		if (hasRecord) {
			const record = writer.turnRecord(node.start, inner);
			writer.probe(head.declarations[0]!.start, () => `${record()}, `);
		}

		if (init) {
			this.wrapper.visit(init, inner);
		}

		const {name} = scope.shadow;
		const keepCopy = hasRecord && head.kind === 'let'
			&& writer.slotWrite(scope.info.record!, node.start, inner, {isPrologue: true});
		const copyRecord = keepCopy ? `${name} = ${keepCopy}${call('copy')}${name})), ` : '';
		this.#inHead(test ?? undefined, inner, update ? '' : copyRecord);
		this.#inHead(update ?? undefined, inner, copyRecord);
		this.visitBody(body, inner);
	}

	#itemLoop(node: ForInStatement | ForOfStatement, context: Context): void {
		const {writer, wrapper} = this;
		const {left, right, body} = node;
		const outer = context.scope;
		const pattern = left.type === 'VariableDeclaration' ? left.declarations[0]!.id : left;
		const names = namesOf(pattern);
		const isLexical = left.type === 'VariableDeclaration' && left.kind !== 'var';
		const isAwaited = 'await' in node && node.await;
		const site = writer.momentSite(left.start, outer);
		// The defaults in a declaration run before its variables have slots.
		const headScope = isLexical ? writer.scope('block', left, outer) : outer;
		for (const name of isLexical ? names : []) {
			headScope.unshadowed.add(name);
		}

		wrapper.visit(pattern, {...context, scope: headScope}, 'Pattern');
		if (isAwaited) {
			wrapper.iterated(right, `${this.#suspending(left.start, context)}, `, context, true);
		} else {
			wrapper.visit(right, context);
		}

		const hasRecord = isLexical && writer.hasRoutine(node);
		const scope = isLexical ? writer.scope(hasRecord ? 'turn' : 'block', body, outer) : outer;
		const inner = {
			...context, scope, inLoop: true, isInAwaitLoop: isAwaited || context.isInAwaitLoop,
		};
		for (const name of isLexical ? names : []) {
			scope.declare(name);
		}

		const record = hasRecord ? writer.turnRecord(left.start, inner) : undefined;
		const sets = writer.sets(names, left.start, inner).map(text => `${text};`).join('');
		// The iterator is called by the loop's head, not by the last statement of its body.
		const backToHead = isAwaited
			? this.#suspending(left.start, context)
			: call('turn') + writer.head(kind.turn, left.start, context, {first: site});
		const turnStart = (): string => `${writer.moment(site, outer)};${record ? `const ${record()};` : ''}${sets}`;
		this.visitBody(body, inner, turnStart, `${backToHead});`);
	}
}
