import {UserError} from '../../support/errors.js';
import type {InputRunner} from '../console/input-runner.js';
import type {ThreadStop} from '../engine/activation.js';
import type {RecordedFrame} from '../engine/observing/recording.js';
import type {Thread} from '../engine/thread.js';
import type {BreakpointRequest} from '../model.js';
import type {Way} from '../timeline/search.js';
import {NoExpressionError, SideEffectError} from '../values/limits.js';
import type {LiveValue} from '../values/live-value.js';
import type {Evaluation, PeekOptions} from '../values/value.js';
import type {Step, StopView} from './stop-view.js';
import {ThreadStopView} from './thread-stop-view.js';

const wayOut = '"present" leaves it.';

/** A moment of a recording. Nothing can be changed there, and a step goes to another moment. */
export class PastStop extends ThreadStopView {
	readonly can = {step: true, assign: false};

	constructor(
		thread: Thread,
		moment: ThreadStop,
		inputs: InputRunner,
		private readonly travel: (way: Way) => Promise<void>,
	) {
		super(thread, moment, inputs);
	}

	get kind(): StopView['kind'] {
		return 'past';
	}

	override async evaluate(frame: number, code: string): Promise<Evaluation> {
		const value = await this.peek(frame, code);
		return value.asEvaluation({isAssignment: false});
	}

	override async peek(frame: number, code: string, options?: PeekOptions): Promise<LiveValue> {
		try {
			return await super.peek(frame, code, options);
		} catch (error) {
			if (error instanceof NoExpressionError) {
				throw new UserError(`Only an expression can be evaluated in the past. ${wayOut}`);
			}

			if (error instanceof SideEffectError) {
				throw new UserError(`${error.message}, and the past cannot be changed. ${wayOut}`);
			}

			throw error;
		}
	}

	override async recordedFrame(frame: number): Promise<RecordedFrame> {
		return {frame};
	}

	async step(_frame: number, step: Step): Promise<void> {
		if (!('times' in step)) {
			throw new UserError(`The past cannot be changed. ${wayOut}`);
		}

		await this.travel({style: step.style === 'until' ? 'next' : step.style, direction: 1, times: step.times});
	}

	/** Goes forward to a breakpoint, the goal or the present. */
	async resume(goal?: BreakpointRequest): Promise<void> {
		await this.travel({
			style: 'continue', direction: 1, times: 1, goal,
		});
	}
}
