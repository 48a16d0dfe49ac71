// A function that has no name of its own gets one in stack traces from the code around it, as in `exports.handlers`.
// V8's parser keeps such functions waiting on a list. The end of a call drops the last of them. The end of an
// assignment or of a property names them all, after the identifiers that it is inside. This file finds the stretches of
// code in which a function waits, since a probe there could change its name.
import type {AnyNode} from 'acorn';
import {lastUpTo} from '../support/search.js';
import {
	assignsPlainly, isFunction, keyNameOf, unbracketed,
} from './nodes.js';
import {stringCode} from './probe-text.js';

type Span = {start: number; end: number};

const isCall = (node: AnyNode): boolean => /^(?:Call|New|TaggedTemplate)Expression$/v.test(unbracketed(node).type);

/** The value that a node assigns, and what it assigns that to. */
function assignmentOf(node: AnyNode): {target: AnyNode; value: AnyNode} | undefined {
	if (node.type === 'VariableDeclarator') {
		return node.init ? {target: node.id, value: node.init} : undefined;
	}

	const isAssignment = node.type === 'AssignmentExpression' || node.type === 'AssignmentPattern';
	return isAssignment ? {target: node.left, value: node.right} : undefined;
}

function isMember(node: AnyNode): boolean {
	return node.type === 'Property' || node.type === 'PropertyDefinition' || node.type === 'MethodDefinition';
}

/** Whether the language itself names the function, as it does in `const f = () => {}`. */
function hasOwnName(node: AnyNode, parent: AnyNode): boolean {
	const assignment = assignmentOf(parent);
	if (assignment?.value === node) {
		return assignment.target.type === 'Identifier';
	}

	return isMember(parent) || ('id' in node && Boolean(node.id));
}

/** Code that gives a function's name the same words as this expression does. */
export function namingTextOf(node: AnyNode): string {
	if (node.type === 'CallExpression') {
		return namingTextOf(node.callee);
	}

	if (node.type === 'MemberExpression') {
		const name = keyNameOf(node);
		return `${namingTextOf(node.object)}[${name === undefined ? 0 : stringCode(name)}]`;
	}

	return node.type === 'Identifier' ? node.name : '(0)';
}

export class NameSpans {
	#spans: Span[] = [];
	/** By routine, the ends of the functions that wait. */
	readonly #waiting = new Map<AnyNode, number[]>();
	/** By its end, where each call begins, with any brackets around it. */
	readonly #calls = new Map<number, number>();

	get isEmpty(): boolean {
		return this.#spans.length === 0;
	}

	/** Is given each node after its children, with the routine that it is in. */
	note(node: AnyNode, parent: AnyNode, routine: AnyNode): void {
		if (node.type === 'ArrowFunctionExpression') {
			// V8 parses an arrow with the code around it, so what waits at its end waits on.
			this.#wait(routine, this.#waiting.get(node) ?? []);
		} else {
			this.#release(node, node.end);
		}

		if (isCall(node)) {
			this.#calls.set(node.end, node.start);
		}

		const assignment = assignmentOf(node);
		if (node.type === 'CallExpression') {
			this.#dropLast(routine, node.end, node.arguments.at(-1)?.end ?? unbracketed(node.callee).end);
		} else if (node.type === 'AssignmentExpression' && !assignsPlainly(node)) {
			this.#dropLast(routine, node.end);
		} else if (assignment && isCall(assignment.value)) {
			this.#dropLast(routine, node.end);
		} else if (assignment ?? isMember(node)) {
			this.#release(routine, node.end);
		} else if (isFunction(node) && node.type !== 'ParenthesizedExpression' && !hasOwnName(node, parent)) {
			this.#wait(routine, [node.end]);
		}
	}

	/** Is called after the last node. It puts the spans in order, and joins those that overlap. */
	finish(): void {
		const joined: Span[] = [];
		for (const span of this.#spans.toSorted((a, b) => a.start - b.start)) {
			const last = joined.at(-1);
			if (last && span.start <= last.end) {
				last.end = Math.max(last.end, span.end);
			} else {
				joined.push(span);
			}
		}

		this.#spans = joined;
	}

	/** Whether a function waits anywhere from one offset to another. */
	overlaps(start: number, end: number): boolean {
		const spans = this.#spans;
		const last = spans[lastUpTo(spans.length, index => spans[index]!.start, end)];
		return last !== undefined && last.end >= start;
	}

	isCallAt(start: number, end: number): boolean {
		return this.#calls.get(end) === start;
	}

	#wait(routine: AnyNode, ends: number[]): void {
		this.#waiting.set(routine, [...this.#waiting.get(routine) ?? [], ...ends]);
	}

	/** A function that ends at `harmlessEnd` is dropped at once, with probes or without. */
	#dropLast(routine: AnyNode, end: number, harmlessEnd?: number): void {
		const start = this.#waiting.get(routine)?.pop();
		if (start !== undefined && start !== harmlessEnd) {
			this.#spans.push({start, end});
		}
	}

	/** Ends the wait of all the functions in a routine. */
	#release(routine: AnyNode, end: number): void {
		const start = this.#waiting.get(routine)?.[0];
		if (start !== undefined) {
			this.#spans.push({start, end});
			this.#waiting.delete(routine);
		}
	}
}
