import {setTimeout as sleep} from 'node:timers/promises';
import {ignoreDisconnect} from '../../inspector/client.js';
import {defer} from '../../support/async.js';
import {UserError} from '../../support/errors.js';
import {
	statusOf, type Exit, type Target, type TargetEvent,
} from '../../target/target.js';
import {placeText} from '../intent/breakpoints.js';
import type {Activation} from '../engine/frames.js';
import {Logbook} from '../engine/logbook.js';
import {
	isPassing, isPostMortem, type Activity, type RunState, type SessionEvent, type Stop, type ThreadSummary,
} from '../model.js';
import type {Step} from '../engine/stepping/stepper.js';
import type {ThreadHost} from '../engine/thread-host.js';
import type {Thread} from '../engine/thread.js';
import {Threads, type Beginning} from './threads.js';

export type RunHost = Pick<ThreadHost, 'program' | 'sources' | 'breakpoints' | 'policy' | 'preferences' | 'displays' | 'profiler'> & {
	state: () => RunState;
	setState: (state: RunState) => void;
	emit: (event: SessionEvent) => void;
};

type Report = Exclude<TargetEvent, {type: 'connection'}>;

/** How long a step may take before the user is told why, and other threads' stops are shown. */
const longStep = 1500;
/** How long a pause waits for the user's code before it calls the program idle. */
const idleAfter = 250;

const noNodeAfter = 4000;

function nearestOwn(activations: Activation[]): number {
	return Math.max(0, activations.findIndex(({frame}) => !frame.library && !frame.async));
}

/**
One run of the program. Threads stop and run apart from each other, and the user sees one at a time:
a stop that comes while another is shown waits its turn.
*/
export class Run {
	readonly threads: Threads;
	readonly exited = defer<Exit>();
	#current: Thread | undefined;
	#stepping: Thread | undefined;
	/** Stopped threads that the user has not been shown. */
	readonly #waiting = new Set<Thread>();
	/** Threads that tdbg has left, and has said so. */
	readonly #letGo = new WeakSet<Thread>();
	#timer: NodeJS.Timeout | undefined;
	#showing = false;
	#isReleased = false;
	#over = false;
	/** Node is started before a front end listens, and may fail by then. What it does waits here until the run begins. */
	#early: Report[] | undefined = [];

	constructor(readonly target: Target, beginning: Beginning, private readonly host: RunHost) {
		this.threads = new Threads({
			...host,
			logbook: new Logbook(target.drain, lines => {
				host.emit({type: 'log', lines});
			}),
			notify: text => {
				this.#notify(text);
			},
			changed: thread => {
				this.#threadChanged(thread);
			},
			listChanged: () => {
				this.#listChanged();
			},
			reachedOwnCode: thread => {
				if (this.#isStarting && !thread.stepper.awaitsEntry && !host.program.runsOnAlone) {
					this.#running('free');
				}
			},
			released: isAboutToStop => {
				this.#isReleased = true;
				if (this.#isStarting && host.program.isRepl) {
					this.#running('unbidden');
				} else if (this.#isStarting && !isAboutToStop && host.program.runsOnAlone) {
					this.#notify(`Attached to ${host.program.title}. It is running: set a breakpoint, or "pause".`);
					this.#running('unbidden');
					this.#showNext(true);
				}
			},
			signalled: (thread, name) => {
				this.#signalled(thread, name);
			},
			crashed(error) {
				host.emit({type: 'crash', error});
			},
			cannotStart: cause => {
				this.end();
				host.emit({type: 'threads', threads: []});
				host.setState({kind: 'failed', cause});
			},
		}, beginning);
		target.listen(event => {
			if (event.type === 'connection') {
				this.threads.adopt(event.connection);
				return;
			}

			if (event.type === 'exit') {
				this.exited.resolve(event.exit);
			}

			if (this.#early) {
				this.#early.push(event);
			} else {
				this.#hear(event);
			}
		});
		void beginning.gate.then(() => {
			const events = this.#early ?? [];
			this.#early = undefined;
			for (const event of events) {
				this.#hear(event);
			}
		});
		setTimeout(() => {
			if (!this.threads.everConnected) {
				this.#notify(`${host.program.title} has not started Node yet. tdbg attaches to each Node that inherits its NODE_OPTIONS.`);
			}
		}, noNodeAfter).unref();
	}

	/** The thread that commands go to. */
	get current(): Thread | undefined {
		return this.#current ?? this.threads.listed[0] ?? this.threads.all.at(-1);
	}

	get activation(): Activation | undefined {
		const state = this.host.state();
		return state.kind === 'stopped' ? this.#current?.halt?.activations[state.stop.selected] : undefined;
	}

