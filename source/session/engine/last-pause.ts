import {helperUrl} from '../../agent/protocol.js';
import type {ThreadAccess} from '../values/thread-access.js';
import type {ThreadStop} from './activation.js';
import type {Pause} from './pause.js';

/** The pause at the very end of a process whose past is to stay open. run/kept-end.ts takes over from there. */
export class LastPause {
	#watching: Promise<void> | undefined;

	constructor(private readonly access: Pick<ThreadAccess, 'helper'>, private readonly isWanted: () => boolean) {}

	async sync(): Promise<void> {
		if (this.isWanted()) {
			this.#watching ??= this.access.helper.call('watchForLastMoment');
			await this.#watching;
		}
	}

	matches(pause: Pause): boolean {
		const [top] = pause.frames;
		return top?.functionName === 'pauseAtLastMoment' && pause.scriptOf(top).file === helperUrl;
	}

	/** The stop to make of that pause. Nothing if the process is to end after all. */
	async stop(): Promise<ThreadStop | undefined> {
		if (!this.isWanted()) {
			return undefined;
		}

		return {reason: {kind: 'pause'}, activations: [], end: await this.access.helper.call('describeLastMoment')};
	}
}
