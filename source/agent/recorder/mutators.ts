// Logs the calls of the built-ins that change an object. Each logs its difference: the commonest by an event that is
// made before the call, and the rest by a comparison of the part that they may change.
import {kind} from '../protocol-sites.js';
import {ByteMutators, isPlainNumber, wholeOf} from './byte-mutators.js';
import {
	absent, isReference, prototypeKey, timeKey, type Reference,
} from './markers.js';
import {anyKey} from './triggers.js';
import {largestSnapshot, type Tools, type Writes} from './writes.js';

/** A call that is about to be made. It has no `given` if its arguments could not be read. */
export type BuiltInCall = {
	site: number;
	/** The built-in's own `name` and `length`. */
	name: string;
	length: unknown;
	receiver: unknown;
	given: unknown[] | undefined;
};

/** How to read one kind of collection, of whichever context. A set has no `get`. */
export type Collection = {
	has: (this: unknown, key: never) => boolean;
	get: ((this: unknown, key: never) => unknown) | undefined;
	isWeak: boolean;
};

const collections: Record<'map' | 'set' | 'weakMap' | 'weakSet', Collection> = {
	map: {has: Map.prototype.has, get: Map.prototype.get, isWeak: false},
	set: {has: Set.prototype.has, get: undefined, isWeak: false},
	weakMap: {has: WeakMap.prototype.has, get: WeakMap.prototype.get, isWeak: true},
	weakSet: {has: WeakSet.prototype.has, get: undefined, isWeak: true},
};

const namesIn = (text: string): Set<string> => new Set(text.split(' '));
const arrayMutators = namesIn('push pop shift unshift splice sort reverse fill copyWithin');
const collectionMutators = namesIn('set add delete clear getOrInsert getOrInsertComputed');
const atomicWriters = namesIn('store add sub and or xor exchange compareExchange');
const keyWriters = namesIn('defineProperty deleteProperty set');
const objectWriters = namesIn('assign defineProperties setPrototypeOf');
const freezers = namesIn('freeze seal preventExtensions');

/** An index as `splice` and `fill` read one. */
function clamped(index: unknown, length: number, otherwise: number): number {
	const whole = index === undefined ? otherwise : wholeOf(index);
	return whole < 0 ? Math.max(0, length + whole) : Math.min(whole, length);
}

/** Whether it is one of `Object`, `Reflect` or `Atomics`. Only they have a `set` or an `add` of three parameters. */
function writesFirstArgument({name, length}: BuiltInCall): boolean {
	const isShared = name === 'set' || atomicWriters.has(name);
	return isShared ? (length as number) >= 3 : keyWriters.has(name) || objectWriters.has(name);
}

export class Mutators {
	readonly #bytes: ByteMutators;

	constructor(private readonly tools: Tools, private readonly writes: Writes) {
		this.#bytes = new ByteMutators(tools, writes);
	}

	/** Gives whether the built-in is one that changes anything. */
	log(call: BuiltInCall): boolean {
		const {site, name, receiver, given} = call;
		if (freezers.has(name)) {
			this.tools.known.forget();
		} else if (writesFirstArgument(call)) {
			this.#logFunction(site, name, given ?? []);
		} else if (name === '__defineGetter__' || name === '__defineSetter__') {
			this.#logFunction(site, 'defineProperty', [receiver, given?.[0]]);
		} else {
			return isReference(receiver) && this.#logMethod(receiver, call);
		}

		return true;
	}

	/** For `push`, `pop` and `shift`, on an array that can grow. */
	logEnd(array: unknown[], name: string, value: unknown): void {
		const {events, snapshots} = this.tools;
		const {length} = array;
		if (name === 'push') {
			events.put(kind.pushed, array, length, value);
		} else if (length > 0 && name === 'pop') {
			events.put(kind.popped, array, length, snapshots.elementOf(array, length - 1));
		} else if (length > 0) {
			events.put(kind.shifted, array, length, snapshots.elementOf(array, 0));
		}

		events.noticeWrite(array, anyKey);
	}

	/** A `value` that is `absent` deletes. */
	logEntry(target: Reference, {has, get, isWeak}: Collection, key: unknown, value: unknown): void {
		const {events} = this.tools;
		const isThere = has.call(target, key as never);
		if (!isThere && value === absent) {
			return;
		}

		if (value === absent && !isWeak) {
			this.writes.keepOrder(target);
		}

		const old = isThere && get ? get.call(target, key as never) : key;
		events.put(kind.collected, target, key, isThere ? old : absent, value);
		events.noticeWrite(target, anyKey);
	}

	collectionOf(value: unknown): Collection | undefined {
		const {types} = this.tools;
		if (types.isMap(value)) {
			return collections.map;
		}

		if (types.isSet(value)) {
			return collections.set;
		}

		if (types.isWeakMap(value)) {
			return collections.weakMap;
		}

		return types.isWeakSet(value) ? collections.weakSet : undefined;
	}

	#logMethod(receiver: Reference, call: BuiltInCall): boolean {
		const {site, name, given = []} = call;
		const {types} = this.tools;
		if (types.isProxy(receiver)) {
			this.writes.handOver(site, [receiver, ...given]);
		} else if (ArrayBuffer.isView(receiver)) {
			return this.#bytes.logMethod(site, receiver, name, given);
		} else if (arrayMutators.has(name)) {
			this.#logArrayCall(receiver, call);
		} else if (name.startsWith('set') && types.isDate(receiver)) {
			this.#compareKeys(site, receiver, [timeKey]);
		} else if ((name === 'exec' || name === 'test') && this.#keepsPlace(receiver)) {
			this.#compareKeys(site, receiver, ['lastIndex']);
		} else {
			return collectionMutators.has(name) && this.#logCollectionCall(receiver, call);
		}

