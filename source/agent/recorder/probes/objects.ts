// The probes for objects. A write logs the old value and the new, and runs no getter or proxy handler to get them.
/* eslint-disable no-bitwise, max-params -- a header is two numbers in one. A probe allocates nothing */
import {kind} from '../../protocol-sites.js';
import type {Events} from '../events.js';
import type {Cursor} from '../log.js';
import * as markers from '../markers.js';
import type {Recorder} from '../recorder.js';

type Target = Record<PropertyKey, unknown>;

/** As in frames.ts, what the quickest probes use comes as parameters. */
function probesOver(cursor: Cursor, events: Events, skipped: symbol, unknown: symbol) {
	/** For `target.name = value`, before the write. */
	function put<Value>(site: number, token: number, target: unknown, value: Value, old: unknown): Value {
		const {slots, next} = cursor;
		if (old === skipped) {
			return value;
		}

		if (next < cursor.limit) {
			slots[next] = target;
			slots[next + 1] = old;
			slots[next + 2] = value;
			slots[next + 3] = site | (token << 22);
			cursor.next = next + 4;
		} else {
			events.add(site, token, target, old, value);
		}

		return value;
	}

	function putAt(site: number, token: number, target: unknown, key: unknown, old: unknown, value: unknown): void {
		const {slots, next} = cursor;
		if (old === skipped) {
			return;
		}

		if (next < cursor.limit) {
			slots[next] = target;
			slots[next + 1] = key;
			slots[next + 2] = old;
			slots[next + 3] = value;
			slots[next + 4] = site | (token << 22);
			cursor.next = next + 5;
		} else {
			events.add(site, token, target, key, old, value);
		}
	}

	/** The result of a postfix update is a `step` short of the new value. */
	function stepped(result: unknown, step: number): unknown {
		return typeof result === 'number' ? result + step : unknown;
	}

	return {
		put,
		putAt,
		/** For a write such as `target.name += value`, after it. */
		wrote<Value>(site: number, token: number, target: unknown, old: unknown, result: Value, step: number): Value {
			put(site, token, target, step === 0 ? result : stepped(result, step), old);
			return result;
		},
		/** The same, where the target and the old value are known only once the write has run. */
		wroteAfter<Value>(
			site: number,
			token: number,
			result: Value,
			target: unknown,
			old: unknown,
			step: number,
		): Value {
			put(site, token, target, step === 0 ? result : stepped(result, step), old);
			return result;
		},
		wroteKey<Value>(
			site: number,
			token: number,
			result: Value,
			target: unknown,
			key: unknown,
			old: unknown,
			step: number,
		): Value {
			putAt(site, token, target, key, old, step === 0 ? result : stepped(result, step));
			return result;
		},
		/** For a literal, with the values that it has. */
		born(site: number, token: number, object: unknown, values: unknown): void {
			const {slots, next} = cursor;
			if (next < cursor.limit) {
				slots[next] = object;
				slots[next + 1] = values;
				slots[next + 2] = site | (token << 22);
				cursor.next = next + 3;
			} else {
				events.add(site, token, object, values);
			}
		},
	};
}

