// The events that the log has at a stop. An event is known by its *address*: the number of its page among those that
// are kept, and the index of its header there. Addresses rise with time. What is true "at" one is true just before its
// event.
/* eslint-disable no-bitwise -- an address is two numbers in one, and so is a header */
import {pageBits, pageSize, type Page} from '../../recorder/log.js';
import type {Recorder} from '../../recorder/recorder.js';
import {siteMask} from '../../recorder/site-table.js';
import {countBelow} from './search.js';

export class EventWindow {
	readonly pages: Page[];
	/** The address after the last event. */
	readonly end: number;
	/** Where the log has a gap: half a slot before the page that follows it. */
	readonly gaps: number[];
	/** The same for those, and for the pages that begin with a variable which the user has assigned. */
	readonly breaks: number[];
	readonly #slots: unknown[][];
	readonly #positions: number[];
	readonly #sizes: Uint8Array;

	constructor({log, table}: Recorder) {
		this.pages = log.pages.map(page => page === log.pages.at(-1) ? {...page, end: log.cursor.next} : page);
		this.end = ((this.pages.length - 1) << pageBits) + log.cursor.next;
		this.gaps = this.pages.flatMap(({follows}, index) => follows === 'gap' ? [(index << pageBits) - 0.5] : []);
		this.breaks = this.pages.flatMap(({follows}, index) => follows ? [(index << pageBits) - 0.5] : []);
		this.#slots = this.pages.map(({slots}) => slots);
		this.#positions = this.pages.map(({position}) => position);
		this.#sizes = table.sizes;
	}

	siteAt(address: number): number {
		return (this.#slots[address >> pageBits]![address & (pageSize - 1)] as number) & siteMask;
	}

	/** One of an event's values. */
	valueAt(address: number, index: number): unknown {
		const slots = this.#slots[address >> pageBits]!;
		const header = address & (pageSize - 1);
		return slots[header - this.#sizes[(slots[header] as number) & siteMask]! + index];
	}

	positionOf(address: number): number {
		return this.#positions[address >> pageBits]! + (address & (pageSize - 1));
	}

	/** It is negative for a position that is no longer kept. */
	addressOf(position: number): number {
		const page = countBelow(this.#positions, position + 1) - 1;
		return page < 0 ? -1 : (page << pageBits) + Math.min(position - this.#positions[page]!, pageSize - 1);
	}

	/** The gaps from one address up to another. */
	gapsBetween(from: number, to: number): number[] {
		return this.gaps.length === 0 ? this.gaps : this.gaps.filter(gap => from < gap && gap < to);
	}
}
