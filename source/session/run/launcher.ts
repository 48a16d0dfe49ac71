import {defer, TaskQueue, within} from '../../support/async.js';
import {messageOf, UserError} from '../../support/errors.js';
import type {Program, Target} from '../../target/target.js';
import type {Thread} from '../engine/thread.js';
import {isAlive, isDoing} from '../model.js';
import {endedError, type SessionState} from '../state.js';
import type {KeptEnd} from './kept-end.js';
import type {Launch} from './launch.js';
import type {Run} from './run.js';

export type LauncherHost = {
	/** Joins a program that has been started to the session. None of its code runs before `mayRun` is settled. */
	join: (target: Target, mayRun: Promise<void>) => Launch;
	/** Drops what belonged to the run that has ended. */
	forgetRun: () => Promise<void>;
};

/** A thread in native code answers nothing. It takes up a change when it wakes, and nobody waits for that. */
const threadPatience = 1000;

/** Starts, restarts and ends the program, and knows the run that is in progress. */
export class Launcher {
	/** The program's arguments at its next start. */
	arguments: string[];
	/** How many times the program has been launched. */
	count = 0;
	readonly #restarts = new TaskQueue();
	#launch: Launch | undefined;
	#launching: Promise<void> | undefined;
	#launchedWith: string[] | undefined;
	#mayRun = defer();

	constructor(
		private readonly program: Program,
		private readonly state: SessionState,
		private readonly host: LauncherHost,
	) {
		this.arguments = program.arguments ?? [];
	}

	/** The latest run, even if it is over or has yet to begin. */
	get latestRun(): Run | undefined {
		return this.#launch?.run;
	}

	get target(): Target | undefined {
		return this.#launch?.target;
	}

	/** Present while the process of a program that has ended is kept, for its past. */
	get keptEnd(): KeptEnd | undefined {
		return this.#launch?.keptEnd;
	}

	/** The run in progress. Throws if there is none. */
	get run(): Run {
		return this.#living.run;
	}

	/** The thread that commands go to. Throws if there is none. */
	get thread(): Thread {
		const isInKeptPast = this.keptEnd !== undefined && isAlive(this.state.now);
		const current = isInKeptPast ? this.keptEnd.thread : this.run.current;
		if (!current) {
			throw new UserError('No Node process is running.');
		}

		return current;
	}

	/** Whether tdbg has started Node itself, and has yet to hear from it. A command may never start one. */
	get awaitsNode(): boolean {
		const hasConnected = this.latestRun?.threads.everConnected;
		return isDoing(this.state.now, 'starting') && !this.program.waitsToStart && !hasConnected;
	}

	get #living(): Launch {
		if (!this.#launch || !isAlive(this.state.now)) {
			throw this.state.refusal();
		}

		if (this.keptEnd) {
			throw endedError();
		}

		return this.#launch;
	}

	/** Starts the process but none of the program's code, so that Node can boot while a front end loads. */
	async launch(): Promise<void> {
		this.#launching ??= this.#startProcess();
		return this.#launching;
	}

	/** Resolves when a launch that is under way has its process. */
	async launched(): Promise<void> {
		await this.#launching;
	}

	/** Resolves when the first process's scripts are known. */
	async prepared(): Promise<void> {
		await Promise.race([this.latestRun?.threads.firstPrepared.promise, this.#launch?.exited.promise]);
	}

	/** Lets the program run. */
	async start(): Promise<void> {
		// The process was launched early, before an init file could set its arguments.
		if (this.#launching && this.#launchedWith !== this.arguments) {
			await this.restart();
			return;
		}

		this.state.set({kind: 'running', activity: 'starting'});
		try {
			await this.launch();
			this.#mayRun.resolve();
		} catch (error) {
			this.state.set({kind: 'failed', cause: messageOf(error)});
		}
	}

	async restart(arguments_?: string[]): Promise<void> {
		this.program.checkRestart?.();
		this.arguments = arguments_ ?? this.arguments;
		await this.#restarts.run(async () => {
			const old = this.#launch;
			old?.end();
			this.state.set({kind: 'running', activity: 'starting'});
			// The old processes must have let go of their ports.
			await old?.exited.promise;
			this.#launch = undefined;
			this.#launching = undefined;
			this.#mayRun = defer();
			await this.host.forgetRun();
			await this.start();
		});
	}

	/** Leaves a program that tdbg attached to. */
	detach(): void {
		if (!this.program.runsOnAlone) {
			throw new UserError('tdbg started this program and carries its output, so it cannot leave it. '
				+ '"tdbg serve" starts one that can be left.');
		}

		this.#living.end();
		this.state.set({kind: 'ended', exit: {kind: 'detached', lost: false}});
	}

	/** Ends the program, even one that tdbg attached to. */
	async kill(): Promise<void> {
		const launch = this.#living;
		if (this.program.runsOnAlone) {
			await this.thread.signal('SIGKILL');
		}

		launch.end();
		await launch.exited.promise;
		this.state.events.emit({type: 'threads', threads: []});
		this.state.set({kind: 'ended', exit: {kind: 'signal', signal: 'SIGKILL'}});
	}

	/** Ends what tdbg launched, or leaves what it attached to, with no event. Safe in an `exit` handler. */
	end(): void {
		this.#launch?.end();
	}

	/** Does something in every thread that there is, and waits for that at most `patience` milliseconds. */
	async inEachThread(task: (thread: Thread) => Promise<unknown>, patience = threadPatience): Promise<void> {
		await within(patience, Promise.resolve(this.latestRun?.threads.each(task)));
	}

	async #startProcess(): Promise<void> {
		this.#launchedWith = this.arguments;
		const target = await this.program.start(this.arguments);
		this.#launch = this.host.join(target, this.#mayRun.promise);
		this.count++;
	}
}
