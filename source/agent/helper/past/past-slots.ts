// The slots of calls and of records, as they were.
import {field, type ScopeRecord} from '../../protocol-sites.js';
import {notRecorded} from '../absent.js';
import {siteInfo} from '../recording-state.js';
import type {Home, Slots} from '../variables.js';
import type {Calls} from './calls.js';
import type {Histories} from './histories.js';
import {countBelow} from './search.js';
import type {EventWindow} from './window.js';

export class PastSlots implements Slots {
	/** Where they are read. */
	address = Infinity;
	/** For each slot of a record, the addresses of its writes, oldest first. */
	readonly #writes = new Map<ScopeRecord, number[][]>();

	constructor(
		private readonly window: EventWindow,
		private readonly calls: Calls,
		private readonly histories: Histories,
	) {}

	homeOf(token: number): Home | undefined {
		const call = this.calls.withToken(token);
		return call ? this.calls.ownRecordOf(call) ?? token : undefined;
	}

	read(home: Home, slot: number, isFixed = false): unknown {
		if (typeof home !== 'number') {
			return this.#readRecord(home, slot, isFixed || slot < field.receiver);
		}

		const call = this.calls.withToken(home);
		return call ? this.calls.valueAt(call, slot, this.address) : notRecorded;
	}

	writesTo(record: ScopeRecord, slot: number): number[] {
		let slots = this.#writes.get(record);
		if (!slots) {
			slots = [];
			for (const address of this.histories.eventsOf(record).toReversed()) {
				const written = siteInfo(this.window.siteAt(address)).slot ?? this.window.valueAt(address, 1) as number;
				slots[written] ??= [];
				slots[written].push(address);
			}

			this.#writes.set(record, slots);
		}

		return slots[slot] ?? [];
	}

	/** The old and the new value of a write to a record. One that the user has made names its slot first. */
	changeAt(address: number): [old: unknown, value: unknown] {
		const offset = siteInfo(this.window.siteAt(address)).slot === undefined ? 1 : 0;
		return [this.window.valueAt(address, 1 + offset), this.window.valueAt(address, 2 + offset)];
	}

	/** The next write tells what it replaced, and the last what it stored. Neither can speak across a gap. */
	#readRecord(record: ScopeRecord, slot: number, isFixed: boolean): unknown {
		const {window, address} = this;
		const writes = this.writesTo(record, slot);
		const count = countBelow(writes, address);
		const [last, next] = [writes[count - 1], writes[count]];
		const isNextTrue = window.gapsBetween(address, next ?? Infinity).length === 0;
		if (!isNextTrue && last !== undefined && window.gapsBetween(last, address).length === 0) {
			return this.changeAt(last)[1];
		}

		if (!isNextTrue && !isFixed) {
			return notRecorded;
		}

		return next === undefined ? record[slot] : this.changeAt(next)[0];
	}
}
