import {ignoreDisconnect} from '../../inspector/client.js';
import type {InputRunner} from '../console/input-runner.js';
import type {ThreadStop} from '../engine/activation.js';
import type {ThreadStep} from '../engine/stepping/stepper.js';
import type {Thread} from '../engine/thread.js';
import type {BreakpointRequest} from '../model.js';
import type {LiveValue} from '../values/live-value.js';
import type {Step, StopView} from './stop-view.js';
import {ThreadStopView} from './thread-stop-view.js';

/** How a stop lets its thread go on. The run has to know, since it shows the user what each thread is doing. */
export type RunControls = {
	showStepping: (thread: Thread) => void;
	resume: (thread: Thread, goal?: BreakpointRequest) => Promise<void>;
};

/** The program is here now, and can go on. */
export class LiveStop extends ThreadStopView {
	readonly can = {step: true, assign: true};

	constructor(thread: Thread, stop: ThreadStop, inputs: InputRunner, private readonly controls: RunControls) {
		super(thread, stop, inputs);
	}

	get kind(): StopView['kind'] {
		return 'live';
	}

	async step(frame: number, step: Step): Promise<void> {
		const threadStep = step.style === 'return' ? await this.#returning(step.value as LiveValue) : step;
		this.thread.planStep(threadStep, this.stop.activations[frame]!);
		this.controls.showStepping(this.thread);
		await this.thread.startStep().catch(ignoreDisconnect);
	}

	async resume(goal?: BreakpointRequest): Promise<void> {
		await this.controls.resume(this.thread, goal);
	}

	/** The value has to outlast this stop, since the function returns only after it. */
	async #returning(value: LiveValue): Promise<ThreadStep> {
		await value.pin();
		return {style: 'return', slot: value.pinnedAt!};
	}
}
