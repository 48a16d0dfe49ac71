import {setTimeout as sleep} from 'node:timers/promises';
import {ignoreDisconnect} from '../../inspector/client.js';
import {defer} from '../../support/async.js';
import {UserError} from '../../support/errors.js';
import type {Program} from '../../target/target.js';
import type {Thread} from '../engine/thread.js';
import {
	isDoing, isPassing, nearestOwnFrame, placeText, type Activity, type Frame, type ThreadSummary,
} from '../model.js';
import type {SessionState} from '../state.js';
import type {StopViews} from '../stops/stop-views.js';
import type {ThreadEvent, Threads} from './threads.js';

export type RunHost = {
	program: Program;
	state: SessionState;
	views: StopViews;
	/** Delivers the output that the program has written so far. */
	drainOutput: () => Promise<void>;
	/** Removes the breakpoint behind "run to a line". Any stop ends such a run. */
	clearGoal: () => Promise<void>;
};

/** How long a step may take before the user is told why, and other threads' stops are shown. */
const longStep = 1500;
/** How long a pause waits for the user's code before it calls the program idle. */
const idleAfter = 250;

/** At these stops the user wants to see the very place, even in a library. At others, their own nearest frame. */
const exactReasons = new Set(['breakpoint', 'debugger statement', 'step', 'finish', 'past']);

const stillStepping = 'Still stepping: it will stop when your code next runs.';
const mayRunOn = 'Still stepping. The program has too many functions to watch them all, '
	+ 'so this step may run on like "continue".';

/**
Which thread the user is with, in one run of the program. Threads stop and run apart from each other, and the user
sees one at a time: a stop that comes while another is shown waits its turn.
*/
export class Run {
	/** The thread that the user last saw stopped, or switched to. */
	#chosen: Thread | undefined;
	/** The thread whose step the user is waiting for. The stops of others are not shown meanwhile. */
	#stepping: Thread | undefined;
	/** Stopped threads that wait their turn to be shown. */
	readonly #waiting = new Set<Thread>();
	/** For the notice that a step or a pause is taking long. */
	#timer: NodeJS.Timeout | undefined;
	#isAboutToShow = false;
	/** False until the first process has been let run, which is after the user's first commands. */
	#hasBegun = false;
	#isOver = false;

	constructor(readonly threads: Threads, private readonly host: RunHost) {
		threads.events.subscribe(event => {
			this.#hear(event);
		});
	}

	/** The thread that commands go to. */
	get current(): Thread | undefined {
		return this.#chosen ?? this.threads.listed[0] ?? this.threads.all.at(-1);
	}

	get isOver(): boolean {
		return this.#isOver;
	}

	summaries(): ThreadSummary[] {
		return this.threads.listed.map(thread => ({
			id: thread.id!,
			pid: thread.identity.pid,
			title: thread.identity.title,
			current: thread === this.current,
			frame: this.#ownFrameOf(thread),
		}));
	}

