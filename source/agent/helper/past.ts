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

const largestCopy = 200_000;

/** For each object, the places in the ring of the writes that are undone, latest first. */
const undone = new Map<unknown, number[]>();
let undoneCount = 0;
const views = new Map<Reference, Reference>();
/** For each copy, what it is a copy of, and the private fields that it cannot hold itself. */
const copies = new WeakMap<Reference, {original: Reference; fields?: Map<string, unknown>}>();

export const originalOf = (value: unknown): unknown => (isReference(value) ? copies.get(value)?.original : undefined) ?? value;

/** Undoes the last `count` writes, and no others. */
export function undoLast(count: number): void {
	const {targetAt, keyAt, state, mask, born} = current.recorder!;
	const placeOf = (age: number): number => (state.writes - 1 - age) & mask;
	views.clear();
	if (count === 0) {
		undone.clear();
		undoneCount = 0;
	}

	for (; undoneCount < count; undoneCount++) {
		const place = placeOf(undoneCount);
		if (keyAt(place) !== born) {
			const list = undone.get(targetAt(place)) ?? [];
			undone.set(targetAt(place), list);
			list.push(place);
		}
	}

	for (; undoneCount > count; undoneCount--) {
		const place = placeOf(undoneCount - 1);
		const list = keyAt(place) === born ? undefined : undone.get(targetAt(place));
		list?.pop();
		if (list?.length === 0) {
			undone.delete(targetAt(place));
		}
	}
}

export function slotThen(record: FrameReference, slot: number): unknown {
	const {keyAt, olds, read} = current.recorder!;
	const place = undone.get(record)?.findLast(candidate => keyAt(candidate) === slot);
	return place === undefined ? read(record, slot) : olds[place];
}

/** Nothing for a kind of object whose insides cannot be copied. */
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

	const exotic = [types.isProxy, types.isRegExp, types.isPromise, types.isModuleNamespaceObject, types.isWeakMap, types.isWeakSet, types.isGeneratorObject, types.isAnyArrayBuffer];
	return exotic.some(test => test(object)) ? undefined : (Array.isArray(object) ? [] : {});
}

function copyOf(object: Reference): Reference {
	const copy = blankLike(object);
	if (!copy) {
		return object;
	}

	for (const key of types.isTypedArray(object) ? [] : Reflect.ownKeys(object)) {
		const descriptor = Reflect.getOwnPropertyDescriptor(object, key)!;
		Reflect.defineProperty(copy, key, {...descriptor, configurable: !(key === 'length' && Array.isArray(copy)), ...('value' in descriptor ? {writable: true} : {})});
	}

	const {keyAt, olds, absent} = current.recorder!;
	const fields = privateFieldsOf(object);
	for (const place of undone.get(object) ?? []) {
		const [key, old] = [keyAt(place), olds[place]];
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
export function asThen(object: Reference): Reference {
	if (!undone.has(object)) {
		return object;
	}

	views.set(object, views.get(object) ?? copyOf(object));
	return views.get(object)!;
}

export function fieldsOf(object: Reference): Map<string, unknown> | undefined {
	return copies.has(object) ? copies.get(object)!.fields : privateFieldsOf(object);
}

/** Gives each value that the object holds to `map`. In a copy, what that gives takes its place. */
function mapHeld(object: Reference, map: (value: unknown) => unknown, isCopy: boolean): void {
	// A function's prototype is shared with the instances that it has made, and so must stay the one that it is.
	for (const key of types.isTypedArray(object) ? [] : (typeof object === 'function' ? Object.keys(object) : Reflect.ownKeys(object))) {
		const {value} = Reflect.getOwnPropertyDescriptor(object, key) as {value?: unknown};
		const mapped = map(value);
		if (isCopy && !Object.is(mapped, value)) {
			Reflect.defineProperty(object, key, {value: mapped});
		}
	}

	const entries = types.isMap(object) || types.isSet(object) ? entriesOf(object).map(entry => entry.map(part => map(part)) as [unknown, unknown]) : [];
	if (isCopy && entries.length > 0) {
		Reflect.apply((types.isMap(object) ? Map : Set).prototype.clear, object, []);
		for (const entry of entries) {
			putEntry(object as Map<unknown, unknown>, entry);
		}
	}

	const fields = fieldsOf(object);
	for (const [name, value] of fields ?? []) {
		fields!.set(name, isCopy ? map(value) : (map(value), value)); // eslint-disable-line no-sequences
	}
}

/**
The values as they were, all the way down, for any code to read. Only what has changed, or leads to what has, is copied.
With `forFields`, so is each object that has private fields.
*/
export function deepThen(roots: unknown[], forFields = false): unknown[] {
	const global = programGlobal();
	const holders = new Map<Reference, Reference[]>();
	const meet = (value: unknown, holder?: Reference): unknown => {
		if (isReference(value) && value !== global && value !== global.process && !types.isProxy(value) && !types.isModuleNamespaceObject(value)) {
			holders.set(value, holders.get(value) ?? []).get(value)!.push(...(holder ? [holder] : []));
		}

		return value;
	};

	for (const root of undone.size > 0 || forFields ? roots : []) {
		meet(root);
	}

	for (const object of holders.keys()) {
		mapHeld(asThen(object), value => meet(value, object), false);
		if (holders.size > largestCopy) {
			throw new RangeError(`it leads to more than ${largestCopy.toLocaleString('en')} objects. Open it in the Variables pane, or with "var"`);
		}
	}

	const changed = new Map([...holders.keys()].filter(object => undone.has(object) || (forFields && fieldsOf(object)?.size)).map(object => [object, copyOf(object)]));
	for (const object of changed.keys()) {
		for (const holder of holders.get(object)!.filter(candidate => !changed.has(candidate))) {
			changed.set(holder, copyOf(holder));
		}
	}

	const then = (value: unknown): unknown => changed.get(value as Reference) ?? value;
	for (const [object, copy] of changed) {
		mapHeld(copy, then, copy !== object);
	}

	return roots.map(root => then(root));
}

/** The globals among some names that are the program's own, and the global object, as they were. */
export function globalsThen(names: string[]): Array<[string, unknown]> {
	const global = programGlobal();
	const then = asThen(global);
	return names.flatMap((name): Array<[string, unknown]> => {
		const descriptor = Reflect.getOwnPropertyDescriptor(global, name);
		return descriptor?.value === global ? [[name, then]] : (descriptor?.enumerable && 'value' in descriptor ? [[name, ownValue(then, name)]] : []);
	});
}
