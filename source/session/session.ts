import {Sources, type PathMap} from '../sources/sources.js';
import {SymbolIndex} from '../sources/symbol-index.js';
import {defer, Serial, within} from '../support/async.js';
import {Emitter} from '../support/emitter.js';
import {messageOf, UserError} from '../support/errors.js';
import type {Program, Target} from '../target/target.js';
import {Breakpoints} from './intent/breakpoints.js';
import type {Request} from './intent/intent.js';
import {explain, neverBound} from './engine/binding/explanation.js';
import {Console} from './console/console.js';
import {pauseIfStuck, restBetweenInputs} from './console/repl.js';
import {Displays} from './intent/displays.js';
import {Catches} from './intent/catches.js';
import {FrameSources} from './stops/frame-sources.js';
import {
	isAlive, isSettled, selectedFrame, type Breakpoint, type Preferences, type RunState, type SessionEvent, type Stop,
} from './model.js';
import {Profiler} from './profile/profiler.js';
import {Run} from './run/run.js';
import type {Step} from './engine/stepping/stepper.js';
import type {Thread} from './engine/thread.js';
import {TimeTravel} from './timeline/time-travel.js';
import {Values} from './values/values.js';

export type SessionOptions = {stopsAtEntry: boolean; postMortem: boolean; maps: PathMap[]};

/** A thread blocked in native code answers nothing. It binds breakpoints when it wakes, and nobody waits for that. */
const bindPatience = 1000;

