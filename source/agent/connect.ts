// Starts the relay from the program's main thread.
import {Buffer} from 'node:buffer';
import path from 'node:path';
import process from 'node:process';
import {
	receiveMessageOnPort, setEnvironmentData, MessageChannel, Worker, type MessagePort,
} from 'node:worker_threads';
import {makeBlocking} from '../platform/blocking.js';
import {beforeLeaving} from './leaving.js';
import {
	advance, phase, sharedKey, slot, type DebuggerContact, type FromMain, type RelayData, type Release,
} from './protocol.js';
import {internalsFlag} from './signal-watch.js';

/** How long the relay may take to start or to leave before the program goes on without it. */
const relayTimeout = 20_000;

/** The program's connection to its debugger. */
export type Link = {isOpen: () => boolean};

type WriteArguments = [chunk: string | Uint8Array, ...unknown[]];

function base64Of(chunk: string | Uint8Array, encoding: unknown): string {
	if (typeof chunk !== 'string') {
		return Buffer.from(chunk).toString('base64');
	}

	return Buffer.from(chunk, typeof encoding === 'string' ? encoding as BufferEncoding : 'utf8').toString('base64');
}

/** While a tdbg on the program's own terminal has the screen, what the program writes goes to its console instead. */
function divertOutput(shared: Int32Array, port: MessagePort): void {
	for (const stream of (['stdout', 'stderr'] as const).filter(name => process[name].isTTY)) {
		const original = process[stream].write;
		process[stream].write = function (this: unknown, ...arguments_: WriteArguments): boolean {
			if (Atomics.load(shared, slot.capture) === 0) {
				return Reflect.apply(original, this, arguments_) as boolean;
			}

			const [chunk, encoding] = arguments_;
			port.postMessage({type: 'output', stream, data: base64Of(chunk, encoding)} satisfies FromMain);
			return Reflect.apply(original, this, ['', ...arguments_.slice(1)]) as boolean;
		};
	}
}

/** Node's permission model keeps its internals from the program, and the relay keeps to that. */
function relayFlags(): string[] {
	return 'permission' in process ? [] : [internalsFlag];
}

/** `node --watch` leaves its flag out of the program's, and sets a variable. */
function ownFlags(): string {
	const watchFlag = process.env.WATCH_REPORT_DEPENDENCIES && '--watch';
	return [...process.execArgv, process.env.NODE_OPTIONS, watchFlag].join(' ');
}

/** Returns when the debugger has its breakpoints in, or has failed to come. `meanwhile` runs while the relay boots. */
export function connect(contact: DebuggerContact, meanwhile?: () => void): Link {
	const shared = new Int32Array(new SharedArrayBuffer(Object.keys(slot).length * Int32Array.BYTES_PER_ELEMENT));
	// The relay waits until the phase is `connecting`, so that no request interrupts `meanwhile`.
	Atomics.store(shared, slot.phase, phase.preparing);
	setEnvironmentData(sharedKey, shared);
	const {port1: port, port2: relayPort} = new MessageChannel();
	const hello: RelayData['hello'] = {
		pid: process.pid, argv: process.argv, flags: ownFlags(), hasRelay: true,
	};
	const workerData: RelayData = {
		contact, shared, port: relayPort, hello,
	};
	// A new worker announces itself on the next tick. The program should not hear of this one.
	const {nextTick} = process;
	process.nextTick = () => undefined;
	const relay = new Worker(path.join(__dirname, 'relay.cjs'), {
		workerData, transferList: [relayPort], env: {}, execArgv: relayFlags(), stdout: true, stderr: true,
	});
	process.nextTick = nextTick;
	// By the time that the event loop brings the relay's last word, this thread has nothing more to send it.
	relay.once('message', () => {
		advance(shared, phase.dismissed);
	});
	relay.unref();
	relay.on('error', () => {
		advance(shared, phase.gone);
	});

	meanwhile?.();
	advance(shared, phase.connecting);
	Atomics.wait(shared, slot.phase, phase.connecting, relayTimeout);
	Atomics.wait(shared, slot.phase, phase.awaitingRelease);

	const release = receiveMessageOnPort(port)?.message as Release | undefined;
	for (const name of release?.blocking ?? []) {
		makeBlocking(process[name]);
	}

	const leave = (): void => {
		port.postMessage({type: 'leave', code: Number(process.exitCode ?? 0)} satisfies FromMain);
		Atomics.wait(shared, slot.phase, phase.released, relayTimeout);
		// The relay disconnects by an interrupt, which must be served before the process ends. V8 serves one only on
		// entering a function or during a wait, hence this short wait.
		Atomics.wait(shared, slot.phase, phase.gone, 1);
	};

	beforeLeaving(leave);
	if ('summon' in contact) {
		divertOutput(shared, port);
		// The shell takes the terminal back when this process ends, so tdbg must have let go of it by then.
		process.on('exit', leave);
	}

	return {isOpen: () => Atomics.load(shared, slot.phase) === phase.released};
}
