import type {Socket} from 'node:net';
import {LineSplitter} from '../agent/framing.js';

export type Receiver = {
	message: (text: string) => void;
	close: () => void;
};

/** Carries the protocol's messages, as JSON text, to one thread of a program and back. */
export type Transport = {
	listen: (receiver: Receiver) => void;
	send: (text: string) => void;
	close: () => void;
	/** While a request is unanswered, how many milliseconds to wait before sending a cheap one after it. */
	nudgeAfter: number;
	/** Where messages travel through another thread, sends the nudge to that one alone. */
	nudgeCarrier?: (method: string) => void;
};

/** On Node 26 a request can lie unread while JavaScript runs, until another arrives. */
export const lazyNudge = 20;

/** Node's WebSocket server holds each small write until the last is acknowledged, and only more data brings that at once. */
export const eagerNudge = 1;

/** Node destroys a socket at the first write that fails, along with the last messages of a program that has just ended. */
function outliveWrites(socket: Socket): void {
	const [write, writeMany] = [socket._write.bind(socket), socket._writev!.bind(socket)];
	const regardless = (done: () => void) => (): void => {
		done();
	};

	socket._write = (chunk: unknown, encoding, done) => {
		write(chunk, encoding, regardless(done));
	};

	socket._writev = (chunks, done) => {
		writeMany(chunks, regardless(done));
	};
}

/** The transport to a relay inside the program. */
export function socketTransport(socket: Socket): Transport {
	outliveWrites(socket);
	return {
		nudgeAfter: lazyNudge,
		listen(receiver) {
			const splitter = new LineSplitter();
			socket.on('data', chunk => {
				for (const line of splitter.push(chunk)) {
					receiver.message(line);
				}
			});
			socket.on('error', () => {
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
