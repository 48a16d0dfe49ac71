// `tdbg dap`: serves an editor by the Debug Adapter Protocol, on standard input and output or on a socket.
import {once} from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import process from 'node:process';
import type {Event} from '@vscode/debugadapter/lib/messages.js';
import {makeBlocking} from '../platform/blocking.js';
import {onSignal} from '../platform/signals.js';
import {endWithProcess} from '../support/lifetime.js';
import {loggedAs} from '../support/log.js';
import {printable} from '../support/text.js';
import {listenPrivately} from '../target/serve/socket.js';
import {Adapter} from './adapter.js';

async function firstClient(socket: string): Promise<net.Socket> {
	const server = net.createServer();
	await listenPrivately(server, socket);
	const absolute = path.resolve(socket);
	const cancelCleanUp = endWithProcess(() => {
		fs.rmSync(absolute, {force: true});
	});
	process.stderr.write(`tdbg: Listening on ${printable(socket)}\n`);
	const [client] = await once(server, 'connection') as [net.Socket];
	server.close();
	cancelCleanUp();
	return client;
}

/** Serves one editor, until it disconnects or goes away. */
export async function serveDap(socket: string | undefined): Promise<number> {
	// eslint-disable-next-line unicorn/no-process-exit -- the exit listeners end the program and remove the socket
	onSignal('SIGINT', () => process.exit(130));
	makeBlocking(process.stdout);
	const client = socket === undefined ? undefined : await firstClient(socket);
	const adapter = new Adapter();
	adapter.on('close', adapter.done.resolve);
	adapter.on('error', ({body}: Event & {body?: string}) => {
		process.stderr.write(`tdbg: ${printable(body ?? '')}\n`);
	});
	const input = client ?? process.stdin;
	input.on('end', adapter.done.resolve);
	adapter.start(input, client ?? process.stdout);
	await adapter.done.promise;
	if (client?.writable) {
		// The last response must go out before tdbg exits.
		await once(client.end(), 'finish').catch(loggedAs('closing the editor\'s socket'));
	}

	return 0;
}
