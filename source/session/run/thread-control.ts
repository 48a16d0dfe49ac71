import {UserError} from '../../support/errors.js';
import type {ThreadSummary} from '../model.js';
import type {SessionState} from '../state.js';
import type {StopView} from '../stops/stop-view.js';
import type {StopViews} from '../stops/stop-views.js';
import type {Launcher} from './launcher.js';

/** The program's threads, by the numbers that users know. Each member throws if the program is not alive. */
export class ThreadControl {
	constructor(
		private readonly launcher: Launcher,
		private readonly state: SessionState,
		private readonly views: StopViews,
	) {}

	/** The thread that commands go to. It has no `id` until it runs some of the user's code. */
	get current(): {id: number | undefined; pid: number} | undefined {
		const {current} = this.launcher.run;
		return current && {id: current.id, pid: current.identity.pid};
	}

	list(): ThreadSummary[] {
		return this.launcher.run.summaries();
	}

	/** The stop of any thread, current or not. Nothing if it is running. */
	viewOf(id: number): StopView | undefined {
		return this.views.of(this.launcher.run.threads.numbered(id));
	}

	/** Makes a thread the current one, and tells of its state even if it was so already. */
	async switchTo(id: number): Promise<void> {
		const {run} = this.launcher;
		await run.switchTo(run.threads.numbered(id));
	}

	/** If the user is at a stop, they stay there. Otherwise this thread's stop is the next to be shown. */
	async pause(id: number): Promise<void> {
		const {run} = this.launcher;
		const thread = run.threads.numbered(id);
		return this.state.now.kind === 'stopped' ? run.pauseAside(thread) : run.pause(thread);
	}

	async resume(id: number): Promise<void> {
		const {run} = this.launcher;
		await run.resume(run.threads.numbered(id));
	}

	async resumeAll(): Promise<void> {
		const {run} = this.launcher;
		await Promise.all(run.threads.all.filter(({stop}) => stop).map(async thread => run.resume(thread)));
	}

	/** Asks each process to end, by SIGTERM. It may clean up first, or go on. */
	async terminate(): Promise<void> {
		const {run} = this.launcher;
		const threads = run.threads.all;
		// A process's main thread comes before its workers.
		const pids = new Set(threads.map(({identity}) => identity.pid));
		const mains = [...pids].map(pid => threads.find(({identity}) => identity.pid === pid)!);
		await Promise.all(mains.map(async thread => thread.signal('SIGTERM')));
		// A process cannot exit while one of its workers is stopped.
		await Promise.all(threads.filter(({stop}) => stop).map(async thread => run.resume(thread)));
	}

	/** Opens the current process's own inspector to other clients, and gives its URL. */
	async share(): Promise<string> {
		const {run, target} = this.launcher;
		const threads = run.threads.all.filter(({identity}) => identity.pid === run.current?.identity.pid);
		if (threads.length === 0) {
			throw new UserError('No Node process is running.');
		}

		const url = await threads[0]!.access.helper.call('openInspector');
		for (const {status} of threads) {
			status.isShared = true;
		}

		// Node's own lines about the inspector come before the answer.
		await target?.drain();
		return url;
	}
}
