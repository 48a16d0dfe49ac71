// Reads the log from its oldest event on, and works out its moments, and which call each event is of. The probes keep
// no stack, and log nothing when an error ends a call: that is learnt from the next event of a call further out.
/* eslint-disable no-bitwise -- an address is two numbers in one, and so is a header */
import {field, kind, type ScopeRecord} from '../../protocol-sites.js';
import {pageBits, pageSize, type Page} from '../../recorder/log.js';
import type {OpenCall} from '../../recorder/open-calls.js';
import {
	isTagged, siteMask, tokenMask, type SiteTable,
} from '../../recorder/site-table.js';
import {
	ending, Moments, Runs, Writes,
} from './index-tables.js';
import type {EventWindow} from './window.js';

/** The values that a call's slots had at an address, as the start of a page tells them. */
export type Checkpoint = {address: number; slots: unknown[]};

/** How far to look for the event that says which call has gone on after an `await` that threw. */
const lookahead = 64;

const hasOwnRecord = (eventKind: number): boolean =>
	eventKind === kind.resumableStatement || eventKind === kind.resumption || eventKind === kind.suspension;

/** The addresses of all the events, oldest first. A header comes last in its event, so they are found backwards. */
function addressesIn({pages}: EventWindow, {sizes}: SiteTable): Int32Array {
	const addresses = new Int32Array(pages.reduce((sum, {end}) => sum + end, 0));
	let first = addresses.length;
	for (let page = pages.length - 1; page >= 0; page--) {
		const {slots, end} = pages[page]!;
		for (let index = end - 1; index > 0; index -= sizes[(slots[index] as number) & siteMask]! + 1) {
			addresses[--first] = (page << pageBits) + index;
		}
	}

	return addresses.subarray(first);
}

export class Decoder {
	readonly moments: Moments;
	readonly runs: Runs;
	readonly writes: Writes;
	readonly ownRecords = new Map<number, ScopeRecord>();
	readonly checkpoints = new Map<number, Checkpoint[]>();
	/** The calls whose entries are not kept, by their tokens. */
	readonly olderCalls = new Map<number, number>();
	/** The addresses of the throws, and of the catches. */
	readonly throws: number[] = [];
	readonly catches: number[] = [];
	/** The start and the end of each stretch that the user's typing has run. */
	readonly typed: Array<[from: number, to: number]> = [];
	/** The runs that are under way, outermost first. */
	stack: number[] = [];
	/** The runs that began while an error may have ended their callers. */
	readonly doubtful: number[] = [];
	/** For each run that an error has ended, the address by which that was so. */
	readonly unwoundBy = new Map<number, number>();

	readonly #addresses: Int32Array;
	readonly #callsByRecord = new Map<ScopeRecord, number>();
	/** The address of a throw that no call has been seen to outlive. */
	#openThrow = -1;
	#stackBeforeTyping: number[] | undefined;

	constructor(private readonly window: EventWindow, private readonly table: SiteTable) {
		this.#addresses = addressesIn(window, table);
		// The system gives the arrays memory only as they are filled.
		const restarts = window.pages.filter(({follows}, index) => follows ?? index === 0);
		const most = restarts.reduce((sum, {openCalls}) => sum + (openCalls?.depth ?? 0) + 2, this.#addresses.length);
		this.moments = new Moments(2 * most);
		this.runs = new Runs(most);
		this.writes = new Writes(most);
		let next = 0;
		for (const [index, page] of window.pages.entries()) {
			if (page.follows ?? index === 0) {
				this.#restart(page, index << pageBits);
			}

			next = this.#readPage(page, index << pageBits, next);
		}
	}

	/** Takes the calls that the page begins with for those under way. */
	#restart({openCalls, follows}: Page, address: number): void {
		const {runs} = this;
		const earlier = new Map(this.stack.map(run => [runs.tokens[runs.calls[run]!], run]));
		const open: OpenCall[] = [];
		for (let call = openCalls; call; call = call.caller) {
			open.push(call);
		}

		this.stack = [];
		for (const {token, entry, site, slots, mayHaveEnded} of open.toReversed()) {
			const own = this.table.resumables[entry] && slots[field.token] === token ? slots : undefined;
			const run = earlier.get(token) ?? this.#begin(address, entry, token, own && this.#callsByRecord.get(own));
			const call = runs.calls[run]!;
			if (earlier.delete(token)) {
				this.stack.push(run);
			}

			this.#keepSlots(call, own, {address, slots});
			runs.sites[call] = site;
			this.#openThrow = mayHaveEnded ? address + 0.5 : this.#openThrow;
		}

		for (const run of earlier.values()) {
			runs.endings[run] = ending.inGap;
		}

		// The recording is turned on at a stop, where the statement that is about to run has had its moment in the gap.
		if (follows === 'gap' && openCalls?.site && !openCalls.mayHaveEnded) {
			this.#addMoment(address, openCalls.site, this.stack.at(-1)!);
		}
	}

