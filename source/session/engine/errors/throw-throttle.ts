import {bridgeName} from '../../../agent/protocol.js';
import {ignoreDisconnect, type InspectorClient} from '../../../inspector/client.js';
import type {HelperClient} from '../helper.js';
import {pointKey, type Pause} from '../pause.js';
import {Traps} from '../stepping/traps.js';

/** The allowance for pauses at throws. Its unit is one pause with a short stack, which costs about a millisecond. */
const fullAllowance = 120;
const allowancePerSecond = 40;
/** A stack of this many frames doubles the cost of a pause. */
const framesPerCost = 20;
/** So does a script of this many characters whose top level is on the stack, as V8 parses it again at each pause. */
const charactersPerCost = 40_000;
/** However slow a pause is, a few errors are always looked at. */
const highestCost = 12;
/** What is granted after a stop or a burst, when the next error is the likeliest to matter. */
const freshAllowance = 10;
/** How many rests may end early, because their burst is over, before the allowance has been full again. */
const mostEarlyEnds = 3;
/** The milliseconds that a rest lasts, once the allowance is no longer overdrawn. */
const restTime = 100;
/** The milliseconds for which the throws of each place are counted. All places are then unmuted. */
const muteTime = 1000;
const throwsBeforeMute = 20;
/** After so many tests of the muted places' condition, a rest begins. V8 tests it twice for each throw. */
const mostMutedTests = 600;

/** The throws that V8 is still to pause at during a rest. */
export type Rest = 'uncaught' | 'none';

export type ThrottleHost = {
	client: InspectorClient;
	helper: HelperClient;
	/** Whether the pause is in the helper's function of that name. */
	isInHelper: (event: Pause['event'], name: string) => boolean;
	/** Tells V8 which throws to pause at, now that `pausesDuringRest` has changed. */
	apply: () => Promise<void>;
	/** Whether the first stage may be used. Without it, a burst leads straight to a rest. */
	mayMute: () => boolean;
	/** Is called when some throws will pass unseen from now on. */
	backedOff: () => void;
};

/** What the pause takes from the allowance. */
function costOf(pause: Pause): number {
	const topLevels = pause.frames.filter(frame => pause.isTopLevel(frame));
	const characters = topLevels.reduce((sum, frame) => sum + (pause.scriptOf(frame).info.length ?? 0), 0);
	return Math.min(highestCost, 1 + (pause.depth / framesPerCost) + (characters / charactersPerCost));
}

/**
Bounds the time that a thread spends in pauses at errors which it goes on to handle. Each such pause is paid from an
*allowance*, which time refills. The throttle backs off in two stages.

First, a place that throws often is *muted* for up to a second: it gets a trap whose condition is false, and V8 does
not pause for an exception at such a place. Throws elsewhere are still seen, but the condition costs a tenth of a pause.

Second, when the allowance is spent or that condition has been tested too often, a *rest* begins: V8 is told not to
pause at that kind of throw at all. The rest ends when some allowance has come back, or earlier if the *burst* of throws
is over. The helper, inside the program, reports that by a pause of its own.
*/
export class ThrowThrottle {
	/** Present during a rest. */
	pausesDuringRest: Rest | undefined;
	/** Changes whenever throws begin or cease to pass unseen. It is 0 while none ever has. */
	changes = 0;
	/** The traps at the muted places. */
	readonly #muteTraps: Traps;
	readonly #throwsByPlace = new Map<string, number>();
	#allowance = fullAllowance;
	#refilledAt = performance.now();
	/** Numbers the periods of muting, so that the helper counts the condition's tests afresh in each. */
	#mutePeriod = 0;
	/** The rests that have ended with their burst since the allowance was last full. */
	#earlyEnds = 0;
	/** Whether the helper has been asked to pause when the burst is over. */
	#awaitsEndOfBurst = false;
	#isStepping = false;
	/** Whether the thread is ending, so that no timer may send it a request. */
	#isEnding = false;
	#restTimer: NodeJS.Timeout | undefined;
	#muteTimer: NodeJS.Timeout | undefined;

	constructor(private readonly host: ThrottleHost) {
		this.#muteTraps = new Traps(host.client);
		host.client.on('Debugger.paused', event => {
			this.#hearPause(event).catch(ignoreDisconnect);
		});
	}

	get isBackingOff(): boolean {
		return this.pausesDuringRest !== undefined || this.#muteTraps.size > 0;
	}

	/** Counts a pause at a throw that made no stop. `isUncaught` is V8's guess. */
	async count(pause: Pause, isUncaught: boolean): Promise<void> {
		this.#refill();
		this.#allowance -= costOf(pause);
		if (this.#allowance <= 0) {
			await this.#beginRest(isUncaught ? 'none' : this.pausesDuringRest ?? 'uncaught');
		} else if (pause.depth > 0 && this.host.mayMute()) {
			await this.#countThrowAtPlace(pause);
		}
	}

