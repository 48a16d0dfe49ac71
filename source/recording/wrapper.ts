import type {AnyNode} from 'acorn';
import {base} from 'acorn-walk';
import type {AddedText} from './additions.js';
import {unbracketed} from './nodes.js';
import {call, stringCode} from './probe-text.js';
import {quotationOf, standInName} from './quotations.js';
import {
	withTemporaries, type Context, type Visit, type Writer,
} from './writer.js';

/** Added to the number of a temporary that is only there to be quoted, so that it is none of those that are read. */
const unread = 1000;

/** Brackets are added only where they must be, since around a function they change how V8 compiles and names it. */
const bracketsFor = (node: AnyNode): [string, string] => node.type === 'SequenceExpression' ? ['(', ')'] : ['', ''];

/** Puts text around expressions, and has what is inside them instrumented too. */
export class Wrapper {
	constructor(readonly writer: Writer, readonly visit: Visit) {}

	/** Wraps a part of the node that is being visited, and visits that part. */
	around(node: AnyNode, opener: string, context: Context, closer: string): void {
		this.enclose(node, context, [opener, closer], () => {
			this.visit(node, context);
		});
	}

	/** As `around`, for a part that becomes an argument though it may be a list with commas. */
	asArgument(node: AnyNode, opener: string, context: Context, closer: string): void {
		const [open, close] = bracketsFor(node);
		this.around(node, opener + open, context, close + closer);
	}

	/** Wraps the node that is being visited, and visits its children. */
	whole(node: AnyNode, opener: string, context: Context, closer: string): void {
		this.enclose(node, context, [opener, closer], () => {
			this.visitChildren(node, context);
		});
	}

	/** Wraps a node, which `inside` visits. If V8 may quote the node, the quotation is kept. */
	enclose(node: AnyNode, context: Context, [opener, closer]: [string, AddedText], inside: () => void): void {
		const {writer} = this;
		const wrap = (): void => {
			writer.wrap(node, opener, inside, closer);
		};

		if (!writer.survey.quoted.has(node)) {
			wrap();
			return;
		}

		// Where there can be no variable, a property of a new object serves.
		const standIn = context.isBare
			? `{}.${standInName(quotationOf(node), 0)}`
			: writer.temporary(withTemporaries(context, unread), node);
		writer.wrap(node, `(${standIn} = `, wrap, ')');
	}

	/** Wraps what a `yield*` or a `for await` goes through, in a call. V8 words the error for a call otherwise. */
	iterated(node: AnyNode, opener: string, context: Context, isAsync: boolean): void {
		const inner = unbracketed(node);
		if (inner.type !== 'CallExpression' || !this.writer.survey.quoted.has(node)) {
			this.around(node, opener, context, ')');
			return;
		}

		const callee = quotationOf(inner.callee) + (isAsync ? '(...)' : '');
		const quotation = `${callee} is not a function or its return value`;
		const name = this.writer.temporary(withTemporaries(context, unread), node, quotation);
		this.writer.wrap(node, `(${name} = ${opener}`, () => {
			this.visit(node, context);
		}, '))');
	}

	visitChildren(node: AnyNode, context: Context): void {
		(base[node.type] as (node: AnyNode, context: Context, visit: Visit) => void)(node, context, this.visit);
	}

	/** Whether its code can be evaluated again with no effect. A global may have a getter. */
	isSimple(written: AnyNode, {scope}: Context): boolean {
		const node = unbracketed(written);
		if (node.type === 'Identifier') {
			return node.name === 'undefined' || scope.declares(node.name);
		}

		return node.type === 'ThisExpression' || (node.type === 'Literal' && !('regex' in node));
	}

	/** The code of a simple node, on one line. */
	textAgain(written: AnyNode): string {
		const node = unbracketed(written);
		const isString = node.type === 'Literal' && typeof node.value === 'string';
		return isString ? stringCode(node.value as string) : this.writer.textOf(node);
	}

	/**
	Visits an expression, and gives code that has its value again: a temporary, or else the expression's own code. A
	variable needs no temporary, unless it `mayChange` before that code runs.
	*/
	keep(node: AnyNode, context: Context, mayChange = false): string {
		if (this.isStable(node, context, mayChange)) {
			return this.textAgain(node);
		}

		const {writer} = this;
		const name = writer.temporary(context, node);
		// An assignment would give its name to a function in its value, unless that is a call's.
		const opener = writer.hasRoutine(node) || /Function|Class/v.test(node.type) ? call('first') : '(';
		const [open, close] = bracketsFor(node);
		writer.wrap(node, `(${name} = ${opener}${open}`, () => {
			this.visit(node, context);
		}, `${close}))`);
		return name;
	}

	/** Whether `keep` needs no temporary for it. */
	isStable(written: AnyNode, context: Context, mayChange: boolean): boolean {
		const node = unbracketed(written);
		const isAssigned = node.type === 'Identifier' && this.writer.survey.assigned.has(node.name);
		return this.isSimple(node, context) && !(mayChange && isAssigned);
	}
}
