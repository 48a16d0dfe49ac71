import type {Protocol} from 'devtools-protocol';
import {helperUrl, type Fatal} from '../../agent/protocol.js';
import {
	DisconnectedError, ignoreDisconnect, type InspectorClient,
} from '../../inspector/client.js';
import {Scripts} from '../../sources/scripts.js';
import {Emitter} from '../../support/emitter.js';
import {messageOf} from '../../support/errors.js';
import {AsyncCallers} from './async-callers.js';
import {Binder} from './binding/binder.js';
import {placeText} from '../intent/breakpoints.js';
import {Conditions} from './binding/conditions.js';
import {HitCounts} from './binding/hit-counts.js';
import {Exceptions} from './errors/exceptions.js';
import {startFailure} from './errors/start-failure.js';
import {activationsOf, type Activation, type Halt} from './frames.js';
import {HelperClient} from './helper.js';
import {ScriptLoadPauses} from './loading/script-load-pauses.js';
import {isPassing, type StopReason} from '../model.js';
import {Pause} from './pause.js';
import {requestAt} from './requests.js';
import {
	resume, stepOut, type Arrival, type Cause, type Move,
} from './stepping/motion.js';
import {Mover} from './stepping/mover.js';
import {Stepper, type Step} from './stepping/stepper.js';
import {Reoptimizer} from './reoptimizer.js';
import type {Identity, ThreadHost} from './thread-host.js';
import {Time} from './observing/time.js';
import {Evaluator} from '../values/evaluator.js';
import {Scopes} from '../values/scopes.js';

/** One thread of JavaScript. It sorts V8's pauses into stops and the debugger's own business. */
export class Thread {
	/** Given once it runs some of the user's code. A wrapper's processes never get one. */
	id: number | undefined;
	halt: Halt | undefined;
	/** Whether the user has run code since it stopped. */
	touched = false;
	/** Whether another client may step it and pause it. */
	isShared = false;
	readonly halted = new Emitter<void>();
	readonly scripts: Scripts;
	readonly helper: HelperClient;
	readonly evaluator: Evaluator;
	readonly scopes: Scopes;
	readonly exceptions: Exceptions;
	readonly stepper: Stepper;
	readonly hitCounts: HitCounts;
	readonly time: Time;
	readonly binder: Binder;
	readonly #loadPauses: ScriptLoadPauses;
	readonly #mover: Mover;
	readonly #reoptimizer: Reoptimizer;
	readonly #asyncCallers: AsyncCallers;
	/** The pause that V8 is in, until the debugger answers it. */
	#pause: Pause | undefined;
	/** V8 ignores a request to pause while it is paused for the debugger's own business. */
	#owesInterrupt = false;
	#tuning: Promise<boolean> | undefined;

