// Turns an expression or a pattern into a `Source`, which says where its value comes from.
import type {
	AnyNode, ArrayExpression, CallExpression, LogicalOperator, ObjectExpression,
} from 'acorn';
import type {
	Callee, ListPart, ObjectPart, Source,
} from '../agent/protocol-origins.js';
import {keyNameOf, unbracketed} from './nodes.js';

/** The part of a pattern that is asked about. */
export type Target = {is: (node: AnyNode) => boolean; isParameter?: boolean};

export const computed: Source = {kind: 'computed'};
export const untraced: Source = {kind: 'untraced'};
export const constant = (value: unknown): Source => ({kind: 'constant', value});
export const either = (options: Source[]): Source => ({kind: 'either', options});
export const itemOf = (holder: Source): Source => ({kind: 'item', holder});
export const memberOf = (holder: Source, key: Source): Source => ({kind: 'member', holder, key});

function choiceBy(operator: LogicalOperator, left: Source, right: Source): Source {
	const when = operator === '??' ? 'nullish' : 'truthy';
	const [yes, no] = operator === '||' ? [left, right] : [right, left];
	return {
		kind: 'choice', test: left, when, yes, no,
	};
}

/** The expression that a call runs, without brackets or a compiler's `(0, ...)`. */
export function calledBy({callee}: {callee: AnyNode}): AnyNode {
	const node = unbracketed(callee);
	return node.type === 'SequenceExpression' ? calledBy({callee: node.expressions.at(-1)!}) : node;
}

/** Reads the expressions of one statement. */
export class ExpressionSources {
	/** `calls` are those of the statement, in the order in which they begin. */
	constructor(private readonly calls: Array<{callee: AnyNode}>) {}

