// The memory of a recording: one log of events, in pages. The oldest page goes when there are too many, or when what
// the pages keep alive takes too many bytes. A *position* counts the slots from the start of the recording.
/* eslint-disable no-bitwise -- a token is a position cut by a mask */
import {siteBits} from '../protocol-sites.js';
import type {Hooks} from './hooks.js';
import {OpenCalls, type OpenCall} from './open-calls.js';
import {tokenMask, type SiteTable} from './site-table.js';

export const pageBits = 15;
export const pageSize = 2 ** pageBits;
/** More than the slots of the largest event. */
const margin = 16;
/**
After a *stride* of slots, a probe takes its slow path once, to let the log look at the heap. It is short at first, and
again whenever the heap grows fast.
*/
const strides = {shortest: 64, longest: 512};
/** What `record-limit` allows for one statement. */
const slotsPerStatement = 8;
const bytesPerPage = 8 * pageSize;

type Value = unknown;

export type Page = {
	/** The first slot is left empty, so that a moment can be put before the first event. */
	slots: unknown[];
	/** The position of its first slot. */
	position: number;
	/** The index after its last event. For the page that is being written, see the cursor. */
	end: number;
	/** The calls that were under way as it began. */
	openCalls: OpenCall | undefined;
	/** Why those may not follow from the page before: nothing was kept for a time, or the user assigned a variable. */
	follows?: 'gap' | 'assignment';
	/** By how much the heap grew while it was written. That is the most which it can be keeping alive. */
	bytes: number;
};

/** What the probes write by. They log an event by themselves if `next` is below `limit`. */
export type Cursor = {
	slots: unknown[];
	next: number;
	limit: number;
	/** The position of the page, cut as a token is. */
	base: number;
	/** The token of the innermost call that unrecorded code has made. Its exit takes the slow path. */
	guest: number;
};

// eslint-disable-next-line unicorn/no-new-array -- Array.from is many times slower
const blankSlots = (): unknown[] => new Array<unknown>(pageSize).fill(undefined);

export class Log {
	/** Oldest first. The last is being written. */
	readonly pages: Page[];
	readonly cursor: Cursor;
	/** Which setting last made a page go, if any has gone. */
	lostTo: 'record-limit' | 'record-memory' | undefined;
	/** While the recording is off, the last page is written over and over, and only the open calls are kept up. */
	isOff = false;
	readonly #openCalls: OpenCalls;
	readonly #mostPages: number;
	readonly #mostBytes: number;
	/** How many pages have been begun, and how far the open calls have read the last. */
	#turns = 0;
	#readTo = 1;
	#top: OpenCall | undefined;
	#chargedBytes = 0;
	#oldBytes: number;
	/** The position at which the clock was last read, and the time at which the heap was. */
	#lookedAt = 0;
	#measuredAt = 0;
	#stride = strides.shortest;
	#hasFeltPressure = false;

	constructor(
		private readonly table: SiteTable,
		{statements, megabytes}: {statements: number; megabytes: number},
		private readonly hooks: Pick<Hooks, 'oldBytes' | 'onMemoryPressure'>,
		private readonly onTurn: (turns: number) => void,
	) {
		const slots = blankSlots();
		this.pages = [{
			slots, position: 0, end: 1, openCalls: undefined, follows: undefined, bytes: 0,
		}];
		this.cursor = {
			slots, next: 1, limit: 0, base: 0, guest: 0,
		};
		this.#openCalls = new OpenCalls(table, pageSize);
		this.#mostPages = Math.ceil(statements * slotsPerStatement / (pageSize - margin)) + 1;
		this.#mostBytes = megabytes * (2 ** 20);
		this.#oldBytes = hooks.oldBytes();
	}

	/** That of the next event. */
	get position(): number {
		return this.pages.at(-1)!.position + this.cursor.next;
	}

	/** Whether a position is in the newer half of the most that is kept, so that its event will stay for a while. */
	isRecent(position: number): boolean {
		const kept = this.lostTo ? this.position - this.pages[0]!.position : this.#mostPages * pageSize;
		return this.position - position < kept / 2;
	}

