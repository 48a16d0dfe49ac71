// A worker thread inside the program. It carries inspector messages between the main thread and the debugger's socket.
import {Session} from 'node:inspector';
import net from 'node:net';
import {workerData, type MessagePort} from 'node:worker_threads';
import {LineSplitter} from './framing.js';
import {phase, type Hello} from './protocol.js';

type Request = {id: number; method: string; params?: Record<string, unknown>};

const {socket: socketPath, progress, hello, port} = workerData as {socket: string; progress: Int32Array; hello: Hello; port: MessagePort};

const socket = net.connect(socketPath);
const session = new Session();
const splitter = new LineSplitter();

function advance(next: number): void {
	if (Atomics.load(progress, 0) < next) {
		Atomics.store(progress, 0, next);
		Atomics.notify(progress, 0);
	}
}

function send(message: unknown): void {
	if (socket.writable) {
		socket.write(`${JSON.stringify(message)}\n`);
	}
}

/** Disconnecting resumes a paused program, so nothing is left waiting for a debugger that has gone. */
function leave(): void {
	session.disconnect();
	socket.end();
	advance(phase.gone);
}

function handle({id, method, params}: Request): void {
	if (method === 'Relay.release') {
		port.postMessage(params);
		advance(phase.released);
		send({id, result: {}});
		return;
	}

	session.post(method, params, (error, result) => {
		send(error ? {id, error: {message: error.message.replace(/^Inspector error -?\d+: /v, '')}} : {id, result});
	});
}

session.connectToMainThread();
session.on('inspectorNotification', send);
send({method: 'Relay.hello', params: hello});
advance(phase.held);

socket.on('data', chunk => {
	for (const line of splitter.push(chunk)) {
		if (Atomics.load(progress, 0) !== phase.gone) {
			handle(JSON.parse(line) as Request);
		}
	}
});
socket.on('error', leave);
socket.on('close', leave);
port.on('message', leave);
