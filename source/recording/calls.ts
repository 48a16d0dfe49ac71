// Instruments calls. A probe runs just before each one that may be of a built-in mutator or of unrecorded code, and is
// given the arguments and a way to the callee. The callee's own text is left as it is wherever that can be done.
import type {
	AnyNode, CallExpression, MemberExpression, NewExpression,
} from 'acorn';
import {kind, type CallInfo} from '../agent/protocol-sites.js';
import {needsProbe, takesCallback, wantsReceiver} from './callee-kinds.js';
import {
	isChained, isInert, keyNameOf, optionalLinkOf, pathOf, unbracketed,
} from './nodes.js';
import {call, nothing} from './probe-text.js';
import type {Wrapper} from './wrapper.js';
import {withTemporaries, type Context, type Writer} from './writer.js';

type Call = CallExpression | NewExpression;

/** The probe, and the code for what leads it to the callee. */
type Way = {probe: 'calling' | 'mutating' | 'callingKey'; roots: string[]; path?: string[]};

/** More arguments than this go to the probe in an array. */
const mostLooseArguments = 4;
/** The temporaries for a chain's base, a receiver and a key come before those for the arguments. */
const calleeTemporaries = 3;

export class Calls {
	private readonly writer: Writer;

	constructor(private readonly wrapper: Wrapper) {
		this.writer = wrapper.writer;
	}

	/** Gives whether it has dealt with the call. */
	instrument(node: Call, context: Context): boolean {
		const {callee} = node;
		if (callee.type === 'Super') {
			return this.#superCall(node, context);
		}

		const lacksTemporary = context.isBare
			&& !node.arguments.every(({type}, index, list) => type !== 'SpreadElement'
				&& (index === list.length - 1 || this.wrapper.isSimple(list[index]!, context)));
		if (lacksTemporary || !needsProbe(node, context.scope, this.writer.survey)) {
			return false;
		}

		return node.arguments.length > 0 ? this.#withArguments(node, context) : this.#withoutArguments(node, context);
	}

	/** Logs the `this` that `super()` gives a constructor. */
	#superCall(node: Call, context: Context): boolean {
		const write = this.writer.variableWrite('this', node.start, context);
		if (write) {
			this.wrapper.whole(node, write, context, ')');
		}

