// Logs the calls of the built-ins that change an object. Each logs its difference: the commonest by an event that is made
// before the call, and the rest by a comparison of the part that they may change.
import {kind} from '../protocol-sites.js';
import {
	absent, isReference, prototypeKey, timeKey, type Reference,
} from './markers.js';
import {anyKey} from './triggers.js';
import {
	isIndex, largestSnapshot, type Tools, type Writes,
} from './writes.js';

/** A call that is about to be made. It has no `given` if its arguments could not be read. */
export type BuiltInCall = {site: number; name: string; length: unknown; receiver: unknown; given: unknown[] | undefined};

const arrayMutator = /^(?:push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin)$/v;
const viewMutator = /^(?:set\w*|write\w*|\w+Write|swap\d+|sort|reverse|fill|copyWithin)$/v;
const atomicWriter = /^(?:store|add|sub|and|or|xor|exchange|compareExchange)$/v;
const keyWriter = /^(?:defineProperty|deleteProperty|set)$/v;

/** An index as `splice` and `fill` read one. */
function clamped(index: unknown, length: number, otherwise: number): number {
	const whole = index === undefined ? otherwise : Math.trunc(index as number) || 0;
	return whole < 0 ? Math.max(0, length + whole) : Math.min(whole, length);
}

const isPlainNumber = (value: unknown): boolean => value === undefined || typeof value === 'number';

export class Mutators {
	constructor(private readonly tools: Tools, private readonly writes: Writes) {}

	/** Gives whether the built-in is one that changes anything. */
	log(call: BuiltInCall): boolean {
		const {name, receiver} = call;
		if (this.#logStatic(call)) {
			return true;
		}

		if (!isReference(receiver)) {
			return false;
		}

		const {types} = this.tools;
		if (types.isProxy(receiver)) {
			this.writes.handOver(call.site, [receiver, ...call.given ?? []]);
			return true;
		}

		if (ArrayBuffer.isView(receiver)) {
			return this.#logViewCall(receiver, call);
		}

		if (arrayMutator.test(name)) {
			this.#logArrayCall(receiver, call);
			return true;
		}

		if (name.startsWith('set') && types.isDate(receiver)) {
			this.#compareKeys(call.site, receiver, [timeKey]);
			return true;
		}

		// A pattern with either of these flags keeps its place in `lastIndex`.
		const keepsPlace = (flag: string): boolean => Reflect.get(RegExp.prototype, flag, receiver) === true;
		if ((name === 'exec' || name === 'test') && types.isRegExp(receiver) && (keepsPlace('global') || keepsPlace('sticky'))) {
			this.#compareKeys(call.site, receiver, ['lastIndex']);
			return true;
		}

		if (/^__define[GS]etter__$/v.test(name)) {
			return this.#logStatic({...call, name: 'defineProperty', given: [receiver, call.given?.[0]]});
		}

		return /^(?:set|add|delete|clear|getOrInsert\w*)$/v.test(name) && this.#logCollectionCall(receiver, call);
	}

	/** For `push`, `pop` and `shift`, on an array that can grow. */
	logEnd(array: unknown[], name: string, value: unknown): void {
		const {events, snapshots} = this.tools;
		const {length} = array;
		if (name === 'push') {
			events.put(kind.pushed, array, length, value);
		} else if (length > 0) {
			const isPop = name === 'pop';
			events.put(isPop ? kind.popped : kind.shifted, array, length, snapshots.elementOf(array, isPop ? length - 1 : 0));
		}

		events.noticeWrite(array, anyKey);
	}

	/** `prototype` has the methods for the collection's kind. A `value` that is `absent` deletes. */
	logEntry(collection: Reference, prototype: Map<unknown, unknown>, key: unknown, value: unknown): void {
		const {events} = this.tools;
		const isThere = prototype.has.call(collection, key);
		if (isThere && value === absent && 'size' in prototype) {
			this.writes.keepOrder(collection);
		}

		const old = isThere && 'get' in prototype ? prototype.get.call(collection, key) : key;
		if (isThere || value !== absent) {
			events.put(kind.collected, collection, key, isThere ? old : absent, value);
			events.noticeWrite(collection, anyKey);
		}
	}

