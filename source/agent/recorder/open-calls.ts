// Works out from a stretch of the log which calls are under way at its end, and what their variables then are.
// The probes keep no stack. This is done for each page as it fills, so that a call outlives the events that began it.
/* eslint-disable no-bitwise -- an event's header is two numbers in one */
import {
	field, firstSlot, kind, type ScopeRecord,
} from '../protocol-sites.js';
import {
	isTagged, siteMask, tokenMask, type SiteTable,
} from './site-table.js';

/** A call that is under way. Once a page has begun with it, it is copied before it is changed. */
export type OpenCall = {
	/** The site of its function's entry. */
	entry: number;
	token: number;
	/** The site of its latest moment, and the position of that. */
	site: number;
	position: number;
	/** The values of its slots. For a call that can be suspended, this is its own record. */
	slots: unknown[];
	/** Whether something has been thrown since its last event. No event tells of a call that an error ends. */
	mayHaveEnded: boolean;
	caller: OpenCall | undefined;
	depth: number;
	/** The number of the page in which it may still be changed. */
	page: number;
};

/** A stretch of a page. `position` is that of the page's first slot. */
export type Stretch = {slots: unknown[]; from: number; to: number; position: number; page: number};

/** No stack is this deep. Calls that errors have ended can pile up below the real ones, and are then dropped. */
const deepestStack = 30_000;

export class OpenCalls {
	/** The innermost call. */
	top: OpenCall | undefined;
	readonly #headers: Int32Array;
	#page = 0;

	constructor(private readonly table: SiteTable, pageSize: number) {
		this.#headers = new Int32Array(2 * pageSize);
	}

	advance(stretch: Stretch): void {
		const {slots, position} = stretch;
		this.#page = stretch.page;
		for (let count = this.#collect(stretch); count > 0; count--) {
			this.#apply(slots, this.#headers[count - 1]!, position);
		}

		if (this.top && this.top.depth > deepestStack) {
			this.top = withoutOutermost(this.top);
		}
	}

	/** Gives a call's slot another value, as the user has. */
	assign(token: number, slot: number, value: unknown, page: number): void {
		const inner: OpenCall[] = [];
		let call = this.top;
		for (; call && call.token !== token; call = call.caller) {
			inner.push(call);
		}

		if (call) {
			call = {...call, slots: [...call.slots], page};
			call.slots[slot] = value;
			for (const callee of inner.toReversed()) {
				call = {...callee, caller: call, page: -1};
			}

			this.top = call;
		}
	}

	/**
	Lists the indexes of the headers that matter, latest first, and gives their count. It goes backwards, so that it can
	jump from a call's exit to its entry.
	*/
	#collect({slots, from, to, position}: Stretch): number {
		const {kinds, sizes, entries, resumables} = this.table;
		const headers = this.#headers;
		const base = position & tokenMask;
		let count = 0;
		for (let index = to - 1; index >= from;) {
			const site = (slots[index] as number) & siteMask;
			const eventKind = kinds[site]!;
			if (eventKind === kind.exit && resumables[entries[site]!] === 0) {
				const entry = ((slots[index - 1] as number) - base) & tokenMask;
				if (entry < from || entry >= index) {
					// All the rest of the stretch is inside this call.
					headers[count++] = index;
					break;
				}

				index = entry - 1;
			} else {
				if (eventKind <= kind.local || eventKind === kind.thrown) {
					headers[count++] = index;
				}

				index -= sizes[site]! + 1;
			}
		}

		return count;
	}

	#apply(slots: unknown[], index: number, base: number): void {
		const {kinds, sizes, sites} = this.table;
		const header = slots[index] as number;
		const site = header & siteMask;
		const start = index - sizes[site]!;
		const eventKind = kinds[site];
		if (eventKind === kind.entry) {
			const values = [slots[start], undefined, slots[start + 1]];
			for (let offset = 2; start + offset < index; offset++) {
				values[firstSlot + offset - 2] = slots[start + offset];
			}

			this.#push(site, (base + start) & tokenMask, values);
			this.top!.site = sites[site]!.first ?? 0;
			this.top!.position = base + index;
			return;
		}

		if (eventKind === kind.thrown) {
			if (this.top) {
				this.#changeable(this.top).mayHaveEnded = true;
			}

			return;
		}

		const hasRecord = eventKind === kind.resumableStatement || eventKind === kind.resumption || eventKind === kind.suspension;
		const call = hasRecord ? this.#resumed(site, slots[start] as ScopeRecord) : this.#returnedTo(site, header);
		if (!call) {
			return;
		}

		call.mayHaveEnded = false;
		if (eventKind === kind.local) {
			call.slots[sites[site]!.slot!] = slots[start];
		} else if (eventKind === kind.statement || eventKind === kind.resumableStatement) {
			call.site = site;
			call.position = base + index;
		} else if (eventKind === kind.exit || eventKind === kind.suspension) {
			this.top = call.caller;
		}
	}

	#push(entry: number, token: number, slots: unknown[]): OpenCall {
		const caller = this.top;
		this.top = {
			entry, token, site: 0, position: 0, slots, mayHaveEnded: false, caller, depth: (caller?.depth ?? 0) + 1, page: this.#page,
		};
		return this.top;
	}

	/** Makes the call the innermost, as a copy if an earlier page has it. */
	#changeable(call: OpenCall): OpenCall {
		if (call.page === this.#page) {
			this.top = call;
		} else {
			const slots = this.table.resumables[call.entry] ? call.slots : [...call.slots];
			this.top = {...call, slots, page: this.#page};
		}

		return this.top;
	}

	/** The call that an event is of. Any that are inside it have been ended by an error. */
	#returnedTo(site: number, header: number): OpenCall | undefined {
		const entry = this.table.entries[site];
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
		resumed.site ||= this.table.sites[site]!.first ?? 0;
		return resumed;
	}
}

function withoutOutermost(top: OpenCall): OpenCall | undefined {
	const kept: OpenCall[] = [];
	for (let call: OpenCall | undefined = top; call && kept.length < deepestStack * 2 / 3; call = call.caller) {
		kept.push(call);
	}

	let caller: OpenCall | undefined;
	for (const call of kept.toReversed()) {
		caller = {
			...call, caller, depth: (caller?.depth ?? 0) + 1, page: -1,
		};
	}

	return caller;
}
