import type {AnyNode} from 'acorn';
import {base} from 'acorn-walk';
import {isSimple} from './nodes.js';
import type {Context, Visit, Writer} from './writer.js';

/** Puts text around expressions, and has what is inside them instrumented too. */
export class Wrapper {
	constructor(readonly writer: Writer, readonly visit: Visit) {}

	/** Wraps a part of the node that is being visited, and visits that part. */
	around(node: AnyNode, opener: string, context: Context, closer: string): void {
		this.writer.wrap(node, opener, () => {
			this.visit(node, context);
		}, closer);
	}

	/** Wraps the node that is being visited, and visits its children. */
	whole(node: AnyNode, opener: string, context: Context, closer: string): void {
		this.writer.wrap(node, opener, () => {
			this.visitChildren(node, context);
		}, closer);
	}

	visitChildren(node: AnyNode, context: Context): void {
		(base[node.type] as (node: AnyNode, context: Context, visit: Visit) => void)(node, context, this.visit);
	}

	/**
	Visits an expression, and gives code that has its value again: a temporary, or else the expression's own code. A
	variable needs no temporary, unless it `mayChange` before that code runs.
	*/
	keepInTemporary(node: AnyNode, context: Context, mayChange = false): string {
		if (node.type === 'ThisExpression' || (isSimple(node) && !mayChange)) {
			return this.writer.textOf(node);
		}

		const name = this.writer.temporary(context);
		this.around(node, `(${name} = (`, context, '))');
		return name;
	}
}