export function objectProbes(recorder: Recorder) {
	const {log, events, table: {names}, known, triggers, snapshots, writes, types: {isProxy}, elementsFrom} = recorder;
	const {absent, skipped, unknown, isReference} = markers;
	const {putAt, born, ...quick} = probesOver(log.cursor, events, skipped, unknown);
	const {hasOwn, getOwnPropertyDescriptor, isExtensible, values: valuesOf} = Object;
	const {isArray} = Array;
	const {isView} = ArrayBuffer;
	/** A longer literal has a spread in it, and costs too much to copy. */
	const longestList = 64;

	/** Whether a write to it is plain enough for the probes alone, as far as can be told without its key. */
	const isPlain = (target: unknown): target is Target =>
		isReference(target) && events.mode === 0 && !triggers.isOn && !isProxy(target);

	/** The value that a write to any key is about to replace. */
	function lookAt(target: unknown, key: unknown, value: unknown): unknown {
		if (typeof key === 'number' && isPlain(target) && !snapshots.hasIndexAccessors) {
			const isElement = isView(target) || (isArray(target) && hasOwn(target, key));
			if (isElement) {
				return isView(target) ? target[key] ?? skipped : target[key];
			}

			if (isArray(target) && key === target.length && value !== unknown && isExtensible(target)) {
				events.put(kind.pushed, target, key, value);
				return skipped;
			}
		}

		return writes.look(target, key, value);
	}

	function putKey<Value>(site: number, token: number, target: unknown, key: unknown, value: Value): Value {
		putAt(site, token, target, key, lookAt(target, key, value), value);
		return value;
	}

	/** For a write whose value no probe sees, or a `delete`. The `value` is `unknown` or `absent`. */
	function touchKey<Key>(site: number, token: number, target: unknown, key: Key, value: unknown): Key {
		const old = writes.look(target, key, value);
		putAt(site, token, target, key, old === value ? skipped : old, value);
		return key;
	}

	return {
		...quick,
		putKey,
		touchKey,
		isObject: isReference,
		/** The value that a write of a fixed name is about to replace, in an object that its site does not know yet. */
		look(site: number, target: unknown): unknown {
			const name = names[site]!;
			if (events.isIdle || !isReference(target)) {
				return skipped;
			}

			if (name === 'length' || name === '__proto__' || isProxy(target)) {
				return writes.look(target, name, unknown);
			}

			const isWatched = triggers.isOn && events.noticeWrite(target, name);
			if (!hasOwn(target, name)) {
				return absent;
			}

			const descriptor = getOwnPropertyDescriptor(target, name)!;
			if (!hasOwn(descriptor, 'value') || !descriptor.writable) {
				return writes.look(target, name, unknown);
			}

			if (!isWatched) {
				known.rememberWrite(site, target);
			}

			return descriptor.value;
		},
		lookKey: (target: unknown, key: unknown): unknown => lookAt(target, key, unknown),
		/** For `target.length++` and `target.length--`. */
		lookLength(target: unknown): unknown {
			if (events.isIdle || isProxy(target) || !isArray(target)) {
				return writes.look(target, 'length', unknown);
			}

			writes.shorten(target, 1);
			return skipped;
		},
		touch<Holder>(site: number, token: number, target: Holder, name: string, value: unknown): Holder {
			touchKey(site, token, target, name, value);
			return target;
		},
		touchPath(site: number, token: number, root: unknown, names: string[]): void {
			// eslint-disable-next-line unicorn/prefer-at -- the program may replace it
			touchKey(site, token, writes.holderOf(root, names), names[names.length - 1], unknown);
		},
		touchField<Holder>(site: number, token: number, target: Holder, name: string, old: unknown): Holder {
			putAt(site, token, target, name, old, unknown);
			return target;
		},
		/** For a field's initialiser, which is a call of its own. The site after that of its write is its exit's. */
		field<Value>(site: number, token: number, target: unknown, value?: Value): Value | undefined {
			const name = names[site]!;
			const old = name.startsWith('#') ? absent : writes.look(target, name, value);
			quick.put(site, token, target, value, old);
			events.add(site + 1, token);
			return value;
		},
		madeEmpty<Made>(site: number, token: number, object: Made): Made {
			born(site, token, object, undefined);
			return object;
		},
		/** For an object literal whose keys its site has. */
		made<Made extends Target>(site: number, token: number, object: Made): Made {
			born(site, token, object, valuesOf(object));
			return object;
		},
		madeList(site: number, token: number, list: unknown[]): unknown[] {
			born(site, token, list, list.length > longestList ? unknown : elementsFrom(list, 0));
			return list;
		},
		madeOther<Made extends Target>(site: number, token: number, object: Made): Made {
			born(site, token, object, events.isIdle ? unknown : snapshots.of(object, longestList) ?? unknown);
			return object;
		},
	};
}
