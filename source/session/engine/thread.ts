import type {Protocol} from 'devtools-protocol';
import {DisconnectedError, ignoreDisconnect} from '../../inspector/client.js';
import {Emitter} from '../../support/emitter.js';
import {reportInternalError} from '../../support/internal-errors.js';
import {loggedAs} from '../../support/log.js';
import {isPassing, placeText} from '../model.js';
import type {ThreadAccess} from '../values/thread-access.js';
import type {Activation, ThreadStop} from './activation.js';
import {activationsOf} from './frames.js';
import type {Observers} from './observing/observers.js';
import type {PauseSorter, Verdict} from './pause-sorter.js';
import {Pause} from './pause.js';
import {isMove, resume as runOn, type Move} from './stepping/motion.js';
import type {Mover} from './stepping/mover.js';
import type {Stepper, ThreadStep} from './stepping/stepper.js';
import type {ThreadFeatures} from './thread-features.js';
import type {Identity, ThreadStatus} from './thread-host.js';

export type ThreadParts = {
	sorter: PauseSorter;
	stepper: Stepper;
	mover: Mover;
	observers: Observers;
	features: ThreadFeatures;
	notify: (text: string) => void;
};

/**
One thread of JavaScript. It answers each of V8's pauses: the sorter gives a verdict, and that is either a move, with
which the thread goes on, or a stop, at which it waits for the user. open-thread.ts makes one.

A *step* is what the user asks for, such as `next`. The `stepper` carries it out as a *motion*, which may take many
*moves*. A move is one of V8's own small steps, or a resume, and the `mover` sends it. `features` are all else that
happens around a stop, such as binding breakpoints and finding async callers.
*/
export class Thread {
	/** It has stopped, or another inspector client has resumed it. */
	readonly changed = new Emitter<void>();
	readonly observers: Observers;
	readonly features: ThreadFeatures;
	readonly stepper: Stepper;
	readonly #sorter: PauseSorter;
	readonly #mover: Mover;
	readonly #notify: (text: string) => void;
	/** Whether the user asked for a stop while V8 was paused for something else. V8 would ignore a request then. */
	#owesInterrupt = false;

	constructor(
		readonly identity: Identity,
		readonly status: ThreadStatus,
		readonly access: ThreadAccess,
		parts: ThreadParts,
	) {
		this.observers = parts.observers;
		this.features = parts.features;
		this.stepper = parts.stepper;
		this.#sorter = parts.sorter;
		this.#mover = parts.mover;
		this.#notify = parts.notify;
		access.client.on('Debugger.paused', event => {
			void this.#hearPause(event);
		});
		access.client.on('Debugger.resumed', () => {
			this.#hearResume();
		});
	}

	get id(): number | undefined {
		return this.status.id;
	}

	get stop(): ThreadStop | undefined {
		return this.status.stop;
	}

	/** Throws, with the thread still stopped, if the step cannot be made. `startStep` then sets it moving. */
	planStep(step: ThreadStep, from: Activation): void {
		this.stepper.plan(step, this.status.pause!, from);
	}

	async startStep(): Promise<void> {
		const pause = this.status.pause!;
		this.#sorter.setStepping(true).catch(ignoreDisconnect);
		await this.#leaveStop();
		await this.#answer(pause, async () => this.#sorter.askMotion(pause, 'start'));
	}

	/** Goes on with a step that was under way when a breakpoint stopped the thread to run its `do:` commands. */
	async continueStep(): Promise<void> {
		const pause = this.status.pause!;
		await this.#leaveStop();
		// To the motion it is as if its last move had ended here.
		await this.#answer(pause, async () => this.#sorter.askMotion(pause, 'landed'));
	}

