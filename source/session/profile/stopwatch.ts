import process from 'node:process';
import type {Protocol} from 'devtools-protocol';

type Period = [from: number, to: number];

/** In microseconds, as V8's profiler counts. */
const now = (): number => Number(process.hrtime.bigint() / 1000n);

/** Knows when a thread was paused. V8 goes on sampling then, and gives the time to whatever is on the stack. */
export class Stopwatch {
	#pauses: Period[] = [];
	#pausedAt: number | undefined;
	/** When the request to start was out. */
	#starting: Period | undefined;

	paused(): void {
		this.#pausedAt = now();
	}

	resumed(): void {
		if (this.#starting && this.#pausedAt !== undefined) {
			this.#pauses.push([this.#pausedAt, now()]);
		}

		this.#pausedAt = undefined;
	}

	async start(request: () => Promise<unknown>): Promise<void> {
		const starting: Period = [now(), Number.POSITIVE_INFINITY];
		this.#starting = starting;
		await request();
		starting[1] = now();
	}

	/** Gives the profile, and for each of its samples the microseconds that the thread ran. */
	async stop(request: () => Promise<{profile: Protocol.Profiler.Profile}>): Promise<{profile: Protocol.Profiler.Profile; durations: number[]}> {
		const sent = now();
		const {profile} = await request();
		const {startTime, endTime, timeDeltas = []} = profile;
		// On one machine the clocks agree. Another's is as far off as the two requests show.
		const least = Math.max(startTime - this.#starting![1], endTime - now());
		const most = Math.min(startTime - this.#starting![0], endTime - sent);
		const pauses: Period[] = this.#pausedAt === undefined ? this.#pauses : [...this.#pauses, [this.#pausedAt, Number.POSITIVE_INFINITY]];
		this.#pauses = [];
		this.#starting = undefined;
		let time = startTime - Math.max(least, Math.min(0, most));
		let next = 0;
		const durations = timeDeltas.map((delta, index) => {
			time += delta;
			while (next < pauses.length && pauses[next]![1] < time) {
				next++;
			}

			const end = Math.min(time + (timeDeltas[index + 1] ?? 0), pauses[next]?.[0] ?? Number.POSITIVE_INFINITY);
			return Math.max(0, end - time);
		});
		return {profile, durations};
	}
}
