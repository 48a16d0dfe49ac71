// Starts a program in one of the editor's terminals. The editor runs tdbg's starter (agent/in-terminal.ts) there. That
// connects to a socket, is told what to run, and reports the program's pid and its end.
import {once} from 'node:events';
import fs from 'node:fs';
import {createRequire} from 'node:module';
import net from 'node:net';
import process from 'node:process';
import {createInterface} from 'node:readline';
import type {DebugProtocol as Dap} from '@vscode/debugprotocol';
import {socketIn} from '../platform/system.js';
import {defer, within} from '../support/async.js';
import {endWithProcess} from '../support/lifetime.js';
import type {
	Child, ChildOptions, TerminalOrder, TerminalReport,
} from '../target/child.js';
import type {Exit} from '../target/target.js';

/** Asks the editor, and rejects with its reason if it refuses. */
export type RunInTerminal = (request: Dap.RunInTerminalRequestArguments) => Promise<void>;

/** The terminal that a configuration asks for. */
export type EditorTerminal = {
	kind: 'integrated' | 'external';
	title: string;
	/** The environment variables that the configuration sets or takes away. */
	configuredVariables: string[];
	runInTerminal: RunInTerminal;
};

/** In milliseconds. A terminal's shell may be slow to start. */
export const terminalTimeout = 60_000;

/** The program keeps the terminal's own variables, such as TERM, unless tdbg or the configuration changes them. */
function orderFor({command, arguments: arguments_, environment}: ChildOptions, configured: string[]): TerminalOrder {
	const names = [...new Set([...Object.keys(process.env), ...Object.keys(environment), ...configured])];
	const changed = names.filter(name => configured.includes(name) || environment[name] !== process.env[name]);
	return {
		command,
		arguments: arguments_,
		folder: process.cwd(),
		environment: Object.fromEntries(changed.map(name => [name, environment[name]])),
		unset: changed.filter(name => environment[name] === undefined),
	};
}

/** Has the editor run tdbg's starter, and gives the connection from it. */
async function connectToStarter(folder: string, {kind, title, runInTerminal}: EditorTerminal): Promise<net.Socket> {
	const address = socketIn(folder, 'terminal');
	const starter = createRequire(import.meta.url).resolve('#agent/in-terminal.cjs');
	const server = net.createServer();
	// The editor may disconnect meanwhile, before there is a run to clean up after.
	const cancelCleanUp = endWithProcess(() => {
		fs.rmSync(folder, {recursive: true, force: true});
	});
	try {
		await once(server.listen(address), 'listening');
		const connecting = once(server, 'connection') as Promise<[net.Socket]>;
		await runInTerminal({
			kind, title, cwd: process.cwd(), args: [process.execPath, starter, address],
		});
		const [socket] = await within(terminalTimeout, connecting) ?? [];
		if (!socket) {
			throw new Error('the editor\'s terminal did not start it');
		}

		return socket;
	} finally {
		cancelCleanUp();
		server.close();
	}
}

function exitOf({signal, code}: Exclude<TerminalReport, {type: 'started' | 'failed'}>): Exit {
	return signal ? {kind: 'signal', signal} : {kind: 'code', code: code ?? 0};
}

export async function spawnInTerminal(options: ChildOptions, terminal: EditorTerminal): Promise<Child> {
	const socket = await connectToStarter(options.folder, terminal);
	const started = defer<number>();
	const ended = defer<Exit>();
	const onLoss = (): void => {
		started.reject(new Error('the editor\'s terminal was closed'));
		ended.resolve({kind: 'signal', signal: 'SIGHUP'});
	};

	const reports = createInterface({input: socket});
	reports.on('error', onLoss);
	reports.on('close', onLoss);
	reports.on('line', line => {
		const report = JSON.parse(line) as TerminalReport;
		if (report.type === 'started') {
			started.resolve(report.pid);
		} else if (report.type === 'failed') {
			started.reject(new Error(report.message));
		} else {
			ended.resolve(exitOf(report));
		}
	});
	socket.on('error', onLoss);
	socket.write(`${JSON.stringify(orderFor(options, terminal.configuredVariables))}\n`);
	return {
		pid: await started.promise,
		exit: ended.promise,
		blocking: [],
		// The program's output goes to the terminal, and not through tdbg.
		drain: async () => undefined,
		close() {
			socket.end();
		},
	};
}