	/** The thread is about to step. Other threads' stops wait until it has, unless that takes long. */
	showStepping(thread: Thread): void {
		this.#setRunning('stepping');
		this.#stepping = thread;
		this.#after(longStep, () => {
			this.#stepping = undefined;
			this.#setRunning('free');
			this.notify(thread.stepper.areTrapsPartial ? mayRunOn : stillStepping);
			this.#showNextIfFree();
		});
	}

	async resume(thread = this.current): Promise<void> {
		this.#waiting.delete(thread!);
		if (thread === this.current) {
			this.#setRunning('free');
		}

		const resuming = thread?.resume().catch(ignoreDisconnect);
		this.#followList();
		await resuming;
	}

	/** For the REPL, where the end of an input also ends a step that has run off it. */
	setActivity(activity: Activity): void {
		if (this.#stepping ?? this.current?.stepper.isHeadingForStop) {
			this.#stepping = undefined;
			this.current?.resume().catch(ignoreDisconnect);
		}

		this.#setRunning(activity);
	}

	/** Stops a thread, and shows that stop. */
	async pause(thread = this.current): Promise<void> {
		if (!thread) {
			throw new UserError('No Node process has started yet.');
		}

		const tellIfStillIdle = (): void => {
			if (this.host.state.now.kind === 'running' && !this.#isAboutToShow) {
				this.notify('The program is idle. It will stop when your code next runs.');
				this.#setRunning('idle');
			}
		};

		this.#stepping = undefined;
		this.#setRunning('pausing');
		await thread.interrupt(() => {
			this.#after(idleAfter, tellIfStillIdle);
		}).catch(ignoreDisconnect);
	}

	/** Stops a thread while the user stays with another. */
	async pauseAside(thread: Thread): Promise<void> {
		const idle = defer();
		await thread.interrupt(idle.resolve);
		const stopping = thread.changed.until(() => thread.stop !== undefined);
		await Promise.race([stopping, idle.promise.then(async () => sleep(idleAfter))]);
		if (!thread.stop) {
			this.notify(`Thread ${thread.id} is idle. It will stop when your code next runs there.`);
		}
	}

	/** Shows the thread as it is. The one that was current stays as it is too. */
	async switchTo(thread: Thread): Promise<void> {
		if (this.#chosen?.stop && this.#chosen !== thread) {
			this.#waiting.add(this.#chosen);
		}

		if (thread.stop) {
			await this.#show(thread);
		} else {
			this.#chosen = thread;
			this.#setRunning('unbidden');
			this.#announceThreads();
		}
	}

	/** No event comes from the run after this. */
	close(): void {
		this.#isOver = true;
		clearTimeout(this.#timer);
	}

	notify(text: string): void {
		if (!this.#isOver) {
			this.host.state.notify(text);
		}
	}

	#hear(event: ThreadEvent): void {
		const {program, state} = this.host;
		switch (event.type) {
			case 'added': {
				this.#follow(event.thread);
				break;
			}

			case 'list': {
				this.#followList();
				break;
			}

			case 'released': {
				this.#begin(event.isAboutToStop);
				break;
			}

			case 'own code': {
				// A program that is not to stop at its entry has now started.
				if (isDoing(state.now, 'starting') && !event.thread.stepper.awaitsEntry && !program.runsOnAlone) {
					this.#setRunning('free');
				}

				break;
			}

			default:
		}
	}

	#follow(thread: Thread): void {
		thread.changed.subscribe(() => {
			if (thread.stop?.end) {
				// The user sees no stop there, but the end of the program.
				return;
			}

			if (thread.stop) {
				this.#showOrQueue(thread);
			} else {
				// Another inspector client has resumed it.
				this.#waiting.delete(thread);
				this.#letGo(thread);
			}
		});
	}

	/** A process has been let run. If tdbg did not start it, or it is the REPL, no stop is on its way. */
	#begin(isAboutToStop: boolean): void {
		const {program, state} = this.host;
		this.#hasBegun = true;
		if (!isDoing(state.now, 'starting')) {
			return;
		}

		if (program.isRepl) {
			this.#setRunning('unbidden');
		} else if (program.runsOnAlone && !isAboutToStop) {
			this.notify(`Attached to ${program.title}. It is running: set a breakpoint, or "pause".`);
			this.#setRunning('unbidden');
			this.#showNextIf('unbidden');
		}
	}

	#showOrQueue(thread: Thread): void {
		const isOtherStepping = this.#stepping !== undefined && this.#stepping !== thread;
		const isBusy = this.#isAboutToShow || this.host.state.now.kind === 'stopped' || isOtherStepping;
		if (!this.#hasBegun) {
			// A program that was already running has met a breakpoint before the user's commands began.
			this.#waiting.add(thread);
		} else if (isBusy) {
			const place = placeText(this.#ownFrameOf(thread)!.location);
			this.#waiting.add(thread);
			this.notify(`Thread ${thread.id} has also stopped, at ${place}. It is next after "continue".`);
			this.#announceThreads();
		} else {
			void this.#show(thread);
		}
	}

	async #show(thread: Thread): Promise<void> {
		const {state, views, drainOutput, clearGoal} = this.host;
		const view = views.of(thread);
		clearTimeout(this.#timer);
		this.#waiting.delete(thread);
		this.#stepping = undefined;
		this.#isAboutToShow = true;
		// What the program wrote before the stop is shown before it.
		const draining = drainOutput();
		await Promise.all([draining, view && isPassing(view.reason) ? undefined : clearGoal()]);
		this.#isAboutToShow = false;
		if (this.#isOver || !view || views.of(thread) !== view || !this.threads.all.includes(thread)) {
			this.#showNextIfFree();
			return;
		}

		const selected = exactReasons.has(view.reason.kind) ? 0 : nearestOwnFrame(view.frames);
		this.#chosen = thread;
		state.show(view, {thread: thread.id!, pid: thread.identity.pid, selected});
		this.#announceThreads();
	}

	#showNextIfFree(): void {
		this.#showNextIf('free');
	}

	/** Shows the first stop that waits its turn, if the program is doing that. */
	#showNextIf(activity: Activity): void {
		const [next] = this.#waiting;
		if (next && !this.#isAboutToShow && !this.#stepping && isDoing(this.host.state.now, activity)) {
			void this.#show(next);
		}
	}

	/** Forgets the threads that have ended, and tells the front end of the rest. */
	#followList(): void {
		const {all} = this.threads;
		for (const thread of [...this.#waiting, this.#chosen, this.#stepping]) {
			if (thread && !all.includes(thread)) {
				this.#forget(thread);
			}
		}

		this.#showNextIfFree();
		this.#announceThreads();
	}

	#forget(ended: Thread): void {
		this.#waiting.delete(ended);
		const wasShown = ended === this.#chosen && this.host.state.now.kind === 'stopped';
		const explanation = wasShown && this.threads.whyEndedWhileStopped(ended);
		if (explanation) {
			this.notify(explanation);
		}

		if (ended === this.#stepping && this.threads.listed.length > 0) {
			this.notify(`Thread ${ended.id} ended during the step. The others run on.`);
		}

		this.#letGo(ended);
		if (this.#chosen === ended) {
			this.#chosen = undefined;
		}
	}

	/** The thread is no longer stopped or stepping, though the user did not ask for that. */
	#letGo(thread: Thread): void {
		const {now} = this.host.state;
		if (thread === this.current && (now.kind === 'stopped' || isDoing(now, 'stepping'))) {
			this.#stepping = undefined;
			this.#setRunning('free');
			this.#showNextIfFree();
		}
	}

	#ownFrameOf(thread: Thread): Frame | undefined {
		const frames = this.host.views.of(thread)?.frames;
		return frames?.[nearestOwnFrame(frames)];
	}

	#after(milliseconds: number, task: () => void): void {
		clearTimeout(this.#timer);
		this.#timer = setTimeout(task, milliseconds).unref();
	}

	#setRunning(activity: Activity): void {
		if (!this.#isOver) {
			clearTimeout(this.#timer);
			this.host.state.set({kind: 'running', activity});
		}
	}

	#announceThreads(): void {
		if (!this.#isOver) {
			this.host.state.events.emit({type: 'threads', threads: this.summaries()});
		}
	}
}
