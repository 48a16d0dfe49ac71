import type {InputRunner} from '../console/input-runner.js';
import type {ThreadStop} from '../engine/activation.js';
import type {RecordedFrame} from '../engine/observing/recording.js';
import type {Thread} from '../engine/thread.js';
import {
	nearestOwnFrame, type BreakpointRequest, type Frame, type NamedText, type Scope, type StopReason, type TreeRequest,
} from '../model.js';
import type {LiveValue} from '../values/live-value.js';
import type {EvaluateOptions, Evaluation, PeekOptions} from '../values/value.js';
import type {Step, StopView} from './stop-view.js';

/** What the kinds of stop in a living thread share: they read their frames through that thread. */
export abstract class ThreadStopView implements StopView {
	readonly reason: StopReason;
	readonly frames: Frame[];
	abstract readonly kind: StopView['kind'];
	abstract readonly can: StopView['can'];

	constructor(readonly thread: Thread, readonly stop: ThreadStop, private readonly inputs: InputRunner) {
		this.reason = stop.reason;
		this.frames = stop.activations.map(({frame}) => frame);
	}

	get isRecorded(): boolean {
		const point = this.stop.activations[nearestOwnFrame(this.frames)]?.point;
		return point !== undefined && this.thread.observers.recording?.probeFilter.of(point.scriptId) !== undefined;
	}

	async scopes(frame: number, request: TreeRequest): Promise<Scope[]> {
		await this.thread.observers.recording?.atRest();
		const activation = this.stop.activations[frame];
		return activation ? this.thread.access.scopes.read(activation, request) : [];
	}

	async argumentsOf(frame: number): Promise<NamedText[]> {
		const activation = this.stop.activations[frame];
		return activation ? this.thread.access.scopes.argumentsOf(activation) : [];
	}

	async evaluate(frame: number, code: string, options?: EvaluateOptions): Promise<Evaluation> {
		return this.inputs.evaluate(this.thread, this.stop.activations[frame], code, options);
	}

	async peek(frame: number, code: string, options?: PeekOptions): Promise<LiveValue> {
		await this.thread.observers.recording?.atRest();
		return this.inputs.peek(this.thread, this.stop.activations[frame], code, options);
	}

	canRestart(frame: number): boolean {
		const callFrame = this.stop.activations[frame]?.callFrames[0];
		// V8 cannot restart any frame while an error is being thrown.
		return !this.stop.error && callFrame?.canBeRestarted === true;
	}

	/** Where a recording has the frame's variables. Nothing if its code is not recorded. */
	async recordedFrame(frame: number): Promise<RecordedFrame | undefined> {
		return this.thread.observers.recording?.recordedFrameOf(this.stop.activations[frame]!);
	}

	abstract step(frame: number, step: Step): Promise<void>;

	abstract resume(goal?: BreakpointRequest): Promise<void>;
}
