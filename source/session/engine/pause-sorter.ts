import {helperUrl} from '../../agent/protocol.js';
import type {Scripts} from '../../sources/scripts.js';
import type {Preferences, StopReason} from '../model.js';
import type {ThreadStop} from './activation.js';
import type {Binder} from './binding/binder.js';
import type {Crashes} from './errors/crashes.js';
import type {Exceptions} from './errors/exceptions.js';
import {activationsOf} from './frames.js';
import type {LastPause} from './last-pause.js';
import type {ScriptLoadPauses} from './loading/script-load-pauses.js';
import type {Observers} from './observing/observers.js';
import type {Pause} from './pause.js';
import type {ProgramRequest} from './requests.js';
import {
	isMove, resume, stepOut, type Arrival, type Cause, type Move,
} from './stepping/motion.js';
import type {Stepper} from './stepping/stepper.js';
import type {ThreadStatus} from './thread-host.js';

/** What to do about a pause: have V8 go on, or show the user a stop. */
export type Verdict = Move | ThreadStop;

/** The parts that may have caused a pause, in the order in which they are asked. */
export type PauseMakers = {
	loadPauses: ScriptLoadPauses;
	lastPause: LastPause;
	exceptions: Exceptions;
	crashes: Crashes;
	observers: Observers;
	binder: Binder;
	/** Gives what the program itself asks for at the pause, as by a `debugger` statement. */
	requestAt: (pause: Pause) => Promise<ProgramRequest | undefined>;
	stepper: Stepper;
};

export type SortedThread = {
	scripts: Scripts;
	status: Readonly<ThreadStatus>;
	/** The script that tdbg was asked to run, if this thread runs it. */
	main: string | undefined;
	preferences: Readonly<Preferences>;
};

/**
Finds out why V8 has paused, and so whether that is a stop. Most pauses are the debugger's own business. It also tells
V8 which further pauses to make while the thread steps, since it is the one to hear of them.

A *motion* is a step, or a Ctrl-C, that is under way. A *recording* is made by probes that are added to the user's code
as it loads. With one, a trace and a watchpoint need no pause.
*/
export class PauseSorter {
	constructor(private readonly makers: PauseMakers, private readonly thread: SortedThread) {}

	async verdictFor(pause: Pause): Promise<Verdict> {
		const {loadPauses, lastPause, exceptions, crashes, observers, stepper} = this.makers;
		const stage = loadPauses.classify(pause);
		if (stage) {
			return stage === 'loaded' ? this.#atLoadedScript(pause) : this.#atCompiler(pause, stage);
		}

		if (lastPause.matches(pause)) {
			return await lastPause.stop() ?? resume;
		}

		await pause.readSources();
		if (pause.isException) {
			const stop = await exceptions.stopAt(pause, async () => observers.tracing.thrown(pause));
			// A promise that native code rejects has no frame to step from.
			return stop ?? (pause.depth > 0 ? this.askMotion(pause, 'diverted') : resume);
		}

		// When Node gives up on an error, tdbg's helper in the program pauses by a `debugger` statement of its own.
		const fatal = await exceptions.fatalAt(pause);
		if (fatal) {
			const stop = await crashes.stopFor(fatal, async () => stepper.release());
			return stop ?? resume;
		}

		return this.#atBreak(pause);
	}

	/** Asks the motion what to do next. With none under way, the thread runs on. */
	async askMotion(pause: Pause, cause: Cause): Promise<Verdict> {
		const {stepper, observers} = this.makers;
		const verdict = await stepper.advance(pause, cause);
		if (isMove(verdict)) {
			return verdict;
		}

		// Without a recording, a watchpoint learns what a `next` or a `finish` has changed only at its end.
		const endsStep = verdict.reason.kind === 'step' || verdict.reason.kind === 'finish';
		const change = endsStep && observers.needsSteps ? await observers.watchpoints.sample(pause) : undefined;
		return this.#stopFor(pause, {...verdict, reason: change ?? verdict.reason});
	}

	/** A step has to hear of every throw, since one may take the thread where V8's own step does not follow. */
	async setStepping(isStepping: boolean): Promise<void> {
		await this.makers.exceptions.arm(isStepping);
	}