	/** Lets it run, and gives up any step that is under way. */
	async resume(): Promise<void> {
		const pause = this.stop && this.status.pause;
		await Promise.all([this.#leaveStop(), this.stepper.release(), this.#sorter.setStepping(false)]);
		const goesBySteps = await this.#sorter.runByStepsIfNeeded();
		if (pause) {
			await this.#answer(pause, async () => goesBySteps ? this.#sorter.askMotion(pause, 'start') : runOn);
		}
	}

	/** Stops it wherever it is. If no JavaScript is running it calls `onIdle`, and stops when the user's code runs. */
	async interrupt(onIdle: () => void): Promise<void> {
		const {client, helper} = this.access;
		this.stepper.beginInterrupt(onIdle);
		if (this.status.pause) {
			this.#owesInterrupt = true;
			return;
		}

		this.#mover.expectPause();
		await client.send('Debugger.pause');
		// V8 pauses only when JavaScript next runs, so the helper schedules some. If the thread was busy after all,
		// that request can swallow the one to pause, which is therefore sent again.
		const waking = helper.wake();
		const repeating = this.status.pause ? undefined : client.send('Debugger.pause');
		await Promise.all([waking, repeating]);
	}

	/** Has its process signal itself, which works on another machine too. */
	async signal(name: NodeJS.Signals): Promise<void> {
		const expression = `process.kill(process.pid, "${name}")`;
		await this.access.client.send('Runtime.evaluate', {expression, disableBreaks: true}).catch(ignoreDisconnect);
	}

	async #hearPause(event: Protocol.Debugger.PausedEvent): Promise<void> {
		const pause = new Pause(event, this.access.scripts);
		this.status.pause = pause;
		this.observers.notePaused();
		this.#mover.notePaused();
		await this.#answer(pause, async () => this.#sorter.verdictFor(pause));
	}

	/** Tdbg forgets a pause before it answers it. So one that is still known here was ended by another client. */
	#hearResume(): void {
		const {pause, stop, isShared} = this.status;
		this.status.pause = undefined;
		this.status.stop = undefined;
		this.observers.noteResumed();
		const hasLostStop = pause && (stop !== undefined || this.#sorter.isAtUsersBreakpoint(pause));
		if (!hasLostStop) {
			return;
		}

		// If the user has shared the thread, as with Chrome, they did it themselves and need no notice.
		if (!isShared) {
			const place = pause.scriptOf(pause.top).locate(pause.top.location);
			this.#notify(`Another inspector client resumed the program from ${placeText(place)}.`);
		}

		this.observers.setStopped(false).catch(ignoreDisconnect);
		this.changed.emit();
	}

	async #answer(pause: Pause, decide: () => Promise<Verdict>): Promise<void> {
		try {
			let verdict = await decide();
			if (this.#owesInterrupt && isMove(verdict)) {
				verdict = await this.#interruptAt(pause, verdict);
			}

			this.#owesInterrupt = false;
			await this.#carryOut(pause, verdict);
		} catch (error) {
			if (!(error instanceof DisconnectedError) && this.status.pause === pause) {
				await this.#recoverFrom(error, pause);
			}
		}
	}

	/** Makes the stop that the user asked for during this pause, in place of the move that was planned. */
	async #interruptAt(pause: Pause, planned: Move): Promise<Verdict> {
		if (pause.event.reason !== 'instrumentation') {
			// To the interrupt's motion it is as if V8 had paused for it here.
			return this.#sorter.askMotion(pause, 'landed');
		}

		// V8's own pause before a script is no place to stop. It is also the one pause during which V8 does take a
		// request to pause, and keeps it until the script runs.
		await this.access.client.send('Debugger.pause');
		return planned;
	}

	/** A fault of tdbg's own must not leave the program paused with nothing to show. */
	async #recoverFrom(error: unknown, pause: Pause): Promise<void> {
		this.#notify(reportInternalError(error));
		const activations = activationsOf(pause, this.access.scripts);
		const verdict: Verdict = activations.length > 0 ? {reason: {kind: 'pause'}, activations} : runOn;
		await this.#carryOut(pause, verdict).catch(loggedAs('recovering from an internal error'));
	}

	async #carryOut(pause: Pause, verdict: Verdict): Promise<void> {
		return isMove(verdict) ? this.#move(pause, verdict) : this.#enterStop(pause, verdict);
	}

	async #move(pause: Pause, move: Move): Promise<void> {
		await this.features.leavePause(pause, move);
		if (this.status.pause === pause) {
			this.status.pause = undefined;
			this.observers.noteResumed();
			await this.#mover.move(pause, move);
		}
	}

	async #enterStop(pause: Pause, stop: ThreadStop): Promise<void> {
		// A step goes on after a stop that is only for `do:` commands.
		const endingStep = isPassing(stop.reason) ? undefined : this.stepper.endMotion();
		const [asyncCallers] = await Promise.all([this.features.enterStop(pause, stop), endingStep]);
		if (this.status.pause === pause) {
			this.status.stop = {...stop, activations: [...stop.activations, ...asyncCallers]};
			this.changed.emit();
		}
	}

	async #leaveStop(): Promise<void> {
		const {stop} = this;
		this.status.stop = undefined;
		this.access.scopes.areStale = false;
		this.#mover.beginMotion();
		await this.features.leaveStop(stop);
		this.access.evaluator.release().catch(ignoreDisconnect);
	}
}