	get #isStarting(): boolean {
		const state = this.host.state();
		return state.kind === 'running' && state.activity === 'starting';
	}

	summaries(): ThreadSummary[] {
		return this.threads.listed.map(thread => ({
			id: thread.id!, pid: thread.identity.pid, title: thread.identity.title, current: thread === this.current, frame: thread.halt?.activations[nearestOwn(thread.halt.activations)]?.frame,
		}));
	}

	/** Without a step, it takes up the one that was under way. */
	async step(step?: Step): Promise<void> {
		if (isPostMortem(this.host.state())) {
			throw new UserError('A crashed program cannot step. Use "continue" or "restart".');
		}

		const thread = this.#current!;
		const go = step ? thread.planStep(step, this.activation!) : async (): Promise<void> => thread.carryOn();
		this.#running('stepping');
		this.#stepping = thread;
		this.#after(longStep, () => {
			this.#stepping = undefined;
			this.#running('free');
			this.#notify(thread.stepper.areTrapsPartial
				? 'Still stepping. The program has too many functions to watch them all, so this step may run on like "continue".'
				: 'Still stepping: it will stop when your code next runs.');
			this.#showNext();
		});
		await go().catch(ignoreDisconnect);
	}

	/** Resumes a thread: the current one by default. */
	async resume(thread = this.current): Promise<void> {
		this.#waiting.delete(thread!);
		if (thread === this.current) {
			this.#running('free');
		}

		const resuming = thread?.resume().catch(ignoreDisconnect);
		this.#listChanged();
		await resuming;
	}

	/** For the REPL, where the end of an input also ends a step that has run off it. */
	setActivity(activity: Activity): void {
		if (this.#stepping ?? this.current?.stepper.isMoving) {
			this.#stepping = undefined;
			this.current?.resume().catch(ignoreDisconnect);
		}

		this.#running(activity);
	}

	async interrupt(thread = this.current): Promise<void> {
		if (!thread) {
			throw new UserError('No Node process has started yet.');
		}

		this.#stepping = undefined;
		this.#running('pausing');
		await thread.interrupt(() => {
			this.#after(idleAfter, () => {
				if (this.host.state().kind === 'running' && !this.#showing) {
					this.#notify('The program is idle. It will stop when your code next runs.');
					this.#running('idle');
				}
			});
		}).catch(ignoreDisconnect);
	}

	/** Stops a thread while the user stays with another. */
	async stopAside(thread: Thread): Promise<void> {
		const isIdle = defer();
		await thread.interrupt(isIdle.resolve);
		await Promise.race([thread.halted.until(() => thread.halt !== undefined), isIdle.promise.then(async () => sleep(idleAfter))]);
		if (!thread.halt) {
			this.#notify(`Thread ${thread.id} is idle. It will stop when your code next runs there.`);
		}
	}

	/** The thread that was current stays as it is. */
	async switchTo(thread: Thread): Promise<void> {
		if (this.#current?.halt && this.#current !== thread) {
			this.#waiting.add(this.#current);
		}

		if (thread.halt) {
			await this.#show(thread);
		} else {
			this.#current = thread;
			this.#running('unbidden');
			this.#announceThreads();
		}
	}

	/** Opens the current process's own inspector to other clients, and gives its URL. */
	async share(): Promise<string> {
		const url = await this.threads.share(this.current?.identity.pid);
		await this.target.drain();
		return url;
	}

	/** Ends what tdbg launched, or leaves what it attached to. No event follows. */
	end(): void {
		this.#over = true;
		clearTimeout(this.#timer);
		this.target.end();
	}

	#hear(event: Report): void {
		if (event.type === 'exit') {
			this.#exit(event.exit);
		} else if (!this.#over) {
			this.host.emit(event);
		}
	}

	#exit(exit: Exit): void {
		if (!this.#over) {
			this.#over = true;
			clearTimeout(this.#timer);
			this.host.emit({type: 'threads', threads: []});
			this.host.setState(this.threads.everConnected
				? {kind: 'ended', exit}
				: {kind: 'failed', cause: `${this.host.program.title} ended with status ${statusOf(exit) ?? 'unknown'} without starting a Node that tdbg could debug.`});
		}
	}

	#notify(text: string): void {
		if (!this.#over) {
			this.host.emit({type: 'notice', text});
		}
	}

	#after(milliseconds: number, task: () => void): void {
		clearTimeout(this.#timer);
		this.#timer = setTimeout(task, milliseconds).unref();
	}

	#running(activity: Activity): void {
		if (!this.#over) {
			clearTimeout(this.#timer);
			this.host.setState({kind: 'running', activity});
		}
	}

	#announceThreads(): void {
		if (!this.#over) {
			this.host.emit({type: 'threads', threads: this.summaries()});
		}
	}

	#threadChanged(thread: Thread): void {
		if (thread.halt) {
			this.threads.enlist(thread);
			this.#watchSignals(thread);
			const isBusy = this.#showing || this.host.state().kind === 'stopped' || (this.#stepping !== undefined && this.#stepping !== thread);
			if (!this.#isReleased) {
				// A program that was already running has met a breakpoint before the user's commands began.
				this.#waiting.add(thread);
			} else if (isBusy) {
				this.#waiting.add(thread);
				this.#notify(`Thread ${thread.id} has also stopped, at ${placeText(thread.halt.activations[nearestOwn(thread.halt.activations)]!.frame.location)}. It is next after "continue".`);
				this.#announceThreads();
			} else {
				void this.#show(thread);
			}
		} else {
			this.#waiting.delete(thread);
			this.#lose(thread);
		}
	}

	/** The script that tdbg itself runs has no watcher above it, and its steps are spared the cost. */
	#watchSignals({client, identity}: Thread): void {
		if (identity.relay === client && !identity.main) {
			client.send('Relay.watchSignals').catch(ignoreDisconnect);
		}
	}

	/** A watcher waits for the old process to end before it starts the new one, so the old one must not stay stopped. */
	#signalled(thread: Thread, name: NodeJS.Signals): void {
		if (!thread.halt) {
			return;
		}

		// Servers take SIGHUP to mean "reload", and live on.
		const sign = name === 'SIGHUP' ? undefined : this.threads.restartSign(thread);
		if (sign) {
			this.#notify(`${sign}, and thread ${thread.id} was sent ${name} while it was stopped. `
				+ 'tdbg has let it go, so that it can end.');
			this.#letGo.add(thread);
			thread.client.close();
		} else {
			this.#notify(`Thread ${thread.id} was sent ${name}. Its handler will run after "continue".`);
		}
	}

	#explainEnd(thread: Thread): void {
		const sign = this.threads.restartSign(thread);
		this.#notify(sign
			? `${sign}, and thread ${thread.id} was ended while it was stopped.`
			: `Thread ${thread.id} ended while it was stopped. `
				+ 'A test runner may kill a test that takes too long: raise its timeout.');
	}

	#listChanged(): void {
		const {all} = this.threads;
		for (const thread of [...this.#waiting, this.#current, this.#stepping]) {
			if (thread && !all.includes(thread)) {
				this.#waiting.delete(thread);
				const wasShown = thread === this.#current && this.host.state().kind === 'stopped';
				if (wasShown && !this.#letGo.has(thread) && (all.length > 0 || this.host.program.waitsToStart)) {
					this.#explainEnd(thread);
				}

				if (thread === this.#stepping && this.threads.listed.length > 0) {
					this.#notify(`Thread ${thread.id} ended during the step. The others run on.`);
				}

				this.#lose(thread);
				this.#current = this.#current === thread ? undefined : this.#current;
			}
		}

		this.#showNext();
		this.#announceThreads();
	}

	/** The thread is no longer stopped or stepping, though the user did not ask for that. */
	#lose(thread: Thread): void {
		const state = this.host.state();
		if (thread === this.current && (state.kind === 'stopped' || (state.kind === 'running' && state.activity === 'stepping'))) {
			this.#stepping = undefined;
			this.#running('free');
			this.#showNext();
		}
	}

	#showNext(evenUnbidden = false): void {
		const [next] = this.#waiting;
		const state = this.host.state();
		if (next && !this.#showing && !this.#stepping && state.kind === 'running' && (state.activity === 'free' || evenUnbidden)) {
			void this.#show(next);
		}
	}

	async #show(thread: Thread): Promise<void> {
		const {halt} = thread;
		clearTimeout(this.#timer);
		this.#waiting.delete(thread);
		this.#stepping = undefined;
		this.#showing = true;
		// What the program wrote before the stop is shown before it.
		await Promise.all([this.target.drain(), (halt && isPassing(halt.reason)) === true || this.host.breakpoints.clearGoal()]);
		this.#showing = false;
		if (this.#over || !halt || thread.halt !== halt || !this.threads.all.includes(thread)) {
			this.#showNext();
			return;
		}

		const isAskedFor = ['breakpoint', 'debugger statement', 'step', 'finish', 'past'].includes(halt.reason.kind);
		const stop: Stop = {
			thread: thread.id!, pid: thread.identity.pid, reason: halt.reason, frames: halt.activations.map(({frame}) => frame), selected: isAskedFor ? 0 : nearestOwn(halt.activations),
		};
		this.#current = thread;
		this.host.setState({kind: 'stopped', stop});
		this.#announceThreads();
	}
}
