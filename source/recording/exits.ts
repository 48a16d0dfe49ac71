// Instruments the ways out of a call or a block: `return`, `throw`, and the `try` that they may pass through.
import type {
	BlockStatement, CatchClause, ReturnStatement, TryStatement,
} from 'acorn';
import type {RecursiveVisitors} from 'acorn-walk';
import {kind} from '../agent/protocol-sites.js';
import {namesOf} from './nodes.js';
import {call, nothing, tokenName} from './probe-text.js';
import type {Wrapper} from './wrapper.js';
import type {Context, Writer} from './writer.js';

/** Instruments a block. `caught` has the variables of the `catch` that it is the body of. */
type VisitBlock = (node: BlockStatement, context: Context, caught?: string[]) => void;

/** The variables that tell a `finally` block which `return` has run, and with what value. */
const returnedBy = 'tdbg$returnedBy';
const returned = 'tdbg$returned';

export class Exits {
	private readonly writer: Writer;

	constructor(private readonly wrapper: Wrapper, private readonly visitBlock: VisitBlock) {
		this.writer = wrapper.writer;
	}

	get visitors(): RecursiveVisitors<Context> {
		return {
			TryStatement: (node, context) => {
				this.#try(node, context);
			},
			ReturnStatement: (node, context) => {
				this.#return(node, context);
			},
			ThrowStatement: ({argument}, context) => {
				this.wrapper.asArgument(argument, call('raise'), context, ')');
			},
		};
	}

	#try({block, handler, finalizer}: TryStatement, context: Context): void {
		const guarded = finalizer ? {...context, isBeforeFinally: true} : context;
		if (finalizer) {
			context.scope.frame.temporaries.add(returnedBy).add(returned);
		}

		this.visitBlock(block, guarded);
		if (handler) {
			this.#catch(handler, guarded);
		}

		if (finalizer) {
			this.visitBlock(finalizer, context);
		}

		if (finalizer && !context.isBeforeFinally) {
			const leave = `${call('leave')}${returnedBy}, ${tokenName}, ${returned})`;
			this.writer.probe(finalizer.end - 1, `;${returnedBy} && ${leave};`);
		}
	}

	#catch({param, body, start}: CatchClause, context: Context): void {
		const {writer} = this;
		const names = param ? namesOf(param) : [];
		if (param) {
			const scope = writer.slotlessScope(names, param, context.scope);
			this.wrapper.visit(param, {...context, scope}, 'Pattern');
		}

		const error = param?.type === 'Identifier' ? `, ${param.name}` : '';
		const caught = `${call('caught')}${writer.head(kind.caught, start, context)}${error});`;
		// A `finally` inside may have thrown, and so have cancelled a `return`.
		const cancel = context.isBeforeFinally ? `${returnedBy} = 0;` : '';
		writer.probe(body.start + 1, `;${caught}${cancel}`);
		this.visitBlock(body, context, names);
	}

	#return({start, argument}: ReturnStatement, context: Context): void {
		const site = this.writer.site(kind.exit, start, context);
		// The call is left only when the last `finally` has run.
		const [opener, closer] = context.isBeforeFinally
			? [`(${returned} = ${call('returning')}${site}, ${tokenName}, `, `, ${returnedBy} = ${site}))`]
			: [`${call('exit')}${site}, ${tokenName}, `, ')'];
		if (argument) {
			this.wrapper.asArgument(argument, opener, context, closer);
			return;
		}

		// An async generator awaits whatever it returns, so a value would cost a bare `return` one more tick.
		if (context.scope.frame.isAsyncGenerator) {
			this.writer.probe(start, `${opener}${nothing}${closer};`);
			return;
		}

		// A next line that starts with a bracket must not become the probe's arguments.
		const end = start + 'return'.length;
		const semicolon = this.writer.code[end] === ';' ? '' : ';';
		this.writer.additions.add(end, 'closer', ` ${opener}${nothing}${closer}${semicolon}`);
	}
}
