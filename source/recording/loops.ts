// Instruments loops: a moment at each part of a head, and a record for each turn whose variables a closure may keep.
import type {
	AnyNode, ForInStatement, ForOfStatement, ForStatement,
} from 'acorn';
import type {RecursiveVisitors} from 'acorn-walk';
import {kind} from '../agent/protocol-sites.js';
import {namesOf} from './nodes.js';
import {asStatements, call} from './probe-text.js';
import type {Wrapper} from './wrapper.js';
import type {Context, Writer} from './writer.js';

/** Instruments a loop's body. `first` and `last` are statements to run around its own. */
type VisitBody = (node: AnyNode, context: Context, first?: () => string, last?: string) => void;

type ItemLoop = ForInStatement | ForOfStatement;

const patternOf = ({left}: ItemLoop): AnyNode => left.type === 'VariableDeclaration' ? left.declarations[0]!.id : left;

/** Whether each turn has variables of its own. */
const isLexical = ({left}: ItemLoop): boolean => left.type === 'VariableDeclaration' && left.kind !== 'var';

const isAwaited = (node: ItemLoop): boolean => node.type === 'ForOfStatement' && node.await;

export class Loops {
	private readonly writer: Writer;

	constructor(private readonly wrapper: Wrapper, private readonly visitBody: VisitBody) {
		this.writer = wrapper.writer;
	}

	get visitors(): RecursiveVisitors<Context> {
		const jump = (node: AnyNode, context: Context): void => {
			// If the jump is an inner loop's after all, the next statement says that the call has gone on.
			if (context.isInAwaitLoop) {
				this.writer.probe(node.start, `;${this.writer.suspension(node.start, context)});`);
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

		const copyRecord = hasRecord && head.kind === 'let' ? this.#recordCopy(node.start, inner) : '';
		this.#inHead(test ?? undefined, inner, update ? '' : copyRecord);
		this.#inHead(update ?? undefined, inner, copyRecord);
		this.visitBody(body, inner);
	}

	/** The code that gives the next turn a copy of this one's record. */
	#recordCopy(at: number, context: Context): string {
		const {shadow: {name}, info} = context.scope;
		const write = this.writer.slotWrite(info.record!, at, context, {isPrologue: true});
		return `${name} = ${write}${call('copy')}${name})), `;
	}

	#itemLoop(node: ItemLoop, context: Context): void {
		const {writer, wrapper} = this;
		const {left, right} = node;
		const pattern = patternOf(node);
		const site = writer.momentSite(left.start, context.scope);
		const scope = isLexical(node) ? writer.slotlessScope(namesOf(pattern), left, context.scope) : context.scope;
		wrapper.visit(pattern, {...context, scope}, 'Pattern');
		if (isAwaited(node)) {
			wrapper.iterated(right, `${writer.suspension(left.start, context)}, `, context, true);
		} else {
			wrapper.visit(right, context);
		}

		this.#itemTurn(node, site, context);
	}

	/** Each turn begins with the moment of the `site` in the head, and logs the loop's variables. */
	#itemTurn(node: ItemLoop, site: number, context: Context): void {
		const {writer} = this;
		const {left: {start}, body} = node;
		const names = namesOf(patternOf(node));
		const hasRecord = isLexical(node) && writer.hasRoutine(node);
		const inner = {...context, inLoop: true, isInAwaitLoop: isAwaited(node) || context.isInAwaitLoop};
		if (isLexical(node)) {
			inner.scope = writer.scope(hasRecord ? 'turn' : 'block', body, context.scope);
			for (const name of names) {
				inner.scope.declare(name);
			}
		}

		const record = hasRecord ? writer.turnRecord(start, inner) : undefined;
		const sets = writer.sets(names, start, inner);
		const turnStart = (): string => {
			const declaration = record ? [`const ${record()}`] : [];
			return asStatements([writer.moment(site, context.scope), ...declaration, ...sets]);
		};

		// The iterator is called by the loop's head, not by the last statement of its body.
		const backToHead = isAwaited(node)
			? writer.suspension(start, context)
			: call('turn') + writer.head(kind.turn, start, context, {first: site});
		this.visitBody(body, inner, turnStart, `${backToHead});`);
	}
}
