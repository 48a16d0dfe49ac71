import {bridgeName} from '../../../agent/protocol.js';
import {ignoreDisconnect, type InspectorClient} from '../../../inspector/client.js';
import type {HelperClient} from '../helper.js';
import {pointKey, type Pause} from '../pause.js';
import {Traps} from '../stepping/traps.js';

/** The allowance is counted in pauses with a short stack, each of which costs about a millisecond. */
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
/** How often a rest may end with the burst that caused it, before the allowance has been full again. */
const mostEarlyEnds = 3;
const restTime = 100;
const muteTime = 1000;
const throwsBeforeMute = 20;
/** V8 tests a muted place's condition twice for each throw. */
const mostMutedTests = 600;

/** The throws that V8 is still to pause at during a rest. */
export type Rest = 'uncaught' | 'none';

export type ThrottleHost = {
	client: InspectorClient;
	helper: HelperClient;
	/** Whether the pause is in the helper's function of that name. */
	isInHelper: (event: Pause['event'], name: string) => boolean;
	/** Tells V8 which throws to pause at, now that `rest` has changed. */
	apply: () => Promise<void>;
	/** Some throws will pass unseen from now on. */
	backedOff: () => void;
};

function costOf(pause: Pause): number {
	const topLevels = pause.frames.filter(frame => pause.isTopLevel(frame));
	const characters = topLevels.reduce((sum, frame) => sum + (pause.scriptOf(frame).info.length ?? 0), 0);
	return Math.min(highestCost, 1 + (pause.depth / framesPerCost) + (characters / charactersPerCost));
}

/**
Bounds the time that a thread spends in pauses at errors which it goes on to handle. It backs off in two stages.

A place that throws often is muted for a second: V8 does not pause for an exception where a breakpoint's condition
is false. Throws elsewhere are still seen, but the condition costs a tenth of a pause.

When the allowance of pauses or of those conditions is spent, the thread rests: it does not pause at that kind of throw
at all, until some allowance has come back or the burst is over.
*/
export class ThrowThrottle {
	rest: Rest | undefined;
	/** Changes whenever throws begin or cease to pass unseen. It is 0 while none ever has. */
	changes = 0;
	readonly #mutes: Traps;
	readonly #throwsByPlace = new Map<string, number>();
	#allowance = fullAllowance;
	#refilledAt = performance.now();
	#mutePeriod = 0;
	#earlyEnds = 0;
	#awaitsEndOfBurst = false;
	#isStepping = false;
	#isEnding = false;
	#restTimer: NodeJS.Timeout | undefined;
	#muteTimer: NodeJS.Timeout | undefined;

	constructor(private readonly host: ThrottleHost) {
		this.#mutes = new Traps(host.client);
		host.client.on('Debugger.paused', event => {
			this.#hear(event).catch(ignoreDisconnect);
		});
	}

	get isBackingOff(): boolean {
		return this.rest !== undefined || this.#mutes.size > 0;
	}

	/** Counts a pause at a throw that made no stop. `isUncaught` is V8's guess. */
	async count(pause: Pause, isUncaught: boolean): Promise<void> {
		this.#refill();
		this.#allowance -= costOf(pause);
		if (this.#allowance <= 0) {
			await this.#beginRest(isUncaught ? 'none' : this.rest ?? 'uncaught');
		} else if (pause.depth > 0) {
			await this.#countPlace(pause);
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

	/** Its first request goes out before the pause is answered, and so takes effect before the thread goes on. */
	async #hear(event: Pause['event']): Promise<void> {
		if (this.#mutes.caught(event.hitBreakpoints ?? [])) {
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
		this.#allowance += (now - this.#refilledAt) / 1000 * allowancePerSecond;
		this.#refilledAt = now;
		if (this.#allowance >= fullAllowance) {
			this.#allowance = fullAllowance;
			this.#earlyEnds = 0;
		}
	}

	async #countPlace({top}: Pause): Promise<void> {
		const {location} = top;
		const throws = (this.#throwsByPlace.get(pointKey(location)) ?? 0) + 1;
		this.#throwsByPlace.set(pointKey(location), throws);
		this.#muteTimer ??= this.#after(muteTime, async () => this.#unmute());
		if (throws !== throwsBeforeMute) {
			return;
		}

		await Promise.all([this.host.helper.bridge(top), this.#watchForEnd()]);
		await this.#mutes.set([location], `${bridgeName}.countMuted(${this.#mutePeriod}) > ${mostMutedTests}`);
		// V8 refuses a breakpoint in Node's own code.
		if (this.#mutes.size > 0) {
			this.changes++;
			this.host.backedOff();
		}
	}

	async #unmute(): Promise<void> {
		clearTimeout(this.#muteTimer);
		this.#muteTimer = undefined;
		this.#mutePeriod++;
		this.changes += Number(this.#mutes.size > 0);
		this.#throwsByPlace.clear();
		await this.#mutes.clear();
	}

	async #beginRest(rest: Rest): Promise<void> {
		this.rest = rest;
		this.changes++;
		this.#refill();
		this.#allowance = Math.min(this.#allowance, 0);
		// A slow pause may have cost more than one rest gives back.
		const debtTime = -this.#allowance / allowancePerSecond * 1000;
		clearTimeout(this.#restTimer);
		this.#restTimer = this.#after(restTime + debtTime, async () => this.#endRest());
		this.host.backedOff();
		await Promise.all([this.host.apply(), this.#unmute(), this.#watchForEnd(), this.#awaitEndOfBurst()]);
	}

	async #awaitEndOfBurst(): Promise<void> {
		if (!this.#awaitsEndOfBurst && !this.#isStepping && this.#earlyEnds < mostEarlyEnds) {
			this.#awaitsEndOfBurst = true;
			await this.host.helper.call('pauseAfterBurst', true);
		}
	}

	async #endRest(): Promise<void> {
		clearTimeout(this.#restTimer);
		this.changes += Number(this.rest !== undefined);
		this.rest = undefined;
		await this.host.apply();
	}

	/** Node can abort the process if a request, such as one from a timer here, reaches a worker as it ends. */
	async #watchForEnd(): Promise<void> {
		if (this.host.client.isCarried) {
			await this.host.helper.call('pauseAtEnd');
		}
	}

	#after(milliseconds: number, task: () => Promise<void>): NodeJS.Timeout {
		return setTimeout(() => {
			if (!this.#isEnding) {
				task().catch(ignoreDisconnect);
			}
		}, milliseconds).unref();
	}
}