	/** The prototype whose methods work on a Map, a Set or a weak one. */
	prototypeFor(collection: unknown): Map<unknown, unknown> | undefined {
		const {types} = this.tools;
		if (types.isMap(collection) || types.isSet(collection)) {
			return (types.isMap(collection) ? Map : Set).prototype as Map<unknown, unknown>;
		}

		if (types.isWeakMap(collection) || types.isWeakSet(collection)) {
			return (types.isWeakMap(collection) ? WeakMap : WeakSet).prototype as Map<unknown, unknown>;
		}

		return undefined;
	}

	#compareKeys(site: number, target: Reference, keys: unknown[]): void {
		const listed = Array.isArray(target) ? ['length', ...keys.filter(key => key !== 'length')] : keys;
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

	/** The functions of `Object`, `Reflect` and `Atomics`, which change their first argument. */
	#logStatic(call: BuiltInCall): boolean {
		const {site, name, length, given: [target, key, ...rest] = []} = call;
		const {known, types, snapshots} = this.tools;
		if (/^(?:freeze|seal|preventExtensions)$/v.test(name)) {
			known.forget();
			return true;
		}

		const isAtomic = atomicWriter.test(name) && (length as number) >= 3;
		const writesKey = keyWriter.test(name) && (name !== 'set' || length === 3);
		if (!isAtomic && !writesKey && !/^(?:assign|defineProperties|setPrototypeOf)$/v.test(name)) {
			return false;
		}

		// `Reflect.set` writes to its receiver, if it is given one.
		const written = name === 'set' && rest.length > 1 ? rest[1] : target;
		if (!isReference(written) || types.isProxy(written) || types.isModuleNamespaceObject(written)) {
			this.writes.handOver(site, [written]);
			return true;
		}

		if (name !== 'assign' && name !== 'set') {
			known.forget();
			snapshots.hasIndexAccessors ||= Array.isArray(written) && name.startsWith('define');
		}

		if (name === 'deleteProperty') {
			this.writes.keepOrder(written);
		}

		const keys = writesKey ? [key] : this.#keysFrom(name, [key, ...rest]);
		if (ArrayBuffer.isView(written)) {
			const size = this.#elementSizeOf(written);
			this.#compareBytes(site, written, typeof key === 'number' ? [key * size, size] : []);
		} else if (keys && !keys.some(part => isReference(part) || (part === 'length' && Array.isArray(written)))) {
			this.#compareKeys(site, written, keys);
		} else {
			this.#compareWhole(site, written);
		}

