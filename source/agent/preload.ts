// Loaded through NODE_OPTIONS before the program. Starts the relay, and holds the program until breakpoints are in.
import path from 'node:path';
import process from 'node:process';
import {isMainThread, receiveMessageOnPort, MessageChannel, Worker} from 'node:worker_threads';
import {beforeLeaving} from './leaving.js';
import {phase, socketVariable, type Hello, type Release} from './protocol.js';

/** How long the relay may take to start or to leave before the program goes on without it. */
const relayTimeout = 20_000;

type Blockable = {_handle?: {setBlocking?: (blocking: boolean) => void}};

function connect(socket: string): void {
	const progress = new Int32Array(new SharedArrayBuffer(4));
	const {port1: port, port2: relayPort} = new MessageChannel();
	const hello: Hello = {
		pid: process.pid, argv: process.argv, execArgv: process.execArgv, testChild: 'NODE_TEST_CONTEXT' in process.env,
	};
	const relay = new Worker(path.join(__dirname, 'relay.cjs'), {
		workerData: {
			socket, progress, hello, port: relayPort,
		},
		transferList: [relayPort],
		env: {},
		execArgv: [],
		stdout: true,
		stderr: true,
	});
	relay.unref();
	relay.on('error', () => {
		Atomics.store(progress, 0, phase.gone);
	});

	Atomics.wait(progress, 0, phase.connecting, relayTimeout);
	Atomics.wait(progress, 0, phase.held);

	const release = receiveMessageOnPort(port)?.message as Release | undefined;
	for (const name of release?.blocking ?? []) {
		(process[name] as Blockable)._handle?.setBlocking?.(true);
	}

	beforeLeaving(() => {
		port.postMessage('leave');
		Atomics.wait(progress, 0, phase.released, relayTimeout);
	});
}

const socket = process.env[socketVariable];
// The parent of `node --test` only starts other processes, and has no inspector.
const isTestParent = process.execArgv.includes('--test') && !process.execArgv.some(flag => /test-isolation=none/v.test(flag));

if (socket && isMainThread && !isTestParent) {
	connect(socket);
}

// The program should not find this file among its modules.
Reflect.deleteProperty(require.cache, __filename);