/** The debugger, as front ends see it. It holds what outlives a run, and passes the rest to the run. */
export class Session {
	readonly events = new Emitter<SessionEvent>();
	readonly sources: Sources;
	readonly frameSources: FrameSources;
	readonly breakpoints: Breakpoints;
	readonly displays: Displays;
	readonly errors: Catches;
	readonly values: Values;
	readonly symbols: SymbolIndex;
	readonly console: Console;
	readonly travel = new TimeTravel(this);
	readonly profiler = new Profiler(async patience => this.#syncTime(patience));
	readonly preferences: Preferences = {
		asyncStacks: 'auto', forceStep: false, records: false, recordLimit: 1_000_000, isAttended: false, keptResults: 100,
	};

	/** The program's arguments at its next start. */
	arguments: string[];
	readonly #restarts = new Serial();
	#state: RunState = {kind: 'ready'};
	#run: Run | undefined;
	#launching: Promise<void> | undefined;
	#gate = defer();
	#launchedWith: string[] | undefined;

	constructor(readonly program: Program, private readonly options: SessionOptions) {
		const emit = this.events.emit.bind(this.events);
		this.sources = new Sources(program.script, options.maps);
		this.frameSources = new FrameSources(this.sources, this.notify.bind(this));
		this.sources.textOfFrame = async file => {
			const frame = this.#state.kind === 'stopped' ? selectedFrame(this.#state.stop) : undefined;
			const source = frame?.location.file === file ? await this.frameSources.of(frame) : undefined;
			return source?.text;
		};

		this.symbols = new SymbolIndex(this.sources);
		this.arguments = program.arguments ?? [];
		this.sources.readRemote = program.runsOnAlone ? async file => this.#run?.current?.helper.call('readFile', file) : undefined;
		this.errors = new Catches(options.postMortem, async () => this.#inThreads(async thread => thread.exceptions.arm()));
		this.displays = new Displays(displays => {
			emit({type: 'displays', displays});
			if (this.preferences.trace) {
				void this.#syncTime();
			}
		});
		this.breakpoints = new Breakpoints(this.sources, this.symbols, {
			bind: async () => this.#inThreads(async thread => thread.sync()),
			changed: () => {
				emit({type: 'breakpoints', breakpoints: this.breakpoints.list()});
			},
			notify(text) {
				emit({type: 'notice', text});
			},
		});
		const focus = {thread: () => this.#thread(), activation: () => this.#run?.activation};
		this.console = new Console({
			...focus,
			state: () => this.#state,
			script: program.script,
			isRepl: program.isRepl ?? false,
			preferences: this.preferences,
			ran: async declared => {
				emit({type: 'values'});
				await Promise.all([this.target?.drain(), this.breakpoints.followDefinitions(declared)]);
			},
		});
		this.values = new Values(focus, this.console);
		if (program.isRepl) {
			restBetweenInputs(this);
		}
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

	/** Whether tdbg has started Node itself, and has yet to hear from it. A command may never start one. */
	get awaitsNode(): boolean {
		return this.#state.kind === 'running' && this.#state.activity === 'starting' && !this.program.waitsToStart && !this.#run?.threads.everConnected;
	}

	/** Whether a step has left the user's code, and has long been waiting for that to run again. */
	get #isStepWaiting(): boolean {
		return this.#state.kind === 'running' && this.#state.activity === 'free' && this.#run?.current?.stepper.isMoving === true;
	}

	get target(): Target | undefined {
		return this.#run?.target;
	}

	notify(text: string): void {
		this.events.emit({type: 'notice', text});
	}

	/** Starts the process but none of the program's code, so that Node can boot while a front end loads. */
	async launch(): Promise<void> {
		this.#launching ??= this.#launch();
		return this.#launching;
	}

	/** Resolves when the first process's scripts are known. */
	async prepared(): Promise<void> {
		await Promise.race([this.#run?.threads.firstPrepared.promise, this.#run?.exited.promise]);
	}

	async start(): Promise<void> {
		// The process was launched early, before an init file could set its arguments.
		if (this.#launching && this.#launchedWith !== this.arguments) {
			await this.restart();
			return;
		}

		this.#setState({kind: 'running', activity: 'starting'});
		try {
			await this.launch();
			this.#gate.resolve();
		} catch (error) {
			this.#setState({kind: 'failed', cause: messageOf(error)});
		}
	}

	async restart(arguments_?: string[]): Promise<void> {
		this.program.checkRestart?.();
		this.arguments = arguments_ ?? this.arguments;
		await this.#restarts.run(async () => {
			const run = this.#run;
			run?.end();
			this.#setState({kind: 'running', activity: 'starting'});
			// The old processes must have let go of their ports.
			await run?.exited.promise;
			this.#run = undefined;
			this.#launching = undefined;
			this.#gate = defer();
			this.console.jobs.dropWorkspaces();
			this.breakpoints.dropShortLived();
			this.sources.reset();
			await this.breakpoints.clearGoal();
			await this.breakpoints.reset();
			await this.start();
		});
	}

	detach(): void {
		if (!this.program.runsOnAlone) {
			throw new UserError('tdbg started this program and carries its output, so it cannot leave it. "tdbg serve" starts one that can be left.');
		}

		this.run.end();
		this.#setState({kind: 'ended', exit: {kind: 'detached', lost: false}});
	}

	/** Ends the program, and stays. */
	async kill(): Promise<void> {
		const {run} = this;
		await (this.program.runsOnAlone && this.#thread().signal('SIGKILL'));
		run.end();
		await run.exited.promise;
		this.events.emit({type: 'threads', threads: []});
		this.#setState({kind: 'ended', exit: {kind: 'signal', signal: 'SIGKILL'}});
	}

	/** Safe in an `exit` handler. */
	end(): void {
		this.#run?.end();
	}

	/** Resolves when the program is stopped, idle or over. */
	async settled(): Promise<void> {
		await this.events.until(() => isSettled(this.#state));
	}

	async step(step: Step): Promise<void> {
		await (this.travel.isInPast ? this.travel.replay(step) : this.#stoppedRun().step(step));
	}

	/** Goes on from a passing stop, as the program was going before it. */
	async carryOn(): Promise<void> {
		const run = this.#stoppedRun();
		await (run.current!.stepper.isMoving ? run.step() : run.resume());
	}

	/** With a `goal`, it stops there if nothing stops it sooner. */
	async resume(goal?: Request): Promise<void> {
		if (this.travel.isInPast) {
			await this.travel.replayTo(goal);
			return;
		}

		const givesUpStep = this.#isStepWaiting;
		const mayBeRunning = isSettled(this.#state) || givesUpStep;
		const run = this.#state.kind === 'ready' ? undefined : (mayBeRunning ? this.run : this.#stoppedRun());
		if (goal) {
			await this.breakpoints.setGoal(goal);
		}

		await (run ? run.resume() : this.start());
		if (givesUpStep) {
			this.notify('No longer stepping.');
		}
	}

	async pause(): Promise<void> {
		if (this.#state.kind === 'stopped') {
			throw new UserError('The program is already stopped.');
		}

		await this.#launching;
		await this.run.interrupt();
	}

	/** Ctrl-C: ends the evaluation that the user is waiting for. */
	async interruptEvaluation(): Promise<void> {
		await this.console.evaluations.interrupt();
		await (this.program.isRepl ? pauseIfStuck(this) : undefined);
	}

	async prefer(change: Partial<Preferences>): Promise<void> {
		Object.assign(this.preferences, change);
		await this.#inThreads(async thread => Promise.all([thread.sync(), thread.exceptions.arm()]).then(() => undefined));
	}

	/** The expression keeps the meaning that it has in the selected frame. */
	async watch(expression: string): Promise<Breakpoint> {
		const thread = this.#thread();
		return this.breakpoints.addWatch({expression, anywhere: false}, async (id, code) => thread.watch(id, code, this.run.activation));
	}

	/** Brings up to date the hits that the program counts by itself. */
	async countHits(): Promise<void> {
		await (isAlive(this.#state) ? this.#inThreads(async thread => thread.hitCounts.collect()) : undefined);
	}

	/** Where a breakpoint has bound, or why it has not. */
	explainBreakpoint(id: number): string[] {
		return explain(this.breakpoints.numbered(id), {
			sources: this.sources, threads: this.#state.kind === 'ready' ? undefined : this.#run?.threads, isOver: !isAlive(this.#state),
		});
	}

	/** Gives the files that had changed. */
	async reload(): Promise<string[]> {
		const files = this.sources.reload();
		if (files.length > 0) {
			this.events.emit({type: 'reloaded'});
		}

		return files;
	}

	selectFrame(index: number): void {
		const stop = {...this.stop, selected: index};
		this.#state = {kind: 'stopped', stop};
		this.events.emit({type: 'frame', stop});
	}

	async #launch(): Promise<void> {
		const {sources, breakpoints, errors: policy, program, options, preferences, displays, profiler} = this;
		this.#launchedWith = this.arguments;
		this.#run = new Run(await program.start(this.arguments), {main: program.script, stopsAtEntry: options.stopsAtEntry, gate: this.#gate.promise}, {
			program,
			sources,
			breakpoints,
			policy,
			preferences,
			displays,
			profiler,
			state: () => this.#state,
			setState: state => {
				if (state.kind === 'ended' && state.exit.kind !== 'detached') {
					this.#tellOfUnbound();
				}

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

	async #syncTime(patience = bindPatience): Promise<void> {
		await within(patience, Promise.resolve(this.#run?.threads.each(async thread => thread.time.sync())));
	}

	#tellOfUnbound(): void {
		const text = neverBound(this.breakpoints.intents, {sources: this.sources, threads: this.#run?.threads, isOver: true});
		if (text) {
			this.notify(text);
		}
	}

	#setState(state: RunState): void {
		const thread = state.kind === 'stopped' ? this.#run?.current : undefined;
		if (thread?.halt) {
			this.frameSources.noteStop(thread.scripts, thread.halt.activations);
		}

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
				: (this.program.isRepl ? 'Nothing is stopped. Use "break FUNCTION", and call the function.' : 'The program is running. Use "pause" to stop it.'),
			stopped: 'The program is stopped.',
			ended: this.program.runsOnAlone ? 'tdbg is no longer attached to the program.' : 'The program has ended. Use "restart" to run it again.',
			failed: 'The program could not start. Mend it, then use "restart".',
		};
		return new UserError(reasons[this.#state.kind]);
	}
}