	/** The user has stopped, or has changed which errors stop the program. Every throw is seen again. */
	async reset(isStepping: boolean): Promise<void> {
		this.#isStepping = isStepping;
		this.#allowance = Math.max(this.#allowance, isStepping ? fullAllowance : freshAllowance);
		await Promise.all([this.#endRest(), this.#unmute()]);
	}

	/** A pause of the helper's would make V8 forget a step, so none may be due when the thread leaves a stop. */
	async cancelPauseAfterBurst(): Promise<void> {
		if (this.#awaitsEndOfBurst) {
			this.#awaitsEndOfBurst = false;
			await this.host.helper.call('pauseAfterBurst', false);
		}
	}

	/** The first request from here goes out before the pause is answered, and so works before the thread goes on. */
	async #hearPause(event: Pause['event']): Promise<void> {
		if (this.#muteTraps.caught(event.hitBreakpoints ?? [])) {
			// A muted place's condition is met only once it has been tested too often.
			await this.#beginRest('uncaught');
		} else if (this.#awaitsEndOfBurst && this.host.isInHelper(event, 'onEndOfBurst')) {
			this.#awaitsEndOfBurst = false;
			this.#earlyEnds++;
			await this.reset(this.#isStepping);
		} else if (this.host.isInHelper(event, 'onEnd')) {
			this.#isEnding = true;
		}
	}

	#refill(): void {
		const now = performance.now();
		const seconds = (now - this.#refilledAt) / 1000;
		this.#allowance += seconds * allowancePerSecond;
		this.#refilledAt = now;
		if (this.#allowance >= fullAllowance) {
			this.#allowance = fullAllowance;
			this.#earlyEnds = 0;
		}
	}

	/** Mutes the place if it has thrown often enough. */
	async #countThrowAtPlace({top}: Pause): Promise<void> {
		const {location} = top;
		const throws = (this.#throwsByPlace.get(pointKey(location)) ?? 0) + 1;
		this.#throwsByPlace.set(pointKey(location), throws);
		this.#muteTimer ??= this.#schedule(muteTime, async () => this.#unmute());
		if (throws !== throwsBeforeMute) {
			return;
		}

		await Promise.all([this.host.helper.bridge(top), this.#watchForThreadEnd()]);
		const condition = `${bridgeName}.countMuted(${this.#mutePeriod}) > ${mostMutedTests}`;
		await this.#muteTraps.set([location], condition);
		// V8 refuses a breakpoint in Node's own code.
		if (this.#muteTraps.size > 0) {
			this.changes++;
			this.host.backedOff();
		}
	}

	async #unmute(): Promise<void> {
		clearTimeout(this.#muteTimer);
		this.#muteTimer = undefined;
		this.#mutePeriod++;
		if (this.#muteTraps.size > 0) {
			this.changes++;
		}

		this.#throwsByPlace.clear();
		await this.#muteTraps.clear();
	}

	async #beginRest(rest: Rest): Promise<void> {
		this.pausesDuringRest = rest;
		this.changes++;
		this.#refill();
		this.#allowance = Math.min(this.#allowance, 0);
		// A slow pause may have cost more than one rest gives back.
		const debtTime = -this.#allowance / allowancePerSecond * 1000;
		clearTimeout(this.#restTimer);
		this.#restTimer = this.#schedule(restTime + debtTime, async () => this.#endRest());
		this.host.backedOff();
		await Promise.all([this.host.apply(), this.#unmute(), this.#watchForThreadEnd(), this.#watchForBurstEnd()]);
	}

	async #watchForBurstEnd(): Promise<void> {
		if (!this.#awaitsEndOfBurst && !this.#isStepping && this.#earlyEnds < mostEarlyEnds) {
			this.#awaitsEndOfBurst = true;
			await this.host.helper.call('pauseAfterBurst', true);
		}
	}

	async #endRest(): Promise<void> {
		clearTimeout(this.#restTimer);
		if (this.pausesDuringRest) {
			this.changes++;
		}

		this.pausesDuringRest = undefined;
		await this.host.apply();
	}

	/** Node can abort the process if a request, such as one from a timer here, reaches a worker as it ends. */
	async #watchForThreadEnd(): Promise<void> {
		if (this.host.client.isCarried) {
			await this.host.helper.call('pauseAtEnd');
		}
	}

	#schedule(milliseconds: number, task: () => Promise<void>): NodeJS.Timeout {
		return setTimeout(() => {
			if (!this.#isEnding) {
				task().catch(ignoreDisconnect);
			}
		}, milliseconds).unref();
	}
}