	constructor(readonly client: InspectorClient, readonly identity: Identity, private readonly host: ThreadHost) {
		const helper: HelperClient = new HelperClient(client, async task => this.#pause ? task() : this.#loadPauses.without(task));
		const scripts = new Scripts(client, host.sources, {readFile: async file => helper.call('readFile', file), notify: host.notify});
		this.helper = helper;
		this.scripts = scripts;
		this.#loadPauses = new ScriptLoadPauses(client, host.sources, host.notify);
		this.#mover = new Mover(client, this.#loadPauses, host.notify);
		this.#reoptimizer = new Reoptimizer(client, scripts, () => this.stepper.hasMotion);
		this.#asyncCallers = new AsyncCallers(client, scripts, helper, host.notify);
		this.evaluator = new Evaluator(client, scripts, helper, () => this.#pause?.frames.at(-1));
		this.scopes = new Scopes(helper, this.evaluator);
		const gear = {
			client, scripts, helper, evaluator: this.evaluator, notify: host.notify,
		};
		this.time = new Time(gear, {
			...host, loadPauses: this.#loadPauses, scopes: this.scopes, threadId: () => this.id, openOutbox: async () => this.hitCounts.openOutbox(), bound: () => this.binder.points,
		});
		this.hitCounts = new HitCounts(client, helper, host.breakpoints, {log: host.logbook.add.bind(host.logbook), trace: this.time.tracing.hear.bind(this.time.tracing)});
		const revisionOf = (file: string): number | undefined => this.time.recording?.probeFilter.files.filter(recorded => recorded.file === file).length;
		this.binder = new Binder(client, scripts, host.breakpoints, {
			conditions: new Conditions(client, helper), loadPauses: this.#loadPauses, hitCounts: this.hitCounts, revisionOf,
		});
		this.binder.resolved.subscribe(point => {
			// A recording and another client take steps of their own, and a worker may be ending.
			this.#reoptimizer.bound(point, !this.#pause && !this.time.recording && !this.isShared && !client.isCarried);
		});
		this.stepper = new Stepper(client, {
			scripts, helper, evaluator: this.evaluator, loadPauses: this.#loadPauses, preferences: host.preferences, hasBreakpoint: point => this.binder.hasBound(point),
		});
		const starts = {inOwnCode: host.sources.owners.of(identity.file) === 'own', inModule: identity.hasImports ?? false};
		this.exceptions = new Exceptions({...gear, policy: host.policy, tracesThrows: () => this.time.tracing.trace?.exceptions ?? false}, starts);

		client.on('Debugger.paused', event => {
			void this.#paused(event);
		});
		client.on('Debugger.resumed', () => {
			this.#resumed();
		});
	}

	/** Readies the thread, before its first line runs. */
	async prepare(stopsAtEntry: boolean): Promise<void> {
		const {main, isUnstarted} = this.identity;
		const hasEntry = stopsAtEntry && (main !== undefined || isUnstarted === true);
		if (hasEntry) {
			this.stepper.runToEntry(main);
		}

		await Promise.all([
			this.client.send('Debugger.enable', {maxScriptsCacheSize: 10_000_000}),
			this.helper.install(),
			this.#loadPauses.setScope(hasEntry ? 'all' : 'mapped'),
			this.sync(),
			this.exceptions.arm(),
		]);
		await (hasEntry ? undefined : Promise.all([this.#tuneOptimiser(), this.#observeIfWanted()]));
	}

	/** Takes up a change in the user's breakpoints or settings. */
	async sync(): Promise<void> {
		const {preferences: {asyncStacks}, breakpoints} = this.host;
		const mayStop = breakpoints.list().some(({enabled, log, watch}) => enabled && log === undefined && !watch);
		const wantsCallers = asyncStacks === 'on' || (asyncStacks === 'auto' && mayStop);
		await Promise.all([this.binder.bind(), this.#asyncCallers.record(wantsCallers, asyncStacks === 'on'), this.time.sync()]);
	}

	async watch(id: number, expression: string, activation: Activation | undefined): Promise<void> {
		await this.time.watchpoints.add(id, expression, activation, this.#pause);
	}

	/** Throws, with the thread still stopped, if the step cannot be made. Returns what starts it. */
	planStep(step: Step, from: Activation): () => Promise<void> {
		const pause = this.#pause!;
		this.stepper.plan(step, pause, from);
		return async () => {
			this.exceptions.arm(true).catch(ignoreDisconnect);
			await this.#leaveStop();
			await this.#answer(pause, async () => this.#advance(pause, 'start'));
		};
	}

	/** Takes up the step that a passing stop broke into. */
	async carryOn(): Promise<void> {
		const pause = this.#pause!;
		await this.#leaveStop();
		await this.#answer(pause, async () => this.#advance(pause, 'landed'));
	}

	async resume(): Promise<void> {
		const pause = this.halt && this.#pause;
		await Promise.all([this.#leaveStop(), this.stepper.release(), this.exceptions.arm(false)]);
		const isObserved = await this.#observeIfWanted();
		if (pause) {
			await this.#answer(pause, async () => isObserved ? this.#advance(pause, 'start') : resume);
		}
	}

	/** Stops the thread wherever it is. With no JavaScript running, it calls `onIdle`, and stops when the user's code next runs. */
	async interrupt(onIdle: () => void): Promise<void> {
		this.stepper.expectPause(onIdle);
		if (this.#pause) {
			this.#owesInterrupt = true;
			return;
		}

		this.#mover.expectPause();
		await this.client.send('Debugger.pause');
		// V8 pauses at the next JavaScript to run, so give it some. Not now: Node can deadlock in a pause inside a request.
		// Waking a thread that was busy after all can swallow the first request, so a second follows.
		await Promise.all([this.helper.wake(), this.#pause ?? this.client.send('Debugger.pause')]);
	}

	/** Has its process signal itself, which works on another machine too. */
	async signal(name: NodeJS.Signals): Promise<void> {
		await this.client.send('Runtime.evaluate', {expression: `process.kill(process.pid, "${name}")`, disableBreaks: true}).catch(ignoreDisconnect);
	}

	async #observeIfWanted(): Promise<boolean> {
		await (this.time.needsSteps && !this.stepper.isMoving && Promise.all([this.exceptions.arm(true), this.stepper.runObserved(this.time)]));
		return this.time.needsSteps;
	}

	/** A change of V8's flags voids the bytecode of Node's own modules, so it waits until the entry is past. A program that tdbg did not start is left as it is. */
	async #tuneOptimiser(): Promise<void> {
		this.#tuning ??= this.helper.call('tuneOptimiser', this.identity.relay !== undefined && !this.host.program.runsOnAlone && !this.host.preferences.ignoresStatements);
		this.#reoptimizer.isSafe = await this.#tuning;
	}

	async #leaveStop(): Promise<void> {
		const halt = this.time.present ?? this.halt;
		this.halt = undefined;
		this.touched = false;
		this.#mover.beginMotion();
		await Promise.all([this.exceptions.conceal(halt?.activations ?? []), this.time.setStopped(false), this.#tuneOptimiser()]);
		this.evaluator.release().catch(ignoreDisconnect);
	}

	async #paused(event: Protocol.Debugger.PausedEvent): Promise<void> {
		const pause = new Pause(event, this.scripts);
		this.#pause = pause;
		this.time.sampler.stopwatch.paused();
		this.#mover.landed();
		await this.#answer(pause, async () => this.#judge(pause));
	}

	/** A library in the program may hold an inspector session of its own. */
	#resumed(): void {
		const pause = this.#pause;
		const wasStopped = this.halt !== undefined;
		this.#pause = undefined;
		this.halt = undefined;
		this.time.sampler.stopwatch.resumed();
		if (pause && (wasStopped || this.binder.owns(pause.hits))) {
			if (!this.isShared) {
				this.host.notify(`Another inspector client resumed the program from ${placeText(pause.scriptOf(pause.top).locate(pause.top.location))}.`);
			}

			this.time.setStopped(false).catch(ignoreDisconnect);
			this.host.changed(this);
		}
	}

	async #answer(pause: Pause, decide: () => Promise<Move | Halt>): Promise<void> {
		try {
			let verdict = await decide();
			if (this.#owesInterrupt && 'method' in verdict && pause.event.reason !== 'instrumentation') {
				verdict = await this.#advance(pause, 'landed');
			}

			this.#owesInterrupt = false;
			await ('method' in verdict ? this.#move(pause, verdict) : this.#stop(pause, verdict));
		} catch (error) {
			if (!(error instanceof DisconnectedError) && this.#pause === pause) {
				// A fault of the debugger's own must not leave the program paused with nothing to show.
				this.host.notify(`Internal error: ${messageOf(error)}`);
				const activations = activationsOf(pause, this.scripts);
				await (activations.length > 0 ? this.#stop(pause, {reason: {kind: 'pause'}, activations}) : this.#move(pause, resume)).catch(() => undefined);
			}
		}
	}

	async #move(pause: Pause, move: Move): Promise<void> {
		await Promise.all([this.#loadPauses.leave(), this.#reoptimizer.leave(pause, move), this.host.logbook.flushed()]);
		if (this.#pause === pause) {
			this.#pause = undefined;
			this.time.sampler.stopwatch.resumed();
			await this.#mover.move(pause, move);
		}
	}

	async #stop(pause: Pause, halt: Halt): Promise<void> {
		const [awaiters] = await Promise.all([
			this.#asyncCallers.below(pause, halt.activations),
			isPassing(halt.reason) || this.stepper.arrive(),
			this.exceptions.expose(halt.error, halt.activations),
			halt.reason.kind === 'entry' || this.scripts.loadMaps(),
			Promise.all([this.time.setStopped(true), this.hitCounts.collect()]).then(async () => this.host.logbook.flushed()),
		]);
		if (this.#pause === pause) {
			this.halt = {...halt, activations: [...halt.activations, ...awaiters]};
			this.host.changed(this);
			this.halted.emit();
		}
	}

	async #judge(pause: Pause): Promise<Move | Halt> {
		const hold = this.#loadPauses.classify(pause);
		if (hold === 'compiling' || hold === 'module') {
			if (hold === 'compiling' && this.stepper.awaitsEntry && this.identity.main) {
				this.scripts.largeFiles.readAhead(this.identity.main);
			}

			await this.time.recording?.instrument(pause, this.time.tracing.trace?.values !== undefined);
			return hold === 'module' ? this.binder.bind().then(async () => this.#advance(pause, 'interrupted')) : stepOut;
		}

		if (hold) {
			await Promise.all([this.binder.bind(), this.stepper.hasMotion && pause.load()]);
			await (this.stepper.hasMotion || this.#loadPauses.spareCompiled());
			return this.#advance(pause, 'loaded');
		}

		await pause.load();
		if (pause.isException) {
			await this.time.tracing.thrown(pause);
			return await this.exceptions.judge(pause) ?? (pause.depth > 0 ? this.#advance(pause, 'interrupted') : resume);
		}

		return this.#judgeBreak(pause);
	}

	async #judgeBreak(pause: Pause): Promise<Move | Halt> {
		const fatal = await this.exceptions.fatalAt(pause);
		if (fatal) {
			return this.#judgeFatal(await this.time.recording?.mendReport(fatal) ?? fatal);
		}

		const reason = await this.time.judge(pause) ?? await this.binder.judge(pause) ?? await this.#requestedStop(pause);
		if (reason) {
			const isEntry = this.stepper.awaitsEntry && pause.scriptOf(pause.top).file === this.identity.main && reason.kind !== 'step';
			return this.#arrive(pause, {reason: isEntry ? {kind: 'entry'} : reason});
		}

		if (this.isShared && !this.stepper.isMoving && !this.time.needsSteps && pause.hits.length === 0 && pause.scriptOf(pause.top).file !== helperUrl) {
			return this.#arrive(pause, {reason: {kind: pause.event.reason === 'step' ? 'step' : 'pause'}});
		}

		return this.#advance(pause, pause.hits.length > 0 ? 'interrupted' : 'landed');
	}

	async #judgeFatal(fatal: Fatal): Promise<Move | Halt> {
		const failure = this.identity.main && await startFailure(this.identity.main, fatal, this.scripts);
		if (failure) {
			this.host.cannotStart(failure);
			throw new DisconnectedError();
		}

		await this.stepper.release();
		const halt = await this.exceptions.postMortem(fatal);
		if (!halt && !fatal.seen && this.id !== undefined && this.host.policy.uncaught && !this.host.policy.uncaught.condition) {
			this.host.crashed(fatal.message);
		}

		return halt ?? resume;
	}

	async #requestedStop(pause: Pause): Promise<StopReason | undefined> {
		const request = await requestAt(pause, this.client);
		if (request?.trace) {
			const {trace} = request;
			this.time.tracing.block = trace === 'off' ? undefined : {lines: trace === 'lines', calls: trace === 'calls', exceptions: false};
			await Promise.all([this.time.sync(), this.#observeIfWanted()]);
			return undefined;
		}

		return request && !this.host.preferences.ignoresStatements ? {kind: 'debugger statement', ...request} : undefined;
	}

	async #advance(pause: Pause, cause: Cause): Promise<Move | Halt> {
		const verdict = await this.stepper.advance(pause, cause);
		if (!('reason' in verdict)) {
			return verdict;
		}

		// A watchpoint that goes by steps sees what a `next` or a `finish` has changed only at its end.
		const change = ['step', 'finish'].includes(verdict.reason.kind) && this.time.needsSteps ? await this.time.watchpoints.sample(pause) : undefined;
		return this.#arrive(pause, {...verdict, reason: change ?? verdict.reason});
	}

	#arrive(pause: Pause, {reason, activations = activationsOf(pause, this.scripts)}: Arrival): Move | Halt {
		return activations.length > 0 ? {reason, activations} : resume;
	}
}
