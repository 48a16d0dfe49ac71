// Starts a program in one of the editor's terminals.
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

export type TerminalWish = {
	kind: 'integrated' | 'external';
	title: string;
	/** The variables that the configuration sets or takes away. */
	configured: string[];
	runInTerminal: RunInTerminal;
};

/** A terminal's shell may be slow to start. */
export const terminalPatience = 60_000;

/** The program keeps the terminal's own variables, such as TERM, except where tdbg or the configuration changes one. */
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
async function reachTerminal(folder: string, {kind, title, runInTerminal}: TerminalWish): Promise<net.Socket> {
	const address = socketIn(folder, 'terminal');
	const starter = createRequire(import.meta.url).resolve('#agent/in-terminal.cjs');
	const server = net.createServer();
	// The editor may disconnect meanwhile, before there is a run to clean up after.
	const forget = endWithProcess(() => {
		fs.rmSync(folder, {recursive: true, force: true});
	});
	try {
		await once(server.listen(address), 'listening');
		const connecting = once(server, 'connection') as Promise<[net.Socket]>;
		await runInTerminal({
			kind, title, cwd: process.cwd(), args: [process.execPath, starter, address],
		});
		const [socket] = await within(terminalPatience, connecting) ?? [];
		if (!socket) {
			throw new Error('the editor\'s terminal did not start it');
		}

		return socket;
	} finally {
		forget();
		server.close();
	}
}

export async function spawnInTerminal(options: ChildOptions, wish: TerminalWish): Promise<Child> {
	const socket = await reachTerminal(options.folder, wish);
	const [started, ended] = [defer<number>(), defer<Exit>()];
	const onLoss = (): void => {
		started.reject(new Error('the editor\'s terminal was closed'));
		ended.resolve({kind: 'signal', signal: 'SIGHUP'});
	};

	createInterface({input: socket}).on('error', onLoss).on('close', onLoss).on('line', line => {
		const report = JSON.parse(line) as TerminalReport;
		if (report.type === 'started') {
			started.resolve(report.pid);
		} else if (report.type === 'failed') {
			started.reject(new Error(report.message));
		} else {
			ended.resolve(report.signal ? {kind: 'signal', signal: report.signal} : {kind: 'code', code: report.code ?? 0});
		}
	});
	socket.on('error', onLoss);
	socket.write(`${JSON.stringify(orderFor(options, wish.configured))}\n`);
	return {
		pid: await started.promise,
		exit: ended.promise,
		blocking: [],
		// Its output goes to the terminal, and not through tdbg.
		drain: async () => undefined,
		close() {
			socket.end();
		},
	};
}
