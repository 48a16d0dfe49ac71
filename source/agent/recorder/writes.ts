// The writes to properties that the probes cannot deal with by themselves. No getter or proxy handler is run for them.
import {kind} from '../protocol-sites.js';
import type {Boundary} from './boundary.js';
import type {Callees} from './callees.js';
import type {Events} from './events.js';
import type {Hooks} from './hooks.js';
import type {KnownObjects} from './known-objects.js';
import type {Log} from './log.js';
import {
	absent, accessor, isReference, prototypeKey, skipped, unknown, type Reference,
} from './markers.js';
import type {Snapshot, Snapshots} from './snapshots.js';
import {anyKey} from './triggers.js';

export type Tools = {
	log: Log;
	events: Events;
	boundary: Boundary;
	snapshots: Snapshots;
	callees: Callees;
	known: KnownObjects;
	types: Hooks['types'];
};

const {getOwnPropertyDescriptor} = Object;
/** No snapshot is taken of more parts than this. The past of what is left out is marked as not recorded. */
export const largestSnapshot = 2_000_000;
const largestOrdered = 100_000;

export function isIndex(key: unknown): boolean {
	if (typeof key === 'number') {
		return Number.isInteger(key) && key >= 0 && key < 2 ** 32;
	}

	return typeof key === 'string' && /^(?:0|[1-9]\d{0,9})$/v.test(key);
}

export class Writes {
	/** When a snapshot last told the order of an object's keys. */
	readonly #ordered = new WeakMap<Reference, number>();

	constructor(private readonly tools: Tools) {}

	/** Has the parts of an object that `take` gives compared at the next event. */
	rewrite(site: number, target: Reference, take: () => Snapshot, callback?: number): void {
		const {boundary, events} = this.tools;
		boundary.rewrite(site, {target, take, callback});
		events.setLimit();
		events.noticeWrite(target, anyKey);
	}

	/** Unrecorded code is about to run, with these values. */
	handOver(site: number, values: unknown[]): void {
		const {boundary, events, known} = this.tools;
		known.forgetWrites();
		boundary.leave(site, values);
		events.setLimit();
	}

	/** An object is about to change in a way that is not recorded, or that is too large to be. */
	lose(target: Reference): void {
		const {events} = this.tools;
		events.add(kind.rewritten, 0, target, undefined, undefined);
		events.noticeWrite(target, anyKey);
	}

	/**
	Gives the value that a write is about to replace, or `skipped` if it is logged here or needs no event. `value` is
	the new one, if that is known.
	*/
	look(target: unknown, key: unknown, value: unknown): unknown {
		const {events, types} = this.tools;
		if (events.isIdle || !isReference(target)) {
			return skipped;
		}

		// To convert a key that is an object would run the program's code.
		if (types.isProxy(target) || isReference(key)) {
			this.handOver(0, [target]);
			return skipped;
		}

		events.noticeWrite(target, key);
		if (Array.isArray(target) && this.#changesLength(target, key, value)) {
			return skipped;
		}

		if (types.isModuleNamespaceObject(target)) {
			return skipped;
		}

		const descriptor = getOwnPropertyDescriptor(target, key as PropertyKey);
		if (!descriptor) {
			return this.#lookAtAbsent(target, key);
		}

		if (value === absent) {
			return this.#lookAtRemoved(target, descriptor);
		}

		if (descriptor.set && this.tools.callees.of(descriptor.set).owner !== 'user') {
			this.handOver(0, [target, value]);
		}

		return descriptor.writable ? descriptor.value : skipped;
	}

	/** The object that some names lead to from a root, if no getter is in the way. */
	holderOf(root: unknown, names: string[]): unknown {
		let holder = root;
		for (let index = 0; index < names.length - 1; index++) {
			holder = this.tools.callees.memberOf(holder, names[index]);
		}

		return holder;
	}

	/** Before a key is deleted. Only a snapshot can tell where it stood among the others. */
	keepOrder(target: Reference): void {
		const {log, events, snapshots} = this.tools;
		if (!log.isRecent(this.#ordered.get(target) ?? -Infinity) && !log.isOff) {
			const snapshot = snapshots.of(target, largestOrdered);
			this.#ordered.set(target, log.position);
			if (snapshot) {
				events.add(kind.seen, 0, target, snapshot);
			}
		}
	}

	/** Before an array's length may fall by up to `count`. */
	shorten(array: unknown[], count: number): void {
		const {length} = array;
		if (Math.min(count, length) > largestSnapshot) {
			this.lose(array);
		} else {
			const {snapshots} = this.tools;
			this.rewrite(0, array, () => ({...snapshots.ofElements(array, length - count, length), isWhole: false}));
		}
	}

	#lookAtAbsent(target: Reference, key: unknown): unknown {
		if (key === '__proto__') {
			this.rewrite(0, target, () => this.tools.snapshots.ofKeys(target, [prototypeKey]));
			this.tools.known.forget();
			return skipped;
		}

		return ArrayBuffer.isView(target) && isIndex(key) ? skipped : absent;
	}

	#lookAtRemoved(target: Reference, descriptor: PropertyDescriptor): unknown {
		if (!descriptor.configurable || ArrayBuffer.isView(target)) {
			return skipped;
		}

		this.tools.known.forgetWrites();
		if (!Array.isArray(target)) {
			this.keepOrder(target);
		}

		return 'value' in descriptor ? descriptor.value : accessor;
	}

	/** Logs a write that may change an array's length, and says whether it is one. */
	#changesLength(array: unknown[], key: unknown, value: unknown): boolean {
		const {events, snapshots} = this.tools;
		const {length} = array;
		if (key === 'length' && value === length) {
			return true;
		}

		if (key === 'length') {
			this.shorten(array, typeof value === 'number' && value >= 0 ? Math.max(0, length - value) : length);
			return true;
		}

		if (key === length && value !== unknown && value !== absent && Object.isExtensible(array)) {
			events.put(kind.pushed, array, length, value);
			events.noticeWrite(array, anyKey);
			return true;
		}

		const isBeyond = isIndex(key) && Number(key) >= length;
		if (isBeyond) {
			this.rewrite(0, array, () => snapshots.ofKeys(array, ['length', Number(key)]));
		}

		return isBeyond;
	}
}
