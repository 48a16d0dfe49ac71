// Reads the events of all the views of one buffer into a single history, since a write through one shows in the others.
// Its keys are the numbers of *words*: of four bytes where all the events allow that, and otherwise of one.
import {types} from 'node:util';
import {kind} from '../../protocol-sites.js';
import {unknown} from '../../recorder/markers.js';
import type {Excursion} from '../../recorder/sightings.js';
import type {ByteSnapshot, Snapshot} from '../../recorder/snapshots.js';
import {notRecorded} from '../absent.js';
import {current, siteInfo} from '../recording-state.js';
import {builtIn, type Reference} from '../reflect.js';
import type {Change, History} from './history.js';
import type {EventWindow} from './window.js';

type Kind = Float64ArrayConstructor;

/** A write or a snapshot. `after` is absent for a snapshot, and `unknown` for a write whose value no probe saw. */
type Fact = {address: number; offset: number; bytes: Uint8Array; after?: Uint8Array | typeof unknown; site?: number};

const typedArrayPrototype = Reflect.getPrototypeOf(Uint8Array.prototype)!;

export function kindOfArray(view: Reference): Kind {
	return globalThis[builtIn<'Float64Array'>(typedArrayPrototype, Symbol.toStringTag, view)];
}

/** The bytes that an array of a kind stores for a value. Nothing if to convert that would run code, or would throw. */
function encoded(ArrayKind: Kind, value: unknown): Uint8Array | undefined {
	const fittingTypes = ArrayKind.name.startsWith('Big') ? ['bigint'] : ['number', 'string', 'boolean', 'undefined'];
	const fits = fittingTypes.includes(typeof value);
	return fits ? new Uint8Array(ArrayKind.of(value as number).buffer) : undefined;
}

function factsAt(window: EventWindow, address: number): Fact[] {
	const eventKind = siteInfo(window.siteAt(address)).kind;
	const [view, first, second, third] = [0, 1, 2, 3].map(index => window.valueAt(address, index));
	if (eventKind === kind.keyed) {
		const ArrayKind = types.isTypedArray(view) ? kindOfArray(view) : undefined;
		const bytes = ArrayKind && Number.isInteger(Number(String(first))) ? encoded(ArrayKind, second) : undefined;
		if (!bytes) {
			return [];
		}

		const offset = current.recorder!.snapshots.extentOf(view as Reference).offset + (Number(first) * bytes.length);
		const after = encoded(ArrayKind!, third) ?? unknown;
		return [{
			address, offset, bytes, after,
		}];
	}

	const before = first as Snapshot | undefined;
	if (eventKind < kind.rewritten || eventKind === kind.exposed || !before || !('bytes' in before)) {
		return [];
	}

	if (eventKind !== kind.changed) {
		return [{address, ...before, after: eventKind === kind.seen ? undefined : (second as ByteSnapshot).bytes}];
	}

	const {position, site} = third as Excursion;
	return [{address, ...second as ByteSnapshot}, {address: window.addressOf(position) - 0.5, ...before, site}];
}

export class BytePast {
	readonly history: History;
	readonly #size: 1 | 4;

	/** `addresses` are those of the events of the buffer's views, latest first. */
	constructor(
		private readonly buffer: ArrayBufferLike,
		window: EventWindow,
		addresses: number[],
		makeHistory: (presentValue: (word: unknown) => unknown) => History,
	) {
		const facts = addresses.flatMap(address => factsAt(window, address));
		const present = this.#presentBytes();
		const sizes = [present.length, ...facts.flatMap(({offset, bytes}) => [offset, bytes.length])];
		const isAligned = sizes.every(size => size % 4 === 0);
		this.#size = isAligned ? 4 : 1;
		this.history = makeHistory(word => this.#wordOf(present, (word as number) * this.#size));
		for (const fact of facts) {
			this.#read(fact);
		}

		const isLoss = (address: number): boolean =>
			window.siteAt(address) === kind.rewritten && !window.valueAt(address, 1);
		this.history.losses.push(...addresses.filter(address => isLoss(address)));
	}

	/** A copy of some bytes as they were. Nothing if any of them is not known. */
	bytesAt(offset: number, length: number, address: number): Uint8Array | undefined {
		const {history} = this;
		const size = this.#size;
		const words = this.#wordsOf(offset, length);
		const start = words.first * size;
		const copy = this.#presentBytes().slice(start, words.end * size);
		const view = size === 4 ? new Uint32Array(copy.buffer) : copy;
		const isFew = words.end - words.first < history.cells.size || history.areKeysUnsure(address);
		for (const word of isFew ? range(words.first, words.end) : history.cells.keys() as Iterable<number>) {
			const value = word >= words.first && word < words.end ? history.valueAt(word, address) : undefined;
			if (value === notRecorded) {
				return undefined;
			}

			if (value !== undefined) {
				view[word - words.first] = value as number;
			}
		}

		return copy.slice(offset - start, offset - start + length);
	}

	/** The changes of some bytes that had begun by an address, latest first. */
	changesOf(offset: number, length: number, address: number): Change[] {
		const {first, end} = this.#wordsOf(offset, length);
		const changes = [...range(first, end)].flatMap(word => this.history.changesBefore(word, address));
		return [...new Map(changes.map(change => [change.to, change])).values()].toSorted((a, b) => b.to - a.to);
	}

	#presentBytes(): Uint8Array {
		const {prototype} = types.isArrayBuffer(this.buffer) ? ArrayBuffer : SharedArrayBuffer;
		const length = builtIn<number>(prototype, 'byteLength', this.buffer);
		// A detached buffer can have no view.
		return length > 0 ? new Uint8Array(this.buffer) : new Uint8Array(0);
	}

	#wordsOf(offset: number, length: number): {first: number; end: number} {
		return {first: Math.floor(offset / this.#size), end: Math.ceil((offset + length) / this.#size)};
	}

	#wordOf(bytes: Uint8Array, at: number): number | undefined {
		const isWhole = this.#size === 4 && at < bytes.length;
		return isWhole ? new Uint32Array(bytes.buffer, bytes.byteOffset + at, 1)[0] : bytes[at];
	}

	#read({address, offset, bytes, after, site}: Fact): void {
		const {history} = this;
		// An element that is given the value it had is written all the same. A mutator writes only what it changes.
		const isElement = bytes.length <= 8 && after !== undefined && history.window.siteAt(address) !== kind.rewritten;
		for (let at = 0; at < bytes.length; at += this.#size) {
			const word = (offset + at) / this.#size;
			const before = this.#wordOf(bytes, at);
			const value = after === unknown || after === undefined ? after : this.#wordOf(after, at);
			if (after === undefined) {
				history.saw(address, word, before, site);
			} else if (isElement || value !== before) {
				history.wrote(address, word, before, value);
			}
		}
	}
}

function * range(first: number, end: number): Generator<number> {
	for (let number = first; number < end; number++) {
		yield number;
	}
}
