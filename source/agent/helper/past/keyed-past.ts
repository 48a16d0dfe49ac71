// Reads the events of one object into the history of its properties, or of its entries.
import {kind} from '../../protocol-sites.js';
import {absent, accessor, unknown} from '../../recorder/markers.js';
import type {Excursion} from '../../recorder/sightings.js';
import type {KeyedSnapshot, Snapshot} from '../../recorder/snapshots.js';
import {isIndex} from '../../recorder/writes.js';
import {siteInfo} from '../recording-state.js';
import {chain, describe, type Reference} from '../reflect.js';
import type {Change, History} from './history.js';
import {Layout} from './layout.js';
import {isMove, spliceAt, type Splice} from './splices.js';
import type {EventWindow} from './window.js';

/** The keys that an object had, in their order. Those that may or may not have been there are among them. */
export type PastKeys = {keys: unknown[]; isOrderKnown: boolean};

/** Whether a write of a new property went to a setter, or was refused. */
function takesNoProperty(object: Reference, key: PropertyKey): boolean {
	const inherited = [...chain(object)].slice(1).map(link => describe(link, key)).find(Boolean);
	return !Object.isExtensible(object) || (inherited !== undefined && !inherited.writable);
}

export class KeyedPast {
	readonly #isArray: boolean;
	readonly #layout: Layout | undefined;

	/** `addresses` are those of the object's events, latest first. */
	constructor(
		readonly history: History,
		private readonly of: {object: Reference; areEntries: boolean},
		private readonly window: EventWindow,
		addresses: number[],
	) {
		this.#isArray = Array.isArray(of.object);
		this.#layout = this.#isArray ? this.#layoutFor(addresses) : undefined;
		for (const address of addresses) {
			this.#read(address);
		}
	}

	valueAt(key: unknown, address: number): unknown {
		this.#layout?.seek(address);
		return this.history.valueAt(this.#keyOf(key), address);
	}

	/**
	The changes of a key that had begun by an address, latest first. For an array, also those that a move has made.
	*/
	* changesOf(key: unknown, address: number): Generator<Pick<Change, 'from' | 'to' | 'isRecorded' | 'site'>> {
		const moves = isIndex(key) ? this.#layout?.moves ?? [] : [];
		let until = address;
		for (const {address: moved, start} of moves) {
			if (moved >= until || start > Number(key)) {
				continue;
			}

			yield * this.#changesBetween(key, moved, until);
			if (!Object.is(this.valueAt(key, moved), this.valueAt(key, moved + 0.5))) {
				yield {from: moved, to: moved, isRecorded: true};
			}

			until = moved;
		}

		yield * this.#changesBetween(key, -Infinity, until);
	}

	/** Not for an array's elements. */
	keysAt(address: number): PastKeys {
		const {history, history: {orders, subject}} = this;
		const presentKeys = subject.presentKeys();
		const candidates = new Set([...presentKeys, ...history.cells.keys()]);
		const isElement = (key: unknown): boolean => this.#isArray && typeof key === 'number';
		const keys = [...candidates].filter(key => !isElement(key) && history.valueAt(key, address) !== absent);
		// The nearest snapshot has the order of the keys that were there then, and a key that is added comes last.
		const earlier = orders.find(order => order.address < address);
		const base = earlier ?? orders.at(-1) ?? {address: Infinity, keys: presentKeys};
		const places = new Map([...new Set([...base.keys, ...presentKeys])].map((key, index) => [key, index]));
		let isOrderKnown = true;
		const rankOf = (key: unknown): number => {
			const addition = history.lastAddition(key, address);
			if (addition && addition.to > (earlier?.address ?? -Infinity)) {
				return (2 ** 40) + addition.order;
			}

			const isPlaced = earlier !== undefined || (history.lastAddition(key, base.address)?.to ?? -1) < address;
			isOrderKnown &&= (isPlaced && places.has(key)) || keys.length === 1 || !subject.isListed(key);
			return isPlaced ? places.get(key) ?? -1 : -1;
		};

		const ranks = new Map(keys.map(key => [key, rankOf(key)]));
		return {keys: keys.toSorted((a, b) => ranks.get(a)! - ranks.get(b)!), isOrderKnown};
	}

	#changesBetween(key: unknown, from: number, until: number): Change[] {
		this.#layout?.seek(until);
		return this.history.changesBefore(this.#keyOf(key), until).filter(({to}) => to > from);
	}

	/** A property's key as the history has it. */
	#keyOf(key: unknown): unknown {
		if (this.of.areEntries || typeof key === 'symbol') {
			return key;
		}

		const isElement = this.#isArray && (typeof key === 'number' ? Number.isInteger(key) && key >= 0 : isIndex(key));
		return isElement ? this.#layout?.keyOf(Number(key)) ?? Number(key) : String(key);
	}

