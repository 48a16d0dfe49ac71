// The probes for writes to objects. Each logs the old value, and runs no getter and no proxy's handler to get it.
/* eslint-disable no-bitwise, max-params -- the mode is a set of flags. Probes allocate nothing */
import {mode, type Operation} from '../protocol-recording.js';
import type {Hooks} from './hooks.js';
import type {ModeSwitch} from './mode-switch.js';
import type {Rings} from './rings.js';

type Target = Record<PropertyKey, unknown>;

/** The old value of a property that was not there. */
export const absent = Symbol('absent');
/** The key of the write that stands for the making of an object by a literal. */
export const creation: Operation = {name: 'creation'};

/**
A *place* is an expression that writes a property of a fixed name. `known` has, for each place, the object that last had
that property as plain data, and `references` has the reference of that object. Instrumented code reads the old value
of a known object itself, which V8 makes quick. For any other object, it passes `known` as the old value.
*/
export function createObjectProbes(
	{state, cells, names, subject, put: putInCell, load, append}: Rings,
	{slowPath, noticeWrite}: ModeSwitch,
	{isProxy, mutating, operations: {push, pop}}: Hooks,
	{known, references, forgetKnown}: {known: unknown[]; references: number[]; forgetKnown: () => void},
) {
	// The program may replace these later.
	const {hasOwn, getOwnPropertyDescriptor} = Object;
	const {isArray} = Array;
	const {noWrites} = mode;
	const nothing: unknown[] = [];
	/** While the `subject` register has this reference, its object is known to be no proxy and no array. */
	const plain = {reference: 0};

	/** Logs a write under any key, which goes in the cell after the target's. */
	function write(target: unknown, key: unknown, old: unknown): void {
		append(putInCell(target), 0, old);
		cells[state.next++] = key;
		noticeWrite(target, key);
	}

	function writeInArray(array: unknown[], key: PropertyKey): void {
		if (key === 'length') {
			mutating(array, key, undefined, undefined);
		} else if (hasOwn(array, key)) {
			write(array, key, typeof key === 'number' ? array[key] : getOwnPropertyDescriptor(array, key)!.value);
		} else {
			write(array, 'length', array.length);
			write(array, key, absent);
		}
	}

	/** Puts the target in `subject` if its properties can be read, and says so. An array's write is logged here. */
	function loadSubject(target: unknown, key: PropertyKey): target is Target {
		if (target === null || (typeof target !== 'object' && typeof target !== 'function')) {
			return false;
		}

		if (subject.object !== target || subject.reference !== plain.reference) {
			if (isProxy(target)) {
				return false;
			}

			if (isArray(target)) {
				writeInArray(target, key);
				return false;
			}

			if (subject.object !== target) {
				load(subject, target);
			}

			plain.reference = subject.reference;
		}

		return true;
	}

	/** Logs a write whose old value must be looked up. `place` is 0 where the key is not always the same. */
	function examine(place: number, target: unknown, key: PropertyKey): void {
		if (slowPath.mode & noWrites || !loadSubject(target, key)) {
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
		if (!noticeWrite(target, key) && descriptor) {
			known[place] = target;
			references[place] = subject.reference;
		}
	}

	/** For `target.name = value`. */
	function put<Value>(place: number, target: unknown, value: Value, old: unknown): Value {
		if (old === known || known[place] !== target) {
			examine(place, target, names[place]!);
		} else {
			append(references[place]!, ~place, old);
		}

		return value;
	}

	/** For `target[key] = value`. A key that is an object is skipped, as converting it would run the program's code. */
	function putKey<Value>(target: unknown, key: unknown, value: Value): Value {
		if (typeof key !== 'object' && typeof key !== 'function') {
			examine(0, target, key as PropertyKey);
		}

		return value;
	}

	/** For a call that may be of a built-in mutator. `first` and `second` are its arguments. */
	function mutate<Value>(value: Value, target: unknown, method: string, first?: unknown, second?: unknown): Value {
		if (slowPath.mode & noWrites) {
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
			// eslint-disable-next-line unicorn/prefer-at -- the program may replace it
			write(target, pop, target[target.length - 1]);
		}

		return value;
	}

	return {
		write,
		put,
		putKey,
		mutate,
		/** As `put`, for a write whose value cannot be wrapped. It wraps the target instead. */
		before: <Holder>(place: number, target: Holder, old: unknown): Holder => put(place, target, target, old),
		/** As `putKey`, but it wraps the key. */
		key: <Key>(target: unknown, key: Key): Key => putKey(target, key, key),
		/** For a write to a private field. Only its class can read one, so the old value is passed in. */
		secret<Value>(target: unknown, name: string, value: Value, old: unknown): Value {
			if (!(slowPath.mode & noWrites)) {
				write(target, name, old);
			}

			return value;
		},
		/** As `mutate`, for a call with no last argument to wrap. Its empty result is spread after the arguments. */
		mutateLast: (target: unknown, method: string, first?: unknown, second?: unknown): unknown[] =>
			mutate(nothing, target, method, first, second),
		/** Wraps the result of a `sort`. */
		sorted: <Value>(value: Value): Value => mutate(value, value, 'sorted'),
		putGlobal: <Value>(name: string, value: Value): Value => putKey(globalThis, name, value),
		/** Wraps an object or array literal. */
		made<Value>(value: Value): Value {
			if (!(slowPath.mode & noWrites)) {
				write(value, creation, undefined);
			}

			return value;
		},
		/** Gives its first argument, so that other probes can run after an expression without changing its value. */
		first: <Value>(value: Value): Value => value,
	};
}
