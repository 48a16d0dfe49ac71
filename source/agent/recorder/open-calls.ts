// Works out from a stretch of the log which calls are under way at its end, and what their variables then are.
// The probes keep no stack. This is done for each page as it fills, so that a call outlives the events that began it.
/* eslint-disable no-bitwise -- an event's header is two numbers in one */
import {
	field, firstSlot, kind, type ScopeRecord,
} from '../protocol-sites.js';
import {
	hasOwnRecord, isTagged, siteMask, tokenMask, type SiteTable,
} from './site-table.js';

/** A call that is under way. Once a page has begun with it, it is copied before it is changed. */
export class OpenCall {
	/** The site of its latest moment, and the position of that. */
	site = 0;
	position = 0;
	/** Whether something has been thrown since its last event. No event tells of a call that an error ends. */
	mayHaveEnded = false;
	/** The number of the page in which it may still be changed. */
	page = -1;
	readonly depth: number;

	/** `entry` is the site of its function's entry. For a call that can be suspended, `slots` is its own record. */
	constructor(
		readonly entry: number,
		readonly token: number,
		public slots: unknown[],
		readonly caller: OpenCall | undefined,
	) {
		this.depth = (caller?.depth ?? 0) + 1;
	}

	copy(caller: OpenCall | undefined, slots = this.slots): OpenCall {
		const copy = new OpenCall(this.entry, this.token, slots, caller);
		copy.site = this.site;
		copy.position = this.position;
		copy.mayHaveEnded = this.mayHaveEnded;
		return copy;
	}
}

/** A stretch of a page. `position` is that of the page's first slot. */
export type Stretch = {slots: unknown[]; from: number; to: number; position: number; page: number};

/** No stack is this deep. Calls that errors have ended can pile up below the real ones, and are then dropped. */
const deepestStack = 30_000;
/** The size of the table of the headers that have been met. */
const metMask = 1023;

/** The calls from the innermost out. */
function listFrom(top: OpenCall | undefined): OpenCall[] {
	const calls: OpenCall[] = [];
	for (let call = top; call; call = call.caller) {
		calls.push(call);
	}

	return calls;
}

/** Copies of some calls, innermost first, put on top of a caller. Gives the innermost. */
function stackedOn(caller: OpenCall | undefined, calls: OpenCall[]): OpenCall | undefined {
	let top = caller;
	for (const call of calls.toReversed()) {
		top = call.copy(top);
	}

	return top;
}

export class OpenCalls {
	/** The innermost call. */
	top: OpenCall | undefined;
	/** The indexes of the headers that matter in a stretch, latest first. */
	readonly #indexes: Int32Array;
	/** By the low bits of a site: the last header that was met, and in which row of events. */
	readonly #metHeaders = new Int32Array(metMask + 1);
	readonly #metRows = new Int32Array(metMask + 1);
	#row = 0;
	#page = 0;

	constructor(private readonly table: SiteTable, pageSize: number) {
		this.#indexes = new Int32Array(2 * pageSize);
	}

	advance(stretch: Stretch): void {
		const {slots, position} = stretch;
		this.#page = stretch.page;
		for (let count = this.#collect(stretch); count > 0; count--) {
			this.#apply(slots, this.#indexes[count - 1]!, position);
		}

		if (this.top && this.top.depth > deepestStack) {
			this.top = stackedOn(undefined, listFrom(this.top).slice(0, deepestStack * 2 / 3));
		}
	}

	/** Gives a call's slot another value, as the user has. */
	assign(token: number, slot: number, value: unknown): void {
		const calls = listFrom(this.top);
		const index = calls.findIndex(call => call.token === token);
		if (index !== -1) {
			const call = calls[index]!;
			const changed = call.copy(call.caller, [...call.slots]);
			changed.slots[slot] = value;
			this.top = stackedOn(changed, calls.slice(0, index));
		}
	}

