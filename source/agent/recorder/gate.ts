// The recorder's mode, which decides the way that the probes take.
/* eslint-disable no-bitwise -- the mode is a set of flags */
import {mode} from '../protocol-recording.js';

export type Gate = ReturnType<typeof createGate>;

/** The writes that may change a watched value. */
export type Triggers = {keys: unknown[]; targets: unknown[]; all: boolean};

export function createGate() {
	const triggers: Triggers = {keys: [], targets: [], all: false};
	/** With `moments`, those take the long way. So do the writes to each flat frame whose last five bits name a bit of `frames`. */
	const detour = {mode: 0, moments: 0, frames: 0};

	function setMode(flags: number): void {
		detour.mode = flags;
		detour.moments = flags & ~mode.watching;
		detour.frames = flags & mode.hushed || triggers.all ? -1 : 0;
		for (const target of triggers.targets) {
			detour.frames |= typeof target === 'number' ? 1 << target : 0;
		}
	}

	const isTrigger = (target: unknown, key: unknown): boolean => triggers.all || triggers.keys.includes(key) || triggers.targets.includes(target);

	/** Gives whether a write bears on a watchpoint. */
	function notice(target: unknown, key: unknown): boolean {
		const isWatched = (detour.mode & mode.watching) !== 0 && isTrigger(target, key);
		if (isWatched) {
			setMode(detour.mode | mode.due);
		}

		return isWatched;
	}

	return {
		detour, triggers, setMode, isTrigger, notice,
	};
}
