import type {StopReason} from '../../model.js';
import type {Pause} from '../pause.js';
import {
	headHome, resume, type Arrival, type Cause, type Gear, type Motion, type Move,
} from './motion.js';

/** Runs until any of the user's code does. */
export class RunToUserCode implements Motion {
	#hasThawed = false;

	/** `onIdle` is for a pause, which stops at once wherever the stack has something to show. */
	constructor(private readonly gear: Gear, private readonly reason: StopReason, private readonly onIdle?: () => void) {}

	async advance(pause: Pause, cause: Cause): Promise<Move | Arrival> {
		const {gear, reason, onIdle} = this;
		const {top} = pause;
		if (onIdle ? cause !== 'loaded' && pause.frames.some(frame => pause.ownershipOf(frame) !== 'internal') : cause === 'landed' && gear.isHome(top)) {
			return onIdle && gear.isHome(top) ? this.#thaw() : {reason};
		}

		const move = await headHome(pause, gear);
		if (move === resume) {
			onIdle?.();
		}

		// A compiler's preamble comes before the user's first statement.
		const isPreamble = cause === 'landed' && pause.isTopLevel(top) && pause.scriptOf(top).map;
		return cause === 'start' || pause.event.reason === 'instrumentation' ? resume : (isPreamble ? {method: 'stepOver'} : move);
	}

	/** A pause often lands in optimised code, whose variables V8 cannot assign. One step turns the frame into a plain one. */
	#thaw(): Move | Arrival {
		const verdict: Move | Arrival = this.#hasThawed ? {reason: this.reason} : {method: 'stepInto', mayNotLand: true};
		this.#hasThawed = true;
		return verdict;
	}
}
