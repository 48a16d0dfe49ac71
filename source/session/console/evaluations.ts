import {setTimeout as sleep} from 'node:timers/promises';
import type {InspectorClient} from '../../inspector/client.js';
import {defer, within, type Deferred} from '../../support/async.js';
import {Emitter} from '../../support/emitter.js';
import {UserError} from '../../support/errors.js';
import {loggedAs} from '../../support/log.js';
import {isSettled, type RunState} from '../model.js';

/**
Where some work runs:
- `tdbg`: in tdbg itself, as a plugin's does;
- `foreground`: in the program, which reads no message meanwhile;
- `background`: on the program's event loop, where it may await, and may stop at a breakpoint.

`relay` can signal the program, if tdbg has one there.
*/
export type Venue = {kind: 'tdbg' | 'foreground' | 'background'; relay?: InspectorClient};

/** The relay knows an evaluation by its `token`. `abandoned` is rejected when tdbg stops waiting for it. */
type OpenEvaluation = Venue & {token: number; abandoned: Deferred<never>};

/** How long an interrupted evaluation may take to end, before tdbg stops waiting for it. */
const endPatience = 1000;
/** How often to ask, as the thread may not have begun the evaluation yet. */
const attempts = 3;
const attemptGap = 30;

/** The evaluations that have not answered yet, and the way to interrupt them. */
export class Evaluations {
	readonly changed = new Emitter<void>();
	#open: OpenEvaluation[] = [];
	#lastToken = 0;

	constructor(private readonly state: () => RunState) {}

	get hasBackground(): boolean {
		return this.#open.some(({kind}) => kind === 'background');
	}

	/** Whether the user is waiting for one now. */
	get isBusy(): boolean {
		return this.#awaited !== undefined;
	}

	/** Not one that has stopped at a breakpoint, nor tdbg's own work while that waits for the program to stop. */
	get #awaited(): OpenEvaluation | undefined {
		const state = this.state();
		const isAwaited = {tdbg: isSettled(state), foreground: true, background: state.kind !== 'stopped'};
		return this.#open.findLast(({kind}) => isAwaited[kind]);
	}

	/** Runs work of tdbg's own. Ctrl-C cannot end it, but ends the waiting for it. */
	async interruptibly<Result>(task: () => Promise<Result>): Promise<Result> {
		return this.track({kind: 'tdbg'}, task);
	}

	async track<Result>(venue: Venue, task: (token: number) => Promise<Result>): Promise<Result> {
		const evaluation = {...venue, token: ++this.#lastToken, abandoned: defer<never>()};
		this.#open.push(evaluation);
		this.changed.emit();
		try {
			return await Promise.race([task(evaluation.token), evaluation.abandoned.promise]);
		} finally {
			this.#open = this.#open.filter(other => other !== evaluation);
			this.changed.emit();
		}
	}

	/** Ends the one that the user is waiting for, or at least the waiting. */
	async interrupt(): Promise<void> {
		const evaluation = this.#awaited;
		// With no relay to signal it, one in the foreground is left to its time limit.
		if (!evaluation || (evaluation.kind === 'foreground' && !evaluation.relay)) {
			return;
		}

		const isSignalled = await this.#signal(evaluation).catch(loggedAs('interrupting an evaluation'));
		await within(isSignalled ? endPatience : 0, this.changed.until(() => !this.#open.includes(evaluation)));
		const goesOn = evaluation.kind !== 'foreground' && !isSignalled;
		evaluation.abandoned.reject(new UserError(goesOn
			? 'Interrupted. What it began goes on.'
			: 'The program is inside a native call. The evaluation ends when that returns.'));
	}

	/** Gives whether the relay found the evaluation running, and signalled it. */
	async #signal(evaluation: OpenEvaluation): Promise<boolean> {
		const {relay, token} = evaluation;
		if (!relay) {
			return false;
		}

		/* eslint-disable no-await-in-loop -- each attempt follows the last */
		for (let attempt = 0; attempt < attempts && this.#open.includes(evaluation); attempt++) {
			await sleep(attempt * attemptGap);
			const {isSent} = await relay.send('Relay.interrupt', {token});
			if (isSent) {
				return true;
			}
		}
		/* eslint-enable no-await-in-loop */

		return false;
	}
}
