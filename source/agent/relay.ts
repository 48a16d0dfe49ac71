// A worker thread inside the program. It carries inspector messages between the main thread and the debugger's socket.
import type * as ChildProcess from 'node:child_process';
import fs from 'node:fs';
import {Session} from 'node:inspector';
import net from 'node:net';
import process from 'node:process';
import {parentPort, receiveMessageOnPort, workerData} from 'node:worker_threads';
import {signal} from '../platform/signals.js';
import {ownTerminal} from '../platform/system.js';
import {LineSplitter} from './framing.js';
import {
	advance, leaveExpression, phase, printingFlag, slot, summonedFlag, summonerDescriptor, type Dial, type FromMain, type RelayData,
} from './protocol.js';
import {watchSignals} from './signal-watch.js';

type Request = {id: number; method: string; params?: Record<string, unknown>};

const batchDelay = 10;

const {dial, shared, hello, port} = workerData as RelayData;

/** Starts a tdbg on the terminal, with a socket to it. The relay is gone only when that has ended. */
function startDebugger({summon: [command, ...arguments_], environment, onlyPrints}: Extract<Dial, {summon: unknown}>): net.Socket {
	// eslint-disable-next-line @typescript-eslint/no-require-imports -- most relays never need it, and the program is waiting
	const {spawn} = require('node:child_process') as typeof ChildProcess;
	const terminal = onlyPrints ? undefined : fs.openSync(ownTerminal, 'r+');
	const child = spawn(command!, [...arguments_, summonedFlag, ...(onlyPrints ? [printingFlag] : [])], {
		stdio: [terminal ?? 0, terminal ?? 1, terminal ?? 2, 'pipe'], env: {...environment, NODE_OPTIONS: undefined},
	});
	if (terminal !== undefined) {
		fs.closeSync(terminal);
	}

	for (const event of ['exit', 'error']) {
		child.on(event, () => {
			Atomics.store(shared, slot.capture, 0);
			advance(shared, phase.gone);
			closeSession();
			port.close();
		});
	}

	return child.stdio[summonerDescriptor] as net.Socket;
}

const socket = 'socket' in dial ? net.connect(dial.socket) : startDebugger(dial);
const splitter = new LineSplitter();
let session: Session | undefined;

let unsent = '';

function flush(): void {
	if (socket.writable && unsent) {
		socket.write(unsent);
	}

	unsent = '';
}

/** Logs and scripts may come by the thousand, and wait a moment to go together. An ES module changes which throws are to pause, and so does not. */
function send(message: Record<string, unknown>): void {
	const isFirst = unsent === '';
	unsent += `${JSON.stringify(message)}\n`;
	const mayWait = message.method === 'Runtime.bindingCalled' || (message.method === 'Debugger.scriptParsed' && !(message.params as {isModule?: boolean}).isModule);
	if (!mayWait) {
		flush();
	} else if (isFirst) {
		setTimeout(flush, batchDelay);
	}
}

/** Present from a request to watch for signals until the program runs again, and so may remove its handlers. */
let signalWatch: {end?: () => void} | undefined;

function endSignalWatch(): void {
	signalWatch?.end?.();
	signalWatch = undefined;
}

function beginSignalWatch(): void {
	endSignalWatch();
	const watch: typeof signalWatch = {};
	signalWatch = watch;
	// Not `listenerCount`, from which tsx hides its own handlers.
	const request = {
		expression: 'process.eventNames().map(String)', returnByValue: true, silent: true, disableBreaks: true,
	};
	session?.post('Runtime.evaluate', request, (error, reply) => {
		const events = error ? undefined : (reply as {result: {value?: string[]}}).result.value;
		if (events && signalWatch === watch) {
			watch.end = watchSignals(events, name => {
				send({method: 'Relay.signalled', params: {name}});
			});
		}
	});
}

function openSession(): void {
	session = new Session();
	session.connectToMainThread();
	session.on('inspectorNotification', message => {
		if (message.method === 'Debugger.resumed') {
			endSignalWatch();
		}

		// Each test of a condition makes a script with no name, which the debugger has no use for.
		if (message.method !== 'Debugger.scriptParsed' || (message.params as {url: string}).url) {
			send({...message});
		}
	});
}

/** Disconnecting resumes a paused program, so nothing is left waiting for a debugger that has gone. */
function closeSession(): void {
	endSignalWatch();
	session?.removeAllListeners().disconnect();
	session = undefined;
}

function leave(): void {
	closeSession();
	flush();
	socket.end();
	if ('socket' in dial) {
		advance(shared, phase.gone);
	}
}

function hear(message: FromMain): void {
	if (message.type === 'output') {
		send({method: 'Relay.output', params: message});
	} else {
		send({method: 'Relay.exit', params: message});
		leave();
	}
}

const ownMethods: Record<string, (parameters: unknown) => unknown> = {
	'Relay.release'(parameters) {
		port.postMessage(parameters);
		advance(shared, phase.released);
	},
	'Relay.reset'() {
		if (Atomics.load(shared, slot.phase) === phase.released) {
			session?.post('Runtime.evaluate', {expression: leaveExpression, includeCommandLineAPI: true, disableBreaks: true});
		}

		closeSession();
		openSession();
		advance(shared, phase.released);
	},
	'Relay.interrupt'(parameters) {
		const {token} = parameters as {token: number};
		const isRunning = Atomics.compareExchange(shared, slot.evaluation, token, -token) === token;
		return {isSent: isRunning && signal(process.pid, 'SIGINT')};
	},
	'Relay.watchSignals': beginSignalWatch,
	'Relay.capture'(parameters) {
		Atomics.store(shared, slot.capture, Number((parameters as {on: boolean}).on));
		for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) {
			hear(next.message as FromMain);
		}
	},
};

function handle({id, method, params}: Request): void {
	const asked = session;
	if (method.startsWith('Relay.')) {
		send({id, result: ownMethods[method]?.(params) ?? {}});
		return;
	}

	asked?.post(method, params, (error, result) => {
		if (session === asked) {
			send(error ? {id, error: {message: error.message.replace(/^Inspector error -?\d+: /v, '')}} : {id, result});
		}
	});
}

// The main thread may still be loading modules, which the debugger must not break into.
Atomics.wait(shared, slot.phase, phase.connecting - 1);
openSession();
send({method: 'Relay.hello', params: hello});
advance(shared, phase.held);

socket.on('data', (chunk: Uint8Array) => {
	for (const line of splitter.push(chunk)) {
		handle(JSON.parse(line) as Request);
	}
});
// A tdbg on the program's terminal has not let go of it until it has ended, and the program stays paused until then.
const onLoss = 'socket' in dial ? leave : () => undefined;
socket.on('error', onLoss);
socket.on('close', onLoss);
port.on('message', hear);
process.on('exit', () => {
	// Only a fault ends it early. The program must not wait for it then.
	if (Atomics.load(shared, slot.phase) < phase.gone) {
		send({method: 'Relay.failed'});
		closeSession();
		socket.destroy();
		advance(shared, phase.gone);
	}

	// Node may abort the process if the main thread sends an inspector message to a thread that is being taken down.
	parentPort!.postMessage('ending');
	Atomics.wait(shared, slot.phase, phase.gone);
});
