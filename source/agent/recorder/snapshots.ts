// Takes shallow snapshots of the program's objects, and runs none of its getters or proxy handlers to do so.
import type {Hooks} from './hooks.js';
import {
	absent, accessor, prototypeKey, timeKey, type Reference,
} from './markers.js';

/**
Some of an object's properties, or of a collection's entries. An array's indexes are numbers. If it `isWhole`, the
object had no other element, entry or enumerable property of a string's name.
*/
export type KeyedSnapshot = {areEntries: boolean; keys: unknown[]; values: unknown[]; isWhole: boolean};

/** Some bytes of a buffer, from an offset. */
export type ByteSnapshot = {offset: number; bytes: Uint8Array};

export type Snapshot = KeyedSnapshot | ByteSnapshot;

const typedArrayPrototype = Reflect.getPrototypeOf(Uint8Array.prototype)!;
const {getOwnPropertyDescriptor, hasOwn} = Object;

/** The value of an own property, or else a marker. */
export function ownValueOf(object: Reference, key: unknown): unknown {
	if (key === timeKey) {
		return Date.prototype.getTime.call(object);
	}

	if (key === prototypeKey) {
		return Reflect.getPrototypeOf(object);
	}

	const descriptor = getOwnPropertyDescriptor(object, key as PropertyKey);
	if (!descriptor) {
		return absent;
	}

	return 'value' in descriptor ? descriptor.value : accessor;
}

export const sizeOf = (snapshot: Snapshot): number =>
	'bytes' in snapshot ? Math.ceil(snapshot.bytes.length / 8) : snapshot.keys.length;

function areSameLists(first: ArrayLike<unknown>, second: ArrayLike<unknown>): boolean {
	let index = 0;
	while (index < first.length && Object.is(first[index], second[index])) {
		index++;
	}

	return index === first.length && index === second.length;
}

export function areAlike(first: Snapshot, second: Snapshot): boolean {
	if ('bytes' in first || 'bytes' in second) {
		return 'bytes' in first && 'bytes' in second && areSameLists(first.bytes, second.bytes);
	}

	return areSameLists(first.values, second.values) && areSameLists(first.keys, second.keys);
}

export class Snapshots {
	/** Once the program has given an index a getter, elements are read the slow way. */
	hasIndexAccessors = false;

	constructor(private readonly types: Hooks['types']) {}

	/** The buffer of a typed array or a DataView, and the part of it that the view covers. */
	extentOf(view: Reference): {buffer: ArrayBufferLike; offset: number; length: number} {
		const prototype = this.types.isDataView(view) ? DataView.prototype : typedArrayPrototype;
		const buffer = Reflect.get(prototype, 'buffer', view) as ArrayBufferLike;
		try {
			const offset = Reflect.get(prototype, 'byteOffset', view) as number;
			return {buffer, offset, length: Reflect.get(prototype, 'byteLength', view) as number};
		} catch {
			// A TypeError: the buffer of a DataView is detached.
			return {buffer, offset: 0, length: 0};
		}
	}

	/** At most `count` of a view's bytes, from `start` on. */
	ofBytes(view: Reference, start = 0, count = Infinity): ByteSnapshot {
		const {buffer, offset, length} = this.extentOf(view);
		const from = Math.min(Math.max(start, 0), length);
		const size = Math.min(count, length - from);
		const bytes = size > 0 ? new Uint8Array(new Uint8Array(buffer, offset + from, size)) : new Uint8Array(0);
		return {offset: offset + from, bytes};
	}

	ofKeys(object: Reference, keys: unknown[], isWhole = false): KeyedSnapshot {
		return {
			areEntries: false, keys, values: keys.map(key => ownValueOf(object, key)), isWhole,
		};
	}

	elementOf(array: unknown[], index: number): unknown {
		if (this.hasIndexAccessors) {
			return ownValueOf(array, index);
		}

		return hasOwn(array, index) ? array[index] : absent;
	}

	/** An array's length, and its elements from `start` up to `end`. */
	ofElements(array: unknown[], start: number, end: number): KeyedSnapshot {
		const keys: unknown[] = ['length'];
		const values: unknown[] = [array.length];
		for (let index = Math.max(0, start); index < end; index++) {
			keys.push(index);
			values.push(this.elementOf(array, index));
		}

		return {
			areEntries: false, keys, values, isWhole: start <= 0 && end >= array.length,
		};
	}

	/** Nothing for an object that has more than `most` parts. It must be no proxy. */
	of(object: Reference, most = Infinity): Snapshot | undefined {
		const {types} = this;
		if (Array.isArray(object)) {
			return object.length > most ? undefined : this.ofElements(object, 0, object.length);
		}

		if (ArrayBuffer.isView(object)) {
			return this.extentOf(object).length > 8 * most ? undefined : this.ofBytes(object);
		}

		const keys = Object.keys(object);
		if (keys.length > 0) {
			return keys.length > most ? undefined : this.#ofPlain(object, keys, most);
		}

		if (types.isDate(object)) {
			return this.ofKeys(object, [timeKey]);
		}

		return this.#ofPlain(object, keys, most);
	}

	#ofPlain(object: Reference, keys: string[], most: number): Snapshot | undefined {
		const isMap = this.types.isMap(object);
		if (!isMap && !this.types.isSet(object)) {
			return this.ofKeys(object, keys, true);
		}

		const prototype = (isMap ? Map : Set).prototype as Map<unknown, unknown>;
		if (Reflect.get(prototype, 'size', object) > most) {
			return undefined;
		}

		const values = [...prototype.values.call(object)];
		return {
			areEntries: true, keys: [...prototype.keys.call(object)], values, isWhole: true,
		};
	}
}
