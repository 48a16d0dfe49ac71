import type {RecordedFrame} from '../engine/observing/recording.js';
import {endedError} from '../state.js';
import type {StopView} from './stop-view.js';
import {ThreadStopView} from './thread-stop-view.js';

/**
The present of a program that has ended, in a process that is kept. The user is never shown it. It has the frames of the
last recorded statement, in which `why` and `changes` look up names.
*/
export class EndView extends ThreadStopView {
	readonly can = {step: false, assign: false};

	get kind(): StopView['kind'] {
		return 'post-mortem';
	}

	override async recordedFrame(frame: number): Promise<RecordedFrame> {
		return {frame};
	}

	async step(): Promise<void> {
		throw endedError();
	}

	async resume(): Promise<void> {
		throw endedError();
	}
}
