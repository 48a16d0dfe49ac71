// `tdbg serve`: runs a program, and lets a tdbg elsewhere attach to it through a Unix socket.
import {spawn} from 'node:child_process';
import {once} from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import process from 'node:process';
import {WebSocketServer, type WebSocket} from 'ws';
import {onSignal} from '../../platform/signals.js';
import {isWindows} from '../../platform/system.js';
import {within} from '../../support/async.js';
import {loggedAs} from '../../support/log.js';
import {serveResource} from '../attach/channels.js';
import type {Invocation} from '../invocation.js';
import {checkPermissions} from '../permissions.js';
import {listenForRelays} from '../relay-server.js';
import {statusOf, type Exit} from '../target.js';
import {RelayMultiplexer} from './relay-multiplexer.js';
import {listenPrivately} from './socket.js';

export type ServeOptions = {socket?: string; wait: boolean; main?: string};

const pingInterval = 60_000;

/** What Node's inspector would answer to `/json/list`. */
const targetList = JSON.stringify([{type: 'tdbg', webSocketDebuggerUrl: `ws://localhost${serveResource}`}]);

/** A client that has gone without a word, as over a dead SSH link, must not keep the program paused. */
function dropWhenSilent(client: WebSocket): void {
	let hasAnswered = true;
	const timer = setInterval(() => {
		if (hasAnswered) {
			client.ping();
		} else {
			client.terminate();
		}

		hasAnswered = false;
	}, pingInterval).unref();
	client.on('pong', () => {
		hasAnswered = true;
	});
	client.on('close', () => {
		clearInterval(timer);
	});
}

/** The HTTP status with which to refuse a WebSocket, if any. */
function refusalOf(request: http.IncomingMessage, multiplexer: RelayMultiplexer): string | undefined {
	// Forwarded to a local port, the socket is within reach of web pages. They always send an origin.
	const isForbidden = request.headers.origin ?? request.url !== serveResource;
	if (isForbidden) {
		return '403 Forbidden';
	}

	return multiplexer.hasClient ? '409 Conflict' : undefined;
}

function serverFor(multiplexer: RelayMultiplexer, sockets: WebSocketServer): http.Server {
	const server = http.createServer((_request, response) => {
		response.setHeader('content-type', 'application/json').end(targetList);
	});
	server.on('upgrade', (request, socket, head) => {
		const refusal = refusalOf(request, multiplexer);
		if (refusal) {
			socket.on('error', loggedAs('refusing a client'));
			socket.end(`HTTP/1.1 ${refusal}\r\n\r\n`);
			return;
		}

		sockets.handleUpgrade(request, socket, head, client => {
			dropWhenSilent(client);
			multiplexer.addClient(client);
		});
	});
	return server;
}

/** Runs a program for clients to attach to, one at a time. Gives its exit status. */
export async function serve(invocation: Invocation, options: ServeOptions): Promise<number> {
	const multiplexer = new RelayMultiplexer(options.wait, options.main);
	const sockets = new WebSocketServer({noServer: true, maxPayload: 0});
	const relays = await listenForRelays(invocation, socket => {
		multiplexer.addRelay(socket);
	});
	process.on('exit', relays.close);
	checkPermissions(relays.invocation);

	const address = options.socket ?? path.join(relays.folder, 'socket');
	await listenPrivately(serverFor(multiplexer, sockets), address);
	process.on('exit', () => {
		fs.rmSync(address, {force: true});
	});
	const state = options.wait ? 'waiting' : 'listening';
	process.stderr.write(`tdbg: ${state} for: tdbg attach ${path.resolve(address)}\n`);

	// In a group of its own, the program gets each signal once: from here.
	const {command, arguments: arguments_, environment} = relays.invocation;
	const child = spawn(command, arguments_, {env: environment, stdio: 'inherit', detached: !isWindows});
	for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2', 'SIGWINCH'] as const) {
		onSignal(name, () => {
			// These signals ask the program to end. The client is dropped, as a paused program runs no handler.
			if (name !== 'SIGWINCH' && name !== 'SIGUSR2') {
				for (const client of sockets.clients) {
					client.terminate();
				}
			}

			child.kill(name);
		});
	}

	const [code, signal] = await once(child, 'exit') as [number, NodeJS.Signals?];
	const exit: Exit = signal ? {kind: 'signal', signal} : {kind: 'code', code};
	multiplexer.announce({type: 'exit', exit});
	await within(1000, Promise.all([...sockets.clients].map(async client => {
		client.close();
		return once(client, 'close');
	})));
	return statusOf(exit)!;
}