		return true;
	}

	/** The keys that `Object.assign` and its like take from their sources. Nothing if those cannot be listed. */
	#keysFrom(name: string, sources: unknown[]): unknown[] | undefined {
		if (name === 'setPrototypeOf') {
			return [prototypeKey];
		}

		const isListed = (source: unknown): boolean => typeof source !== 'string' && !this.tools.types.isProxy(source);
		const keys = (): unknown[] => sources.flatMap(source => isReference(source) ? Reflect.ownKeys(source) : []);
		return sources.every(source => isListed(source)) ? [...new Set(keys())] : undefined;
	}

	#logArrayCall(array: Reference, {site, name, given}: BuiltInCall): void {
		const {callees, snapshots} = this.tools;
		if (!Array.isArray(array)) {
			const take = () => snapshots.ofKeys(array, [...new Set(['length', ...Object.keys(array)])], true);
			this.writes.rewrite(site, array, take);
			return;
		}

		const {length} = array;
		const [first, second, third] = given ?? [];
		const isPlain = given !== undefined && Object.isExtensible(array);
		if (isPlain && (name === 'pop' || name === 'shift' || (name === 'push' && given.length === 1))) {
			this.logEnd(array, name, first);
		} else if (isPlain && (name === 'push' || name === 'unshift')) {
			this.#logSplice(array, name === 'push' ? length : 0, 0, given);
		} else if (isPlain && name === 'splice' && isPlainNumber(first) && isPlainNumber(second)) {
			const start = clamped(first, length, 0);
			const count = given.length === 1 ? length : Math.trunc(second as number) || 0;
			this.#logSplice(array, start, Math.min(count, length - start), given.slice(2));
		} else if (isPlain && name === 'fill' && isPlainNumber(second) && isPlainNumber(third) && length <= largestSnapshot) {
			this.writes.rewrite(site, array, () => snapshots.ofElements(array, clamped(second, length, 0), clamped(third, length, length)));
		} else {
			const comparator = callees.of(first);
			this.#compareWhole(site, array, comparator.owner === 'user' ? comparator.entry : undefined);
		}
	}

	#logSplice(array: unknown[], start: number, count: number, added: unknown[]): void {
		const {events, snapshots} = this.tools;
		if (count > largestSnapshot) {
			this.writes.lose(array);
			return;
		}

		const removed = Array.from({length: count}, (_, index) => snapshots.elementOf(array, start + index));
		events.add(kind.spliced, 0, array, array.length, start, removed, added);
		events.noticeWrite(array, anyKey);
	}

	#logCollectionCall(collection: Reference, {site, name, given}: BuiltInCall): boolean {
		const prototype = this.prototypeFor(collection);
		if (!prototype) {
			return false;
		}

		if (given && /^(?:set|add|delete)$/v.test(name)) {
			const [key, value] = given;
			const stored = name === 'add' ? key : value;
			this.logEntry(collection, prototype, key, name === 'delete' ? absent : stored);
		} else if ('size' in prototype) {
			this.#compareWhole(site, collection);
		} else {
			this.writes.lose(collection);
		}

		return true;
	}

	#elementSizeOf(view: Reference): number {
		const size = this.tools.callees.memberOf(view, 'BYTES_PER_ELEMENT');
		return typeof size === 'number' ? size : 1;
	}

	#compareBytes(site: number, view: Reference, [start = 0, count = Infinity]: number[]): void {
		const {snapshots} = this.tools;
		if (Math.min(count, snapshots.extentOf(view).length - start) > largestSnapshot) {
			this.writes.lose(view);
		} else {
			this.writes.rewrite(site, view, () => snapshots.ofBytes(view, start, count));
		}
	}

	#logViewCall(view: Reference, {site, name, given = []}: BuiltInCall): boolean {
		const [first, second] = given;
		const {snapshots} = this.tools;
		const offset = isIndex(second) ? Number(second) : 0;
		if (name === 'copy' && ArrayBuffer.isView(first)) {
			this.#compareBytes(site, first, [offset, snapshots.extentOf(view).length]);
			return true;
		}

		if (viewMutator.test(name)) {
			this.#compareBytes(site, view, given.length > 0 && isPlainNumber(second) ? this.#rangeOf(view, name, given) : []);
		}

		return viewMutator.test(name);
	}

	/** The start and the most bytes that a method of a view can write. Nothing if that may be all. */
	#rangeOf(view: Reference, name: string, [first, second, third]: unknown[]): number[] {
		const size = this.#elementSizeOf(view);
		const offset = Math.trunc(second as number) || 0;
		if (this.tools.types.isDataView(view)) {
			return typeof first === 'number' ? [Math.trunc(first) || 0, 8] : [];
		}

		if (name === 'set') {
			const count = ArrayBuffer.isView(first) ? this.tools.snapshots.extentOf(first).length : this.tools.callees.memberOf(first, 'length');
			return typeof count === 'number' ? [offset * size, count * size] : [];
		}

		if (name === 'fill' && offset >= 0 && typeof third === 'number' && third >= 0) {
			return [offset * size, Math.max(0, Math.trunc(third) - offset) * size];
		}

		// A character takes at most four bytes, and a number eight.
		return /write/iv.test(name) ? [offset, typeof first === 'string' ? (4 * first.length) + 8 : 8] : [];
	}
}
