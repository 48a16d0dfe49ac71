// The probes for frames that have a record, and the long way for those that are flat.
/* eslint-disable no-bitwise, unicorn/prefer-math-trunc -- the ring is indexed by a mask, its count wraps, and the mode is a set of flags */
import {
	field, firstSlot, mode, type FrameReference, type ScopeRecord, type Traced,
} from '../protocol-recording.js';
import type {Gate} from './gate.js';
import {headerSize, type Rings} from './rings.js';
import type {Hooks} from './index.js';

export type RecordProbes = ReturnType<typeof createRecordProbes>;

export function createRecordProbes(rings: Rings, {detour, notice}: Gate, hooks: Hooks) {
	const {state, moments, cells, mask, scope, siteAt, frameAt, load, append, read} = rings;
	const {hushed, off, due, tracing} = mode;

	function numberOf(frame: FrameReference | undefined): number {
		if (typeof frame !== 'object') {
			return frame ?? 0;
		}

		if (scope.held !== frame) {
			load(scope, frame);
		}

		return scope.reference;
	}

	function mark(code: number, frame: FrameReference | undefined): void {
		if (!(detour.moments & hushed)) {
			const number = numberOf(frame);
			moments[2 * (state.moments & mask)] = code;
			moments[(2 * (state.moments & mask)) + 1] = number;
			state.moments = (state.moments + 1) | 0;
		}
	}

	function attend(kind: Traced[0], site: number, frame: FrameReference, value?: unknown): void {
		if (frame && detour.moments & (due | tracing) && !(detour.moments & hushed)) {
			hooks.attend(kind, site, frame, value);
		}
	}

	function line(site: number, frame: FrameReference): void {
		mark(site, frame);
		attend('line', site, frame);
	}

	function set<Value>(frame: FrameReference, slot: number, value: Value): Value {
		if (frame && !(detour.mode & off)) {
			const holder = typeof frame === 'number' ? cells : frame;
			const at = typeof frame === 'number' ? frame + headerSize + slot - firstSlot : slot;
			append(numberOf(frame), slot, holder[at]);
			holder[at] = value;
			notice(frame, slot);
		}

		return value;
	}

	/** What runs next is the caller's statement, or else something that the event loop calls. */
	function leave(frame: FrameReference): void {
		if (frame && !(detour.moments & hushed)) {
			const isCalled = read(frame, field.suspendedAt) === 0;
			mark(~(isCalled ? read(frame, field.callSite) as number : 0), isCalled ? read(frame, field.caller) as FrameReference : undefined);
		}
	}

	function enter(frame: ScopeRecord): ScopeRecord {
		frame[field.caller] = frameAt(state.moments - 1);
		frame[field.callSite] = siteAt(state.moments - 1);
		attend('call', frame[field.site] as number, frame);
		return frame;
	}

	return {
		attend,
		line,
		set,
		leave,
		enter,
		exit<Value>(frame: FrameReference, value?: Value): Value | undefined {
			attend('return', 0, frame, value);
			leave(frame);
			return value;
		},
		/** Tells a trace of a statement's value. */
		tell(site: number, frame: FrameReference, value: unknown): void {
			attend('value', site, frame, value);
		},
		update<Value>(frame: FrameReference, slot: number, result: Value, value: unknown): Value {
			set(frame, slot, value);
			return result;
		},
		/** Nobody knows yet where the error will be caught, so the moment has no site. Its frame only keeps the flat ones pinned. */
		raise<Value>(error: Value): Value {
			if (!(detour.moments & hushed)) {
				mark(~0, rings.stack(1)[0]);
			}

			return error;
		},
		suspend<Value>(frame: ScopeRecord, site: number, value?: Value): Value | undefined {
			leave(frame);
			set(frame, field.suspendedAt, site);
			return value;
		},
		/** A generator's `frame` is called anew, by whoever asked for its next value. */
		resume<Value>(site: number, record: FrameReference, frame: ScopeRecord | 0, value?: Value): Value | undefined {
			if (frame && !(detour.moments & hushed)) {
				set(frame, field.caller, frameAt(state.moments - 1));
				set(frame, field.callSite, siteAt(state.moments - 1));
				set(frame, field.suspendedAt, 0);
			}

			mark(~site, record);
			return value;
		},
		copy: (record: ScopeRecord): ScopeRecord => [...record],
	};
}
