// Where a question to the recording sets out from: a stop, or the end of a program whose process is kept.
import {UserError} from '../../support/errors.js';
import type {Thread} from '../engine/thread.js';
import type {Preferences, RunState, Stop} from '../model.js';
import type {SessionState} from '../state.js';
import type {Launcher} from './launcher.js';
import type {Run} from './run.js';

/** Stands in for both the state and the launcher, which refuse everything once the program has ended. */
export class Standpoint {
	constructor(
		private readonly state: SessionState,
		private readonly launcher: Launcher,
		private readonly preferences: Readonly<Preferences>,
	) {}

	get now(): RunState {
		return this.state.now;
	}

	/** Throws if there is no past to ask about. */
	get stop(): Stop {
		const {now, launcher: {keptEnd}} = this;
		if (now.kind !== 'ended' || now.exit.kind === 'detached' || !this.preferences.records) {
			return this.state.stop;
		}

		if (!keptEnd) {
			const cause = now.exit.kind === 'signal' ? 'a signal leaves no process' : this.#whyNotKept();
			throw new UserError(`The program has ended, and its recording with it: ${cause}. `
				+ 'Use "restart" to run it again.');
		}

		return keptEnd.stop;
	}

	get hasRecording(): boolean {
		return this.launcher.latestRun?.threads.all.some(({observers}) => observers.recording) ?? false;
	}

	get thread(): Thread {
		return this.launcher.keptEnd?.thread ?? this.launcher.thread;
	}

	/** Throws if there is no past to ask about. */
	get stoppedThread(): Thread {
		const {thread} = this.stop;
		return this.launcher.keptEnd?.thread ?? this.launcher.run.threads.numbered(thread);
	}

	get run(): Pick<Run, 'switchTo'> {
		const {keptEnd} = this.launcher;
		if (!keptEnd) {
			return this.launcher.run;
		}

		return {
			async switchTo() {
				keptEnd.show();
			},
		};
	}

	notify(text: string): void {
		this.state.notify(text);
	}

	#whyNotKept(): string {
		return this.launcher.latestRun?.threads.hasRootRunOwnCode
			? 'its process was not kept'
			: 'tdbg cannot keep a process that another one waits for';
	}
}
