// Instruments the calls that change an object, and those whose errors quote the code.
import type {AnyNode, CallExpression, MemberExpression} from 'acorn';
import {field} from '../agent/protocol-recording.js';
import {
	isChained, isFunction, isSimple, nameOf,
} from './nodes.js';
import {call} from './scopes.js';
import type {Wrapper} from './wrapper.js';
import {withTemporaries, type Context} from './writer.js';

/** A built-in that changes an object. */
type Mutator = {
	/** How many of its first arguments the recorder needs. */
	wanted: number;
	/** For one that changes its first argument, and not its `this`: as a whole, or at the key that is its second. */
	kind?: 'assign' | 'define';
};

type MethodCall = CallExpression & {callee: MemberExpression};

/** The methods that change their `this`, each with how many of its first arguments the recorder needs. */
const methods = new Map<string, number>([
	...['push', 'pop', 'shift', 'unshift', 'sort', 'reverse', 'fill', 'copyWithin'].map(name => [name, 0] as const),
	['splice', 2],
	['set', 1],
	['add', 1],
	['delete', 1],
	['clear', 0],
]);
const dateSetter = /^set(?:UTC)?(?:FullYear|Month|Date|Hours|Minutes|Seconds|Milliseconds|Time)$/v;

const functions = new Map<string, Mutator>([
	['Object.assign', {kind: 'assign', wanted: 1}],
	['Object.defineProperties', {kind: 'assign', wanted: 1}],
	['Object.defineProperty', {kind: 'define', wanted: 2}],
	['Reflect.defineProperty', {kind: 'define', wanted: 2}],
	['Reflect.set', {kind: 'define', wanted: 2}],
	['Reflect.deleteProperty', {kind: 'define', wanted: 2}],
]);

/** Whether the node is a plain `object.method(…)`. */
function isMethodCall(node: CallExpression): node is MethodCall {
	const {callee} = node;
	const isNamed = callee.type === 'MemberExpression' && !callee.computed && callee.property.type === 'Identifier';
	return isNamed && callee.object.type !== 'Super' && !isChained(node);
}

/** The mutator that a call looks like. `calleeText` is the code of the callee, if that is short. */
function mutatorOf({callee, arguments: [first, second]}: MethodCall, calleeText: string): Mutator | undefined {
	const known = functions.get(calleeText);
	if (known) {
		// An object literal has no past to keep, and a spread hides which object is changed.
		return second && !/Spread|Object/v.test(first!.type) ? known : undefined;
	}

	const method = nameOf(callee);
	const wanted = dateSetter.test(method) ? 0 : methods.get(method);
	return wanted === undefined ? undefined : {wanted};
}

export class Calls {
	constructor(private readonly wrapper: Wrapper) {}

	/** Gives whether it has dealt with the call. */
	instrument(node: CallExpression, context: Context): boolean {
		const {writer} = this.wrapper;
		const {callee} = node;
		if (callee.type === 'Super') {
			return this.#superCall(node, context);
		}

		const calleeText = callee.end - callee.start < 30 ? writer.quote(callee) : '';
		if (/^(?:assert(?:\.ok)?|ok)$/v.test(calleeText)) {
			return this.#assertion(node, calleeText, context);
		}

		const mutator = isMethodCall(node) && mutatorOf(node, calleeText);
		if (!mutator) {
			return false;
		}

		if (nameOf(node.callee) === 'sort') {
			writer.wrap(node, call('sorted'), () => {
				this.#mutation(node, mutator, context);
			}, ')');
		} else {
			this.#mutation(node, mutator, context);
		}

		return true;
	}

	/** Logs the `this` that `super()` gives a constructor. */
	#superCall(node: CallExpression, context: Context): boolean {
		const {info, shadow} = context.scope.frame;
		if (info.kind !== 'function') {
			return false;
		}

		this.wrapper.whole(node, `${call('set')}${shadow.name}, ${field.receiver}, `, context, ')');
		return true;
	}

	/** An `assert` with no message quotes its own code, which now has probes in it. So it is given the plain code. */
	#assertion(node: CallExpression, calleeText: string, context: Context): boolean {
		const [claim, message] = node.arguments;
		if (!claim || claim.type === 'SpreadElement' || message) {
			return false;
		}

		const quoted = JSON.stringify(this.wrapper.writer.textOf(node)).replaceAll(/[\u2028\u2029]/gv, ' ');
		this.wrapper.around(claim, `...${call('claim')}`, context, `, ${calleeText}, ${quoted})`);
		return true;
	}

	/** The probe runs just before the call: around the last argument, or else as a spread after it. */
	#mutation({callee, arguments: list, end}: MethodCall, {kind, wanted}: Mutator, context: Context): void {
		const {writer} = this.wrapper;
		const method = `"${nameOf(callee)}"`;
		const object = kind ? undefined : this.wrapper.keepInTemporary(callee.object, context);
		// V8's "is not a function" would quote the temporary, so a probe checks first and quotes the plain code.
		const isRenamed = object !== undefined && !isSimple(callee.object);
		const checkStart = isRenamed ? call('callable') : '';
		const checkEnd = isRenamed ? `, ${object}, ${method}, ${JSON.stringify(writer.quote(callee))})` : '';

		const last = list.at(-1);
		const wrapsLast = last !== undefined && last.type !== 'SpreadElement';
		const values = this.#keepArguments(list, wanted, context, wrapsLast ? checkStart + call('mutate') : '');
		const facts = object ? [object, method, ...values] : [values[0], `"${kind}"`, ...values.slice(1)];
		const comma = last ? ', ' : '';
		const spread = wrapsLast ? '' : `...${checkStart}${call('mutateLast')}`;
		writer.additions.add(last?.end ?? end - 1, 'closer', `${comma}${spread}${facts.join(', ')})${checkEnd}`);
	}

	/** Visits the arguments, and gives code for the values of the first `wanted`. `opener` goes before the last. */
	#keepArguments(list: AnyNode[], wanted: number, context: Context, opener: string): string[] {
		const {wrapper} = this;
		const spread = list.findIndex(({type}) => type === 'SpreadElement');
		return list.flatMap((argument, index) => {
			// One temporary is the object's.
			const inner = withTemporaries(context, 1 + Math.min(index, wanted));
			if (opener && index === list.length - 1) {
				wrapper.writer.additions.add(argument.start, 'opener', opener);
			}

			if (index < wanted && (spread === -1 || index < spread) && !isFunction(argument)) {
				return [wrapper.keepInTemporary(argument, inner, true)];
			}

			wrapper.visit(argument, inner);
			return index < wanted ? ['void 0'] : [];
		});
	}
}
