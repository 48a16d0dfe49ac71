// Watchers such as nodemon restart a program when a file is saved. They wait for the old process to end, so that one
// must not stay stopped.
import path from 'node:path';
import type {Hello} from '../../agent/protocol.js';
import {ignoreDisconnect} from '../../inspector/client.js';
import {shortPath} from '../../sources/paths.js';
import {modifiedAt} from '../../sources/versions.js';
import type {Program} from '../../target/target.js';
import type {Thread} from '../engine/thread.js';

const watcherScript = /[\/\\](?:nodemon|(?:ts-)?node-dev|tsnd)(?:[\/\\]|\.js$|$)/v;
const wrappingScript = /node-dev[\/\\]lib[\/\\]wrap\.js$/v;

/** Whether the process is a watcher that tdbg knows, or is run by `node --watch`. */
function showsWatcher({argv: [, script = '', verb], flags}: Hello): boolean {
	const isTsx = /[\/\\]tsx(?:[\/\\]|$)/v.test(script) && verb === 'watch';
	return isTsx || watcherScript.test(script) || /(?:^| )--watch(?: |$)/v.test(flags);
}

/** The script that a process runs, by its arguments. ts-node-dev and node-dev run it through a script of their own. */
export function scriptIn([, script = '', wrapped]: string[]): string {
	return wrapped !== undefined && wrappingScript.test(script) ? path.resolve(wrapped) : script;
}

/** A file of the user's that the thread has loaded, and that was saved after `time`. */
function fileSavedSince({access: {scripts}}: Thread, time: number): string | undefined {
	const own = scripts.all().filter(script => scripts.isOwn(script));
	// A rebuild writes every compiled file, so the originals come first.
	const files = [...own.flatMap(script => script.map?.files ?? []), ...own.map(script => script.file)];
	return files.find(file => modifiedAt(file) > time);
}

/** Tells a watcher's restart from other reasons for which a stopped process is signalled, or ends. */
export class Watchers {
	readonly #beganAt = new WeakMap<Thread, number>();
	/** The threads that tdbg has left, so that they can end. The user has been told. */
	readonly #left = new WeakSet<Thread>();
	#hasSeenWatcher = false;

	constructor(private readonly program: Program, private readonly notify: (text: string) => void) {}

	noteProcess(hello: Hello): void {
		this.#hasSeenWatcher ||= showsWatcher(hello);
	}

	noteThread(thread: Thread): void {
		this.#beganAt.set(thread, Date.now());
		thread.access.client.on('Relay.signalled', ({name}) => {
			this.#hearSignal(thread, name);
		});
	}

	/** A stopped thread runs no signal handler, so its relay is asked to report signals until it goes on. */
	noteStop({access: {client}, identity}: Thread): void {
		// The script that tdbg itself runs has no watcher above it, and its steps are spared the cost.
		if (identity.relay === client && !identity.main) {
			client.send('Relay.watchSignals').catch(ignoreDisconnect);
		}
	}

	/** Nothing if the user has been told already. */
	explainEnd(thread: Thread): string | undefined {
		if (this.#left.has(thread)) {
			return undefined;
		}

		const sign = this.#signOfRestart(thread);
		return sign
			? `${sign}, and thread ${thread.id} was ended while it was stopped.`
			: `Thread ${thread.id} ended while it was stopped. `
				+ 'A test runner may kill a test that takes too long: raise its timeout.';
	}

	#hearSignal(thread: Thread, name: NodeJS.Signals): void {
		if (!thread.stop) {
			return;
		}

		// Servers take SIGHUP to mean "reload", and live on.
		const sign = name === 'SIGHUP' ? undefined : this.#signOfRestart(thread);
		if (sign) {
			this.notify(`${sign}, and thread ${thread.id} was sent ${name} while it was stopped. `
				+ 'tdbg has let it go, so that it can end.');
			this.#left.add(thread);
			thread.access.client.close();
		} else {
			this.notify(`Thread ${thread.id} was sent ${name}. Its handler will run after "continue".`);
		}
	}

	/** If a watcher seems to be restarting the thread's process, the start of a sentence that says so. */
	#signOfRestart(thread: Thread): string | undefined {
		const saved = this.program.runsOnAlone ? undefined : fileSavedSince(thread, this.#beganAt.get(thread)!);
		if (saved) {
			return `${shortPath(saved)} was saved`;
		}

		return this.#hasSeenWatcher ? 'The watcher is restarting the program' : undefined;
	}
}
