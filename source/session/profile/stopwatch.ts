import process from 'node:process';
import type {Protocol} from 'devtools-protocol';

type RawProfile = Protocol.Profiler.Profile;

/** A span of time on tdbg's clock. */
type Period = {from: number; to: number};

/** In microseconds, as V8's profiler counts. */
const now = (): number => Number(process.hrtime.bigint() / 1000n);

/**
How far the thread's clock is ahead of tdbg's. On one machine they agree. For another machine's, the profile must have
begun and ended while the requests for that were out, and this is the smallest difference that fits.
*/
function clockOffset({startTime, endTime}: RawProfile, startRequest: Period, stopRequest: Period): number {
	const least = Math.max(startTime - startRequest.to, endTime - stopRequest.to);
	const most = Math.min(startTime - startRequest.from, endTime - stopRequest.from);
	return Math.max(least, Math.min(0, most));
}

/** The time that each sample stands for: until the next sample or pause, and none if it was taken during a pause. */
function durationsOf(timeDeltas: number[], startTime: number, pauses: Period[]): number[] {
	let time = startTime;
	let pauseIndex = 0;
	return timeDeltas.map((delta, index) => {
		time += delta;
		while (pauseIndex < pauses.length && pauses[pauseIndex]!.to < time) {
			pauseIndex++;
		}

		const nextSample = time + (timeDeltas[index + 1] ?? 0);
		const pauseStart = pauses[pauseIndex]?.from ?? Number.POSITIVE_INFINITY;
		return Math.max(0, Math.min(nextSample, pauseStart) - time);
	});
}

/**
Notes when a thread is paused, so that the time can be cut out of its profile. V8 goes on sampling during a pause, and
gives the time to whatever is on the stack.
*/
export class Stopwatch {
	#pauses: Period[] = [];
	#pausedAt: number | undefined;
	/** When the request to start the profiler was out. Present while the profiler runs. */
	#startRequest: Period | undefined;

	paused(): void {
		this.#pausedAt = now();
	}

	resumed(): void {
		if (this.#startRequest && this.#pausedAt !== undefined) {
			this.#pauses.push({from: this.#pausedAt, to: now()});
		}

		this.#pausedAt = undefined;
	}

	/** `request` starts V8's profiler. */
	async start(request: () => Promise<unknown>): Promise<void> {
		const startRequest = {from: now(), to: Number.POSITIVE_INFINITY};
		this.#startRequest = startRequest;
		await request();
		startRequest.to = now();
	}

	/** `request` stops V8's profiler. Gives the profile, and for each sample the microseconds that the thread ran. */
	async stop(request: () => Promise<{profile: RawProfile}>): Promise<{profile: RawProfile; durations: number[]}> {
		const sentAt = now();
		const {profile} = await request();
		const offset = clockOffset(profile, this.#startRequest!, {from: sentAt, to: now()});
		const pauses = this.#pauses;
		if (this.#pausedAt !== undefined) {
			pauses.push({from: this.#pausedAt, to: Number.POSITIVE_INFINITY});
		}

		this.#pauses = [];
		this.#startRequest = undefined;
		return {profile, durations: durationsOf(profile.timeDeltas ?? [], profile.startTime - offset, pauses)};
	}
}
