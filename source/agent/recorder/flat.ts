// The probes for flat frames, where a program spends most of its time. V8 inlines them, and leaves out a way that has never
// been taken, so all that a plain recording meets is done here without a call.
/* eslint-disable no-bitwise, unicorn/prefer-math-trunc, max-params -- the ring is indexed by a mask, and its count wraps. Probes allocate nothing */
import {firstSlot, mode} from '../protocol-recording.js';
import type {Gate} from './gate.js';
import type {RecordProbes} from './records.js';
import {headerSize, type Rings} from './rings.js';

const slotOffset = headerSize - firstSlot;

/** These are parameters because V8 checks a `const` at each use, and inlines by the length of the bytecode. */
function probesOver(
	{state, moments, cells, mask, subject, scope, load, makeRoom, append}: Rings,
	{detour}: Gate,
	long: RecordProbes,
	offset: number,
	hushed: number,
) {
	function step(site: number, frame: number): void {
		if (detour.moments) {
			long.line(site, frame);
		} else {
			const at = (state.moments & mask) << 1;
			moments[at] = site;
			moments[at + 1] = frame;
			state.moments = (state.moments + 1) | 0;
		}
	}

	function store<Value>(frame: number, slot: number, value: Value): Value {
		if (detour.frames & (1 << frame)) {
			return long.set(frame, slot, value);
		}

		const at = frame + slot + offset;
		append(frame, slot, cells[at]);
		cells[at] = value;
		return value;
	}

	/** Takes the cells of a call. The places are those of `field`. */
	function allot(site: number, parent: unknown, receiver: unknown, count: number): number {
		if (scope.held !== parent) {
			load(scope, parent);
		}

		const parentReference = scope.reference;
		if (receiver !== undefined && subject.held !== receiver) {
			load(subject, receiver);
		}

		if (state.next + count > state.limit) {
			makeRoom(count);
		}

		const frame = state.next;
		const before = ((state.moments - 1) & mask) << 1;
		state.next = frame + 5 + count;
		cells[frame] = site;
		cells[frame + 1] = parentReference;
		cells[frame + 2] = moments[before + 1];
		cells[frame + 3] = moments[before];
		cells[frame + 4] = receiver === undefined ? 0 : subject.reference;
		return frame;
	}

	/** A function's site comes just before that of its first statement. */
	function start(site: number, frame: number): number {
		if (detour.moments) {
			long.attend('call', site, frame);
		}

		step(site + 1, frame);
		return frame;
	}

	function close<Value>(frame: number, value?: Value): Value | undefined {
		const caller = cells[frame + 2];
		const code = cells[frame + 3];
		if (detour.moments || typeof caller !== 'number' || typeof code !== 'number') {
			return long.exit(frame, value);
		}

		const at = (state.moments & mask) << 1;
		moments[at] = code ^ ~(code >> 31);
		moments[at + 1] = caller;
		state.moments = (state.moments + 1) | 0;
		return value;
	}

	return {
		step,
		store,
		/** Begins a call that has no variables. One that is no part of the history is frame 0. */
		openBare: (site: number, parent: unknown, receiver: unknown): number => detour.moments & hushed ? 0 : start(site, allot(site, parent, receiver, 0)),
		/** For up to three variables. It writes three in any case, which is quicker than asking. */
		open(site: number, parent: unknown, receiver: unknown, count: number, v1?: unknown, v2?: unknown, v3?: unknown): number {
			if (detour.moments & hushed) {
				return 0;
			}

			const frame = allot(site, parent, receiver, count);
			cells[frame + 5] = v1;
			cells[frame + 6] = v2;
			cells[frame + 7] = v3;
			return start(site, frame);
		},
		/** For more, of which up to eight are parameters. */
		openWide(site: number, parent: unknown, receiver: unknown, count: number, v1: unknown, v2: unknown, v3: unknown, v4: unknown, v5: unknown, v6: unknown, v7: unknown, v8: unknown): number {
			if (detour.moments & hushed) {
				return 0;
			}

			const frame = allot(site, parent, receiver, count);
			cells[frame + 5] = v1;
			cells[frame + 6] = v2;
			cells[frame + 7] = v3;
			cells[frame + 8] = v4;
			cells[frame + 9] = v5;
			cells[frame + 10] = v6;
			cells[frame + 11] = v7;
			cells[frame + 12] = v8;
			for (let at = frame + 13; at < state.next; at++) {
				cells[at] = undefined;
			}

			return start(site, frame);
		},
		close,
		/** At a function's closing brace. */
		end(site: number, frame: number): void {
			step(site, frame);
			close(frame);
		},
		bump<Value>(frame: number, slot: number, result: Value, value: unknown): Value {
			store(frame, slot, value);
			return result;
		},
	};
}

export const createFlatProbes = (rings: Rings, gate: Gate, long: RecordProbes) => probesOver(rings, gate, long, slotOffset, mode.hushed);
