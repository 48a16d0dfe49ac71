import {setTimeout as sleep} from 'node:timers/promises';
import {defer, within, type Deferred} from '../../support/async.js';
import {Emitter} from '../../support/emitter.js';
import {UserError} from '../../support/errors.js';
import {isSettled, type RunState} from '../model.js';
import type {Thread} from '../engine/thread.js';

type Evaluation = {token: number; thread?: Thread; isBackground: boolean; abandoned: Deferred<never>};

/** How long an interrupted evaluation may take to end, before tdbg stops waiting for it. */
const endPatience = 1000;
/** How often to ask, as the thread may not have begun the evaluation yet. */
const attempts = 3;
const attemptGap = 30;

/** The evaluations that have not answered yet. One in the `background` runs on the event loop, and may stop at a breakpoint. */
export class Evaluations {
	readonly changed = new Emitter<void>();
	#open: Evaluation[] = [];
	#lastToken = 0;

	constructor(private readonly state: () => RunState) {}

	get hasBackground(): boolean {
		return this.#open.some(({isBackground}) => isBackground);
	}

	/** Whether the user is waiting for one now. */
	get isBusy(): boolean {
		return this.#awaited !== undefined;
	}

	get #awaited(): Evaluation | undefined {
		const state = this.state();
		return this.#open.findLast(({thread, isBackground}) => thread ? !isBackground || state.kind !== 'stopped' : isSettled(state));
	}

	/** Work without a `thread` is tdbg's own, such as a plugin's. Ctrl-C stops the waiting for it. */
	async track<Value>(thread: Thread | undefined, isBackground: boolean, task: (token: number) => Promise<Value>): Promise<Value> {
		const evaluation = {
			token: ++this.#lastToken, thread, isBackground, abandoned: defer<never>(),
		};
		this.#open.push(evaluation);
		this.changed.emit();
		try {
			return await Promise.race([task(evaluation.token), evaluation.abandoned.promise]);
		} finally {
			this.#open = this.#open.filter(other => other !== evaluation);
			this.changed.emit();
		}
	}

	async interrupt(): Promise<void> {
		const evaluation = this.#awaited;
		if (!evaluation) {
			return;
		}

		const {thread, isBackground, abandoned} = evaluation;
		const relay = thread?.identity.relay;
		const isSent = await this.#signal(evaluation).catch(() => false);
		// Without a relay, one that is not awaiting is left to its time limit.
		if (isSent || isBackground || !thread || relay) {
			await within(isSent ? endPatience : 0, this.changed.until(() => !this.#open.includes(evaluation)));
			const goesOn = (isBackground || !thread) && !isSent;
			abandoned.reject(new UserError(goesOn ? 'Interrupted. What it began goes on.' : 'The program is inside a native call. The evaluation ends when that returns.'));
		}
	}

	async #signal(evaluation: Evaluation): Promise<boolean> {
		const {thread, token} = evaluation;
		const relay = thread?.identity.relay;
		for (let attempt = 0; attempt < (relay ? attempts : 0) && this.#open.includes(evaluation); attempt++) {
			// eslint-disable-next-line no-await-in-loop -- each attempt follows the last
			const {isSent} = await sleep(attempt * attemptGap).then(async () => relay!.send('Relay.interrupt', {token}));
			if (isSent) {
				return true;
			}
		}

		return false;
	}
}