	#layoutFor(addresses: number[]): Layout | undefined {
		const {length} = this.of.object as unknown[];
		let room = 0;
		let longest = length;
		for (const address of addresses) {
			const splice = spliceAt(this.window, address);
			room += splice && isMove(splice) ? splice.removed.length + splice.added.length : 0;
			longest = Math.max(longest, splice ? splice.length + splice.added.length : 0);
		}

		return room > 0 ? new Layout(length, longest, room) : undefined;
	}

	#read(address: number): void {
		const {window, of: {areEntries}} = this;
		const {kind: eventKind, name, keys} = siteInfo(window.siteAt(address));
		const value = (index: number): unknown => window.valueAt(address, index);
		if (eventKind >= kind.rewritten) {
			this.#readSnapshots(address, eventKind);
		} else if (areEntries !== (eventKind === kind.collected)) {
			// It is an event of the other history.
		} else if (eventKind === kind.property) {
			this.#wrote(address, name, value(1), value(2));
		} else if (eventKind === kind.literal) {
			this.#born(address, keys, value(1));
		} else if (eventKind <= kind.collected) {
			this.#wrote(address, value(1), value(2), value(3));
		} else {
			this.#spliced(address, spliceAt(this.window, address)!);
		}
	}

	#wrote(address: number, written: unknown, before: unknown, after: unknown): void {
		const {history, of: {object, areEntries}} = this;
		const key = this.#keyOf(written);
		const wasRefused = before === absent && !areEntries && history.nextValue(key) === absent
			&& !history.cells.get(key)!.changes.at(-1)?.isRecorded && takesNoProperty(object, written as PropertyKey);
		if (!wasRefused) {
			history.wrote(address, key, before, after);
		}
	}

	#born(address: number, keys: string[] | undefined, values: unknown): void {
		this.history.bornAt = address;
		if (values === unknown) {
			return;
		}

		const list = (values ?? []) as unknown[];
		if (!Array.isArray(list)) {
			this.#saw(address, values as KeyedSnapshot);
		} else if (this.#isArray) {
			this.#sawAll(address, ['length', ...list.keys()], [list.length, ...Array.prototype.values.call(list)]);
		} else {
			this.#sawAll(address, keys ?? [], list);
		}
	}

	#spliced(address: number, splice: Splice): void {
		const {history} = this;
		const {length, start, removed, added} = splice;
		const keyOf = (offset: number): unknown => this.#keyOf(start + offset);
		history.wrote(address, 'length', length, length + added.length - removed.length);
		if (!isMove(splice)) {
			for (let offset = Math.max(removed.length, added.length) - 1; offset >= 0; offset--) {
				const [before, after] = [removed, added].map(list => offset < list.length ? list[offset] : absent);
				history.wrote(address, keyOf(offset), before, after);
			}

			return;
		}

		for (const [offset, value] of added.entries()) {
			history.wrote(address, keyOf(offset), absent, value);
		}

		this.#layout!.undo(address, start, added.length, removed.length);
		for (const [offset, value] of removed.entries()) {
			history.wrote(address, keyOf(offset), value, absent);
		}
	}

	#readSnapshots(address: number, eventKind: number): void {
		const [first, second] = [1, 2].map(index => this.window.valueAt(address, index) as Snapshot | undefined);
		if (eventKind === kind.exposed || (first && ('bytes' in first || first.areEntries !== this.of.areEntries))) {
			return;
		}

		if (!first) {
			this.history.losses.push(address);
		} else if (eventKind === kind.seen) {
			this.#saw(address, first);
		} else if (eventKind === kind.changed) {
			const excursion = this.window.valueAt(address, 3) as Excursion;
			this.#saw(address, second as KeyedSnapshot);
			this.#saw(this.window.addressOf(excursion.position) - 0.5, first, excursion.site);
		} else {
			this.#rewritten(address, first, second as KeyedSnapshot);
		}
	}

	#rewritten(address: number, before: KeyedSnapshot, after: KeyedSnapshot): void {
		const [old, fresh] = [before, after].map(({keys, values}) =>
			new Map(keys.map((key, index) => [key, values[index]])));
		this.#saw(address + 0.25, after);
		for (const key of [...new Set([...after.keys, ...before.keys])].toReversed()) {
			const [from, to] = [old!, fresh!].map(values => values.has(key) ? values.get(key) : absent);
			if (!Object.is(from, to) && !(from === accessor && to === accessor)) {
				this.history.wrote(address, this.#keyOf(key), from, to);
			}
		}

		this.#saw(address - 0.25, before);
	}

	#saw(address: number, {keys, values, isWhole}: KeyedSnapshot, site?: number): void {
		if (isWhole) {
			this.#sawAll(address, keys, values, site);
			return;
		}

		for (const [index, key] of keys.entries()) {
			this.history.saw(address, this.#keyOf(key), values[index], site);
		}
	}

	#sawAll(address: number, keys: unknown[], values: unknown[], site?: number): void {
		this.history.sawWhole(address, keys.map(key => this.#keyOf(key)), values, site);
	}
}
