// The memory of a recording: three rings, of moments, writes and cells. They are built to spare the garbage collector,
// which otherwise takes many times as long as the program.
/* eslint-disable no-bitwise, unicorn/prefer-math-trunc -- the rings are indexed by masks, and their counts wrap */
import {field, firstSlot, type FrameReference} from '../protocol-recording.js';

/** A flat frame begins as a record does, but has no `suspendedAt`, and gives objects by reference. */
export const headerSize = firstSlot - 1;
const {isArray} = Array;
const pages = 16;
const deepestStack = 20_000;
/** The most cells that are written after a look at the limit, beyond those asked for. */
const margin = 16;

export type Rings = ReturnType<typeof createRings>;

/** The object that was last put in a cell for some purpose, and its reference. */
export type Register = {object: unknown; reference: number};

/** An empty array, whose first element tells V8 that it is not for numbers alone. */
// eslint-disable-next-line unicorn/no-new-array -- Array.from is many times slower
const blank = (length: number): unknown[] => new Array<unknown>(length).fill(undefined, 0, 1);

/**
Moments and writes are numbers. They name an object by a *reference*: the complement of the index of a cell that has it.

A call that makes no closure and never suspends is *flat*: it keeps its variables in the next few cells, and is known by
the index of the first. The cells are taken a page at a time. A frame that is under way when a page is turned is
*reserved* for one lap of the ring, which then goes around it. `onTurn` is told that older references will not last.
*/
export function createRings(size: number, onTurn: () => void) {
	const mask = size - 1;
	/**
	Two numbers for each moment. The first is its site, or the complement of that where a call returns or resumes.
	The second is its frame: an index, a reference, or 0 for none.
	*/
	const moments = new Int32Array(2 * size);
	/** Three numbers for each write: how many moments came before it, its target, and its key as `keyAt` reads it. */
	const writes = new Int32Array(3 * size);
	/** For each write, the value that it replaced. */
	const oldValues = blank(size);
	const cells = blank(Math.max(2 * size, 1_048_576));
	const pageSize = cells.length / pages;
	/** For each page, how many moments came before it. */
	const starts = new Int32Array(pages);
	/** By a function's site, how many variables it has. */
	const sizes: number[] = [];
	/** By a place that writes a property, the name of that property. */
	const names: string[] = [];
	/** For each reserved frame, the last turn of a page that it must outlast. */
	const reserved = new Map<number, number>();
	/** The frames that watchpoints read, which stay for good. */
	const watchedFrames = new Set<number>();
	/**
	`moments` and `writes` count all that there have been, and wrap. `next` is the first free cell. Up to `limit`, cells
	can be taken without a call of `makeRoom`.
	*/
	const state = {
		moments: 0, writes: 0, next: 1, limit: (pageSize - margin) | 0,
	};
	/** The last receiver or target of a write. In a register, `cells` stands for no object. */
	const subject: Register = {object: cells, reference: 0};
	/** The last record. */
	const scope: Register = {object: cells, reference: 0};
	let turns = 0;
	/** The reserved frames that lie ahead in this page, nearest last. */
	let reservedAhead: number[] = [];
	/** The frames under way, while `turnPage` is renewing their references. */
	let renewing: number[] | undefined;

	/** The object of a reference, or a flat frame's index as it is. A frame that was overwritten may give anything. */
	function resolve(number: unknown): unknown {
		if (typeof number !== 'number' || number === 0) {
			return undefined;
		}

		return number < 0 ? cells[~number] : number;
	}

	/** `count` is how many moments came before the one that is meant. The shift undoes a complement. */
	const siteAt = (count: number): number => moments[2 * (count & mask)]! ^ (moments[2 * (count & mask)]! >> 31);
	const frameAt = (count: number): FrameReference | undefined =>
		resolve(moments[(2 * (count & mask)) + 1]!) as FrameReference | undefined;
	const numberIn = (cell: number): number => typeof cells[cell] === 'number' ? cells[cell] : 0;

	/** `index` is that of a write in its ring. */
	const targetAt = (index: number): unknown => resolve(writes[(3 * index) + 1]);

	/** A key is stored as a slot, as the complement of a place, or as 0 if it is in the cell after the target's. */
	function keyAt(index: number): unknown {
		const key = writes[(3 * index) + 2]!;
		return key < 0 ? names[~key] : key || cells[~writes[(3 * index) + 1]! + 1];
	}

	/** Puts a value in the next cell, and gives its reference. */
	function put(value: unknown): number {
		if (state.next > state.limit) {
			makeRoom(1);
		}

		cells[state.next] = value;
		return ~state.next++;
	}

	/** Puts an object in a cell, and notes it in a register so that its next use needs no other. */
	function load(register: Register, value: unknown): void {
		register.reference = put(value);
		register.object = value;
	}

	/** The flat frames that may be under way, innermost first. */
	function stack(most = deepestStack): number[] {
		const frames: number[] = [];
		let frame = frameAt(state.moments - 1);
		for (let depth = 0; frame && depth < deepestStack && frames.length < most; depth++) {
			if (typeof frame === 'number') {
				frames.push(frame);
				frame = resolve(cells[frame + field.caller]) as FrameReference | undefined;
			} else if (!isArray(frame)) {
				// The cell has been overwritten with some other object.
				break;
			} else if (frame[field.site] === 0) {
				// The record of a loop's turn leads to that of its call.
				frame = frame[field.parent] as FrameReference;
			} else {
				// A call that has been suspended has no caller.
				frame = frame[field.suspendedAt] === 0 ? frame[field.caller] as FrameReference : undefined;
			}
		}

		return frames;
	}

	/** Moves on to the next page, and reserves `frames` for a lap from now. */
	function openNextPage(frames: number[]): void {
		const page = ++turns % pages;
		starts[page] = state.moments;
		for (const frame of frames) {
			reserved.set(frame, turns + pages - 1);
		}

		reservedAhead = [];
		for (const [frame, until] of reserved) {
			if (until < turns) {
				reserved.delete(frame);
			} else if (Math.floor(frame / pageSize) === page) {
				reservedAhead.push(frame);
			}
		}

		reservedAhead.sort((a, b) => b - a);
		state.next = ((page * pageSize) + 1) | 0;
		state.limit = 0;
	}

	/** The calls that are under way may go on for many laps, so their references are made anew in the next page. */
	function turnPage(): void {
		const frames = [...stack(), ...watchedFrames];
		const last = (2 * ((state.moments - 1) & mask)) + 1;
		const renewed = new Map<unknown, number>();
		const renew = (number: number): number => {
			if (number >= 0) {
				return number;
			}

			const object = cells[~number];
			return renewed.get(object) ?? renewed.set(object, put(object)).get(object)!;
		};

		openNextPage(frames);
		subject.object = cells;
		scope.object = cells;
		onTurn();
		renewing = frames;
		moments[last] = renew(moments[last]!);
		for (const frame of frames) {
			for (const offset of [field.parent, field.caller, field.receiver]) {
				cells[frame + offset] = renew(numberIn(frame + offset));
			}
		}

		renewing = undefined;
	}

	/** Moves `state.next` on, past reserved frames and to other pages, until `count` cells are free there. */
	function makeRoom(count: number): void {
		for (const first = turns; ;) {
			// After a whole lap, reserved frames fill the ring. They lose their past, but the program must go on.
			const obstacle = turns - first > pages ? undefined : reservedAhead.at(-1);
			state.limit = ((obstacle ?? ((turns % pages) + 1) * pageSize) - margin) | 0;
			if (state.next + count <= state.limit) {
				return;
			}

			if (obstacle !== undefined) {
				const end = reservedAhead.pop()! + headerSize + (sizes[numberIn(obstacle + field.site)] ?? 0);
				state.next = Math.max(state.next, end) | 0;
			} else if (renewing) {
				openNextPage(renewing);
			} else {
				turnPage();
			}
		}
	}

	/** Logs a write. */
	function append(target: number, key: number, old: unknown): void {
		const at = state.writes & mask;
		writes[3 * at] = state.moments;
		writes[(3 * at) + 1] = target;
		writes[(3 * at) + 2] = key;
		oldValues[at] = old;
		state.writes = (state.writes + 1) | 0;
	}

	/** How many moments are kept, with all the writes since, and whether older ones have gone. */
	function extent(): {length: number; hasLost: boolean} {
		const since = (count: number): number => (state.moments - count) >>> 0;
		const oldestWrite = 3 * (state.writes & mask);
		// Each of the three rings sets a bound once it has wrapped.
		const bounds = [
			moments[2 * (state.moments & mask)] === 0 ? Infinity : size,
			writes[oldestWrite + 1] === 0 ? Infinity : since(writes[oldestWrite]!),
			turns < pages - 2 ? Infinity : since(starts[(turns + 3) % pages]!),
		];
		const bound = Math.min(...bounds);
		return {length: bound === Infinity ? state.moments : bound, hasLost: bound !== Infinity};
	}

	/** The present value of a slot of a frame. */
	function read(frame: FrameReference, slot: number): unknown {
		if (typeof frame !== 'number') {
			return frame[slot];
		}

		if (slot >= firstSlot) {
			return cells[frame + headerSize + slot - firstSlot];
		}

		const number = slot === field.suspendedAt ? 0 : numberIn(frame + slot);
		const isSite = slot === field.site || slot === field.callSite || slot === field.suspendedAt;
		return isSite ? number ^ (number >> 31) : resolve(number);
	}

	return {
		mask,
		moments,
		writes,
		oldValues,
		cells,
		sizes,
		names,
		watchedFrames,
		state,
		subject,
		scope,
		siteAt,
		frameAt,
		targetAt,
		keyAt,
		stack,
		put,
		load,
		makeRoom,
		append,
		extent,
		read,
	};
}