	/** The index up to which the probes can write by themselves. */
	get nextLimit(): number {
		return Math.min(this.cursor.next + this.#stride, pageSize - margin);
	}

	/** Makes sure that an event fits. With `mayMeasure`, also that the recording is within its bytes. */
	makeRoom(mayMeasure: boolean): void {
		if (mayMeasure) {
			this.#measure();
		}

		if (this.cursor.next >= pageSize - margin) {
			this.#turn();
		}
	}

	/** Writes an event for which there is room. Its values are the first few of those given. */
	// eslint-disable-next-line max-params -- nothing is allocated for an event
	append(site: number, token: number, a: Value, b: Value, c: Value, d: Value, f?: Value, g?: Value): void {
		const {cursor, cursor: {slots, next}} = this;
		const size = this.table.sizes[site]!;
		// The slots after the header are written over by the next event.
		slots[next] = a;
		slots[next + 1] = b;
		slots[next + 2] = c;
		slots[next + 3] = d;
		slots[next + 4] = f;
		slots[next + 5] = g;
		slots[next + size] = site | (token << siteBits);
		cursor.next = next + size + 1;
	}

	/** The innermost call that is under way. */
	openCalls(): OpenCall | undefined {
		const {slots, next} = this.cursor;
		if (this.#readTo < next) {
			// If the program's stack overflows in here, the same stretch is read again the next time.
			this.#openCalls.top = this.#top;
			this.#openCalls.advance({
				slots, from: this.#readTo, to: next, position: this.pages.at(-1)!.position, page: this.#turns,
			});
			this.#top = this.#openCalls.top;
			this.#readTo = next;
		}

		return this.#top;
	}

	/** Charges no page with what the heap has grown by until now. */
	forgetGrowth(): void {
		this.#oldBytes = this.hooks.oldBytes();
	}

	setOff(isOff: boolean): void {
		if (isOff !== this.isOff) {
			this.#turn('gap');
			this.isOff = isOff;
		}
	}

	/** An event could not tell of this, since the call may not be the innermost. So a page begins with it. */
	assign(token: number, slot: number, value: unknown): void {
		this.#turn('assignment');
		this.#openCalls.assign(token, slot, value);
		this.#top = this.#openCalls.top;
		this.pages.at(-1)!.openCalls = this.#top;
	}

	/** Charges the page with the growth of the heap. That is read once a millisecond at most, since it costs more. */
	#measure(): void {
		if (this.position - this.#lookedAt < this.#stride / 2) {
			return;
		}

		const now = Date.now();
		this.#lookedAt = this.position;
		if (now === this.#measuredAt) {
			return;
		}

		const page = this.pages.at(-1)!;
		const oldBytes = this.hooks.oldBytes();
		const growth = this.isOff ? 0 : Math.max(0, oldBytes - this.#oldBytes);
		this.#measuredAt = now;
		this.#oldBytes = oldBytes;
		page.bytes += growth;
		this.#chargedBytes += growth;
		const isPageHeavy = page.bytes > this.#mostBytes / 32;
		this.#stride = isPageHeavy ? strides.shortest : Math.min(this.#stride + 16, strides.longest);
		if (isPageHeavy) {
			this.#turn();
		}
	}

	#isTooHeavy(): boolean {
		// A program's own garbage is charged too. But the recording cannot be holding more than the whole heap.
		const charged = this.#chargedBytes + (this.pages.length * bytesPerPage);
		return Math.min(charged, this.#oldBytes) > this.#mostBytes;
	}

	/** Drops the oldest page, and gives its slots to be used again. */
	#drop(cause: Log['lostTo']): unknown[] {
		const {slots, bytes} = this.pages.shift()!;
		this.#chargedBytes -= bytes;
		this.lostTo = cause;
		return slots;
	}

	#turn(follows?: Page['follows']): void {
		const {cursor, pages} = this;
		const openCalls = this.openCalls();
		const last = pages.at(-1)!;
		last.end = cursor.next;
		// A page that is used again must not keep its old values alive.
		last.slots.fill(undefined, last.end);
		let slots = this.isOff ? last.slots : undefined;
		if (!this.isOff && pages.length >= this.#mostPages) {
			slots = this.#drop('record-limit');
		}

		while (!this.isOff && pages.length > 1 && this.#isTooHeavy()) {
			slots = this.#drop('record-memory').fill(undefined);
			this.#notePressure();
		}

		const position = last.position + last.end;
		slots ??= blankSlots();
		slots[0] = undefined;
		pages[pages.length - (this.isOff ? 1 : 0)] = {
			slots, position, end: 1, openCalls, follows: this.isOff ? 'gap' : follows, bytes: 0,
		};
		this.#turns++;
		this.#readTo = 1;
		cursor.slots = slots;
		cursor.next = 1;
		cursor.base = position & tokenMask;
		this.onTurn(this.#turns);
	}

	#notePressure(): void {
		if (!this.#hasFeltPressure) {
			this.#hasFeltPressure = true;
			this.hooks.onMemoryPressure();
		}
	}
}
