// The recorder's mode, which decides whether a probe takes its quick path or its slow one.
/* eslint-disable no-bitwise -- the mode is a set of flags */
import {mode} from '../protocol-recording.js';

export type ModeSwitch = ReturnType<typeof createModeSwitch>;

/** The writes that may change a watched value. */
export type Triggers = {
	/** Any write to a property with one of these keys. */
	keys: unknown[];
	/** Any write to one of these objects or frames. */
	targets: unknown[];
	/** Any call of a mutator on one of these objects. */
	holders: unknown[];
	all: boolean;
};

/** For a list of one or two, this is several times quicker than `includes`. */
function has(list: unknown[], item: unknown): boolean {
	for (let index = list.length - 1; index >= 0; index--) {
		if (list[index] === item) {
			return true;
		}
	}

	return false;
}

export function createModeSwitch() {
	const triggers: Triggers = {
		keys: [], targets: [], holders: [], all: false,
	};
	/**
	What the probes test. `mode` has all the flags. If `moments` is not 0, moments take the slow path. A write to a flat
	frame takes it if the last five bits of the frame's number name a bit that is set in `frames`.
	*/
	const slowPath = {mode: 0, moments: 0, frames: 0};

	function setMode(flags: number): void {
		slowPath.mode = flags;
		slowPath.moments = flags & ~mode.watching;
		slowPath.frames = flags & mode.noMoments || triggers.all ? -1 : 0;
		for (const target of triggers.targets) {
			slowPath.frames |= typeof target === 'number' ? 1 << target : 0;
		}
	}

	/** A `key` that is an object is the `Operation` of a mutator. */
	const isTrigger = (target: unknown, key: unknown): boolean => triggers.all
		|| has(typeof key === 'object' ? triggers.holders : triggers.keys, typeof key === 'object' ? target : key)
		|| has(triggers.targets, target);

	/** Marks the watchpoints as due if the write may bear on one, and says whether it may. */
	function noticeWrite(target: unknown, key: unknown): boolean {
		const isWatched = (slowPath.mode & mode.watching) !== 0 && isTrigger(target, key);
		if (isWatched) {
			setMode(slowPath.mode | mode.due);
		}

		return isWatched;
	}

	return {
		slowPath, triggers, setMode, isTrigger, noticeWrite,
	};
}
