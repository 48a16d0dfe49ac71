// The past of one object's properties, entries or bytes. Each write in the log has the value that it replaced and the
// one that it stored, and each snapshot has values too. So where one fact does not lead to the next, unrecorded code
// has written between them, and the value is not known there.
import {absent, unknown} from '../../recorder/markers.js';
import {notRecorded} from '../absent.js';
import {countWhile} from './search.js';
import type {EventWindow} from './window.js';

/** A value has changed, at an address or at some time between two. */
export type Change = {
	from: number;
	to: number;
	before: unknown;
	after: unknown;
	isRecorded: boolean;
	/** For one that is not: the call that was handed the object meanwhile. */
	site?: number;
	/** For a write whose value no probe saw: the address of the next fact, from which `after` is taken. */
	seenAt?: number;
	/** Tells apart the order of changes that have one address. */
	order: number;
};

/**
One key. As the facts are read, latest first, `value` is what it was at `since`, the address of the earliest so far.
*/
type Cell = {changes: Change[]; value: unknown; since: number};

/** What a history needs to know of its object. */
export type Subject = {
	presentValue: (key: unknown) => unknown;
	presentKeys: () => unknown[];
	/** Whether a whole snapshot would have the key, if the object had it. */
	isListed: (key: unknown) => boolean;
	/** Whether unrecorded code may have written to the key between two addresses. */
	mayHaveBeenWritten: (from: number, to: number, key: unknown) => boolean;
	/** Whether unrecorded code is known to have had the object at all. */
	isExposed: () => boolean;
};

export class History {
	readonly cells = new Map<unknown, Cell>();
	/** The address of the literal that made the object. */
	bornAt: number | undefined;
	/** The address of the earliest whole snapshot, and that of the last change. */
	seenAt = Infinity;
	lastChange = -Infinity;
	/** The keys of each whole snapshot in their order, latest first. */
	readonly orders: Array<{address: number; keys: unknown[]}> = [];
	/** The addresses at which the object changed in some way that is not known. */
	readonly losses: number[] = [];
	/** Whether unrecorded code is proved to have written to it while nothing watched. */
	#isTampered = false;
	#order = 0;
	/** From the first snapshot on: the keys that may have a value. */
	#held: Set<unknown> | undefined;

	constructor(readonly subject: Subject, readonly window: EventWindow) {}

	/** The value that the facts after the one being read begin with. */
	nextValue(key: unknown): unknown {
		return this.#cellOf(key).value;
	}

	/** Facts are given latest first. */
	wrote(address: number, key: unknown, before: unknown, after: unknown): void {
		const cell = this.#cellOf(key);
		const seenAt = after === unknown ? cell.since : undefined;
		if (after !== unknown) {
			this.saw(address, key, after);
		}

		this.#add(cell, {
			from: address, to: address, before, after: cell.value, isRecorded: true, seenAt,
		});
		this.#set(cell, key, before, address);
	}

	saw(address: number, key: unknown, value: unknown, site?: number): void {
		const cell = this.#cellOf(key);
		if (!Object.is(value, cell.value)) {
			const to = Math.min(cell.since, this.window.end);
			const gaps = this.window.gapsBetween(address, to);
			// Only the user's own code can have written to it, and that is recorded outside the gaps.
			const isInGaps = gaps.length > 0 && !this.subject.isExposed();
			this.#isTampered ||= gaps.length === 0 && site === undefined;
			this.#add(cell, {
				from: isInGaps ? gaps[0]! : address,
				to: isInGaps ? gaps.at(-1)! : to,
				before: value,
				after: cell.value,
				isRecorded: false,
				site,
			});
		}

		this.#set(cell, key, value, address);
	}

	/** The object had these keys, and no others of those that a snapshot lists. */
	sawWhole(address: number, keys: unknown[], values: unknown[], site?: number): void {
		const listed = new Set(keys);
		this.#held ??= new Set([...this.subject.presentKeys(), ...this.cells.keys()]);
		const lacking = [...this.#held].filter(key => !listed.has(key) && this.subject.isListed(key));
		for (const key of lacking) {
			this.saw(address, key, absent, site);
		}

		for (let index = keys.length - 1; index >= 0; index--) {
			this.saw(address, keys[index], values[index], site);
		}

		this.seenAt = address;
		this.orders.push({address, keys});
	}

	/** It is `absent` if the object lacked the key, and may be `notRecorded`. */
	valueAt(key: unknown, address: number): unknown {
		const cell = this.cells.get(key);
		if (address === Infinity) {
			return this.subject.presentValue(key);
		}

		const since = this.#sinceOf(key, cell);
		if (address <= since && this.mayHaveChanged(address, since, key)) {
			return notRecorded;
		}

		if (!cell) {
			return this.subject.presentValue(key);
		}

		// The changes are latest first. These were not complete at the address.
		const count = countWhile(cell.changes.length, index => cell.changes[index]!.to >= address);
		const [next, last] = [cell.changes[count - 1], cell.changes[count]];
		const seenAt = last?.seenAt ?? -Infinity;
		const isGuess = address <= seenAt && this.mayHaveChanged(address, seenAt, key);
		if (isGuess || (next && !next.isRecorded && next.from < address)) {
			return notRecorded;
		}

		if (next) {
			return next.before;
		}

		return last ? last.after : cell.value;
	}

	/** For a stretch in which nothing is known of the key. */
	mayHaveChanged(from: number, to: number, key: unknown): boolean {
		return this.#isTampered
			|| this.window.gapsBetween(from, to).length > 0
			|| this.losses.some(address => from <= address && address <= to)
			|| this.subject.mayHaveBeenWritten(from, to, key);
	}

	/** Whether keys may have come or gone unseen after an address. */
	areKeysUnsure(address: number): boolean {
		return address <= this.seenAt && this.mayHaveChanged(address, this.seenAt, undefined);
	}

	/** The changes of a key that had begun by an address, latest first. */
	changesBefore(key: unknown, address: number): Change[] {
		return this.cells.get(key)?.changes.filter(({from}) => from < address) ?? [];
	}

	/** The change that last gave a key a place in the object, by an address. */
	lastAddition(key: unknown, address: number): Change | undefined {
		const changes = this.cells.get(key)?.changes ?? [];
		return changes.find(({from, before, after}) => from < address && before === absent && after !== absent);
	}

	/** A key that no snapshot has had was absent in each. */
	#sinceOf(key: unknown, cell: Cell | undefined): number {
		const seenAt = this.seenAt < Infinity && this.subject.isListed(key) ? this.seenAt : Infinity;
		return Math.min(cell?.since ?? Infinity, seenAt);
	}

	#cellOf(key: unknown): Cell {
		let cell = this.cells.get(key);
		if (!cell) {
			cell = {changes: [], value: this.subject.presentValue(key), since: Infinity};
			this.cells.set(key, cell);
		}

		cell.since = this.#sinceOf(key, cell);
		return cell;
	}

	#add(cell: Cell, change: Omit<Change, 'order'>): void {
		(change as Change).order = this.#order--;
		cell.changes.push(change as Change);
		this.lastChange = Math.max(this.lastChange, change.to);
	}

	#set(cell: Cell, key: unknown, value: unknown, address: number): void {
		cell.value = value;
		cell.since = address;
		if (value === absent) {
			this.#held?.delete(key);
		} else {
			this.#held?.add(key);
		}
	}
}
