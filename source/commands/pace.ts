import type {Session} from '../session/api.js';
import {isSettled, type RunState, type StopReason} from '../session/model.js';
import {Emitter} from '../support/emitter.js';

/** How long a run goes before a user can have noticed it. A step that takes long becomes a free run. */
const noticedAfter = {
	free: 350, starting: 3000, pausing: 350, stepping: undefined, evaluating: undefined, idle: 0, unbidden: 0,
} as const;

/**
Tells input that was typed ahead, and is meant for the next stop, from input that is meant for a running program.
The difference is whether whoever typed it could have seen the program running.
*/
export class Pace {
	readonly #changed = new Emitter<void>();
	/** A stop that the user goes back to, from another thread, is not a new one. */
	readonly #seen = new WeakSet<StopReason | RunState>();
	#timer: NodeJS.Timeout | undefined;
	#hasOutput = false;
	#hasLasted = false;
	#wasUnbidden = false;
	/** When a program that was found running came to the present stop. */
	#unbiddenStopAt = 0;

	constructor(private readonly session: Session) {
		session.events.subscribe(event => {
			if (event.type === 'state') {
				const {state} = event;
				const delay = state.kind === 'running' ? noticedAfter[state.activity] : undefined;
				this.#unbiddenStopAt = state.kind === 'stopped' && this.#wasUnbidden && !this.#seen.has(state.stop.reason) ? performance.now() : 0;
				this.#seen.add(state.kind === 'stopped' ? state.stop.reason : state);
				this.#wasUnbidden = state.kind === 'running' && state.activity === 'unbidden';
				clearTimeout(this.#timer);
				this.#hasLasted = false;
				this.#hasOutput &&= state.kind === 'running' && state.activity === 'free';
				this.#timer = delay === undefined
					? undefined
					: setTimeout(() => {
						this.#hasLasted = true;
						this.#changed.emit();
					}, delay).unref();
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

	/** A `continue` that was `given` to a program found running meant "wait for a stop". Says, once, whether this is that stop. */
	takeUnbiddenStop(given: number): boolean {
		const isAwaited = given < this.#unbiddenStopAt;
		this.#unbiddenStopAt = isAwaited ? 0 : this.#unbiddenStopAt;
		return isAwaited;
	}

	async until(condition: () => boolean): Promise<void> {
		await this.#changed.until(condition);
	}
}
