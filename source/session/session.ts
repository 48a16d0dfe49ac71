import {Sources, type PathMap} from '../sources/sources.js';
import {defer, Serial, within} from '../support/async.js';
import {Emitter} from '../support/emitter.js';
import {messageOf, UserError} from '../support/errors.js';
import type {Program, Target} from '../target/target.js';
import {Breakpoints} from './breakpoints/breakpoints.js';
import {Displays} from './displays.js';
import {ErrorPolicy} from './errors/policy.js';
import {
	isAlive, isSettled, type Place, type RunState, type SessionEvent, type Stop,
} from './model.js';
import {Run} from './run.js';
import type {StepStyle} from './stepping/stepper.js';
import type {Thread} from './thread.js';
import {Values} from './values/values.js';

export type SessionOptions = {stopsAtEntry: boolean; postMortem: boolean; maps: PathMap[]};

/** A thread blocked in native code answers nothing. It binds breakpoints when it wakes, and nobody waits for that. */
const bindPatience = 1000;

/** The debugger, as front ends see it. It holds what outlives a run, and passes the rest to the run. */
export class Session {
	readonly events = new Emitter<SessionEvent>();
	readonly sources: Sources;
	readonly breakpoints: Breakpoints;
	readonly displays: Displays;
	readonly errors: ErrorPolicy;
	readonly values: Values;
	asyncStacks: 'auto' | 'on' | 'off' = 'auto';
	readonly #restarts = new Serial();
	#state: RunState = {kind: 'ready'};
	#run: Run | undefined;
	#launching: Promise<void> | undefined;
	#gate = defer();

