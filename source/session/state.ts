import {Emitter} from '../support/emitter.js';
import {UserError} from '../support/errors.js';
import type {Program} from '../target/target.js';
import {
	isDoing, type RunState, type SessionEvent, type Stop,
} from './model.js';
import type {StopView} from './stops/stop-view.js';

const endedText = 'The program has ended. Use "restart" to run it again.';

/** The error for a request that needs a living program, from the past of one that has ended. */
export const endedError = (): UserError => new UserError(endedText);

/** What the user is shown: the state of the program, and the stop if there is one. Each change is an event. */
export class SessionState {
	readonly events = new Emitter<SessionEvent>();
	#now: RunState = {kind: 'ready'};
	#view: StopView | undefined;

	constructor(private readonly program: Program) {}

	get now(): RunState {
		return this.#now;
	}

	/** Throws if the program is not stopped. */
	get stop(): Stop {
		if (this.#now.kind !== 'stopped') {
			throw this.refusal();
		}

		return this.#now.stop;
	}

	/** Throws if the program is not stopped. */
	get view(): StopView {
		if (!this.#view) {
			throw this.refusal();
		}

		return this.#view;
	}

	readonly notify = (text: string): void => {
		this.events.emit({type: 'notice', text});
	};

	set(state: Exclude<RunState, {kind: 'stopped'}>): void {
		this.#view = undefined;
		this.#now = state;
		this.events.emit({type: 'state', state});
	}

	show(view: StopView, where: Pick<Stop, 'thread' | 'pid' | 'selected'>): void {
		const {kind, can, isRecorded, reason, frames} = view;
		const stop = {
			...where, kind, can, isRecorded, reason, frames,
		};
		this.#view = view;
		this.#now = {kind: 'stopped', stop};
		this.events.emit({type: 'state', state: this.#now});
	}

	selectFrame(index: number): void {
		const stop = {...this.stop, selected: index};
		this.#now = {kind: 'stopped', stop};
		this.events.emit({type: 'frame', stop});
	}

	/** The error for a request that the present state does not allow. */
	refusal(): UserError {
		const hasLeft = this.program.runsOnAlone;
		const reasons: Record<RunState['kind'], string> = {
			ready: 'The program has not started. Use "continue".',
			running: this.#whyNoFrame(),
			stopped: 'The program is stopped.',
			ended: hasLeft ? 'tdbg is no longer attached to the program.' : endedText,
			failed: 'The program could not start. Mend it, then use "restart".',
		};
		return new UserError(reasons[this.#now.kind]);
	}

	#whyNoFrame(): string {
		if (isDoing(this.#now, 'idle')) {
			return 'The program is idle, so it has no frame. It will stop when your code next runs.';
		}

		return this.program.isRepl
			? 'Nothing is stopped. Use "break FUNCTION", and call the function.'
			: 'The program is running. Use "pause" to stop it.';
	}
}
