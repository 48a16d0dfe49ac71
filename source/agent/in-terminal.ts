// An editor runs this in a terminal of its own. It starts the program there for the debug adapter, and reports its end.
import {spawn, type ChildProcess} from 'node:child_process';
import net from 'node:net';
import process from 'node:process';
import {onSignal, statusAfter} from '../platform/signals.js';
import {LineSplitter} from './framing.js';

/** The adapter's one message. `environment` has changes to the terminal's own, and each name in `unset` is removed. */
export type TerminalOrder = {
	command: string;
	arguments: string[];
	folder: string;
	environment: NodeJS.ProcessEnv;
	unset: string[];
};

export type TerminalReport =
	| {type: 'started'; pid: number}
	| {type: 'failed'; message: string}
	| {type: 'ended'; code?: number; signal?: NodeJS.Signals};

const socket = net.connect(process.argv[2]!);
const splitter = new LineSplitter();
let running: ChildProcess | undefined;

function report(message: TerminalReport): void {
	socket.write(`${JSON.stringify(message)}\n`);
}

function finish(message: TerminalReport, status: number): void {
	running = undefined;
	process.exitCode = status;
	report(message);
	socket.end();
}

function start(order: TerminalOrder): void {
	const variables = Object.entries({...process.env, ...order.environment});
	const env = Object.fromEntries(variables.filter(([name]) => !order.unset.includes(name)));
	const child = spawn(order.command, order.arguments, {cwd: order.folder, env, stdio: 'inherit'});
	running = child;
	child.on('spawn', () => {
		report({type: 'started', pid: child.pid!});
	});
	child.on('error', ({message}) => {
		finish({type: 'failed', message}, 1);
	});
	child.on('exit', (code, signal) => {
		finish({type: 'ended', code: code ?? undefined, signal: signal ?? undefined}, code ?? statusAfter(signal!));
	});
}

// The terminal sends these to the program too, which decides what they mean.
for (const name of ['SIGINT', 'SIGQUIT'] as const) {
	onSignal(name, () => undefined);
}

socket.on('data', (chunk: Uint8Array) => {
	for (const line of splitter.push(chunk)) {
		start(JSON.parse(line) as TerminalOrder);
	}
});
socket.on('error', ({message}) => {
	if (socket.bytesRead === 0) {
		process.stderr.write(`tdbg: Cannot reach the debug adapter: ${message}\n`);
		process.exitCode = 1;
	}
});
// The program must not outlive an adapter that was killed.
socket.on('close', () => {
	running?.kill();
});
