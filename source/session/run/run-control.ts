import {ignoreDisconnect} from '../../inspector/client.js';
import {UserError} from '../../support/errors.js';
import type {Program} from '../../target/target.js';
import type {Evaluations} from '../console/evaluations.js';
import type {Thread} from '../engine/thread.js';
import type {Breakpoints} from '../intent/breakpoints.js';
import {isDoing, isSettled, type BreakpointRequest} from '../model.js';
import type {SessionState} from '../state.js';
import type {Launcher} from './launcher.js';
import {pauseIfStuck} from './repl.js';

export type RunControlHost = {
	program: Program;
	state: SessionState;
	launcher: Launcher;
	breakpoints: Breakpoints;
	evaluations: Evaluations;
};

/** What `continue`, `pause` and Ctrl-C do in each state of the program. */
export class RunControl {
	constructor(private readonly host: RunControlHost) {}

	/** What Ctrl-C would interrupt now. With nothing, the key is the front end's own. */
	get interruptible(): 'evaluation' | 'program' | undefined {
		const {program, state: {now}, evaluations} = this.host;
		if (evaluations.isBusy) {
			return 'evaluation';
		}

		// Between inputs the REPL's process runs, but to the user nothing does.
		const isAtRest = program.isRepl && isSettled(now);
		return now.kind === 'running' && !isAtRest ? 'program' : undefined;
	}

	/** Ctrl-C: ends the evaluation that the user is waiting for, or else pauses the program or one of its threads. */
	async interrupt(threadId?: number): Promise<void> {
		const {program, state, launcher, evaluations} = this.host;
		if (this.interruptible === 'evaluation') {
			await evaluations.interrupt();
			if (program.isRepl) {
				await pauseIfStuck(launcher, state);
			}

			return;
		}

		const thread = launcher.latestRun?.threads.listed.find(({id}) => id === threadId);
		if (thread) {
			await this.#pauseAndShow(thread);
		} else if (this.interruptible === 'program') {
			await this.pause();
		}
	}

	async pause(): Promise<void> {
		const {state, launcher} = this.host;
		if (state.now.kind === 'stopped') {
			throw new UserError('The program is already stopped.');
		}

		await launcher.launched();
		await launcher.run.pause();
	}

	/** Goes on from a stop, or starts the program. With a `goal`, it stops there if nothing stops it sooner. */
	async resume(goal?: BreakpointRequest): Promise<void> {
		const {state, launcher, breakpoints} = this.host;
		if (state.now.kind === 'stopped') {
			await state.view.resume(goal);
		} else if (state.now.kind === 'ready') {
			if (goal) {
				await breakpoints.setGoal(goal);
			}

			await launcher.start();
		} else {
			await this.#resumeRunning(goal);
		}
	}

	/** Without a thread, it is the current one. */
	async resumeThread(thread: Thread | undefined, goal?: BreakpointRequest): Promise<void> {
		const {launcher: {run}, breakpoints} = this.host;
		if (goal) {
			await breakpoints.setGoal(goal);
		}

		await run.resume(thread);
	}

	/** Goes on from a stop that was only for `do:` commands, with the step or the run that met it. */
	async carryOn(): Promise<void> {
		const {state, launcher} = this.host;
		if (state.now.kind !== 'stopped') {
			throw state.refusal();
		}

		const {run, thread} = launcher;
		if (thread.stepper.isHeadingForStop) {
			run.showStepping(thread);
			await thread.continueStep().catch(ignoreDisconnect);
		} else {
			await run.resume();
		}
	}

	/** A running program can be told to go on if no stop is on its way, or to give up a step that is taking long. */
	async #resumeRunning(goal: BreakpointRequest | undefined): Promise<void> {
		const {state, launcher} = this.host;
		const isStepping = launcher.latestRun?.current?.stepper.isHeadingForStop === true;
		const givesUpStep = isStepping && isDoing(state.now, 'free');
		if (!givesUpStep && !isSettled(state.now)) {
			throw state.refusal();
		}

		await this.resumeThread(undefined, goal);
		if (givesUpStep) {
			state.notify('No longer stepping.');
		}
	}

	async #pauseAndShow(thread: Thread): Promise<void> {
		const {state, launcher: {run}} = this.host;
		if (thread.stop) {
			return;
		}

		if (state.now.kind !== 'stopped') {
			await run.pause(thread);
			return;
		}

		await run.pauseAside(thread);
		if (thread.status.stop) {
			await run.switchTo(thread);
		}
	}
}
