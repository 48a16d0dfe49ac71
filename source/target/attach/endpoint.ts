// Where an inspector, or `tdbg serve`, listens.
import {once} from 'node:events';
import http from 'node:http';
import net from 'node:net';
import {json} from 'node:stream/consumers';
import WebSocket from 'ws';
import {causeOf, codeOf, UserError} from '../../support/errors.js';

export type Address = {host: string; port: number} | {path: string};

/** A WebSocket's path at an address. */
export type Endpoint = {address: Address; resource: string};

const timeout = 4000;

export function addressText(address: Address): string {
	return 'path' in address ? address.path : `${address.host}:${address.port}`;
}

function unreachable(address: Address, error: unknown): UserError {
	const isSlow = codeOf(error) === 'ABORT_ERR' || String(error).includes('timed out');
	return new UserError(`Cannot reach ${addressText(address)}: ${isSlow ? `no answer in ${timeout / 1000} s` : causeOf(error)}.`);
}

/** Node answers only requests for a host that is localhost or a number, and a container's name is neither. */
function requestOptions(address: Address): {headers: Record<string, string>; createConnection: () => net.Socket} {
	return {headers: {host: 'localhost'}, createConnection: () => net.connect(address)};
}

/** Asks what can be debugged there. Only the answer's path is used: its host is the far side's idea of itself. */
export async function discover(address: Address, patience = timeout): Promise<Endpoint> {
	const signal = AbortSignal.timeout(patience);
	const [response] = await once(http.get({...requestOptions(address), path: '/json/list', signal}), 'response').catch((error: unknown) => {
		if (codeOf(error)?.startsWith('HPE_')) {
			return [];
		}

		throw unreachable(address, error);
	}) as [http.IncomingMessage?];
	const list = await (response && json(response))?.catch(() => undefined);
	const url = Array.isArray(list) ? (list[0] as {webSocketDebuggerUrl?: string} | undefined)?.webSocketDebuggerUrl : undefined;
	if (!url || !URL.canParse(url)) {
		throw new UserError(`${addressText(address)} answers, but it is neither Node's inspector nor "tdbg serve".`);
	}

	return {address, resource: new URL(url).pathname};
}

/** The socket is paused, so that no message is lost before its reader is ready. */
export async function connect({address, resource}: Endpoint): Promise<WebSocket> {
	const socket = new WebSocket(`ws://localhost${resource}`, {
		...requestOptions(address), perMessageDeflate: false, maxPayload: 0, handshakeTimeout: timeout,
	});
	socket.on('open', () => {
		socket.pause();
	});
	await once(socket, 'open').catch((error: unknown) => {
		const [, status] = /server response: (\d+)/v.exec(String(error)) ?? [];
		const refusal = status === '409' ? 'another tdbg is attached there' : `it knows no ${resource}. The id changes each time Node starts, so use HOST:PORT`;
		throw status ? new UserError(`Cannot attach to ${addressText(address)}: ${refusal}.`) : unreachable(address, error);
	});
	socket.on('error', () => {
		socket.terminate();
	});
	return socket;
}
