import {spawn} from 'node:child_process';
import {once} from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import process from 'node:process';
import {WebSocketServer} from 'ws';
import {onSignal} from '../../platform/signals.js';
import {isWindows} from '../../platform/system.js';
import {within} from '../../support/async.js';
import {serveResource} from '../attach/channels.js';
import type {Invocation} from '../launch.js';
import {checkPermissions} from '../permissions.js';
import {listenForRelays} from '../relay-server.js';
import {statusOf, type Exit} from '../target.js';
import {listenPrivately} from './socket.js';
import {Switchboard} from './switchboard.js';

export type ServeOptions = {socket?: string; wait: boolean; main?: string};

/** A client that has gone without a word, as over a dead SSH link, must not keep the program paused. */
const silence = 60_000;

function serverFor(switchboard: Switchboard, sockets: WebSocketServer): http.Server {
	return http.createServer((_request, response) => {
		response.setHeader('content-type', 'application/json').end(JSON.stringify([{type: 'tdbg', webSocketDebuggerUrl: `ws://localhost${serveResource}`}]));
	}).on('upgrade', (request, socket, head) => {
		// Forwarded to a local port, the socket is within reach of web pages. They always send an origin.
		const refusal = request.headers.origin ?? request.url !== serveResource ? '403 Forbidden' : (switchboard.isTaken ? '409 Conflict' : undefined);
		if (refusal) {
			socket.on('error', () => undefined).end(`HTTP/1.1 ${refusal}\r\n\r\n`);
			return;
		}

		sockets.handleUpgrade(request, socket, head, client => {
			let isAlive = true;
			const timer = setInterval(() => {
				client[isAlive ? 'ping' : 'terminate']();
				isAlive = false;
			}, silence).unref();
			client.on('pong', () => {
				isAlive = true;
			}).on('close', () => {
				clearInterval(timer);
			});
			switchboard.addClient(client);
		});
	});
}

/** Runs a program for clients to attach to, one at a time. Gives its exit status. */
export async function serve(invocation: Invocation, options: ServeOptions): Promise<number> {
	const switchboard = new Switchboard(options.wait, options.main);
	const sockets = new WebSocketServer({noServer: true, maxPayload: 0});
	const relays = await listenForRelays(invocation, socket => {
		switchboard.addRelay(socket);
	});
	process.on('exit', relays.close);
	checkPermissions(relays.invocation);

	const address = options.socket ?? path.join(relays.folder, 'socket');
	await listenPrivately(serverFor(switchboard, sockets), address);
	process.on('exit', () => {
		fs.rmSync(address, {force: true});
	});
	process.stderr.write(`tdbg: ${options.wait ? 'waiting' : 'listening'} for: tdbg attach ${path.resolve(address)}\n`);

	// In a group of its own, the program gets each signal once: from here.
	const {command, arguments: arguments_, environment} = relays.invocation;
	const child = spawn(command, arguments_, {env: environment, stdio: 'inherit', detached: !isWindows});
	for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2', 'SIGWINCH'] as const) {
		onSignal(name, () => {
			// A paused program could not run its handler.
			for (const client of name === 'SIGWINCH' || name === 'SIGUSR2' ? [] : sockets.clients) {
				client.terminate();
			}

			child.kill(name);
		});
	}

	const [code, signal] = await once(child, 'exit') as [number, NodeJS.Signals?];
	const exit: Exit = signal ? {kind: 'signal', signal} : {kind: 'code', code};
	switchboard.announce({type: 'exit', exit});
	await within(1000, Promise.all([...sockets.clients].map(async client => {
		client.close();
		return once(client, 'close');
	})));
	return statusOf(exit)!;
}
