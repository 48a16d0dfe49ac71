import {helperUrl} from '../../../agent/protocol.js';
import type {StopReason} from '../../model.js';
import {Sampler} from '../../profile/sampler.js';
import type {ThreadAccess} from '../../values/thread-access.js';
import type {Pause, Point} from '../pause.js';
import type {Observer} from '../stepping/observed.js';
import type {Wishes} from '../thread-host.js';
import {Recording} from './recording.js';
import {Tracing, type TracingHost} from './tracing.js';
import {Watchpoints} from './watchpoints.js';

export type ObserversHost = Omit<TracingHost, 'recording'> & {
	/** Where the user's breakpoints are. A profile cannot see into a function that has one. */
	boundPoints: () => Point[];
	/** From then on the thread pauses before each of the user's files is compiled, for it to be instrumented. */
	pauseAtEachCompile: () => Promise<void>;
};

/** All that follows one thread as it runs: its recording, its watchpoints, its trace and its profile. */
export class Observers implements Observer {
	recording: Recording | undefined;
	readonly watchpoints: Watchpoints;
	readonly tracing: Tracing;
	readonly #sampler: Sampler;
	/** A thread's recorder is started once at most. */
	#starting: Promise<void> | undefined;
	#isStopped = false;

	constructor(
		private readonly access: ThreadAccess,
		private readonly wishes: Wishes,
		private readonly host: ObserversHost,
	) {
		const recording = (): Recording | undefined => this.recording;
		this.watchpoints = new Watchpoints(access, wishes.breakpoints, recording);
		this.tracing = new Tracing(access, wishes, {...host, recording});
		this.#sampler = new Sampler(access, wishes.profiler, {
			probeFilter: () => this.recording?.probeFilter,
			breakpoints: host.boundPoints,
		});
	}

	/** Whether the thread has to run by steps, because something follows it that has no recording to go by. */
	get needsSteps(): boolean {
		return this.tracing.needsSteps || this.watchpoints.needsSteps;
	}

	/** Starts and ends each of them as the user now wants. */
	async sync(): Promise<void> {
		const {records} = this.wishes.preferences;
		if (records && !this.#starting) {
			this.#starting = this.#startRecording();
		}

		await this.#starting;
		await this.recording?.setOff(!records);
		await this.recording?.watchVmCompilers();
		await Promise.all([this.watchpoints.sync(), this.tracing.sync(), this.#sampler.sync(!this.#isStopped)]);
	}

	/** For a pause in Node's compiler: adds probes to the code, if a recording is on. `swap` puts them in. */
	async addProbes(pause: Pause, swap: string): Promise<void> {
		const tellsValues = this.tracing.trace?.values !== undefined;
		await this.recording?.instrument(pause, swap, tellsValues);
	}

	/** For each step of a thread that runs by steps. A reason makes it a stop. */
	async observe(pause: Pause, isNewLine: boolean): Promise<StopReason | undefined> {
		const reason = await this.watchpoints.sample(pause);
		if (!reason && this.tracing.needsSteps) {
			await this.tracing.observe(pause, isNewLine);
		}

		return reason;
	}

	/** Why the pause is a stop, if the recorder made it for a watchpoint. */
	async reasonAt(pause: Pause): Promise<StopReason | undefined> {
		// The helper pauses as the thread ends, which is the last chance to read its profile.
		if (pause.top.functionName === 'onEnd' && pause.scriptOf(pause.top).file === helperUrl) {
			await this.#sampler.sync(false);
		}

		return this.recording?.probeFilter.takeWasPausedByRecorder() ? this.watchpoints.takeChange() : undefined;
	}

	/** A profile leaves out the time between this and `noteResumed`. */
	notePaused(): void {
		this.#sampler.stopwatch.paused();
	}

	noteResumed(): void {
		this.#sampler.stopwatch.resumed();
	}

	/** What runs during a stop is the user's input, and belongs in neither a recording nor a profile. */
	async setStopped(isStopped: boolean): Promise<void> {
		this.#isStopped = isStopped;
		await Promise.all([this.#sampler.sync(!isStopped), this.recording?.setStopped(isStopped)]);
		// An `unskip` at the stop makes more files the user's.
		await this.recording?.watchVmCompilers();
	}

	async #startRecording(): Promise<void> {
		const recording = new Recording(this.access, this.host.notify);
		this.recording = recording;
		const {recordLimit, recordMemory} = this.wishes.preferences;
		await recording.start(recordLimit, recordMemory);
		const pausing = this.host.pauseAtEachCompile();
		await Promise.all([pausing, this.#isStopped ? recording.setStopped(true) : undefined]);
	}
}
