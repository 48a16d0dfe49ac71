// The probes for frames that have a record. They are also the slow path for flat frames.
/* eslint-disable no-bitwise, unicorn/prefer-math-trunc -- the ring has a mask, its count wraps, and modes are flags */
import {
	field, firstSlot, mode, type FrameReference, type ScopeRecord, type Traced,
} from '../protocol-recording.js';
import type {Hooks} from './hooks.js';
import type {ModeSwitch} from './mode-switch.js';
import {headerSize, type Rings} from './rings.js';

export type RecordProbes = ReturnType<typeof createRecordProbes>;

export function createRecordProbes(rings: Rings, {slowPath, noticeWrite}: ModeSwitch, hooks: Hooks) {
	const {state, moments, cells, mask, scope, siteAt, frameAt, load, append, read} = rings;
	const {noMoments, noWrites, due, tracing} = mode;

	/** A frame as the rings give it: a flat one by its index, a record by its reference, and none as 0. */
	function numberOf(frame: FrameReference | undefined): number {
		if (typeof frame !== 'object') {
			return frame ?? 0;
		}

		if (scope.object !== frame) {
			load(scope, frame);
		}

		return scope.reference;
	}

	/** Logs a moment. `code` is its site, or the complement of that where a call returns or resumes. */
	function mark(code: number, frame: FrameReference | undefined): void {
		if (!(slowPath.moments & noMoments)) {
			const number = numberOf(frame);
			moments[2 * (state.moments & mask)] = code;
			moments[(2 * (state.moments & mask)) + 1] = number;
			state.moments = (state.moments + 1) | 0;
		}
	}

	/** Tells the helper of a moment, if a watchpoint is due or a trace is on. */
	function report(kind: Traced[0], site: number, frame: FrameReference, value?: unknown): void {
		if (frame && slowPath.moments & (due | tracing) && !(slowPath.moments & noMoments)) {
			hooks.onMoment(kind, site, frame, value);
		}
	}

	function line(site: number, frame: FrameReference): void {
		mark(site, frame);
		report('line', site, frame);
	}

	/** Logs a write to a variable, and keeps its new value in the frame. */
	function set<Value>(frame: FrameReference, slot: number, value: Value): Value {
		if (frame && !(slowPath.mode & noWrites)) {
			const holder = typeof frame === 'number' ? cells : frame;
			const at = typeof frame === 'number' ? frame + headerSize + slot - firstSlot : slot;
			append(numberOf(frame), slot, holder[at]);
			holder[at] = value;
			noticeWrite(frame, slot);
		}

		return value;
	}

	/** Logs that a call is left. Next runs its caller's statement or, if it has awaited, the event loop. */
	function leave(frame: FrameReference): void {
		if (frame && !(slowPath.moments & noMoments)) {
			const isCalled = read(frame, field.suspendedAt) === 0;
			const site = isCalled ? read(frame, field.callSite) as number : 0;
			mark(~site, isCalled ? read(frame, field.caller) as FrameReference : undefined);
		}
	}

	/** Begins a call. Its caller is the frame of the last moment. */
	function enter(frame: ScopeRecord): ScopeRecord {
		frame[field.caller] = frameAt(state.moments - 1);
		frame[field.callSite] = siteAt(state.moments - 1);
		report('call', frame[field.site] as number, frame);
		return frame;
	}

	return {
		report,
		line,
		set,
		leave,
		enter,
		exit<Value>(frame: FrameReference, value?: Value): Value | undefined {
			report('return', 0, frame, value);
			leave(frame);
			return value;
		},
		/** Tells a trace of a statement's value. */
		tell(site: number, frame: FrameReference, value: unknown): void {
			report('value', site, frame, value);
		},
		/** As `set`, for an expression such as `count++`, whose `result` is not the variable's new `value`. */
		update<Value>(frame: FrameReference, slot: number, result: Value, value: unknown): Value {
			set(frame, slot, value);
			return result;
		},
		/**
		For a `throw`. Nobody knows yet where the error will be caught, so the moment has no site. It has a frame only
		so that the flat frames on the stack still count as under way, and are not overwritten.
		*/
		raise<Value>(error: Value): Value {
			if (!(slowPath.moments & noMoments)) {
				mark(~0, rings.stack(1)[0]);
			}

			return error;
		},
		/** Before an `await` or a `yield`. */
		suspend<Value>(frame: ScopeRecord, site: number, value?: Value): Value | undefined {
			leave(frame);
			set(frame, field.suspendedAt, site);
			return value;
		},
		/** After an `await` or a `yield`. A generator gives its `frame`, whose caller is now whoever resumed it. */
		resume<Value>(site: number, record: FrameReference, frame: ScopeRecord | 0, value?: Value): Value | undefined {
			if (frame && !(slowPath.moments & noMoments)) {
				set(frame, field.caller, frameAt(state.moments - 1));
				set(frame, field.callSite, siteAt(state.moments - 1));
				set(frame, field.suspendedAt, 0);
			}

			mark(~site, record);
			return value;
		},
		/** Makes the record for the next turn of a loop. */
		copy: (record: ScopeRecord): ScopeRecord => [...record],
	};
}
