// Starts a program under the debugger, and ends it again.
import type {Socket} from 'node:net';
import {InspectorClient} from '../inspector/client.js';
import {socketTransport} from '../inspector/transport.js';
import {killTrees} from '../platform/processes.js';
import {signal} from '../platform/signals.js';
import {causeOf, UserError} from '../support/errors.js';
import type {Child, ChildOptions} from './child.js';
import type {Invocation} from './invocation.js';
import {checkPermissions} from './permissions.js';
import {spawnWithPipes, type Capture} from './pipes.js';
import {spawnWithTerminal} from './pty.js';
import {listenForRelays} from './relay-server.js';
import {Backlog, type Size, type Target} from './target.js';
import {reportUndebuggedNode} from './undebugged-nodes.js';

/** How the program's standard streams are connected. */
export type Streams = {
	sharesInput: boolean;
	/** For a program with no terminal of its own: has its output come as events even so. */
	capture?: Capture;
	/** In the full screen, the size of the terminal to give the program. Without it, output goes where tdbg's does. */
	terminalSize?: () => Size;
	/** Starts the program somewhere else, such as in an editor's terminal. */
	spawn?: (options: ChildOptions) => Promise<Child>;
};

async function spawnChild(options: ChildOptions, {terminalSize, capture, spawn}: Streams): Promise<Child> {
	try {
		if (spawn) {
			return await spawn(options);
		}

		if (terminalSize) {
			return spawnWithTerminal(options, terminalSize()) ?? await spawnWithPipes(options, 'merged');
		}

		return await spawnWithPipes(options, capture);
	} catch (error) {
		throw new UserError(`Cannot run ${options.command}: ${causeOf(error)}.`);
	}
}

/** Runs a command with the agent in its environment, so that each Node process in it connects. */
export async function launch(invocation: Invocation, streams: Streams): Promise<Target> {
	const {emit, listen} = new Backlog();
	const living = new Set<number>();
	const everConnected = new Set<number>();
	let child: Child;

	const onRelay = (socket: Socket): void => {
		const client = new InspectorClient(socketTransport(socket));
		client.on('Relay.hello', hello => {
			const {pid} = hello;
			living.add(pid);
			everConnected.add(pid);
			client.on('Relay.failed', () => {
				const failure = `tdbg's relay in process ${pid} has failed.`;
				emit({type: 'notice', text: `${failure} The process runs on, out of reach until "restart".`});
			});
			void client.closed.then(() => living.delete(pid));
			const isRoot = pid === child.pid;
			const connection = {
				client, hello, isRoot, release: {blocking: isRoot ? child.blocking : []},
			};
			emit({type: 'connection', connection});
		});
	};

	const relays = await listenForRelays(invocation, onRelay);
	try {
		checkPermissions(relays.invocation);
		child = await spawnChild({
			...relays.invocation,
			folder: relays.folder,
			sharesInput: streams.sharesInput,
			onOutput(stream, data) {
				emit({type: 'output', stream, data});
			},
		}, streams);
	} catch (error) {
		relays.close();
		throw error;
	}

	const endSearch = reportUndebuggedNode(child.pid, everConnected, text => {
		emit({type: 'notice', text});
	});

	// Once the child and its group are gone their id may be given to a stranger, and must not be signalled.
	let childLives = true;
	let groupLives = true;
	void child.exit.then(async exit => {
		childLives = false;
		endSearch();
		groupLives = signal(-child.pid, 0);
		await child.drain();
		emit({type: 'exit', exit});
	});

	return {
		listen,
		drain: child.drain,
		terminal: child.terminal,
		end() {
			killTrees(childLives ? [child.pid, ...living] : living);
			if (groupLives) {
				signal(-child.pid, 'SIGKILL');
			}

			groupLives = false;
			living.clear();
			child.close();
			relays.close();
		},
	};
}
