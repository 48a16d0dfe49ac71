// A worker thread inside the program. It carries inspector messages between the main thread and the debugger's socket.
import type * as ChildProcess from 'node:child_process';
import fs from 'node:fs';
import {Session, type InspectorNotification} from 'node:inspector';
import net from 'node:net';
import process from 'node:process';
import {parentPort, receiveMessageOnPort, workerData} from 'node:worker_threads';
import {signal} from '../platform/signals.js';
import {ownTerminal} from '../platform/system.js';
import {LineSplitter} from './framing.js';
import {
	advance, leaveExpression, phase, printingFlag, rejoining, slot, summonedFlag, summonerDescriptor,
	type DebuggerContact, type FromMain, type RelayData,
} from './protocol.js';
import {watchSignals} from './signal-watch.js';

type Request = {id: number; method: string; params?: Record<string, unknown>};

/** How many milliseconds a message may wait for others, to be written with them. */
const batchDelay = 10;

const {contact, shared, hello, port} = workerData as RelayData;

/** Starts a tdbg on the terminal, with a socket to it. The relay is gone only when that has ended. */
function startDebugger({summon, environment, onlyPrints}: Extract<DebuggerContact, {summon: unknown}>): net.Socket {
	// eslint-disable-next-line @typescript-eslint/no-require-imports -- most relays never need it, and loading is slow
	const {spawn} = require('node:child_process') as typeof ChildProcess;
	const [command, ...arguments_] = summon;
	const flags = onlyPrints ? [summonedFlag, printingFlag] : [summonedFlag];
	const terminal = onlyPrints ? undefined : fs.openSync(ownTerminal, 'r+');
	const child = spawn(command!, [...arguments_, ...flags], {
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

const socket = 'socket' in contact ? net.connect(contact.socket) : startDebugger(contact);
const splitter = new LineSplitter();
let session: Session | undefined;

let unsent = '';

function flush(): void {
	if (socket.writable && unsent) {
		socket.write(unsent);
	}

	unsent = '';
}

/**
Logs and scripts may come by the thousand, so they wait a moment to go together. News of an ES module goes at once,
since the debugger must then change which throws pause.
*/
function mayWait({method, params}: Record<string, unknown>): boolean {
	if (method === 'Debugger.scriptParsed') {
		return !(params as {isModule?: boolean}).isModule;
	}

	return method === 'Runtime.bindingCalled';
}

function send(message: Record<string, unknown>): void {
	const isFirst = unsent === '';
	unsent += `${JSON.stringify(message)}\n`;
	if (!mayWait(message)) {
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

function passOn(message: InspectorNotification<unknown>): void {
	if (message.method === 'Debugger.resumed') {
		endSignalWatch();
	}

	// Each test of a condition makes a script with no name, which the debugger has no use for.
	if (message.method !== 'Debugger.scriptParsed' || (message.params as {url: string}).url) {
		send({...message});
	}
}

function openSession(): void {
	session = new Session();
	session.connectToMainThread();
	session.on('inspectorNotification', passOn);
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
	if ('socket' in contact) {
		advance(shared, phase.gone);
	}
}

function onMainMessage(message: FromMain): void {
	if (message.type === 'output') {
		send({method: 'Relay.output', params: message});
	} else {
		send({method: 'Relay.exit', params: message});
		leave();
	}
}

/** Leaves a crashed process while Node prints its report, and then comes back. See helper/last-moment.ts. */
function rejoinAfterReport(): void {
	closeSession();
	Atomics.wait(shared, slot.rejoining, rejoining.away);
	const rejoined = new Session();
	session = rejoined;
	rejoined.connectToMainThread();
	rejoined.post('Profiler.enable');
	// The debugger knows all the scripts that V8 tells of before this reply.
	rejoined.post('Debugger.enable', () => {
		rejoined.on('inspectorNotification', passOn);
		Atomics.store(shared, slot.rejoining, rejoining.back);
		Atomics.notify(shared, slot.rejoining);
	});
}

/** The requests that the relay serves itself. */
const ownMethods: Record<string, (parameters: unknown) => unknown> = {
	'Relay.release'(parameters) {
		port.postMessage(parameters);
		advance(shared, phase.released);
	},
	/** Forgets a client of `tdbg serve` that has left, and lets the program run. */
	'Relay.reset'() {
		if (Atomics.load(shared, slot.phase) === phase.released) {
			const request = {expression: leaveExpression, includeCommandLineAPI: true, disableBreaks: true};
			session?.post('Runtime.evaluate', request);
		}

		closeSession();
		openSession();
		advance(shared, phase.released);
	},
	/** Ends the console input that has this token, if it is still running. See helper/interruptible.ts. */
	'Relay.interrupt'(parameters) {
		const {token} = parameters as {token: number};
		const isRunning = Atomics.compareExchange(shared, slot.evaluation, token, -token) === token;
		return {isSent: isRunning && signal(process.pid, 'SIGINT')};
	},
	'Relay.watchSignals': beginSignalWatch,
	'Relay.rejoinAfterReport': rejoinAfterReport,
	/** Turns the capture of the program's output on or off, and passes on what has been captured so far. */
	'Relay.capture'(parameters) {
		Atomics.store(shared, slot.capture, (parameters as {on: boolean}).on ? 1 : 0);
		for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) {
			onMainMessage(next.message as FromMain);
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
		// A reply from before a reset is meant for a client that has left.
		if (session !== asked) {
			return;
		}

		if (error) {
			send({id, error: {message: error.message.replace(/^Inspector error -?\d+: /v, '')}});
		} else {
			send({id, result});
		}
	});
}

Atomics.wait(shared, slot.phase, phase.preparing);
openSession();
send({method: 'Relay.hello', params: hello});
advance(shared, phase.awaitingRelease);

socket.on('data', (chunk: Uint8Array) => {
	for (const line of splitter.push(chunk)) {
		handle(JSON.parse(line) as Request);
	}
});
// A tdbg on the program's terminal has not let go of it until it has ended, and the program stays paused until then.
const onLoss = 'socket' in contact ? leave : () => undefined;
socket.on('error', onLoss);
socket.on('close', onLoss);
port.on('message', onMainMessage);
process.on('exit', () => {
	// Only a fault ends the relay early. The program must not wait for it then.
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