		return write !== undefined;
	}

	#siteOf(node: Call, {path}: Way, context: Context): number {
		const {callee, arguments: list} = node;
		const spreads = [...list.keys()].filter(index => list[index]!.type === 'SpreadElement');
		const text = this.writer.code.slice(Math.max(callee.start, callee.end - 60), callee.end).replaceAll(/\s+/gv, '');
		const info: CallInfo = {
			text,
			path,
			count: list.length,
			spreads: spreads.length > 0 ? spreads : undefined,
			looksBuiltIn: takesCallback.test(keyNameOf(callee) ?? '') || undefined,
		};
		return this.writer.site(kind.call, node.start, context, {call: info});
	}

	/** The probe is wrapped around the last argument. */
	#withArguments(node: Call, context: Context): true {
		const {wrapper} = this;
		const values = node.arguments.map(argument => argument.type === 'SpreadElement' ? argument.argument : argument);
		const changesFrom = (index: number): boolean =>
			!context.isBare && !values.slice(index).every(value => isInert(value));
		const way = this.#visitCallee(node, context, changesFrom(0));
		const site = this.#siteOf(node, way, context);
		const contextAt = (index: number): Context =>
			({...withTemporaries(context, calleeTemporaries + index), chainEnd: undefined});
		const earlier = values.slice(0, -1)
			.map((value, index) => wrapper.keep(value, contextAt(index), changesFrom(index + 1)));
		const given = values.length > mostLooseArguments ? [`[${earlier.join(', ')}]`] : earlier;
		const closer = `, ${[...way.roots, ...given].join(', ')})`;
		wrapper.around(values.at(-1)!, `${call(way.probe)}${site}, `, contextAt(earlier.length), closer);
		return true;
	}

	/** The probe goes before the whole call, or else around the last part of the callee. */
	#withoutArguments(node: Call, context: Context): boolean {
		const {wrapper, writer} = this;
		const callee = unbracketed(node.callee);
		const way = this.#wayByPath(callee, context);
		const isMember = callee.type === 'MemberExpression';
		const needsReceiver = isMember && wantsReceiver(callee) && way.probe === 'calling' && !context.isBare;
		if (!needsReceiver && way.path && !writer.survey.quoted.has(node) && !isChained(node as AnyNode)) {
			const probe = `${call(way.probe)}${this.#siteOf(node, way, context)}, 0, ${way.roots[0]})`;
			wrapper.whole(node as AnyNode, `${call('second')}${probe}, `, context, ')');
			return true;
		}

		if (callee.type === 'CallExpression' && !context.isBare && !isChained(callee) && node.type === 'CallExpression') {
			const site = this.#siteOf(node, {...way, path: []}, context);
			wrapper.around(node.callee, `${call('callingAlone')}${site}, `, context, ')');
			return true;
		}

		if (!isMember || callee.object.type === 'Super' || context.isBare || node.type === 'NewExpression') {
			return false;
		}

		const name = keyNameOf(callee);
		if (name === undefined) {
			const receiver = this.#keepReceiver(callee, context, !isInert(callee.property));
			const site = this.#siteOf(node, {...way, path: []}, context);
			const opener = `${call('callingKeyAlone')}${site}, ${receiver ?? nothing}, `;
			wrapper.asArgument(callee.property, opener, withTemporaries(context, 2), ')');
			return true;
		}

		if (name.startsWith('#')) {
			return false;
		}

		const site = this.#siteOf(node, {...way, path: [name]}, context);
		const opener = `${call(needsReceiver ? 'mutatingAlone' : 'callingAlone')}${site}, `;
		return this.#wrapReceiver(callee, context, opener) !== undefined;
	}

	/** Visits the callee, and keeps what the probe needs of it. `mayChange` says that the arguments may assign. */
	#visitCallee({callee: written}: Call, context: Context, mayChange: boolean): Way {
		const {wrapper} = this;
		const callee = unbracketed(written);
		const byPath = this.#wayByPath(callee, context);
		if (callee.type === 'CallExpression' && !context.isBare && !isChained(callee)) {
			return {probe: 'calling', roots: [wrapper.keep(written, context)], path: []};
		}

		const isKept = callee.type === 'MemberExpression' && callee.object.type !== 'Super' && !context.isBare;
		if (!isKept || !wantsReceiver(callee)) {
			wrapper.visit(written, context);
			return byPath;
		}

		const name = keyNameOf(callee);
		const receiver = this.#keepReceiver(callee, context, mayChange || !isInert(callee.property));
		if (name === undefined) {
			const key = wrapper.keep(callee.property, {...withTemporaries(context, 2), chainEnd: undefined}, mayChange);
			return receiver ? {probe: 'callingKey', roots: [receiver, key], path: []} : byPath;
		}

		const probe = name === 'call' || name === 'apply' ? 'calling' : 'mutating';
		return receiver ? {probe, roots: [receiver], path: [name]} : byPath;
	}

	/** The way to a callee that adds nothing to its text: a variable or `this`, and fixed names from there. */
	#wayByPath(callee: AnyNode, context: Context): Way {
		const {root, path} = pathOf(callee);
		if (root.type === 'Super' && path.length === 1) {
			// What `super` leads to is unknown here. But if `this` is an array or a collection, the name tells.
			return {probe: 'calling', roots: ['this'], path: ['super', ...path]};
		}

		const isBuiltIn = root.type === 'Identifier' && /^(?:Object|Reflect|Atomics|Array)$/v.test(root.name);
		if (!isBuiltIn && !this.wrapper.isSimple(root, context)) {
			return {probe: 'calling', roots: [nothing]};
		}

		const isMutator = path.length === 1 && wantsReceiver(callee as MemberExpression) && !/^(?:call|apply)$/v.test(path[0]!);
		return {probe: isMutator && !isBuiltIn ? 'mutating' : 'calling', roots: [this.wrapper.textAgain(root)], path};
	}

	/** Visits a method's receiver, and gives code that has its value again, if that can be had. */
	#keepReceiver(callee: MemberExpression, context: Context, mayChange: boolean): string | undefined {
		if (this.wrapper.isStable(callee.object, context, mayChange)) {
			return this.wrapper.textAgain(callee.object);
		}

		const name = this.#wrapReceiver(callee, context, '(');
		if (!name) {
			this.wrapper.visit(callee.object, context);
		}

		return name;
	}

	/**
	Wraps a receiver in `opener` and a bracket, and gives the temporary that then has it. Brackets would end the short cut
	of a `?.` inside it, so that is first spelt out: `a?.b.push(c)` runs as `a == null ? undefined : (a?.b).push(c)`.
	Gives nothing, and visits nothing, if that cannot be done.
	*/
	#wrapReceiver({object}: MemberExpression, context: Context, opener: string): string | undefined {
		const {wrapper, writer} = this;
		const link = optionalLinkOf(object);
		if (link && (link.type !== 'MemberExpression' || context.chainEnd === undefined)) {
			return undefined;
		}

		const name = writer.temporary(withTemporaries(context, 1), object);
		const start = `(${name} = ${opener}`;
		const visit = (): void => {
			wrapper.visit(object, {...withTemporaries(context, 2), chainEnd: undefined});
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
