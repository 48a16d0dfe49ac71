import {Buffer} from 'node:buffer';
import {once} from 'node:events';
import fs from 'node:fs';
import type net from 'node:net';
import process from 'node:process';
import {causeOf, UserError} from '../../support/errors.js';
import {isAbandoned} from '../stale-socket.js';

/** The system cuts a longer path without an error. */
const longestPath = 103;

/** A server that was killed leaves its socket behind. Anything else that is there is somebody's. */
async function clearStale(path: string): Promise<void> {
	const found = fs.lstatSync(path, {throwIfNoEntry: false});
	if (!found) {
		return;
	}

	if (!found.isSocket()) {
		throw new UserError(`Cannot listen on ${path}: it exists, and is not a socket.`);
	}

	if (!await isAbandoned(path, {keepsAlive: true})) {
		throw new UserError(`Cannot listen on ${path}: it is in use.`);
	}

	fs.rmSync(path);
}

/** Listens on a socket that only its owner can open, from the moment that it exists. */
export async function listenPrivately(server: net.Server, path: string): Promise<void> {
	if (Buffer.byteLength(path) > longestPath) {
		throw new UserError(`Cannot listen on ${path}: a socket's path may have at most ${longestPath} bytes.`);
	}

	await clearStale(path);
	const mask = process.umask(0o177);
	server.listen({path});
	process.umask(mask);
	await once(server, 'listening').catch((error: unknown) => {
		throw new UserError(`Cannot listen on ${path}: ${causeOf(error)}.`);
	});
}