	constructor(readonly program: Program, private readonly options: SessionOptions) {
		const emit = this.events.emit.bind(this.events);
		this.sources = new Sources(program.script, options.maps);
		this.sources.readRemote = program.runsOnAlone ? async file => this.#run?.current?.helper.call('readFile', file) : undefined;
		this.errors = new ErrorPolicy(options.postMortem, async () => this.#inThreads(async thread => thread.exceptions.arm()));
		this.displays = new Displays(displays => {
			emit({type: 'displays', displays});
		});
		this.breakpoints = new Breakpoints(this.sources, {
			bind: async () => this.#inThreads(async thread => thread.sync()),
			changed: () => {
				emit({type: 'breakpoints', breakpoints: this.breakpoints.list()});
			},
			notify(text) {
				emit({type: 'notice', text});
			},
		});
		this.values = new Values({
			thread: () => this.#thread(),
			activation: () => this.#run?.activation,
			changed() {
				emit({type: 'values'});
			},
		});
	}

	get state(): RunState {
		return this.#state;
	}

	/** The stop that the user is at. Throws if there is none. */
	get stop(): Stop {
		if (this.#state.kind !== 'stopped') {
			throw this.#refusal();
		}

		return this.#state.stop;
	}

	/** The run in progress. Throws if there is none. */
	get run(): Run {
		if (!this.#run || !isAlive(this.#state)) {
			throw this.#refusal();
		}

		return this.#run;
	}

	get target(): Target | undefined {
		return this.#run?.target;
	}

	notify(text: string): void {
		this.events.emit({type: 'notice', text});
	}

	/** Starts the process but none of the program's code, so that Node can boot while a front end loads. */
	async launch(arguments_?: string[]): Promise<void> {
		this.#launching ??= this.#launch(arguments_);
		return this.#launching;
	}

	/** Resolves when the first process's scripts are known. */
	async prepared(): Promise<void> {
		await Promise.race([this.#run?.threads.firstPrepared.promise, this.#run?.exited.promise]);
	}

	async start(arguments_?: string[]): Promise<void> {
		this.#setState({kind: 'running', activity: 'starting'});
		try {
			await this.launch(arguments_);
			this.#gate.resolve();
		} catch (error) {
			this.#setState({kind: 'failed', cause: messageOf(error)});
		}
	}

	async restart(arguments_?: string[]): Promise<void> {
		this.program.checkRestart?.();
		await this.#restarts.run(async () => {
			const run = this.#run;
			run?.end();
			this.#setState({kind: 'running', activity: 'starting'});
			// The old processes must have let go of their ports.
			await run?.exited.promise;
			this.#run = undefined;
			this.#launching = undefined;
			this.#gate = defer();
			this.sources.reset();
			await this.breakpoints.clearGoal();
			await this.breakpoints.reset();
			await this.start(arguments_);
		});
	}

	detach(): void {
		if (!this.program.runsOnAlone) {
			throw new UserError('tdbg started this program and carries its output, so it cannot leave it. "tdbg serve" starts one that can be left.');
		}

		this.run.end();
		this.#setState({kind: 'ended', exit: {kind: 'detached', lost: false}});
	}

	/** Safe in an `exit` handler. */
	end(): void {
		this.#run?.end();
	}

	/** Resolves when the program is stopped, idle or over. */
	async settled(): Promise<void> {
		await this.events.until(() => isSettled(this.#state));
	}

	async step(style: StepStyle, times = 1): Promise<void> {
		await this.#stoppedRun().step(style, times);
	}

	/** With a `goal`, it stops there if nothing stops it sooner. */
	async resume(goal?: Place): Promise<void> {
		const run = this.#state.kind === 'ready' ? undefined : (isSettled(this.#state) ? this.run : this.#stoppedRun());
		if (goal) {
			await this.breakpoints.setGoal(goal);
		}

		await (run ? run.resume() : this.start());
	}

	async pause(): Promise<void> {
		if (this.#state.kind === 'stopped') {
			throw new UserError('The program is already stopped.');
		}

		await this.#launching;
		await this.run.interrupt();
	}

	async setAsyncStacks(value: Session['asyncStacks']): Promise<void> {
		this.asyncStacks = value;
		await this.#inThreads(async thread => thread.sync());
	}

	selectFrame(index: number): void {
		const stop = {...this.stop, selected: index};
		this.#state = {kind: 'stopped', stop};
		this.events.emit({type: 'frame', stop});
	}

	async #launch(arguments_?: string[]): Promise<void> {
		const {sources, breakpoints, errors: policy, program, options} = this;
		this.#run = new Run(await program.start(arguments_), {main: program.script, stopsAtEntry: options.stopsAtEntry, gate: this.#gate.promise}, {
			program,
			sources,
			breakpoints,
			policy,
			recordsAsync: () => this.asyncStacks === 'on' || (this.asyncStacks === 'auto' && breakpoints.list().some(({enabled}) => enabled)),
			state: () => this.#state,
			setState: state => {
				this.#setState(state);
			},
			emit: event => {
				this.events.emit(event);
			},
		});
	}

	async #inThreads(task: (thread: Thread) => Promise<void>): Promise<void> {
		await within(bindPatience, Promise.resolve(this.#run?.threads.each(task)));
	}

	#setState(state: RunState): void {
		this.#state = state;
		this.events.emit({type: 'state', state});
	}

	#stoppedRun(): Run {
		if (this.#state.kind !== 'stopped') {
			throw this.#refusal();
		}

		return this.run;
	}

	#thread(): Thread {
		const {current} = this.run;
		if (!current) {
			throw new UserError('No Node process is running.');
		}

		return current;
	}

	#refusal(): UserError {
		const reasons: Record<RunState['kind'], string> = {
			ready: 'The program has not started. Use "continue".',
			running: this.#state.kind === 'running' && this.#state.activity === 'idle'
				? 'The program is idle, so it has no frame. It will stop when your code next runs.'
				: 'The program is running. Use "pause" to stop it.',
			stopped: 'The program is stopped.',
			ended: this.program.runsOnAlone ? 'tdbg is no longer attached to the program.' : 'The program has ended. Use "restart" to run it again.',
			failed: 'The program could not start. Mend it, then use "restart".',
		};
		return new UserError(reasons[this.#state.kind]);
	}
}
