import {helperUrl} from '../../../agent/protocol.js';
import type {Breakpoints} from '../../intent/breakpoints.js';
import type {Halt} from '../frames.js';
import type {ScriptLoadPauses} from '../loading/script-load-pauses.js';
import type {StopReason} from '../../model.js';
import type {Pause, Point} from '../pause.js';
import type {Profiler} from '../../profile/profiler.js';
import {Sampler} from '../../profile/sampler.js';
import type {Observer} from '../stepping/observed.js';
import {Recording, type RecordingGear} from './recording.js';
import {Tracing, type TracingHost} from './tracing.js';
import {Watchpoints} from './watchpoints.js';

export type TimeHost = Omit<TracingHost, 'recording'> & {breakpoints: Breakpoints; profiler: Profiler; loadPauses: ScriptLoadPauses; bound: () => Point[]};

/** All that follows one thread through time: its recording, watchpoints, trace and profile. */
export class Time implements Observer {
	recording: Recording | undefined;
	/** The real stop, while the thread shows a past one. */
	present: Halt | undefined;
	readonly watchpoints: Watchpoints;
	readonly tracing: Tracing;
	readonly sampler: Sampler;
	#starting: Promise<void> | undefined;
	#isStopped = false;

	constructor(readonly gear: RecordingGear, private readonly host: TimeHost) {
		const recording = (): Recording | undefined => this.recording;
		this.watchpoints = new Watchpoints(gear, host.breakpoints, recording);
		this.tracing = new Tracing(gear, {...host, recording});
		this.sampler = new Sampler(gear, host.profiler, {probeFilter: () => this.recording?.probeFilter, breakpoints: host.bound});
	}

	get needsSteps(): boolean {
		return this.tracing.needsSteps || this.watchpoints.needsSteps;
	}

	async sync(): Promise<void> {
		const {preferences: {records, recordLimit}, loadPauses} = this.host;
		if (records && !this.#starting) {
			this.recording = new Recording(this.gear);
			this.#starting = this.recording.start(recordLimit).then(async () => Promise.all([loadPauses.record(), this.#isStopped && this.gear.helper.call('setStopped', true)])).then(() => undefined);
		} else if (!records && this.recording) {
			this.recording = undefined;
			await this.gear.helper.call('stopRecorder');
		}

		await this.#starting;
		await Promise.all([this.watchpoints.sync(), this.tracing.sync(), this.sampler.sync(!this.#isStopped)]);
	}

	async observe(pause: Pause, isNewLine: boolean): Promise<StopReason | undefined> {
		const reason = await this.watchpoints.sample(pause);
		await (reason ?? (this.tracing.needsSteps && this.tracing.observe(pause, isNewLine)));
		return reason;
	}

	/** Why the pause is a stop, if the recorder has made it one. */
	async judge(pause: Pause): Promise<StopReason | undefined> {
		if (pause.top.functionName === 'onEnd' && pause.scriptOf(pause.top).file === helperUrl) {
			await this.sampler.sync(false);
		}

		return this.recording?.probeFilter.takeAlarm() ? this.watchpoints.takeAlarm() : undefined;
	}

	async setStopped(isStopped: boolean): Promise<void> {
		this.#isStopped = isStopped;
		this.present = undefined;
		await Promise.all([this.sampler.sync(!isStopped), this.recording && this.gear.helper.call('setStopped', isStopped)]);
	}
}
