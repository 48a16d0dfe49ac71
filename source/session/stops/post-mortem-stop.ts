import {UserError} from '../../support/errors.js';
import type {InputRunner} from '../console/input-runner.js';
import type {ThreadStop} from '../engine/activation.js';
import type {Thread} from '../engine/thread.js';
import type {BreakpointRequest} from '../model.js';
import type {RunControls} from './live-stop.js';
import type {StopView} from './stop-view.js';
import {ThreadStopView} from './thread-stop-view.js';

/** An uncaught error is ending the thread. Its frames can be looked at, and going on lets it end. */
export class PostMortemStop extends ThreadStopView {
	readonly can = {step: false, assign: true};

	constructor(thread: Thread, stop: ThreadStop, inputs: InputRunner, private readonly controls: RunControls) {
		super(thread, stop, inputs);
	}

	get kind(): StopView['kind'] {
		return 'post-mortem';
	}

	async step(): Promise<void> {
		throw new UserError('A crashed program cannot step. Use "continue" or "restart".');
	}

	async resume(goal?: BreakpointRequest): Promise<void> {
		await this.controls.resume(this.thread, goal);
	}
}