	/** Without a recording, a trace or a watchpoint has the thread run by steps. Gives whether one does. */
	async runByStepsIfNeeded(): Promise<boolean> {
		const {observers, stepper} = this.makers;
		if (observers.needsSteps && !stepper.isHeadingForStop) {
			await Promise.all([this.setStepping(true), stepper.runObserved(observers)]);
		}

		return observers.needsSteps;
	}

	isAtUsersBreakpoint(pause: Pause): boolean {
		return this.makers.binder.ownsAny(pause.hits);
	}

	/** Node is about to compile a script. A recording can still change its text. */
	async #atCompiler(pause: Pause, stage: 'compiling' | 'module'): Promise<Verdict> {
		const {loadPauses, observers, binder, stepper} = this.makers;
		const {main, scripts} = this.thread;
		if (stage === 'compiling' && stepper.awaitsEntry && main) {
			scripts.largeFiles.readAhead(main);
		}

		const swap = await loadPauses.swapAt(pause);
		if (swap !== undefined) {
			await observers.addProbes(pause, swap);
		}

		if (stage === 'compiling') {
			// The step ends where the script has been compiled, and has not run.
			return stepOut;
		}

		await binder.bind();
		return this.askMotion(pause, 'diverted');
	}

	/** A script has been compiled, and is about to run. */
	async #atLoadedScript(pause: Pause): Promise<Verdict> {
		const {loadPauses, binder, stepper} = this.makers;
		const binding = binder.bind();
		await Promise.all([binding, stepper.hasMotion ? pause.readSources() : undefined]);
		if (!stepper.hasMotion) {
			await loadPauses.dropPausesOfCompiled();
		}

		return this.askMotion(pause, 'loaded');
	}

	/** The pause is at a breakpoint, a trap, a `debugger` statement, or the end of one of V8's steps. */
	async #atBreak(pause: Pause): Promise<Verdict> {
		const {exceptions, observers, binder, stepper} = this.makers;
		const failedTest = await exceptions.failedTests.stopAt(pause);
		if (failedTest) {
			return failedTest;
		}

		const reason = await observers.reasonAt(pause)
			?? await binder.reasonAt(pause)
			?? await this.#requestedStop(pause);
		if (reason) {
			// A breakpoint on the first statement makes one stop, and that is called the entry. But a run to a line,
			// whose reason is `step`, keeps its own.
			const isEntry = stepper.awaitsEntry && pause.scriptOf(pause.top).file === this.thread.main;
			return this.#stopFor(pause, {reason: isEntry && reason.kind !== 'step' ? {kind: 'entry'} : reason});
		}

		if (this.#isOtherClients(pause)) {
			return this.#stopFor(pause, {reason: {kind: pause.event.reason === 'step' ? 'step' : 'pause'}});
		}

		// The stepper knows which of the breakpoints that were hit are its own traps, and takes those as `landed`.
		return this.askMotion(pause, pause.hits.length > 0 ? 'diverted' : 'landed');
	}

	/** In a thread that is shared with Chrome, a pause that tdbg has no cause for is Chrome's. */
	#isOtherClients(pause: Pause): boolean {
		const {observers, stepper} = this.makers;
		if (!this.thread.status.isShared || stepper.isHeadingForStop || observers.needsSteps) {
			return false;
		}

		return pause.hits.length === 0 && pause.scriptOf(pause.top).file !== helperUrl;
	}

	async #requestedStop(pause: Pause): Promise<StopReason | undefined> {
		const {observers, requestAt} = this.makers;
		const request = await requestAt(pause);
		if (request?.trace) {
			observers.tracing.followProgram(request.trace);
			await Promise.all([observers.sync(), this.runByStepsIfNeeded()]);
			return undefined;
		}

		const isWanted = request && !this.thread.preferences.ignoresStatements;
		return isWanted ? {kind: 'debugger statement', ...request} : undefined;
	}

	/** There is no stop if the stack has nothing but Node's own code. */
	#stopFor(pause: Pause, {reason, activations = activationsOf(pause, this.thread.scripts)}: Arrival): Verdict {
		return activations.length > 0 ? {reason, activations} : resume;
	}
}
