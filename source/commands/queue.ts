import type {Session} from '../session/api.js';
import {TaskQueue, within} from '../support/async.js';
import type {CommandDescription} from './description.js';
import {isAutomatic, type Origin} from './origin.js';
import type {RunVisibility} from './run-visibility.js';
import type {StopActions} from './stop-actions.js';

/** When a command may run. Each kind may once the program is settled: stopped, idle or over. */
export type Timing =
	| 'when-settled'
	/** Also while the user can see that the program is running. */
	| 'while-running'
	| 'at-once';

type Urgency = CommandDescription['urgency'];

/** How long `quit` waits for the commands before it. */
const quitPatience = 1000;

/** Decides when each input, and each of its commands, has its turn. It knows nothing of what they do. */
export class CommandQueue {
	readonly #forNextStop = new TaskQueue();
	/** These inputs pass the ones that wait for a stop. */
	readonly #forRunningProgram = new TaskQueue();
	/** Commands whose evaluation has met a breakpoint. Each ends when the program has been let go on. */
	readonly #suspended = new Set<Promise<void>>();

	constructor(
		private readonly session: Session,
		private readonly visibility: RunVisibility,
		private readonly stopActions: StopActions,
		private readonly caughtUp: () => Promise<void>,
	) {}

	/** Calls `runInput` when the inputs before it are done. */
	async enqueue(timing: Timing, urgency: Urgency, runInput: () => Promise<void>): Promise<void> {
		const {preferences, console} = this.session;
		if (urgency === 'quits' && preferences.isAttended) {
			await console.evaluations.interrupt();
		}

		if (timing === 'when-settled') {
			await this.#forNextStop.run(runInput);
		} else if (urgency === 'quits') {
			// A command before it may be waiting for a program that will never answer.
			await within(quitPatience, this.#forRunningProgram.run(async () => undefined));
			await runInput();
		} else {
			await this.#forRunningProgram.run(runInput);
		}
	}

	/** Resolves when the program is ready for one command, and the front end has shown all that came before. */
	async turn(timing: Timing, origin: Origin, urgency?: Urgency): Promise<void> {
		await this.visibility.until(() => this.#isReady(timing, urgency));
		// A suspended command whose evaluation has ended has its value still to show.
		const finishing = this.session.console.evaluations.hasBackground ? [] : this.#suspended;
		await Promise.all([this.caughtUp(), ...finishing]);
		const {underWay} = this.stopActions;
		if (underWay && !isAutomatic(origin)) {
			await underWay;
			// The actions may have resumed the program.
			await this.turn(timing, origin, urgency);
		}
	}

	/**
	Resolves when a command is done, or when its evaluation has stopped at a breakpoint, as the user must be able to
	type there. A command that `runsOthers` is not suspended itself: only the one that evaluates is.
	*/
	async untilDoneOrSuspended(running: Promise<void>, runsOthers: () => boolean): Promise<void> {
		const {session} = this;
		let isDone = false;
		const done = running.then(() => {
			isDone = true;
			this.#suspended.delete(done);
		});
		const isAtBreakpoint = (): boolean =>
			!runsOthers() && session.console.evaluations.hasBackground && session.state.kind === 'stopped';
		// A command that is given at such a breakpoint is not the one that met it.
		if (isAtBreakpoint()) {
			await done;
			return;
		}

		await Promise.race([done, session.events.until(() => isDone || isAtBreakpoint())]);
		if (!isDone) {
			this.#suspended.add(done);
		}
	}

	/** Resolves when all input so far has run, and the program is settled. */
	async finished(): Promise<void> {
		await this.#forRunningProgram.run(async () => undefined);
		await this.#forNextStop.run(async () => this.turn('when-settled', 'typed'));
	}

	#isReady(timing: Timing, urgency: Urgency): boolean {
		const {visibility} = this;
		return visibility.isSettled
			|| timing === 'at-once'
			|| (timing === 'while-running' && visibility.isVisiblyRunning)
			|| (urgency === 'pauses' && visibility.hasLasted);
	}
}