	#keepSlots(call: number, own: ScopeRecord | undefined, checkpoint: Checkpoint): void {
		if (own) {
			this.ownRecords.set(call, own);
			this.#callsByRecord.set(own, call);
		} else {
			this.checkpoints.set(call, [...this.checkpoints.get(call) ?? [], checkpoint]);
		}
	}

	/** Reads the events of one page, from the index `first` among the addresses. Gives the index after them. */
	#readPage({slots, end, position}: Page, pageAddress: number, first: number): number {
		const {runs, writes, table: {kinds, sizes, entries}} = this;
		const addresses = this.#addresses;
		let next = first;
		for (; next < addresses.length && addresses[next]! < pageAddress + end; next++) {
			const address = addresses[next]!;
			const index = address - pageAddress;
			const header = slots[index] as number;
			const site = header & siteMask;
			const eventKind = kinds[site]!;
			if (eventKind === kind.entry) {
				this.#enter(address, site, ((position & tokenMask) + index - sizes[site]!) & tokenMask);
				continue;
			}

			const run = entries[site] === 0 ? 0 : this.#runOf(next, header, eventKind);
			if (eventKind === kind.statement || eventKind === kind.resumableStatement) {
				this.#addMoment(address, site, run);
			} else if (eventKind < kind.local || eventKind >= kind.thrown) {
				this.#control(address, site, run);
			} else {
				writes.addresses[writes.length] = address;
				if (eventKind === kind.local) {
					writes.previous[writes.length] = runs.lastWrites[runs.calls[run]!]!;
					runs.lastWrites[runs.calls[run]!] = writes.length;
				}

				writes.length++;
			}
		}

		return next;
	}

	#addMoment(address: number, code: number, run: number): void {
		const {moments, runs} = this;
		const call = runs.calls[run]!;
		runs.sites[call] = run === 0 ? 0 : Math.max(code, ~code);
		if (this.#stackBeforeTyping) {
			return;
		}

		moments.addresses[moments.length] = address;
		moments.codes[moments.length] = run === 0 ? ~0 : code;
		moments.runs[moments.length] = run;
		moments.length++;
		runs.firstMoments[call] ||= moments.length;
		runs.lastMoments[call] = moments.length;
	}

	/** Begins a run. Without a `call` it is the first of one, whose entry may not be kept. */
	#begin(address: number, entry: number, token: number, call?: number): number {
		const {runs} = this;
		const run = runs.length++;
		const caller = this.stack.at(-1) ?? 0;
		// A page, whose first slot is empty, may begin with a call too.
		const isEntry = (address & (pageSize - 1)) > 0 && this.window.siteAt(address) === entry;
		runs.calls[run] = call ?? run;
		runs.starts[run] = address;
		runs.lastEvents[run] = address;
		runs.callers[run] = caller;
		runs.callerSites[run] = runs.sites[runs.calls[caller]!]!;
		runs.callerMoments[run] = runs.lastMoments[runs.calls[caller]!]! - 1;
		runs.previous[run] = call ? runs.lastRuns[call]! : 0;
		runs.lastRuns[call ?? run] = run;
		if (!call) {
			runs.entries[run] = entry;
			runs.tokens[run] = token;
			runs.entryEvents[run] = isEntry ? address : -1;
		}

		if (!call && !isEntry) {
			this.olderCalls.set(token, run);
		}

		if (caller && this.#openThrow > runs.lastEvents[caller]!) {
			this.doubtful.push(run);
		}

		this.stack.push(run);
		return run;
	}

	#enter(address: number, site: number, token: number): void {
		const run = this.#begin(address, site, token);
		const {first} = this.table.sites[site]!;
		if (first) {
			this.#addMoment(address, first, run);
		}
	}

	/** The run that an event is of, which is the innermost from then on. It is 0 if that cannot be told. */
	#runOf(next: number, header: number, eventKind: number): number {
		const {runs, stack} = this;
		const address = this.#addresses[next]!;
		const entry = this.table.entries[header & siteMask]!;
		const own = hasOwnRecord(eventKind) ? this.window.valueAt(address, 0) as ScopeRecord : undefined;
		let depth = stack.length - 1;
		for (; depth >= 0; depth--) {
			const call = runs.calls[stack[depth]!]!;
			const token = runs.tokens[call]!;
			if (runs.entries[call] === entry && (own ? own[field.token] === token : isTagged(header, token))) {
				break;
			}
		}

		if (depth < 0) {
			const record = own ?? this.#nextOwnRecord(next, header);
			return record ? this.#resume(address, entry, record, eventKind) : 0;
		}

		const run = stack[depth]!;
		if (own && !this.ownRecords.has(runs.calls[run]!)) {
			this.#keepSlots(runs.calls[run]!, own, {address, slots: own});
		}

		if (depth < stack.length - 1) {
			this.#unwind(depth + 1, address);
			this.#goOn(address, run, eventKind);
		}

		if (runs.starts[run]! < this.#openThrow) {
			this.#openThrow = -1;
		}

		runs.lastEvents[run] = address;
		return run;
	}

	/** Marks that a run goes on with its statement, unless the event is a moment anyway. */
	#goOn(address: number, run: number, eventKind: number): void {
		if (eventKind !== kind.statement && eventKind !== kind.resumableStatement && eventKind !== kind.resumption) {
			this.#addMoment(address, ~this.runs.sites[this.runs.calls[run]!]!, run);
		}
	}

	#nextOwnRecord(next: number, header: number): ScopeRecord | undefined {
		const {window, table: {kinds, entries}} = this;
		const isOfCall = (address: number): boolean => {
			const site = window.siteAt(address);
			return hasOwnRecord(kinds[site]!) && entries[site] === entries[header & siteMask];
		};

		const address = this.#addresses.subarray(next, next + lookahead).find(candidate => isOfCall(candidate));
		const own = address === undefined ? undefined : window.valueAt(address, 0) as ScopeRecord;
		return own && isTagged(header, own[field.token] as number) ? own : undefined;
	}

	#resume(address: number, entry: number, own: ScopeRecord, eventKind: number): number {
		const run = this.#begin(address, entry, own[field.token] as number, this.#callsByRecord.get(own));
		this.#keepSlots(this.runs.calls[run]!, own, {address, slots: own});
		this.#goOn(address, run, eventKind);
		return run;
	}

	/** An error has ended the runs from this depth on. */
	#unwind(depth: number, address: number): void {
		for (const run of this.stack.splice(depth)) {
			this.runs.endings[run] = ending.unwound;
			this.unwoundBy.set(run, address);
		}
	}

	/** For the events that are neither statements nor writes. */
	#control(address: number, site: number, run: number): void {
		const {runs, stack, table: {kinds, sites}} = this;
		const eventKind = kinds[site];
		if (run && (eventKind === kind.exit || eventKind === kind.suspension)) {
			runs.endings[run] = eventKind === kind.exit ? ending.returned : ending.suspended;
			stack.pop();
			const caller = stack.at(-1) ?? 0;
			this.#addMoment(address, ~runs.sites[runs.calls[caller]!]!, caller);
		} else if (run && (eventKind === kind.turn || eventKind === kind.resumption)) {
			this.#addMoment(address, ~(sites[site]!.first ?? runs.sites[runs.calls[run]!]!), run);
		} else if (eventKind === kind.caught) {
			this.catches.push(address);
		} else if (eventKind === kind.thrown && !this.#stackBeforeTyping) {
			this.throws.push(address);
			this.#openThrow = address;
		} else if (eventKind === kind.typed) {
			this.#noteTyping(address);
		}
	}

	#noteTyping(address: number): void {
		if (this.window.valueAt(address, 0) === true) {
			this.#stackBeforeTyping = [...this.stack];
			this.typed.push([address, Infinity]);
		} else if (this.#stackBeforeTyping) {
			this.stack = this.#stackBeforeTyping;
			this.#stackBeforeTyping = undefined;
			this.typed.at(-1)![1] = address;
		}
	}
}
