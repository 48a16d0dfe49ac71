import type {ProbeFilter} from '../../recording/probe-filter.js';
import {TaskQueue} from '../../support/async.js';
import type {Point} from '../engine/pause.js';
import type {ThreadAccess} from '../values/thread-access.js';
import {ProfileReader} from './profile-reader.js';
import type {Profiler} from './profiler.js';
import {Stopwatch} from './stopwatch.js';

/** The microseconds from one sample to the next. */
const interval = 500;

/** What else a sampler has to know of its thread. */
type SampledThread = {
	/** In a thread that is being recorded, this turns places in the instrumented code into those in the plain code. */
	probeFilter: () => ProbeFilter | undefined;
	breakpoints: () => Point[];
};

/**
Runs V8's profiler in one thread. That is off while the thread is stopped, so each run between two stops gives one
segment. The stopwatch cuts out the debugger's shorter pauses.
*/
export class Sampler {
	readonly stopwatch = new Stopwatch();
	readonly #queue = new TaskQueue();
	readonly #reader: ProfileReader;
	#isSampling = false;
	/** Whether V8 counts calls. Unlike sampling, that stays on through stops. */
	#isCounting = false;

	constructor(
		private readonly access: Pick<ThreadAccess, 'client' | 'helper' | 'scripts'>,
		private readonly profiler: Profiler,
		private readonly thread: SampledThread,
	) {
		this.#reader = new ProfileReader(access.scripts, thread.probeFilter);
	}

	/** Starts or stops sampling, so that it is on just when a profile is being taken and the thread runs. */
	async sync(isRunning: boolean): Promise<void> {
		const {options} = this.profiler;
		if (!options && !this.#isSampling && !this.#isCounting) {
			return;
		}

		await this.#queue.run(async () => {
			if (options && isRunning) {
				await this.#beginSegment(options.countsCalls);
				return;
			}

			await this.#endSegment();
			if (!options) {
				await this.#stopCounting();
			}
		});
	}

	async #beginSegment(countsCalls: boolean): Promise<void> {
		const {client, helper} = this.access;
		if (this.#isSampling) {
			return;
		}

		this.#isSampling = true;
		const requests: Array<Promise<unknown>> = [
			// The samples have to be fetched before the thread is gone.
			helper.call('pauseAtEnd'),
			client.send('Profiler.enable'),
			client.send('Profiler.setSamplingInterval', {interval}),
		];
		if (countsCalls && !this.#isCounting) {
			// Only with `detailed` does V8 tell a call from a resumption after an `await` or a `yield`.
			requests.push(client.send('Profiler.startPreciseCoverage', {callCount: true, detailed: true}));
		}

		await Promise.all(requests);
		this.#isCounting = countsCalls;
		await this.stopwatch.start(async () => client.send('Profiler.start'));
	}

	async #endSegment(): Promise<void> {
		const {client} = this.access;
		if (!this.#isSampling) {
			return;
		}

		this.#isSampling = false;
		const [{profile, durations}, coverage, unseen] = await Promise.all([
			this.stopwatch.stop(async () => client.send('Profiler.stop')),
			this.#isCounting ? client.send('Profiler.takePreciseCoverage') : undefined,
			// A function with a breakpoint runs from a copy of its bytecode, which V8's profiler does not know.
			this.#reader.calleesAt(this.thread.breakpoints()),
		]);
		const measured = await this.#reader.read(profile, durations, coverage?.result ?? []);
		this.profiler.add({...measured, unseen});
	}

	async #stopCounting(): Promise<void> {
		if (this.#isCounting) {
			this.#isCounting = false;
			await this.access.client.send('Profiler.stopPreciseCoverage');
		}
	}
}
