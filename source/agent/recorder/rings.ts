// The memory of a recording: three rings, of moments, writes and cells. They are built to spare the garbage collector, which
// otherwise takes many times as long as the program.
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
export type Register = {held: unknown; reference: number};

/** Its first element tells V8 that it is not for numbers alone. */
const blank = (length: number): unknown[] => new Array<unknown>(length).fill(undefined, 0, 1); // eslint-disable-line unicorn/no-new-array -- Array.from is many times slower

/**
Moments and writes are numbers. They name an object by a *reference*, the complement of the index of a cell that holds it.

A call that makes no closure and never suspends is *flat*: it keeps its variables in the next few cells, and is known by the
index of the first. The cells are taken a page at a time. A frame that is under way when a page is turned is pinned for a lap,
and the ring goes around it. `onTurn` is told that older references will not last.
*/
export function createRings(size: number, onTurn: () => void) {
	const mask = size - 1;
	/** For each: its site, or the complement where a call returns or resumes; and its frame, as an index or a reference, or 0. */
	const moments = new Int32Array(2 * size);
	/** For each: how many moments came before it; its target, given as a frame is; and its key, as `keyAt` reads it. */
	const writes = new Int32Array(3 * size);
	/** For each write, the value that it replaced. */
	const olds = blank(size);
	const cells = blank(Math.max(2 * size, 1_048_576));
	const pageSize = cells.length / pages;
	/** For each page, how many moments came before it. */
	const starts = new Int32Array(pages);
	/** By a function's site, how many variables it has. By a place that writes a property, the name of that. */
	const sizes: number[] = [];
	const names: string[] = [];
	/** For each frame, the last turn that it must outlast. */
	const pinned = new Map<number, number>();
	/** The frames that watchpoints read, which stay for good. */
	const kept = new Set<number>();
	/** Counts that wrap, the first free cell, and the last from which cells can be taken without a look. */
	const state = {
		moments: 0, writes: 0, next: 1, limit: (pageSize - margin) | 0,
	};
	const subject: Register = {held: cells, reference: 0};
	const scope: Register = {held: cells, reference: 0};
	let turns = 0;
	/** The pinned frames that lie ahead in this page, nearest last. */
	let obstacles: number[] = [];
	let renewing: number[] | undefined;

	/** A frame that was lost track of has been overwritten with anything. */
	const held = (number: unknown): unknown => typeof number === 'number' && number !== 0 ? (number < 0 ? cells[~number] : number) : undefined;
	const siteAt = (count: number): number => moments[2 * (count & mask)]! ^ (moments[2 * (count & mask)]! >> 31);
	const frameAt = (count: number): FrameReference | undefined => held(moments[(2 * (count & mask)) + 1]!) as FrameReference | undefined;
	const numberIn = (cell: number): number => typeof cells[cell] === 'number' ? cells[cell] : 0;

	const targetAt = (place: number): unknown => held(writes[(3 * place) + 1]);

	/** A slot, or the complement of a place, or 0 for a key that is in the cell after the target's. */
	function keyAt(place: number): unknown {
		const key = writes[(3 * place) + 2]!;
		return key < 0 ? names[~key] : key || cells[~writes[(3 * place) + 1]! + 1];
	}

	function put(value: unknown): number {
		if (state.next > state.limit) {
			makeRoom(1);
		}

		cells[state.next] = value;
		return ~state.next++;
	}

	/** Has a register hold an object. */
	function load(register: Register, value: unknown): void {
		register.reference = put(value);
		register.held = value;
	}

	/** The flat frames that may be under way, innermost first. */
	function stack(most = deepestStack): number[] {
		const frames: number[] = [];
		let frame = frameAt(state.moments - 1);
		for (let depth = 0; frame && depth < deepestStack && frames.length < most; depth++) {
			if (typeof frame === 'number') {
				frames.push(frame);
				frame = held(cells[frame + field.caller]) as FrameReference | undefined;
			} else {
				frame = isArray(frame) ? (frame[field.site] === 0 ? frame[field.parent] : frame[field.suspendedAt] === 0 && frame[field.caller]) as FrameReference : undefined;
			}
		}

		return frames;
	}

	function openNextPage(frames: number[]): void {
		const page = ++turns % pages;
		starts[page] = state.moments;
		for (const frame of frames) {
			pinned.set(frame, turns + pages - 1);
		}

		obstacles = [];
		for (const [frame, until] of pinned) {
			if (until < turns) {
				pinned.delete(frame);
			} else if (Math.floor(frame / pageSize) === page) {
				obstacles.push(frame);
			}
		}

		obstacles.sort((a, b) => b - a);
		state.next = ((page * pageSize) + 1) | 0;
		state.limit = 0;
	}

	/** What is under way may go on for many laps, so its references are made anew. */
	function turnPage(): void {
		const frames = [...stack(), ...kept];
		const last = (2 * ((state.moments - 1) & mask)) + 1;
		const renewed = new Map<unknown, number>();
		const renew = (number: number): number => number < 0 ? renewed.get(cells[~number]) ?? renewed.set(cells[~number], put(cells[~number])).get(cells[~number])! : number;
		openNextPage(frames);
		subject.held = cells;
		scope.held = cells;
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

	function makeRoom(count: number): void {
		for (const first = turns; ;) {
			// Pinned frames fill the ring. They lose their past, but the program must go on.
			const obstacle = turns - first > pages ? undefined : obstacles.at(-1);
			state.limit = ((obstacle ?? ((turns % pages) + 1) * pageSize) - margin) | 0;
			if (state.next + count <= state.limit) {
				return;
			}

			if (obstacle !== undefined) {
				state.next = Math.max(state.next, obstacles.pop()! + headerSize + (sizes[numberIn(obstacle + field.site)] ?? 0)) | 0;
			} else if (renewing) {
				openNextPage(renewing);
			} else {
				turnPage();
			}
		}
	}

	function append(target: number, key: number, old: unknown): void {
		const at = state.writes & mask;
		writes[3 * at] = state.moments;
		writes[(3 * at) + 1] = target;
		writes[(3 * at) + 2] = key;
		olds[at] = old;
		state.writes = (state.writes + 1) | 0;
	}

	/** How many moments are kept, with all the writes since, and whether older ones have gone. */
	function extent(): {length: number; hasLost: boolean} {
		const since = (count: number): number => (state.moments - count) >>> 0;
		const oldestWrite = 3 * (state.writes & mask);
		const bounds = [
			moments[2 * (state.moments & mask)] === 0 ? Infinity : size,
			writes[oldestWrite + 1] === 0 ? Infinity : since(writes[oldestWrite]!),
			turns < pages - 2 ? Infinity : since(starts[(turns + 3) % pages]!),
		];
		const bound = Math.min(...bounds);
		return {length: bound === Infinity ? state.moments : bound, hasLost: bound !== Infinity};
	}

	/** What a slot of a frame holds now. */
	function read(frame: FrameReference, slot: number): unknown {
		if (typeof frame !== 'number') {
			return frame[slot];
		}

		if (slot >= firstSlot) {
			return cells[frame + headerSize + slot - firstSlot];
		}

		const number = slot === field.suspendedAt ? 0 : numberIn(frame + slot);
		return slot === field.site || slot === field.callSite || slot === field.suspendedAt ? number ^ (number >> 31) : held(number);
	}

	return {
		mask, moments, writes, olds, cells, sizes, names, kept, state, subject, scope, held, siteAt, frameAt, targetAt, keyAt, stack, put, load, makeRoom, append, extent, read,
	};
}
