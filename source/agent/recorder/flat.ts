// The probes for flat frames, where a program spends most of its time. V8 inlines them, and leaves out a branch that
// has never been taken, so all that a plain recording meets is done here without a call.
/* eslint-disable no-bitwise, unicorn/prefer-math-trunc -- the ring is indexed by a mask, and its count wraps */
/* eslint-disable max-params -- a probe must allocate nothing, and so takes no object of options */
import {firstSlot, mode} from '../protocol-recording.js';
import type {ModeSwitch} from './mode-switch.js';
import type {RecordProbes} from './records.js';
import {headerSize, type Rings} from './rings.js';

/** Turns the slot that a variable would have in a record into its distance from the start of a flat frame. */
const slotOffset = headerSize - firstSlot;

/**
`slow` has the probes that serve in any mode. `offset` and `noMoments` are constants, passed as parameters because V8
checks a `const` at each use, and inlines by the length of the bytecode.
*/
function probesOver(
	{state, moments, cells, mask, subject, scope, load, makeRoom, append}: Rings,
	{slowPath}: ModeSwitch,
	slow: RecordProbes,
	offset: number,
	noMoments: number,
) {
	/** Logs a moment: the statement at `site` is about to run. */
	function step(site: number, frame: number): void {
		if (slowPath.moments) {
			slow.line(site, frame);
		} else {
			const at = (state.moments & mask) << 1;
			moments[at] = site;
			moments[at + 1] = frame;
			state.moments = (state.moments + 1) | 0;
		}
	}

	/** Logs a write to a variable, and keeps its new value in the frame. */
	function store<Value>(frame: number, slot: number, value: Value): Value {
		if (slowPath.frames & (1 << frame)) {
			return slow.set(frame, slot, value);
		}

		const at = frame + slot + offset;
		append(frame, slot, cells[at]);
		cells[at] = value;
		return value;
	}

	/** Takes the cells for a call with `count` variables, and fills in the header in the order of `field`. */
	function allot(site: number, parent: unknown, receiver: unknown, count: number): number {
		if (scope.object !== parent) {
			load(scope, parent);
		}

		const parentReference = scope.reference;
		if (receiver !== undefined && subject.object !== receiver) {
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

	/** Logs a call's first moment. A function's site comes just before that of its first statement. */
	function start(site: number, frame: number): number {
		if (slowPath.moments) {
			slow.report('call', site, frame);
		}

		step(site + 1, frame);
		return frame;
	}

	/** Logs a return, as a moment in the caller with the complement of the call's site. */
	function close<Value>(frame: number, value?: Value): Value | undefined {
		const caller = cells[frame + 2];
		const code = cells[frame + 3];
		if (slowPath.moments || typeof caller !== 'number' || typeof code !== 'number') {
			return slow.exit(frame, value);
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
		/** Begins a call that has no variables. A call that is no part of the history is frame 0. */
		openBare(site: number, parent: unknown, receiver: unknown): number {
			return slowPath.moments & noMoments ? 0 : start(site, allot(site, parent, receiver, 0));
		},
		/** Begins a call with up to three variables. It always writes three, which is quicker than testing `count`. */
		open(
			site: number,
			parent: unknown,
			receiver: unknown,
			count: number,
			v1?: unknown,
			v2?: unknown,
			v3?: unknown,
		): number {
			if (slowPath.moments & noMoments) {
				return 0;
			}

			const frame = allot(site, parent, receiver, count);
			cells[frame + 5] = v1;
			cells[frame + 6] = v2;
			cells[frame + 7] = v3;
			return start(site, frame);
		},
		/** Begins a call with more than three variables, of which up to eight are parameters. */
		openWide(
			site: number,
			parent: unknown,
			receiver: unknown,
			count: number,
			v1: unknown,
			v2: unknown,
			v3: unknown,
			v4: unknown,
			v5: unknown,
			v6: unknown,
			v7: unknown,
			v8: unknown,
		): number {
			if (slowPath.moments & noMoments) {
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
		/** Logs a moment at a function's closing brace, and then its return. */
		end(site: number, frame: number): void {
			step(site, frame);
			close(frame);
		},
		/** As `store`, for an expression such as `count++`, whose `result` is not the variable's new `value`. */
		bump<Value>(frame: number, slot: number, result: Value, value: unknown): Value {
			store(frame, slot, value);
			return result;
		},
	};
}

export function createFlatProbes(rings: Rings, modeSwitch: ModeSwitch, slow: RecordProbes) {
	return probesOver(rings, modeSwitch, slow, slotOffset, mode.noMoments);
}
