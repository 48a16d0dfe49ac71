import {ignoreDisconnect} from '../../inspector/client.js';
import {UserError} from '../../support/errors.js';
import type {RecordedFrame} from '../engine/observing/recording.js';
import {failureMomentOf} from '../model.js';
import {NoExpressionError, SideEffectError} from '../values/limits.js';
import type {LiveValue} from '../values/live-value.js';
import type {EvaluateOptions, Evaluation, PeekOptions} from '../values/value.js';
import {LiveStop} from './live-stop.js';
import type {Step} from './stop-view.js';

/**
A test has failed, and its frames are no longer on the stack. They were kept at the throw, or else they come from a
moment of the recording, where nothing can be changed.
*/
export class FailedTestStop extends LiveStop {
	override readonly can = {step: true, assign: failureMomentOf(this.reason) === undefined};
	readonly #moment = failureMomentOf(this.reason);

	/** The helper goes to the moment of the frames ahead of any request for them. Going back starts from there too. */
	constructor(...parts: ConstructorParameters<typeof LiveStop>) {
		super(...parts);
		if (this.#moment !== undefined) {
			this.thread.access.helper.call('goTo', this.#moment, undefined).catch(ignoreDisconnect);
		}
	}

	override async evaluate(frame: number, code: string, options?: EvaluateOptions): Promise<Evaluation> {
		if (this.can.assign) {
			return super.evaluate(frame, code, options);
		}

		const value = await this.peek(frame, code);
		return value.asEvaluation({isAssignment: false});
	}

	override async peek(frame: number, code: string, options?: PeekOptions): Promise<LiveValue> {
		try {
			return await super.peek(frame, code, options);
		} catch (error) {
			if (!this.can.assign && (error instanceof NoExpressionError || error instanceof SideEffectError)) {
				throw new UserError('These values come from the recording, so only an expression that changes nothing '
					+ 'can be evaluated.');
			}

			throw error;
		}
	}

	override async recordedFrame(frame: number): Promise<RecordedFrame | undefined> {
		return this.#moment === undefined ? super.recordedFrame(frame) : {frame};
	}

	/** The frame is over, so every step goes to the next of the user's code to run, such as a hook. */
	override async step(frame: number, step: Step): Promise<void> {
		if (!('times' in step)) {
			throw new UserError('This call has ended with its test. Use "restart" to run the tests again.');
		}

		await super.step(frame, {style: 'step', times: step.times});
	}
}
