// Instruments calls. A probe runs just before each one that may be of a built-in mutator or of unrecorded code, and is
// given the arguments and a way to the callee.
import type {MemberExpression} from 'acorn';
import {kind, type CallInfo} from '../agent/protocol-sites.js';
import {needsProbe, takesCallback, wantsReceiver} from './callee-kinds.js';
import {
	Callees, insideCall, isKeptResult, type Call, type Way,
} from './callees.js';
import {
	isChained, isInert, keyNameOf, unbracketed,
} from './nodes.js';
import {call, nothing} from './probe-text.js';
import type {Wrapper} from './wrapper.js';
import {withTemporaries, type Context, type Writer} from './writer.js';

/** A site has no more of its callee's text than this. */
const longestCalleeText = 60;
/** More arguments than this go to the probe in an array. */
const mostLooseArguments = 4;
/** The temporaries for a chain's base, a receiver and a key come before those for the arguments. */
const calleeTemporaries = 3;

/** A chain that was broken before its dots is joined up. Other spaces may matter, as that after `new` does. */
const onOneLine = (code: string): string => code.trim().split(/\s+/v).join(' ').replaceAll(/ (?=\??\.[^.])/gv, '');

export class Calls {
	private readonly writer: Writer;
	private readonly callees: Callees;

	constructor(private readonly wrapper: Wrapper) {
		this.writer = wrapper.writer;
		this.callees = new Callees(wrapper);
	}

	/** Gives whether it has dealt with the call. */
	instrument(node: Call, context: Context): boolean {
		const {callee} = node;
		if (callee.type === 'Super') {
			return this.#superCall(node, context);
		}

		const lacksTemporary = context.isBare && this.#needsTemporary(node, context);
		if (lacksTemporary || !needsProbe(node, context.scope, this.writer.survey)) {
			return false;
		}

		return node.arguments.length > 0 ? this.#withArguments(node, context) : this.#withoutArguments(node, context);
	}

	/** Whether the probe could get the arguments only by keeping some of them. */
	#needsTemporary({arguments: list}: Call, context: Context): boolean {
		const hasSpread = list.some(({type}) => type === 'SpreadElement');
		return hasSpread || list.slice(0, -1).some(argument => !this.wrapper.isSimple(argument, context));
	}

	/** Logs the `this` that `super()` gives a constructor. */
	#superCall(node: Call, context: Context): boolean {
		const write = this.writer.variableWrite('this', node.start, context);
		if (write) {
			this.wrapper.whole(node, write, context, ')');
		}

		return write !== undefined;
	}

	#siteOf(node: Call, path: Way['path'], context: Context): number {
		const {callee, arguments: list} = node;
		const spreads = [...list.keys()].filter(index => list[index]!.type === 'SpreadElement');
		const text = onOneLine(this.writer.textOf(callee).slice(-longestCalleeText));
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
		const way = this.callees.visit(node, context, changesFrom(0));
		const site = this.#siteOf(node, way.path, context);
		const contextAt = (index: number): Context => insideCall(context, calleeTemporaries + index);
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
		const way = this.callees.byPath(callee, context);
		const isMethod = callee.type === 'MemberExpression' && !context.isBare;
		const needsReceiver = isMethod && wantsReceiver(callee) && way.probe === 'calling';
		const canWrapWhole = !writer.survey.quoted.has(node) && !isChained(node);
		if (way.path && canWrapWhole && !needsReceiver) {
			const probe = `${call(way.probe)}${this.#siteOf(node, way.path, context)}, 0, ${way.roots[0]})`;
			wrapper.whole(node, `${call('second')}${probe}, `, context, ')');
			return true;
		}

		if (node.type === 'NewExpression') {
			return false;
		}

		if (isKeptResult(callee, context)) {
			wrapper.around(node.callee, `${call('callingAlone')}${this.#siteOf(node, [], context)}, `, context, ')');
			return true;
		}

		if (!isMethod || callee.object.type === 'Super') {
			return false;
		}

		return this.#methodAlone(node, callee, needsReceiver ? 'mutatingAlone' : 'callingAlone', context);
	}

	/** For a method that is given no argument. The probe is wrapped around its receiver, or around a computed key. */
	#methodAlone(node: Call, callee: MemberExpression, probe: string, context: Context): boolean {
		const {callees} = this;
		const name = keyNameOf(callee);
		if (name === undefined) {
			const receiver = callees.keepReceiver(callee, context, !isInert(callee.property)) ?? nothing;
			const opener = `${call('callingKeyAlone')}${this.#siteOf(node, [], context)}, ${receiver}, `;
			this.wrapper.asArgument(callee.property, opener, withTemporaries(context, 2), ')');
			return true;
		}

		if (name.startsWith('#')) {
			return false;
		}

		const opener = `${call(probe)}${this.#siteOf(node, [name], context)}, `;
		return callees.wrapReceiver(callee, context, opener) !== undefined;
	}
}
