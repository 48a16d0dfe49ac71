// Values as they were. The program's own objects are only read: the writes since are undone on copies.
/* eslint-disable no-bitwise -- the ring is indexed by a mask, and its counts wrap */
import {types} from 'node:util';
import type {FrameReference} from '../protocol-recording.js';
import {privateFieldsOf} from './hidden.js';
import {entriesOf, isUndo, putEntry} from './mutators.js';
import {current} from './recording-state.js';
import {
	builtIn, isReference, ownValue, programGlobal, type Reference,
} from './reflect.js';
import {decisiveWrites, oldestWriteTo} from './undone-index.js';

/** Objects with internal slots that cannot be copied. */
const uncopyable = [
	types.isProxy,
	types.isRegExp,
	types.isPromise,
	types.isModuleNamespaceObject,
	types.isWeakMap,
	types.isWeakSet,
	types.isGeneratorObject,
	types.isAnyArrayBuffer,
];

/** For each object or frame, the indexes in the ring of its writes that are undone, latest first. */
const undone = new Map<unknown, number[]>();
let undoneCount = 0;
/** The shallow copies that have been made since the undone writes last changed. */
const views = new Map<Reference, Reference>();
/** For each copy, what it is a copy of, and the private fields that it cannot hold itself. */
const copies = new WeakMap<Reference, {original: Reference; fields?: Map<string, unknown>}>();

/** The program's own object for a copy, and any other value as it is. */
export function originalOf(value: unknown): unknown {
	return isReference(value) ? copies.get(value)?.original ?? value : value;
}

export const hasUndoneWrites = (): boolean => undone.size > 0;
export const hasChangedSince = (object: Reference): boolean => undone.has(object);

/** Undoes the last `count` writes, and no others. */
export function undoLast(count: number): void {
	const {targetAt, keyAt, state, mask, creation} = current.recorder!;
	const indexOf = (age: number): number => (state.writes - 1 - age) & mask;
	views.clear();
	if (count === 0) {
		undone.clear();
		undoneCount = 0;
	}

	for (; undoneCount < count; undoneCount++) {
		const index = indexOf(undoneCount);
		if (keyAt(index) !== creation) {
			const list = undone.get(targetAt(index)) ?? [];
			undone.set(targetAt(index), list);
			list.push(index);
		}
	}

	for (; undoneCount > count; undoneCount--) {
		const index = indexOf(undoneCount - 1);
		const list = keyAt(index) === creation ? undefined : undone.get(targetAt(index));
		list?.pop();
		if (list?.length === 0) {
			undone.delete(targetAt(index));
		}
	}
}

/** The value that a slot of a frame had. */
export function pastSlot(record: FrameReference, slot: number): unknown {
	const {oldValues, read} = current.recorder!;
	const index = oldestWriteTo(undone.get(record) ?? [], slot);
	return index === undefined ? read(record, slot) : oldValues[index];
}

/** An object of the same kind, with the same contents but no properties. Nothing if its kind cannot be copied. */
function blankLike(object: Reference): Reference | undefined {
	if (types.isTypedArray(object)) {
		const kind = builtIn<'Uint8Array'>(Reflect.getPrototypeOf(Uint8Array.prototype)!, Symbol.toStringTag, object);
		return new globalThis[kind](object as Uint8Array);
	}

	if (types.isMap(object) || types.isSet(object)) {
		const copy = types.isMap(object) ? new Map() : new Set();
		for (const entry of entriesOf(object)) {
			putEntry(copy, entry);
		}

		return copy;
	}

	if (types.isDate(object)) {
		return new Date(Date.prototype.getTime.call(object));
	}

	if (typeof object === 'function' && !types.isProxy(object)) {
		const standIn = function (this: unknown, ...arguments_: unknown[]): unknown {
			return new.target ? Reflect.construct(object, arguments_) : Reflect.apply(object, this, arguments_);
		};

		standIn.prototype = ownValue(object, 'prototype');
		return standIn;
	}

	if (uncopyable.some(test => test(object))) {
		return undefined;
	}

	return Array.isArray(object) ? [] : {};
}

/** Each property is left open to change, so that writes can be undone even if the object has been frozen since. */
function copyProperties(object: Reference, copy: Reference): void {
	for (const key of Reflect.ownKeys(object)) {
		const descriptor = Reflect.getOwnPropertyDescriptor(object, key)!;
		descriptor.configurable = !(key === 'length' && Array.isArray(copy));
		if ('value' in descriptor) {
			descriptor.writable = true;
		}

		Reflect.defineProperty(copy, key, descriptor);
	}
}

/** A new shallow copy of the object as it was, or the object itself if its kind cannot be copied. */
export function pastCopyOf(object: Reference): Reference {
	const copy = blankLike(object);
	if (!copy) {
		return object;
	}

	if (!types.isTypedArray(object)) {
		copyProperties(object, copy);
	}

	const {keyAt, oldValues, absent} = current.recorder!;
	const fields = privateFieldsOf(object);
	const writes = undone.get(object) ?? [];
	// A write to an array's length changes its elements too.
	for (const index of Array.isArray(object) ? writes : decisiveWrites(writes)) {
		const key = keyAt(index);
		const old = oldValues[index];
		if (isUndo(key)) {
			key.undo(copy as never, old as never);
		} else if (typeof key === 'string' && fields?.has(key)) {
			fields.set(key, old);
		} else if (old === absent) {
			Reflect.deleteProperty(copy, key as string);
		} else if (!(Object.hasOwn(copy, key as string) && Reflect.set(copy, key as string, old))) {
			Reflect.defineProperty(copy, key as string, {
				value: old, writable: true, enumerable: true, configurable: true,
			});
		}
	}

	Reflect.setPrototypeOf(copy, Reflect.getPrototypeOf(object));
	copies.set(copy, {original: object, fields});
	return copy;
}

/** The object itself, or a shallow copy of it as it was. What it holds is still the program's own. */
export function pastView(object: Reference): Reference {
	if (!undone.has(object)) {
		return object;
	}

	const view = views.get(object) ?? pastCopyOf(object);
	views.set(object, view);
	return view;
}

/** The private fields of an object or of a copy. */
export function fieldsOf(object: Reference): Map<string, unknown> | undefined {
	return copies.has(object) ? copies.get(object)!.fields : privateFieldsOf(object);
}

/** The globals among some names that are the program's own, and the global object, as they were. */
export function pastGlobals(names: string[], global = programGlobal()): Array<[string, unknown]> {
	const pastGlobal = pastView(global);
	return names.flatMap((name): Array<[string, unknown]> => {
		const descriptor = Reflect.getOwnPropertyDescriptor(global, name);
		if (descriptor?.value === global) {
			return [[name, pastGlobal]];
		}

		// The language's built-ins are not enumerable, and a getter has no past.
		return descriptor?.enumerable && 'value' in descriptor ? [[name, ownValue(pastGlobal, name)]] : [];
	});
}
