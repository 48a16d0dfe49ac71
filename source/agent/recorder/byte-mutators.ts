// Logs the calls of the built-ins that write to a typed array, a Buffer or a DataView. The bytes that one may write are
// compared before and after it.
import type {Reference} from './markers.js';
import {
	isIndex, largestSnapshot, type Tools, type Writes,
} from './writes.js';

/** The start, and the most bytes that may be written. With neither, all may be. */
type Range = [start?: number, count?: number];

const viewMutator = /^(?:set\w*|write\w*|\w+Write|swap\d+|sort|reverse|fill|copyWithin)$/v;

export const isPlainNumber = (value: unknown): boolean => value === undefined || typeof value === 'number';

/** As the built-ins read an index. */
export const wholeOf = (value: unknown): number => Math.trunc(value as number) || 0;

export class ByteMutators {
	constructor(private readonly tools: Tools, private readonly writes: Writes) {}

	/** For a function such as `Atomics.store`, which is given a view and a key. */
	logElement(site: number, view: Reference, key: unknown): void {
		const size = this.#elementSizeOf(view);
		this.#compare(site, view, typeof key === 'number' ? [key * size, size] : []);
	}

	/** Gives whether the method is one that writes. */
	logMethod(site: number, view: Reference, name: string, given: unknown[]): boolean {
		const [first, second] = given;
		if (name === 'copy' && ArrayBuffer.isView(first)) {
			const {length} = this.tools.snapshots.extentOf(view);
			this.#compare(site, first, isIndex(second) ? [Number(second), length] : []);
			return true;
		}

		const isMutator = viewMutator.test(name);
		if (isMutator) {
			const hasRange = given.length > 0 && isPlainNumber(second);
			this.#compare(site, view, hasRange ? this.#rangeOf(view, name, given) : []);
		}

		return isMutator;
	}

	#elementSizeOf(view: Reference): number {
		const size = this.tools.callees.memberOf(view, 'BYTES_PER_ELEMENT');
		return typeof size === 'number' ? size : 1;
	}

	#compare(site: number, view: Reference, [start = 0, count = Infinity]: Range): void {
		const {snapshots} = this.tools;
		if (Math.min(count, snapshots.extentOf(view).length - start) > largestSnapshot) {
			this.writes.lose(view);
		} else {
			this.writes.rewrite(site, view, () => snapshots.ofBytes(view, start, count));
		}
	}

	#rangeOf(view: Reference, name: string, [first, second, third]: unknown[]): Range {
		const {types, snapshots, callees} = this.tools;
		const size = this.#elementSizeOf(view);
		const offset = wholeOf(second);
		if (types.isDataView(view)) {
			return typeof first === 'number' ? [wholeOf(first), 8] : [];
		}

		if (name === 'set') {
			// A view has no more elements than bytes.
			const isView = ArrayBuffer.isView(first);
			const count = isView ? snapshots.extentOf(first).length : callees.memberOf(first, 'length');
			return typeof count === 'number' ? [offset * size, count * size] : [];
		}

		if (name === 'fill' && offset >= 0 && typeof third === 'number' && third >= 0) {
			return [offset * size, Math.max(0, wholeOf(third) - offset) * size];
		}

		// A character takes at most four bytes, and a number eight.
		const most = typeof first === 'string' ? (4 * first.length) + 8 : 8;
		return /write/iv.test(name) ? [offset, most] : [];
	}
}
