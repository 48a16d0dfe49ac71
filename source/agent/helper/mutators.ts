// The built-in methods that change an object: what to log before each, and how to undo it on a copy.
import {types} from 'node:util';
import type {Operation} from '../protocol-recording.js';
import {current} from './recording-state.js';
import {isReference, type Reference} from './reflect.js';

type Collection = Map<unknown, unknown> | Set<unknown>;
type Undo = Operation & {undo: (copy: never, old: never) => void};

/** An entry of a Map or a Set, and its value if it was there. */
export type Entry = [key: unknown, value?: unknown];

/** A larger collection does not get its order back when a deletion is undone. */
const smallCollection = 64;
/** Each array being sorted, as it was. A sort is logged when it returns, since its comparator sees the old order. */
const unsorted = new WeakMap<unknown[], unknown[]>();
const {slice, push, splice} = Array.prototype;

const kindOf = (collection: Reference): Collection => types.isMap(collection) ? Map.prototype : Set.prototype;

export function entriesOf(collection: Reference): Entry[] {
	return [...Reflect.apply(kindOf(collection).entries, collection, []) as Iterable<Entry>];
}

export function putEntry(collection: Collection, [key, value]: Entry): void {
	Reflect.apply(types.isMap(collection) ? Map.prototype.set : Set.prototype.add, collection, [key, value]);
}

const undoing = <Copy, Old>(name: string, undo: (copy: Copy, old: Old) => void): Undo => ({name, undo});

export const operations = {
	push: undoing('push', (copy: unknown[], length: number) => {
		copy.length = length;
	}),
	pop: undoing('pop', (copy: unknown[], value: unknown) => {
		push.call(copy, value);
	}),
	splice: undoing('splice', (copy: unknown[], [start, removed, length]: [number, unknown[], number]) => {
		const tail = slice.call(copy, start + copy.length - length + removed.length) as unknown[];
		splice.call(copy, start, copy.length);
		for (const item of [...removed, ...tail]) {
			push.call(copy, item);
		}
	}),
	elements: undoing('elements', (copy: unknown[], elements: unknown[]) => {
		Reflect.set(copy, 'length', elements.length);
		Object.assign(copy, elements);
	}),
	entry: undoing('entry', (copy: Collection, entry: Entry) => {
		if (entry.length > 1) {
			putEntry(copy, entry);
		} else {
			Reflect.apply(kindOf(copy).delete, copy, entry);
		}
	}),
	entries: undoing('entries', (copy: Collection, entries: Entry[]) => {
		Reflect.apply(kindOf(copy).clear, copy, []);
		for (const entry of entries) {
			putEntry(copy, entry);
		}
	}),
	time: undoing('time', (copy: Date, time: number) => {
		Date.prototype.setTime.call(copy, time);
	}),
	properties: undoing('properties', (copy: Reference, descriptors: PropertyDescriptorMap) => {
		for (const key of Reflect.ownKeys(copy).filter(name => !(name in descriptors))) {
			Reflect.deleteProperty(copy, key);
		}

		for (const key of Reflect.ownKeys(descriptors)) {
			Reflect.defineProperty(copy, key, descriptors[key as string]!);
		}
	}),
};

export const isUndo = (key: unknown): key is Undo => isReference(key) && 'undo' in key;

/** Logs a write. A copy of `weight` values takes one more write in the ring for each 8, so that memory stays bound. */
function log(target: unknown, operation: Undo, old: unknown, weight = 0): void {
	const {write} = current.recorder!;
	write(target, operation, old);
	for (let counted = 8; counted < weight; counted += 8) {
		write(undefined, undefined, undefined);
	}
}

/** `Array.prototype.slice` would call a subclass's constructor. */
function elementsOf(list: ArrayLike<unknown>, start = 0, end = list.length): unknown[] {
	return Array.from({length: end - start}, (_, index) => list[start + index]);
}

function logArrayCall(array: unknown[], method: string, first: unknown, second: unknown): void {
	const {length} = array;
	const logSplice = (start: number, count: number): void => {
		const removed = elementsOf(array, start, Math.min(length, start + Math.max(0, count)));
		log(array, operations.splice, [start, removed, length], removed.length);
	};

	if (method === 'shift' || method === 'unshift') {
		logSplice(0, method === 'shift' ? 1 : 0);
	} else if (method === 'splice' && Number.isInteger(first) && Number.isInteger(second)) {
		const start = Number(first) < 0 ? length + Number(first) : Number(first);
		logSplice(Math.max(0, Math.min(length, start)), Number(second));
	} else if (method === 'sort') {
		unsorted.set(array, elementsOf(array));
	} else if (method === 'sorted' && unsorted.has(array)) {
		log(array, operations.elements, unsorted.get(array), length);
		unsorted.delete(array);
	} else if (['splice', 'reverse', 'fill', 'copyWithin', 'length'].includes(method)) {
		log(array, operations.elements, elementsOf(array), length);
	}
}

/** The entry for a key, which has no value if the key is not there. */
function entryOf(collection: Collection, key: unknown): Entry {
	if (!Reflect.apply(kindOf(collection).has, collection, [key])) {
		return [key];
	}

	return [key, types.isMap(collection) ? Map.prototype.get.call(collection, key) : key];
}

function logCollectionCall(collection: Collection, method: string, key: unknown): void {
	const size = Reflect.get(kindOf(collection), 'size', collection);
	if (method === 'clear' || (method === 'delete' && size <= smallCollection)) {
		log(collection, operations.entries, entriesOf(collection), 4 * size);
	} else if (method === 'set' || method === 'add' || method === 'delete') {
		log(collection, operations.entry, entryOf(collection, key));
	}
}

/** Logs what it takes to undo a call that is about to be made, if it is one of a built-in mutator. */
export function mutating(target: unknown, method: string, first: unknown, second: unknown): void {
	if (!isReference(target) || types.isProxy(target)) {
		return;
	}

	if (method === 'assign') {
		const descriptors = Object.getOwnPropertyDescriptors(target);
		log(target, operations.properties, descriptors, 8 * Reflect.ownKeys(descriptors).length);
	} else if (types.isDate(target)) {
		log(target, operations.time, Date.prototype.getTime.call(target));
	} else if (Array.isArray(target)) {
		logArrayCall(target, method, first, second);
	} else if (types.isMap(target) || types.isSet(target)) {
		logCollectionCall(target, method, first);
	} else if (types.isTypedArray(target) && ['set', 'sort', 'reverse', 'fill', 'copyWithin'].includes(method)) {
		log(target, operations.elements, elementsOf(target), target.length);
	}
}
