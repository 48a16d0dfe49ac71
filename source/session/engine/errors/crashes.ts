import type {FatalError} from '../../../agent/protocol.js';
import {DisconnectedError} from '../../../inspector/client.js';
import type {Scripts} from '../../../sources/scripts.js';
import type {Catches} from '../../intent/catches.js';
import type {ThreadStop} from '../activation.js';
import type {CrashListener} from '../thread-host.js';
import type {Exceptions} from './exceptions.js';
import {startFailure} from './start-failure.js';

export type CrashingThread = {
	scripts: Scripts;
	/** The script that tdbg was asked to run, if this thread runs it. */
	main: string | undefined;
	hasRunOwnCode: () => boolean;
	/** Takes what a recording has added out of Node's report of the error. */
	mendReport: (fatal: FatalError) => Promise<FatalError>;
};

/** Deals with an error that is about to end a thread. It is a failure to start, a stop, or else only told of. */
export class Crashes {
	constructor(
		private readonly thread: CrashingThread,
		private readonly exceptions: Exceptions,
		private readonly catches: Catches,
		private readonly listener: CrashListener,
	) {}

	/** `giveUpStep` is called unless the whole run ends here. */
	async stopFor(reported: FatalError, giveUpStep: () => Promise<void>): Promise<ThreadStop | undefined> {
		const {scripts, main, hasRunOwnCode, mendReport} = this.thread;
		const fatal = await mendReport(reported);
		const failure = main && await startFailure(main, fatal, scripts);
		if (failure) {
			this.listener.cannotStart(failure);
			throw new DisconnectedError();
		}

		await giveUpStep();
		const stop = await this.exceptions.postMortem(fatal);
		const {uncaught} = this.catches;
		const wasStopExpected = uncaught && !uncaught.condition && !fatal.seen && hasRunOwnCode();
		if (!stop && wasStopExpected) {
			this.listener.crashed(fatal.message);
		}

		return stop;
	}
}