		return true;
	}

	/** Whether it is a pattern that keeps its place in `lastIndex`. */
	#keepsPlace(value: Reference): boolean {
		const hasFlag = (flag: string): boolean => Reflect.get(RegExp.prototype, flag, value) === true;
		return this.tools.types.isRegExp(value) && (hasFlag('global') || hasFlag('sticky'));
	}

	#compareKeys(site: number, target: Reference, keys: unknown[]): void {
		const listed = Array.isArray(target) ? ['length', ...keys] : keys;
		this.writes.rewrite(site, target, () => this.tools.snapshots.ofKeys(target, listed));
	}

	#compareWhole(site: number, target: Reference, callback?: number): void {
		const {snapshots} = this.tools;
		if (Array.isArray(target) && target.length > largestSnapshot) {
			this.writes.lose(target);
			return;
		}

		// The call may give an array a length of billions. Its new places are then empty.
		const length = Array.isArray(target) ? target.length : 0;
		const take = () => Array.isArray(target) && target.length > largestSnapshot
			? snapshots.ofElements(target, 0, length)
			: snapshots.of(target)!;
		this.writes.rewrite(site, target, take, callback);
	}

	/** For a function that changes its first argument. */
	#logFunction(site: number, name: string, [first, key, ...rest]: unknown[]): void {
		const {known, types, snapshots} = this.tools;
		// `Reflect.set` writes to its receiver, if it is given one.
		const target = name === 'set' && rest.length > 1 ? rest[1] : first;
		if (!isReference(target) || types.isProxy(target) || types.isModuleNamespaceObject(target)) {
			this.writes.handOver(site, [target]);
			return;
		}

		if (ArrayBuffer.isView(target)) {
			this.#bytes.logElement(site, target, key);
			return;
		}

		const isArray = Array.isArray(target);
		if (name !== 'assign' && name !== 'set') {
			known.forgetWrites();
			snapshots.hasIndexAccessors ||= isArray && name.startsWith('define');
		}

		if (name === 'deleteProperty') {
			this.writes.keepOrder(target);
		}

		const keys = keyWriters.has(name) ? [key] : this.#keysFrom(name, [key, ...rest]);
		if (keys?.every(part => !isReference(part) && !(isArray && part === 'length'))) {
			this.#compareKeys(site, target, keys);
		} else {
			this.#compareWhole(site, target);
		}
	}

	/** The keys that `Object.assign` and its like take from their sources. Nothing if those cannot be listed. */
	#keysFrom(name: string, sources: unknown[]): unknown[] | undefined {
		if (name === 'setPrototypeOf') {
			return [prototypeKey];
		}

		if (sources.some(source => typeof source === 'string' || this.tools.types.isProxy(source))) {
			return undefined;
		}

		return [...new Set(sources.flatMap(source => isReference(source) ? Reflect.ownKeys(source) : []))];
	}

	#logArrayCall(array: Reference, {site, name, given}: BuiltInCall): void {
		const {callees, snapshots} = this.tools;
		if (!Array.isArray(array)) {
			const keys = (): string[] => [...new Set(['length', ...Object.keys(array)])];
			this.writes.rewrite(site, array, () => snapshots.ofKeys(array, keys(), true));
			return;
		}

		const isLogged = given !== undefined && Object.isExtensible(array) && this.#logPart(site, array, name, given);
		if (!isLogged) {
			const comparator = callees.of(given?.[0]);
			this.#compareWhole(site, array, comparator.owner === 'user' ? comparator.entry : undefined);
		}
	}

	/** Gives whether the arguments tell which part of the array the call changes. */
	#logPart(site: number, array: unknown[], name: string, given: unknown[]): boolean {
		const {length} = array;
		const [first, second, third] = given;
		if (name === 'pop' || name === 'shift' || (name === 'push' && given.length === 1)) {
			this.logEnd(array, name, first);
		} else if (name === 'push' || name === 'unshift') {
			this.#logSplice(array, name === 'push' ? length : 0, 0, given);
		} else if (name === 'splice' && isPlainNumber(first) && isPlainNumber(second)) {
			const start = clamped(first, length, 0);
			const count = given.length === 1 ? length : wholeOf(second);
			this.#logSplice(array, start, Math.min(count, length - start), given.slice(2));
		} else if (name === 'fill' && isPlainNumber(second) && isPlainNumber(third) && length <= largestSnapshot) {
			const [start, end] = [clamped(second, length, 0), clamped(third, length, length)];
			this.writes.rewrite(site, array, () => this.tools.snapshots.ofElements(array, start, end));
		} else {
			return false;
		}

		return true;
	}

	#logSplice(array: unknown[], start: number, count: number, added: unknown[]): void {
		const {events, snapshots} = this.tools;
		if (count > largestSnapshot) {
			this.writes.lose(array);
			return;
		}

		const removed: unknown[] = [];
		for (let index = start; index < start + count; index++) {
			removed.push(snapshots.elementOf(array, index));
		}

		events.add(kind.spliced, 0, array, array.length, start, removed, added);
		events.noticeWrite(array, anyKey);
	}

	#logCollectionCall(target: Reference, {site, name, given}: BuiltInCall): boolean {
		const collection = this.collectionOf(target);
		if (!collection) {
			return false;
		}

		if (given && (name === 'set' || name === 'add' || name === 'delete')) {
			const [key, value] = given;
			const stored = name === 'add' ? key : value;
			this.logEntry(target, collection, key, name === 'delete' ? absent : stored);
		} else if (collection.isWeak) {
			this.writes.lose(target);
		} else {
			this.#compareWhole(site, target);
		}

		return true;
	}
}
