import {ignoreDisconnect, type InspectorClient} from '../../inspector/client.js';
import {watchWorkers} from '../../inspector/workers.js';
import {shortPath} from '../../sources/paths.js';
import {defer} from '../../support/async.js';
import {Emitter} from '../../support/emitter.js';
import {messageOf, UserError} from '../../support/errors.js';
import {loggedAs} from '../../support/log.js';
import type {Connection} from '../../target/target.js';
import {leaveAtHeapLimit} from '../engine/heap-limit.js';
import {openThread} from '../engine/open-thread.js';
import type {Identity, ThreadHost} from '../engine/thread-host.js';
import type {Thread} from '../engine/thread.js';
import {scriptIn, Watchers} from './watchers.js';

export type ThreadEvent =
	| {type: 'added'; thread: Thread}
	/** A thread has got its number, or has ended. */
	| {type: 'list'}
	/** A process is ready to be debugged, and is about to be let run. */
	| {type: 'released'; isAboutToStop: boolean}
	/** The thread has compiled its first script of the user's. */
	| {type: 'own code'; thread: Thread}
	/** The thread has stopped at the very end of its process. */
	| {type: 'last moment'; thread: Thread};

export type Beginning = {
	/** The script that tdbg was asked to run. */
	main?: string;
	stopsAtEntry: boolean;
	/** No process runs any of the program before this is settled. */
	mayRun: Promise<void>;
};

/** The threads of one run: each process's main thread, and its workers. */
export class Threads {
	readonly events = new Emitter<ThreadEvent>();
	readonly firstPrepared = defer();
	readonly #all = new Set<Thread>();
	readonly #watchers: Watchers;
	#lastId = 0;
	#everConnected = false;
	#hasRootRunOwnCode = false;
	/** Whether a tool was given `--inspect-brk` as an argument of its own, as Vitest is, and will wait by itself. */
	#expectsWaits = false;

	constructor(private readonly host: ThreadHost, private readonly beginning: Beginning) {
		this.#watchers = new Watchers(host.program, host.notify);
	}

