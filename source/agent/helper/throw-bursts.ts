// The program's side of the throw throttle, by which the debugger stops pausing at a burst of throws.
import process from 'node:process';

// Taken now, as a test's fake timers may replace it.
const {nextTick} = process;

let isPauseWanted = false;
let muted = {period: -1, tests: 0};

function onEndOfBurst(): void {
	if (isPauseWanted) {
		isPauseWanted = false;
		// eslint-disable-next-line no-debugger -- the debugger knows this function by its name
		debugger;
	}
}

/** Pauses once the running code, and the promise callbacks that follow from it, are over. */
export function pauseAfterBurst(isWanted: boolean): void {
	isPauseWanted = isWanted;
	if (isWanted) {
		nextTick(onEndOfBurst);
	}
}

/** Counts one test of the condition that mutes a throw, and gives how many there have been in this period. */
export function countMuted(period: number): number {
	if (muted.period !== period) {
		muted = {period, tests: 0};
	}

	return ++muted.tests;
}
