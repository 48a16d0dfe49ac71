import {ignoreDisconnect} from '../../inspector/client.js';
import {defer} from '../../support/async.js';
import {loggedAs} from '../../support/log.js';
import {
	statusOf, type Exit, type Program, type Target, type TargetEvent,
} from '../../target/target.js';
import {Logbook} from '../engine/logbook.js';
import type {ThreadHost} from '../engine/thread-host.js';
import type {Thread} from '../engine/thread.js';
import type {SessionState} from '../state.js';
import type {StopViews} from '../stops/stop-views.js';
import {keepEnd, type KeptEnd} from './kept-end.js';
import {Run} from './run.js';
import {Threads, type Beginning} from './threads.js';

export type LaunchHost = Pick<ThreadHost, 'sources' | 'wishes'> & {
	program: Program;
	state: SessionState;
	views: StopViews;
	/** The program has ended by itself, and the user is about to be told. */
	ending: (threads: Threads) => void;
};

type Report = Exclude<TargetEvent, {type: 'connection'}>;

/** After this long with no Node, the user is told why there may be none. */
const noNodeAfter = 4000;

/** One start of the program. It joins the target's processes, output and end to the session. */
export class Launch {
	readonly run: Run;
	readonly exited = defer<Exit>();
	/** Present while the process is kept at its end. The run is over then. */
	keptEnd: KeptEnd | undefined;
	/** Node is started before a front end listens, and may fail by then. What it reports waits here until then. */
	#early: Report[] | undefined = [];
	#hasReachedEnd = false;

	constructor(readonly target: Target, beginning: Beginning, private readonly host: LaunchHost) {
		const {program, state, views, wishes} = host;
		const threads = new Threads(this.#threadHost(), beginning);
		this.run = new Run(threads, {
			program, state, views, drainOutput: target.drain, clearGoal: async () => wishes.breakpoints.clearGoal(),
		});
		threads.events.subscribe(event => {
			// After a crash the thread stops at its end twice.
			if (event.type === 'last moment' && !this.#hasReachedEnd) {
				this.#hasReachedEnd = true;
				this.#keepEnd(event.thread).catch(ignoreDisconnect);
			}
		});
		target.listen(event => {
			this.#hear(event);
		});
		void beginning.mayRun.then(() => {
			const reports = this.#early ?? [];
			this.#early = undefined;
			for (const report of reports) {
				this.#tell(report);
			}
		});
		setTimeout(() => {
			if (!threads.everConnected) {
				this.run.notify(`${program.title} has not started Node yet. `
					+ 'tdbg attaches to each Node that inherits its NODE_OPTIONS.');
			}
		}, noNodeAfter).unref();
	}

	/** Ends what tdbg launched, or leaves what it attached to. No event follows. */
	end(): void {
		this.keptEnd = undefined;
		this.run.close();
		this.target.end();
	}

	#threadHost(): ThreadHost {
		const {program, sources, wishes, state} = this.host;
		return {
			program,
			sources,
			wishes,
			logbook: new Logbook(this.target.drain, lines => {
				state.events.emit({type: 'log', lines});
			}),
			notify: text => {
				this.run.notify(text);
			},
			crashed(error) {
				state.events.emit({type: 'crash', error});
			},
			cannotStart: cause => {
				this.end();
				state.events.emit({type: 'threads', threads: []});
				state.set({kind: 'failed', cause});
			},
		};
	}

	#hear(event: TargetEvent): void {
		if (event.type === 'connection') {
			this.run.threads.adopt(event.connection);
			return;
		}

		if (event.type === 'exit') {
			this.exited.resolve(event.exit);
		}

		if (this.#early) {
			this.#early.push(event);
		} else {
			this.#tell(event);
		}
	}

	async #keepEnd(thread: Thread): Promise<void> {
		// A process cannot exit while one of its workers is stopped, and the user may still be looking at that one.
		const hasStoppedWorker = this.run.threads.all
			.some(other => other !== thread && other.identity.pid === thread.identity.pid && other.stop);
		const kept = hasStoppedWorker ? undefined : await keepEnd(thread, this.host).catch(loggedAs('keeping the end'));
		if (!kept) {
			await thread.resume();
			return;
		}

		await this.target.drain();
		if (!this.run.isOver) {
			this.keptEnd = kept;
			this.#tellOfExit(kept.exit);
		}
	}

	/** Something outside tdbg has killed the process that was kept. */
	#loseEnd({exit}: KeptEnd): void {
		const {state} = this.host;
		this.keptEnd = undefined;
		state.notify('The process that had the recording was killed, so the past is gone.');
		state.set({kind: 'ended', exit, isReturn: true});
	}

	#tell(report: Report): void {
		if (report.type === 'exit' && this.keptEnd) {
			this.#loseEnd(this.keptEnd);
		}

		if (this.run.isOver) {
			return;
		}

		if (report.type === 'exit') {
			this.#tellOfExit(report.exit);
		} else {
			this.host.state.events.emit(report);
		}
	}

	#tellOfExit(exit: Exit): void {
		const {program, state, ending} = this.host;
		const {threads} = this.run;
		this.run.close();
		state.events.emit({type: 'threads', threads: []});
		if (!threads.everConnected) {
			const ended = `${program.title} ended with status ${statusOf(exit) ?? 'unknown'}`;
			state.set({kind: 'failed', cause: `${ended} without starting a Node that tdbg could debug.`});
			return;
		}

		if (exit.kind !== 'detached') {
			ending(threads);
		}

		state.set(this.keptEnd ? {kind: 'ended', exit, hasPast: true} : {kind: 'ended', exit});
	}
}