	/** With those of wrappers and loaders, which run none of the user's code. */
	get all(): Thread[] {
		return [...this.#all];
	}

	/** Those that the user knows of, by number. */
	get listed(): Thread[] {
		return this.all.filter(({id}) => id !== undefined).toSorted((a, b) => a.id! - b.id!);
	}

	get everConnected(): boolean {
		return this.#everConnected;
	}

	/** False if the process that tdbg started only runs the program, as npm does. */
	get hasRootRunOwnCode(): boolean {
		return this.#hasRootRunOwnCode;
	}

	numbered(id: number): Thread {
		const thread = this.all.find(candidate => candidate.id === id);
		if (!thread) {
			throw new UserError(`No thread ${id}. "thread list" shows them.`);
		}

		return thread;
	}

	/** Does something in every thread, and lets a thread end meanwhile. */
	async each(task: (thread: Thread) => Promise<unknown>): Promise<void> {
		await Promise.all(this.all.map(async thread => task(thread).catch(ignoreDisconnect)));
	}

	/** Nothing if the whole program has ended with it, which tells itself. */
	whyEndedWhileStopped(thread: Thread): string | undefined {
		const mayGoOn = this.#all.size > 0 || this.host.program.waitsToStart;
		return mayGoOn ? this.#watchers.explainEnd(thread) : undefined;
	}

	/** Takes a process that has connected. */
	adopt({client, hello, release, isRoot, main: remoteMain, bootScripts}: Connection): void {
		const {sources, program} = this.host;
		const {pid, argv, flags, hasRelay} = hello;
		const main = this.beginning.main ?? (remoteMain && sources.fileOf(remoteMain));
		const identity = {
			pid,
			isRoot,
			file: sources.fileOf(argv[1] ?? ''),
			title: shortPath(sources.fileOf(scriptIn(argv))) || 'node',
			main: this.#everConnected ? undefined : main,
			isUnstarted: argv.length === 0,
			hasImports: /--(?:import|(?:experimental-)?loader)\b/v.test(flags),
			relay: hasRelay && client,
		};
		this.#everConnected = true;
		this.#watchers.noteProcess(hello);
		this.#expectsWaits ||= !program.runsOnAlone && argv.some(word => /^--inspect-?brk\b/iv.test(word));
		this.#add(client, identity, async thread => {
			this.firstPrepared.resolve();
			await this.beginning.mayRun;
			this.events.emit({type: 'released', isAboutToStop: thread.stepper.awaitsEntry});
			// The process waits for its relay, or is paused at its start, or waits as under `--inspect-brk`.
			return release
				? client.send('Relay.release', release)
				: client.send(bootScripts ? 'Debugger.resume' : 'Runtime.runIfWaitingForDebugger');
		});
		for (const script of bootScripts ?? []) {
			client.replayEvent('Debugger.scriptParsed', script);
		}
	}

	#adoptWorker(client: InspectorClient, url: string, {pid, relay}: Identity): void {
		const file = this.host.sources.fileOf(url);
		const identity = {
			pid, relay, file, title: `worker ${shortPath(file)}`.trim(),
		};
		this.#add(client, identity, async () => client.send('Runtime.runIfWaitingForDebugger'));
	}

	/** `release` lets the thread run. It is called once the thread is prepared, or has failed to be. */
	#add(client: InspectorClient, identity: Identity, release: (thread: Thread) => Promise<void>): void {
		const {notify} = this.host;
		const {thread, prepare} = openThread(client, identity, this.host);
		this.#all.add(thread);
		this.#follow(thread);
		this.events.emit({type: 'added', thread});
		const watching = watchWorkers(client, (worker, {url}) => {
			this.#adoptWorker(worker, url, identity);
		}).catch(loggedAs('watching for workers'));
		Promise.all([prepare(this.beginning.stopsAtEntry), watching])
			.then(async () => thread.access.scripts.loadMaps())
			.catch(ignoreDisconnect)
			.catch((error: unknown) => {
				notify(`Cannot debug ${identity.title}: ${messageOf(error)}`);
			})
			.then(async () => Promise.all([this.#endOwnWaits(client), release(thread)]))
			.catch(loggedAs('letting a new thread run'));
	}

	/** Keeps the list up to date with what happens to a thread. */
	#follow(thread: Thread): void {
		const {identity, access: {client, scripts}} = thread;
		this.#watchers.noteThread(thread);
		leaveAtHeapLimit(client, () => {
			this.host.notify(`${identity.title} has reached its heap limit. `
				+ 'tdbg has let go of it, so that the limit takes effect.');
		});
		if (identity.main) {
			this.#giveNumber(thread);
		}

		thread.changed.subscribe(() => {
			if (thread.stop?.end) {
				this.events.emit({type: 'last moment', thread});
			} else if (thread.stop) {
				this.#giveNumber(thread);
				this.#watchers.noteStop(thread);
			}
		});
		const unsubscribe = scripts.added.subscribe(script => {
			if (scripts.isOwn(script)) {
				unsubscribe();
				this.#hasRootRunOwnCode ||= identity.isRoot === true;
				identity.title = identity.isUnstarted ? shortPath(script.file) : identity.title;
				this.#giveNumber(thread);
				this.events.emit({type: 'own code', thread});
			}
		});
		void client.closed.then(() => {
			this.#all.delete(thread);
			this.events.emit({type: 'list'});
		});
	}

	#giveNumber({status}: Thread): void {
		if (status.id === undefined) {
			status.id = ++this.#lastId;
			this.events.emit({type: 'list'});
		}
	}

	/** `inspector.waitForDebugger()` waits for a client of Node's own port, but the debugger is here already. */
	async #endOwnWaits(client: InspectorClient): Promise<void> {
		if (this.#expectsWaits) {
			client.on('NodeRuntime.waitingForDebugger', () => {
				client.send('Runtime.runIfWaitingForDebugger').catch(ignoreDisconnect);
			});
			await client.send('NodeRuntime.enable');
		}
	}
}
