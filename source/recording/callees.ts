// Gives a call's probe a way to the callee. The callee's own text is left as it is wherever that can be done.
import type {
	AnyNode, CallExpression, MemberExpression, NewExpression,
} from 'acorn';
import {isForwarder, wantsReceiver} from './callee-kinds.js';
import {
	isChained, isInert, keyNameOf, optionalLinkOf, pathOf, unbracketed,
} from './nodes.js';
import {nothing} from './probe-text.js';
import type {Wrapper} from './wrapper.js';
import {withTemporaries, type Context} from './writer.js';

export type Call = CallExpression | NewExpression;

/** The probe, and the code for what leads it to the callee. */
export type Way = {probe: 'calling' | 'mutating' | 'callingKey'; roots: string[]; path?: string[]};

/** The globals whose functions may write to an argument. */
const builtInHolder = /^(?:Object|Reflect|Atomics|Array)$/v;

/** Whether the callee is what another call gives, as in `f()()`, and can be kept in a temporary. */
export function isKeptResult(callee: AnyNode, context: Context): boolean {
	return callee.type === 'CallExpression' && !context.isBare && !isChained(callee);
}

/** The context for a part of a call that is wrapped, and so is no longer in the call's optional chain. */
export function insideCall(context: Context, temporaries: number): Context {
	return {...withTemporaries(context, temporaries), chainEnd: undefined};
}

export class Callees {
	constructor(private readonly wrapper: Wrapper) {}

	/** Visits the callee, and keeps what the probe needs of it. `mayChange` says that the arguments may assign. */
	visit({callee: written}: Call, context: Context, mayChange: boolean): Way {
		const {wrapper} = this;
		const callee = unbracketed(written);
		const byPath = this.byPath(callee, context);
		if (isKeptResult(callee, context)) {
			return {probe: 'calling', roots: [wrapper.keep(written, context)], path: []};
		}

		const isKept = callee.type === 'MemberExpression' && callee.object.type !== 'Super' && !context.isBare;
		if (!isKept || !wantsReceiver(callee)) {
			wrapper.visit(written, context);
			return byPath;
		}

		const name = keyNameOf(callee);
		const receiver = this.keepReceiver(callee, context, mayChange || !isInert(callee.property));
		if (name === undefined) {
			const key = wrapper.keep(callee.property, insideCall(context, 2), mayChange);
			return receiver ? {probe: 'callingKey', roots: [receiver, key], path: []} : byPath;
		}

		const probe = isForwarder(name) ? 'calling' : 'mutating';
		return receiver ? {probe, roots: [receiver], path: [name]} : byPath;
	}

	/** The way to a callee that adds nothing to its text: a variable or `this`, and fixed names from there. */
	byPath(callee: AnyNode, context: Context): Way {
		const {root, path} = pathOf(callee);
		if (root.type === 'Super' && path.length === 1) {
			// What `super` leads to is unknown here. But if `this` is an array or a collection, the name tells.
			return {probe: 'calling', roots: ['this'], path: ['super', ...path]};
		}

		const isBuiltIn = root.type === 'Identifier' && builtInHolder.test(root.name);
		if (!isBuiltIn && !this.wrapper.isSimple(root, context)) {
			return {probe: 'calling', roots: [nothing]};
		}

		const isMethodOfRoot = path.length === 1 && !isBuiltIn;
		const isMutator = isMethodOfRoot && wantsReceiver(callee as MemberExpression) && !isForwarder(path[0]!);
		return {probe: isMutator ? 'mutating' : 'calling', roots: [this.wrapper.textAgain(root)], path};
	}

	/** Visits a method's receiver, and gives code that has its value again, if that can be had. */
	keepReceiver(callee: MemberExpression, context: Context, mayChange: boolean): string | undefined {
		if (this.wrapper.isStable(callee.object, context, mayChange)) {
			return this.wrapper.textAgain(callee.object);
		}

		const name = this.wrapReceiver(callee, context, '(');
		if (!name) {
			this.wrapper.visit(callee.object, context);
		}

		return name;
	}

	/**
	Wraps a receiver in `opener` and a bracket, and gives the temporary that then has it. Gives nothing, and visits
	nothing, if that cannot be done.

	Brackets would end the short cut of a `?.` inside the receiver, so that is first spelt out: `a?.b.push(c)` runs as
	`a == null ? undefined : (a?.b).push(c)`.
	*/
	wrapReceiver({object}: MemberExpression, context: Context, opener: string): string | undefined {
		const {wrapper} = this;
		const {writer} = wrapper;
		const link = optionalLinkOf(object);
		if (link && (link.type !== 'MemberExpression' || context.chainEnd === undefined)) {
			return undefined;
		}

		const name = writer.temporary(withTemporaries(context, 1), object);
		const start = `(${name} = ${opener}`;
		const visit = (): void => {
			wrapper.visit(object, insideCall(context, 2));
		};

		if (!link) {
			writer.wrap(object, start, visit, '))');
			return name;
		}

		const base = writer.temporary(context, link.object);
		writer.wrap(object, `((${base} = `, visit, '))');
		writer.additions.add(link.object.end, 'closer', `) == null ? ${nothing} : ${start}${base}`);
		writer.additions.add(context.chainEnd!, 'closer', ')');
		return name;
	}
}