	/**
	Fills `#indexes`, and gives their count. It goes backwards, so that it can jump from a call's exit to its entry.
	In a *row* of events with no call beginning or ending among them, only the last with each header matters.
	*/
	#collect({slots, from, to, position}: Stretch): number {
		const {kinds, sizes, entries, resumables} = this.table;
		const indexes = this.#indexes;
		const metHeaders = this.#metHeaders;
		const metRows = this.#metRows;
		const base = position & tokenMask;
		let row = (this.#row + 1) & tokenMask;
		let count = 0;
		for (let index = to - 1; index >= from;) {
			const header = slots[index] as number;
			const site = header & siteMask;
			const eventKind = kinds[site]!;
			if (eventKind === kind.exit && resumables[entries[site]!] === 0) {
				const entry = ((slots[index - 1] as number) - base) & tokenMask;
				const isWithin = entry >= from && entry < index;
				if (!isWithin) {
					// All the rest of the stretch is inside this call.
					indexes[count++] = index;
					break;
				}

				index = entry - 1;
				continue;
			}

			if (eventKind === kind.statement || eventKind === kind.local || eventKind === kind.turn) {
				const place = site & metMask;
				if (metHeaders[place] !== header || metRows[place] !== row) {
					metHeaders[place] = header;
					metRows[place] = row;
					indexes[count++] = index;
				}
			} else if (eventKind < kind.local || eventKind === kind.thrown) {
				indexes[count++] = index;
				row++;
			}

			index -= sizes[site]! + 1;
		}

		this.#row = row;
		return count;
	}

	/** `base` is the position of the page. */
	#apply(slots: unknown[], index: number, base: number): void {
		const {kinds, sizes, details} = this.table;
		const header = slots[index] as number;
		const site = header & siteMask;
		const start = index - sizes[site]!;
		const eventKind = kinds[site]!;
		if (eventKind === kind.entry) {
			const call = this.#push(site, (base + start) & tokenMask, slotsAtEntry(slots, start, index));
			call.site = details[site]!;
			call.position = base + index;
			return;
		}

		if (eventKind === kind.thrown) {
			if (this.top) {
				this.#changeable(this.top).mayHaveEnded = true;
			}

			return;
		}

		const call = hasOwnRecord(eventKind) ? this.#resumed(site, slots[start] as ScopeRecord) : this.#reached(header);
		if (!call) {
			return;
		}

		call.mayHaveEnded = false;
		if (eventKind === kind.local) {
			call.slots[details[site]!] = slots[start];
		} else if (eventKind === kind.exit || eventKind === kind.suspension) {
			this.top = call.caller;
		} else if (eventKind !== kind.turn && eventKind !== kind.caught) {
			call.site = eventKind === kind.resumption ? details[site]! : site;
			call.position = base + index;
		}
	}

	#push(entry: number, token: number, slots: unknown[]): OpenCall {
		this.top = new OpenCall(entry, token, slots, this.top);
		this.top.page = this.#page;
		return this.top;
	}

	/** Makes the call the innermost, as a copy if an earlier page has it. */
	#changeable(call: OpenCall): OpenCall {
		if (call.page === this.#page) {
			this.top = call;
		} else {
			const isOwnRecord = call.slots[field.token] === call.token;
			this.top = call.copy(call.caller, isOwnRecord ? call.slots : [...call.slots]);
			this.top.page = this.#page;
		}

		return this.top;
	}

	/** The call that an event is of. Any that are inside it have been ended by an error. */
	#reached(header: number): OpenCall | undefined {
		const entry = this.table.entries[header & siteMask];
		let call = this.top;
		while (call && (call.entry !== entry || !isTagged(header, call.token))) {
			call = call.caller;
		}

		return call && this.#changeable(call);
	}

	#resumed(site: number, own: ScopeRecord): OpenCall {
		const token = own[field.token] as number;
		let call = this.top;
		while (call && call.token !== token) {
			call = call.caller;
		}

		const resumed = call ? this.#changeable(call) : this.#push(this.table.entries[site]!, token, own);
		resumed.slots = own;
		return resumed;
	}
}

/** An entry's values run from `start` up to its header. */
function slotsAtEntry(slots: unknown[], start: number, header: number): unknown[] {
	const values = [slots[start], undefined, slots[start + 1]];
	for (let offset = 0; start + 2 + offset < header; offset++) {
		values[firstSlot + offset] = slots[start + 2 + offset];
	}

	return values;
}
