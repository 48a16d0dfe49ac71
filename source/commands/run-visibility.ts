import type {Session} from '../session/api.js';
import {
	isDoing, isSettled, type Activity, type RunState, type StopReason,
} from '../session/model.js';
import {Emitter} from '../support/emitter.js';

/** The milliseconds that a run goes before a user can have noticed it. A step that takes long becomes a free run. */
const noticedAfter: Record<Activity, number | undefined> = {
	free: 350,
	starting: 3000,
	pausing: 350,
	stepping: undefined,
	evaluating: undefined,
	idle: 0,
	unbidden: 0,
};

/**
Knows whether the user can have seen that the program is running. That tells input which was typed ahead, and is meant
for the next stop, from input which is meant for the running program.
*/
export class RunVisibility {
	readonly #changed = new Emitter<void>();
	/** A stop that the user goes back to, from another thread, is not a new one. */
	readonly #seenStops = new WeakSet<StopReason>();
	#timer: NodeJS.Timeout | undefined;
	#hasOutput = false;
	#hasLasted = false;
	#wasUnbidden = false;
	/** When a program that was found running came to the present stop, or else 0. */
	#unbiddenStopAt = 0;

	constructor(private readonly session: Session) {
		session.events.subscribe(event => {
			if (event.type === 'state') {
				this.#noteStop(event.state);
				this.#restartTimer(event.state);
			} else if (['output', 'notice', 'log'].includes(event.type) && this.#timer) {
				this.#hasOutput = true;
			}

			this.#changed.emit();
		});
	}

	get isSettled(): boolean {
		return isSettled(this.session.state);
	}

	/** Whether the program has run for a while without a stop. */
	get hasLasted(): boolean {
		return !this.isSettled && this.#hasLasted;
	}

	get isVisiblyRunning(): boolean {
		return !this.isSettled && (this.#hasLasted || this.#hasOutput);
	}

	/** A `continue` given to a program found running meant "wait for a stop". Says, once, whether this is that stop. */
	takeUnbiddenStop(givenAt: number): boolean {
		if (givenAt >= this.#unbiddenStopAt) {
			return false;
		}

		this.#unbiddenStopAt = 0;
		return true;
	}

	async until(condition: () => boolean): Promise<void> {
		await this.#changed.until(condition);
	}

	#noteStop(state: RunState): void {
		this.#unbiddenStopAt = 0;
		if (state.kind === 'stopped') {
			const {reason} = state.stop;
			if (this.#wasUnbidden && !this.#seenStops.has(reason)) {
				this.#unbiddenStopAt = performance.now();
			}

			this.#seenStops.add(reason);
		}

		this.#wasUnbidden = isDoing(state, 'unbidden');
	}

	#restartTimer(state: RunState): void {
		clearTimeout(this.#timer);
		this.#timer = undefined;
		this.#hasLasted = false;
		this.#hasOutput &&= isDoing(state, 'free');
		const delay = state.kind === 'running' ? noticedAfter[state.activity] : undefined;
		if (delay !== undefined) {
			this.#timer = setTimeout(() => {
				this.#hasLasted = true;
				this.#changed.emit();
			}, delay).unref();
		}
	}
}
