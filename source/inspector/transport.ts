import type {Socket} from 'node:net';
import {LineSplitter} from '../agent/framing.js';
import {logFailure} from '../support/log.js';

/** What a transport hands each message to, and tells of its end. */
export type Receiver = {
	message: (text: string) => void;
	close: () => void;
};

/** Carries the protocol's messages, as JSON text, to one thread of a program and back. */
export type Transport = {
	listen: (receiver: Receiver) => void;
	send: (text: string) => void;
	close: () => void;
	/** While a request is unanswered, how many milliseconds to wait before a nudge: `lazyNudge` or `eagerNudge`. */
	nudgeAfter: number;
	/** Where messages travel through another thread, sends the nudge to that one alone. */
	nudgeCarrier?: (method: string) => void;
};

/** A *nudge* is this request, which costs and changes nothing. It is sent to get a delayed message moving. */
export const nudgeMethod = 'Runtime.getIsolateId';

/** A delay for any transport: on Node 26 a request can lie unread while JavaScript runs, until another arrives. */
export const lazyNudge = 20;

/**
The delay for Node's WebSocket server. It keeps each small write back until the last one is acknowledged, and only more
data from the client carries that acknowledgement at once.
*/
export const eagerNudge = 1;

/**
Hides failed writes from the socket. Node destroys a socket at the first one, and with it the unread last messages of
a program that has just ended.
*/
function surviveFailedWrites(socket: Socket): void {
	const write = socket._write.bind(socket);
	const writeMany = socket._writev!.bind(socket);
	const asSuccess = (done: () => void) => (error: unknown): void => {
		if (error) {
			logFailure('writing to the relay', error);
		}

		done();
	};

	socket._write = (chunk: unknown, encoding, done) => {
		write(chunk, encoding, asSuccess(done));
	};

	socket._writev = (chunks, done) => {
		writeMany(chunks, asSuccess(done));
	};
}

/** The transport to a relay inside the program. */
export function socketTransport(socket: Socket): Transport {
	surviveFailedWrites(socket);
	return {
		nudgeAfter: lazyNudge,
		listen(receiver) {
			const splitter = new LineSplitter();
			socket.on('data', chunk => {
				for (const line of splitter.push(chunk)) {
					receiver.message(line);
				}
			});
			socket.on('error', error => {
				logFailure('reading from the relay', error);
				socket.destroy();
			});
			socket.on('close', receiver.close);
		},
		send(text) {
			// Requests made in one turn leave in one write, so the relay wakes once for them all.
			if (socket.writableCorked === 0) {
				socket.cork();
				queueMicrotask(() => {
					socket.uncork();
				});
			}

			socket.write(`${text}\n`);
		},
		close() {
			socket.end();
		},
	};
}