	of(written: AnyNode): Source {
		const node = unbracketed(written);
		switch (node.type) {
			case 'Identifier': {
				return node.name === 'undefined' ? constant(undefined) : {kind: 'variable', name: node.name};
			}

			case 'ThisExpression': {
				return {kind: 'variable', name: 'this'};
			}

			case 'Literal': {
				// The other values would not survive the way to the helper.
				const isPlain = node.raw === 'null' || /^(?:string|number|boolean)$/v.test(typeof node.value);
				return isPlain ? constant(node.value) : computed;
			}

			case 'MemberExpression': {
				return memberOf(this.of(node.object), this.#keyOf(node, node.property));
			}

			case 'CallExpression': {
				return this.#call(node);
			}

			case 'ObjectExpression': {
				return {kind: 'object', parts: node.properties.map(property => this.#objectPart(property))};
			}

			case 'ArrayExpression': {
				return this.listOf(node.elements);
			}

			case 'NewExpression':
			case 'FunctionExpression':
			case 'ArrowFunctionExpression':
			case 'ClassExpression': {
				return {kind: 'computed', isObject: true};
			}

			default: {
				return this.#operation(node);
			}
		}
	}

	/** For the elements of an array literal, or for the arguments of a call. */
	listOf(elements: ArrayExpression['elements']): Source {
		const parts = elements.map((element): ListPart => {
			if (element?.type === 'SpreadElement') {
				return {spread: this.of(element.argument)};
			}

			return {value: element ? this.of(element) : constant(undefined)};
		});
		return {kind: 'list', parts};
	}

	calleeOf(node: AnyNode): Callee {
		return {source: this.of(node), name: keyNameOf(node)};
	}

	/** What a target inside a pattern gets when the pattern is given a value. Nothing if the pattern lacks it. */
	partFor(written: AnyNode, value: Source, target: Target): Source | undefined {
		const pattern = unbracketed(written);
		switch (pattern.type) {
			case 'AssignmentPattern': {
				const fallback = this.of(pattern.right);
				const yes: Source = target.isParameter ? {kind: 'inCallee', source: fallback} : fallback;
				return this.partFor(pattern.left, {
					kind: 'choice', test: value, when: 'undefined', yes, no: value,
				}, target);
			}

			case 'ArrayPattern': {
				const parts = pattern.elements.map((element, index) =>
					element && this.partFor(element, memberOf(value, constant(index)), target));
				return parts.findLast(Boolean) ?? undefined;
			}

			case 'ObjectPattern': {
				const parts = pattern.properties.map(property => property.type === 'Property'
					? this.partFor(property.value, memberOf(value, this.#keyOf(property, property.key)), target)
					: this.partFor(property, value, target));
				return parts.findLast(Boolean);
			}

			case 'RestElement': {
				return this.partFor(pattern.argument, {kind: 'computed', isObject: true}, target);
			}

			default: {
				return target.is(pattern) ? value : undefined;
			}
		}
	}

	#keyOf(member: AnyNode, key: AnyNode): Source {
		const name = keyNameOf(member);
		return name === undefined || key.type === 'Literal' ? this.of(key) : constant(name);
	}

	#objectPart(property: ObjectExpression['properties'][number]): ObjectPart {
		if (property.type === 'SpreadElement') {
			return {spread: this.of(property.argument)};
		}

		const value = property.kind === 'init' ? this.of(property.value) : untraced;
		return {key: this.#keyOf(property, property.key), value};
	}

	#operation(node: AnyNode): Source {
		switch (node.type) {
			case 'ChainExpression': {
				return this.of(node.expression);
			}

			case 'SequenceExpression': {
				return this.of(node.expressions.at(-1)!);
			}

			case 'AwaitExpression': {
				return {kind: 'awaited', operand: this.of(node.argument)};
			}

			case 'AssignmentExpression': {
				const isLogical = /^(?:&&|\|\||\?\?)=$/v.test(node.operator);
				const right = isLogical || node.operator === '=' ? this.of(node.right) : computed;
				return isLogical ? either([this.of(node.left), right]) : right;
			}

			case 'LogicalExpression': {
				return choiceBy(node.operator, this.of(node.left), this.of(node.right));
			}

			case 'ConditionalExpression': {
				const [test, yes, no] = [this.of(node.test), this.of(node.consequent), this.of(node.alternate)];
				return {
					kind: 'choice', test, when: 'truthy', yes, no,
				};
			}

			case 'UnaryExpression': {
				return {kind: 'operation', operator: `unary ${node.operator}`, operands: [this.of(node.argument)]};
			}

			case 'BinaryExpression': {
				const operands = [this.of(node.left), this.of(node.right)];
				return {kind: 'operation', operator: node.operator, operands};
			}

			default: {
				return node.type === 'TemplateLiteral' || node.type === 'UpdateExpression' ? computed : untraced;
			}
		}
	}

	#call(call: CallExpression): Source {
		const called = calledBy(call);
		const name = keyNameOf(called);
		const namesakes = this.calls.filter(other => keyNameOf(calledBy(other)) === name);
		return {
			kind: 'call',
			callee: this.calleeOf(called),
			index: namesakes.indexOf(call),
			count: namesakes.length,
			ifBuiltIn: this.#builtInResult(called, call.arguments[0]),
		};
	}

	/** Most built-ins compute what they return. These hand on a value that they hold, or were given. */
	#builtInResult(called: AnyNode, first: AnyNode | undefined): Source {
		if (called.type !== 'MemberExpression') {
			return computed;
		}

		const name = keyNameOf(called) ?? '';
		if (name === 'get' && first) {
			return {kind: 'entry', holder: this.of(called.object), key: this.of(first)};
		}

		if (name === 'resolve' && first) {
			return this.of(first);
		}

		if (/^(?:pop|shift|at|find|findLast)$/v.test(name)) {
			return itemOf(this.of(called.object));
		}

		const handsOn = /^(?:call|apply|reduce\w*|then|catch|finally|all|race|any|next|deref)$/v.test(name);
		return handsOn ? untraced : computed;
	}
}
