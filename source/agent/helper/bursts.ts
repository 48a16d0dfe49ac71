// The program's side of the debugger's backing off from bursts of throws.
import process from 'node:process';

// Taken now, as a test's fake timers may replace it.
const {nextTick} = process;

let isPauseWanted = false;
let muted = {period: -1, tests: 0};

function onEndOfBurst(): void {
	if (isPauseWanted) {
		isPauseWanted = false;
		// eslint-disable-next-line no-debugger -- the debugger knows this place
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

/** How often V8 has tested the conditions of muted places in this period. */
export function countMuted(period: number): number {
	if (muted.period !== period) {
		muted = {period, tests: 0};
	}

	return ++muted.tests;
}
