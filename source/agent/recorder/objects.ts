// The probes for writes to objects. Each logs the old value, and runs no getter and no trap to get it.
/* eslint-disable no-bitwise, max-params -- the mode is a set of flags. Probes allocate nothing */
import {mode, type Operation} from '../protocol-recording.js';
import type {Gate} from './gate.js';
import type {Rings} from './rings.js';
import type {Hooks} from './index.js';

type Target = Record<PropertyKey, unknown>;

/** The old value of a property that was not there. */
export const absent = Symbol('absent');
export const born: Operation = {name: 'born'};

/**
`known` has, for each place that writes a property, the object that last had it as plain data. Instrumented code reads the
old value of such an object itself, which V8 makes quick, and otherwise passes `known` in its place.
*/
export function createObjectProbes(
	{state, cells, names, subject, put: hold, load, append}: Rings,
	{detour, notice}: Gate,
	{isProxy, mutating, operations: {push, pop}}: Hooks,
	{known, references, forgetKnown}: {known: unknown[]; references: number[]; forgetKnown: () => void},
) {
	// The program may replace these later.
	const {hasOwn, getOwnPropertyDescriptor} = Object;
	const {isArray} = Array;
	const {off} = mode;
	const nothing: unknown[] = [];
	/** `subject` holds an object that is no proxy and no array, while it has this reference. */
	const plain = {reference: 0};

	function write(target: unknown, key: unknown, old: unknown): void {
		append(hold(target), 0, old);
		cells[state.next++] = key;
		notice(target, key);
	}

	function inArray(array: unknown[], key: PropertyKey): void {
		if (key === 'length') {
			mutating(array, key, undefined, undefined);
		} else if (hasOwn(array, key)) {
			write(array, key, typeof key === 'number' ? array[key] : getOwnPropertyDescriptor(array, key)!.value);
		} else {
			write(array, 'length', array.length);
			write(array, key, absent);
		}
	}

	/** Gives whether `subject` now holds it, as an object whose properties can be looked at. An array is dealt with here. */
	function takeUp(target: unknown, key: PropertyKey): target is Target {
		if (target === null || (typeof target !== 'object' && typeof target !== 'function')) {
			return false;
		}

		if (subject.held !== target || subject.reference !== plain.reference) {
			if (isProxy(target)) {
				return false;
			}

			if (isArray(target)) {
				inArray(target, key);
				return false;
			}

			if (subject.held !== target) {
				load(subject, target);
			}

			plain.reference = subject.reference;
		}

		return true;
	}

	/** `place` is 0 where the key is not always the same. */
	function examine(place: number, target: unknown, key: PropertyKey): void {
		if (detour.mode & off || !takeUp(target, key)) {
			return;
		}

		const descriptor = hasOwn(target, key) ? getOwnPropertyDescriptor(target, key) : undefined;
		if (descriptor && !descriptor.writable) {
			return;
		}

		const old: unknown = descriptor ? descriptor.value : absent;
		if (place === 0) {
			write(target, key, old);
			return;
		}

		append(subject.reference, ~place, old);
		if (!notice(target, key) && descriptor) {
			known[place] = target;
			references[place] = subject.reference;
		}
	}

	function put<Value>(place: number, target: unknown, value: Value, old: unknown): Value {
		if (old === known || known[place] !== target) {
			examine(place, target, names[place]!);
		} else {
			append(references[place]!, ~place, old);
		}

		return value;
	}

	/** To turn an object into a key would run the program's code. */
	function putKey<Value>(target: unknown, key: unknown, value: Value): Value {
		if (typeof key !== 'object' && typeof key !== 'function') {
			examine(0, target, key as PropertyKey);
		}

		return value;
	}

	function mutate<Value>(value: Value, target: unknown, method: string, first?: unknown, second?: unknown): Value {
		if (detour.mode & off) {
			return value;
		}

		if (method === 'define') {
			putKey(target, first, value);
			forgetKnown();
		} else if ((method !== 'push' && method !== 'pop') || isProxy(target) || !isArray(target)) {
			mutating(target, method, first, second);
		} else if (method === 'push') {
			write(target, push, target.length);
		} else if (target.length > 0) {
			write(target, pop, target[target.length - 1]); // eslint-disable-line unicorn/prefer-at -- the program may replace it
		}

		return value;
	}

	return {
		write,
		put,
		putKey,
		mutate,
		before: <Holder>(place: number, target: Holder, old: unknown): Holder => put(place, target, target, old),
		key: <Key>(target: unknown, key: Key): Key => putKey(target, key, key),
		/** Only its class can read a private field, so the old value is passed in. */
		secret<Value>(target: unknown, name: string, value: Value, old: unknown): Value {
			if (!(detour.mode & off)) {
				write(target, name, old);
			}

			return value;
		},
		/** Where there is no last argument to wrap, its result is spread after the call's own. */
		mutateLast: (target: unknown, method: string, first?: unknown, second?: unknown): unknown[] => mutate(nothing, target, method, first, second),
		sorted: <Value>(value: Value): Value => mutate(value, value, 'sorted'),
		putGlobal: <Value>(name: string, value: Value): Value => putKey(globalThis, name, value),
		made<Value>(value: Value): Value {
			if (!(detour.mode & off)) {
				write(value, born, undefined);
			}

			return value;
		},
		first: <Value>(value: Value): Value => value,
	};
}
