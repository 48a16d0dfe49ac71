import {ignoreDisconnect, type InspectorClient} from '../../inspector/client.js';
import {watchWorkers} from '../../inspector/workers.js';
import {shortPath} from '../../sources/paths.js';
import {defer} from '../../support/async.js';
import {messageOf, UserError} from '../../support/errors.js';
import type {Connection} from '../../target/target.js';
import {leaveAtHeapLimit} from '../engine/heap-limit.js';
import {fileSavedSince, scriptIn, showsWatcher} from './restarts.js';
import type {Identity, ThreadHost} from '../engine/thread-host.js';
import {Thread} from '../engine/thread.js';

export type ThreadsHost = ThreadHost & {
	/** A thread has come into the list, or has ended. */
	listChanged: () => void;
	/** A process is ready to be debugged, and is running. */
	released: (isAboutToStop: boolean) => void;
	reachedOwnCode: (thread: Thread) => void;
	/** A stopped thread was sent a signal, whose handler cannot run until the thread does. */
	signalled: (thread: Thread, name: NodeJS.Signals) => void;
};

export type Beginning = {
	main?: string;
	stopsAtEntry: boolean;
	/** No process runs until this is settled. */
	gate: Promise<void>;
};

/** The threads of one run: each process's main thread, and its workers. */
export class Threads {
	readonly firstPrepared = defer();
	readonly #all = new Set<Thread>();
	#lastId = 0;
	#adopted = 0;
	#hasWatcher = false;
	/** Whether a tool was given `--inspect-brk` as an argument of its own, as Vitest is, and will wait by itself. */
	#expectsWaits = false;
	readonly #beganAt = new WeakMap<Thread, number>();

	constructor(private readonly host: ThreadsHost, private readonly beginning: Beginning) {}

	/** Wrappers and loaders too. */
	get all(): Thread[] {
		return [...this.#all];
	}

	/** Those that the user knows of. */
	get listed(): Thread[] {
		return this.all.filter(({id}) => id !== undefined).toSorted((a, b) => a.id! - b.id!);
	}

	get everConnected(): boolean {
		return this.#adopted > 0;
	}

	/** If there is a sign that a watcher wants to restart the thread's process, the start of a sentence that says so. */
	restartSign(thread: Thread): string | undefined {
		const saved = this.host.program.runsOnAlone ? undefined : fileSavedSince(thread, this.#beganAt.get(thread)!);
		if (saved) {
			return `${saved} was saved`;
		}

		return this.#hasWatcher ? 'The watcher is restarting the program' : undefined;
	}

	numbered(id: number): Thread {
		const thread = this.all.find(candidate => candidate.id === id);
		if (!thread) {
			throw new UserError(`No thread ${id}. "thread list" shows them.`);
		}

		return thread;
	}

	/** Does something in every thread, and lets a thread end meanwhile. */
	async each(task: (thread: Thread) => Promise<void>): Promise<void> {
		await Promise.all(this.all.map(async thread => task(thread).catch(ignoreDisconnect)));
	}

	async share(pid: number | undefined): Promise<string> {
		const threads = this.all.filter(({identity}) => identity.pid === pid);
		if (threads.length === 0) {
			throw new UserError('No Node process is running.');
		}

		const url = await threads[0]!.helper.call('openInspector');
		for (const thread of threads) {
			thread.isShared = true;
		}

		return url;
	}

	enlist(thread: Thread): void {
		if (thread.id === undefined) {
			thread.id = ++this.#lastId;
			this.host.listChanged();
		}
	}

	adopt({client, hello, release, main: remoteMain, bootScripts}: Connection): void {
		const {pid, argv, flags, hasRelay} = hello;
		this.#hasWatcher ||= showsWatcher(hello);
		this.#expectsWaits ||= !this.host.program.runsOnAlone && argv.some(word => /^--inspect-?brk\b/iv.test(word));
		const {gate, main = remoteMain && this.host.sources.fileOf(remoteMain)} = this.beginning;
		const isFirst = this.#adopted++ === 0;
		const file = this.host.sources.fileOf(argv[1] ?? '');
		const hasImports = /--(?:import|(?:experimental-)?loader)\b/v.test(flags);
		this.#add(client, {
			pid,
			file,
			title: shortPath(this.host.sources.fileOf(scriptIn(argv))) || 'node',
			main: isFirst ? main : undefined,
			isUnstarted: argv.length === 0,
			hasImports,
			relay: hasRelay && client,
		}, async thread => {
			this.firstPrepared.resolve();
			await gate;
			this.host.released(thread.stepper.awaitsEntry);
			await (release ? client.send('Relay.release', release) : client.send(bootScripts ? 'Debugger.resume' : 'Runtime.runIfWaitingForDebugger'));
		});
		for (const script of bootScripts ?? []) {
			client.repeat('Debugger.scriptParsed', script);
		}
	}

	/** `inspector.waitForDebugger()` waits for a client of Node's own port, but the debugger is here already. */
	async #endWaits(client: InspectorClient): Promise<void> {
		if (this.#expectsWaits) {
			client.on('NodeRuntime.waitingForDebugger', () => {
				client.send('Runtime.runIfWaitingForDebugger').catch(ignoreDisconnect);
			});
			await client.send('NodeRuntime.enable');
		}
	}

	#add(client: InspectorClient, identity: Identity, release: (thread: Thread) => Promise<void>): void {
		const {host} = this;
		const thread = new Thread(client, identity, host);
		this.#all.add(thread);
		this.#beganAt.set(thread, Date.now());
		client.on('Relay.signalled', ({name}) => {
			host.signalled(thread, name);
		});
		leaveAtHeapLimit(client, () => {
			host.notify(`${identity.title} has reached its heap limit. `
				+ 'tdbg has let go of it, so that the limit takes effect.');
		});
		if (identity.main) {
			this.enlist(thread);
		}

		const unsubscribe = thread.scripts.added.subscribe(script => {
			if (thread.scripts.isOwn(script)) {
				unsubscribe();
				identity.title = identity.isUnstarted ? shortPath(script.file) : identity.title;
				this.enlist(thread);
				host.reachedOwnCode(thread);
			}
		});
		void client.closed.then(() => {
			this.#all.delete(thread);
			host.listChanged();
		});

		const watching = watchWorkers(client, (worker, {url}) => {
			const file = host.sources.fileOf(url);
			this.#add(worker, {
				pid: identity.pid, relay: identity.relay, file, title: `worker ${shortPath(file)}`.trim(),
			}, async () => worker.send('Runtime.runIfWaitingForDebugger'));
		}).catch(() => undefined);
		Promise.all([thread.prepare(this.beginning.stopsAtEntry), watching]).then(async () => thread.scripts.loadMaps()).catch(ignoreDisconnect).catch((error: unknown) => {
			host.notify(`Cannot debug ${identity.title}: ${messageOf(error)}`);
		}).then(async () => Promise.all([this.#endWaits(client), release(thread)])).catch(() => undefined);
	}
}
