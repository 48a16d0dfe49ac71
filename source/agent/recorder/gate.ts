// The recorder's mode, which decides the way that the probes take.
/* eslint-disable no-bitwise -- the mode is a set of flags */
import {mode} from '../protocol-recording.js';

export type Gate = ReturnType<typeof createGate>;

/** The writes that may change a watched value: by their key, by their target, or by a mutator's call on one of the `holders`. */
export type Triggers = {keys: unknown[]; targets: unknown[]; holders: unknown[]; all: boolean};

/** For a list of one or two, this is several times quicker than `includes`. */
function has(list: unknown[], item: unknown): boolean {
	for (let index = list.length - 1; index >= 0; index--) {
		if (list[index] === item) {
			return true;
		}
	}

	return false;
}

export function createGate() {
	const triggers: Triggers = {
		keys: [], targets: [], holders: [], all: false,
	};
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

	const isTrigger = (target: unknown, key: unknown): boolean => triggers.all
		|| has(typeof key === 'object' ? triggers.holders : triggers.keys, typeof key === 'object' ? target : key)
		|| has(triggers.targets, target);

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
