// Tells the user's functions and classes from built-ins and from those of unrecorded code.
import {additionMarks, mutatorNames, probePrefix} from '../protocol-sites.js';
import type {Hooks} from './hooks.js';
import {
	absent, accessor, isReference, type Reference,
} from './markers.js';
import {ownValueOf} from './snapshots.js';

export type Callee =
	/** `entry` is the site of its entry, or 0 for a class. */
	| {owner: 'user'; entry: number}
	/** One of the language's own, or a method of Buffers. They are known by name, since each context has its own. */
	| {owner: 'language'; name: string; length: unknown}
	| {owner: 'bound'; target: unknown; receiver: unknown; given: unknown[]}
	| {owner: 'other'};

const other: Callee = {owner: 'other'};
const nativeText = /^function (?:[gs]et )?([\w$]*)[^\(]*\(\) \{ \[native code\] \}$/v;
const entryProbe = new RegExp(String.raw`${probePrefix.replaceAll('$', String.raw`\$`)}enter\d\((\d+)`, 'v');
/** To look inside a bound function is slow, so it is done only for one that may be a mutator. */
function mayBeBoundMutator(name: unknown): boolean {
	const [, target] = typeof name === 'string' ? /^(?:bound )+(.*)/v.exec(name) ?? [] : [];
	return mutatorNames.has(target) || /^(?:call|apply|set[A-Z]\w*)$/v.test(target ?? '');
}

const sourceOf = (value: Reference): string => Function.prototype.toString.call(value);

export class Callees {
	readonly #known = new WeakMap<Reference, Callee>();
	/** By a prototype, whether it or one behind it is of a class of unrecorded code. */
	readonly #foreignPrototypes = new WeakMap<Reference, boolean>();
	/** By one of those, whether its own class is the user's. */
	readonly #ownPrototypes = new WeakMap<Reference, boolean>();

	constructor(private readonly hooks: Pick<Hooks, 'types' | 'slotsOf' | 'bufferPrototype'>) {
		const {bufferPrototype} = hooks;
		for (const name of Object.keys(bufferPrototype)) {
			const method = ownValueOf(bufferPrototype, name);
			if (typeof method === 'function') {
				this.#known.set(method, {owner: 'language', name, length: 0});
			}
		}

		this.#foreignPrototypes.set(bufferPrototype, false);
	}

	of(value: unknown): Callee {
		if (typeof value !== 'function') {
			return other;
		}

		let callee = this.#known.get(value);
		if (!callee) {
			callee = this.#examine(value);
			this.#known.set(value, callee);
		}

		return callee;
	}

	/** Whether a function is of unrecorded code. The answer is not kept, since a callback is seldom seen again. */
	isForeignCallback(value: Reference): boolean {
		return !this.hooks.types.isProxy(value) && !sourceOf(value).includes(additionMarks.start);
	}

	/** The value of a property, own or inherited. It is `accessor` wherever only a getter or a proxy could tell. */
	memberOf(holder: unknown, key: unknown): unknown {
		if (holder === undefined || holder === null) {
			return absent;
		}

		let link = (isReference(holder) ? holder : Object.getPrototypeOf(holder)) as Reference | undefined;
		for (; link; link = Reflect.getPrototypeOf(link) ?? undefined) {
			if (this.hooks.types.isProxy(link)) {
				return accessor;
			}

			const value = this.#ownValueOf(link, key);
			if (value !== absent) {
				return value;
			}
		}

		return absent;
	}

	/** Whether the object, which must be no proxy, is of a class that unrecorded code defines, or extends one. */
	isOfForeignClass(object: Reference): boolean {
		const prototype = Reflect.getPrototypeOf(object);
		if (!prototype) {
			return false;
		}

		let isForeign = this.#foreignPrototypes.get(prototype);
		if (isForeign === undefined) {
			isForeign = this.hooks.types.isProxy(prototype) || this.#isForeignPrototype(prototype);
			this.#foreignPrototypes.set(prototype, isForeign);
		}

		return isForeign;
	}

	/** The same, but not for a class of the user's that extends one. */
	isOfLibrarysOwnClass(object: Reference): boolean {
		if (!this.isOfForeignClass(object)) {
			return false;
		}

		const prototype = Reflect.getPrototypeOf(object)!;
		let isOwn = this.#ownPrototypes.get(prototype);
		if (isOwn === undefined) {
			isOwn = this.of(this.memberOf(prototype, 'constructor')).owner === 'user';
			this.#ownPrototypes.set(prototype, isOwn);
		}

		return !isOwn;
	}

	#isForeignPrototype(prototype: Reference): boolean {
		const constructor = ownValueOf(prototype, 'constructor');
		const isOther = typeof constructor === 'function' && this.of(constructor).owner === 'other';
		// The global object of a context of `vm` has a native constructor with no name.
		const isNative = isOther && !this.hooks.types.isProxy(constructor) && nativeText.test(sourceOf(constructor));
		return (isOther && !isNative) || this.isOfForeignClass(prototype);
	}

	#ownValueOf(object: Reference, key: unknown): unknown {
		// A binding that is not initialised would throw, and the debugger would take that for the program's error.
		return this.hooks.types.isModuleNamespaceObject(object) ? accessor : ownValueOf(object, key);
	}

	#examine(value: Reference): Callee {
		if (this.hooks.types.isProxy(value)) {
			return other;
		}

		const text = sourceOf(value);
		if (text.includes(additionMarks.start)) {
			return {owner: 'user', entry: text.startsWith('class') ? 0 : Number(entryProbe.exec(text)?.[1] ?? 0)};
		}

		const name = text.length < 100 ? nativeText.exec(text)?.[1] : undefined;
		if (name) {
			return {owner: 'language', name, length: ownValueOf(value, 'length')};
		}

		if (name === undefined || !mayBeBoundMutator(ownValueOf(value, 'name'))) {
			return other;
		}

		const slots = this.hooks.slotsOf(value);
		return {
			owner: 'bound',
			target: slots.get('[[TargetFunction]]'),
			receiver: slots.get('[[BoundThis]]'),
			given: Array.prototype.slice.call(slots.get('[[BoundArgs]]') ?? []) as unknown[],
		};
	}
}
