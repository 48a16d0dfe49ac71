// Where an inspector, or `tdbg serve`, listens.
import {once} from 'node:events';
import http from 'node:http';
import net from 'node:net';
import {json} from 'node:stream/consumers';
import WebSocket from 'ws';
import {causeOf, codeOf, UserError} from '../../support/errors.js';
import {loggedAs} from '../../support/log.js';

export type Address = {host: string; port: number} | {path: string};

/** A WebSocket's path at an address. */
export type Endpoint = {address: Address; resource: string};

const timeout = 4000;

export function addressText(address: Address): string {
	return 'path' in address ? address.path : `${address.host}:${address.port}`;
}

function unreachable(address: Address, error: unknown): UserError {
	const isSlow = codeOf(error) === 'ABORT_ERR' || String(error).includes('timed out');
	const cause = isSlow ? `no answer in ${timeout / 1000} s` : causeOf(error);
	return new UserError(`Cannot reach ${addressText(address)}: ${cause}.`);
}

/** Node answers only requests for a host that is localhost or a number, and a container's name is neither. */
function requestOptions(address: Address): {headers: Record<string, string>; createConnection: () => net.Socket} {
	return {headers: {host: 'localhost'}, createConnection: () => net.connect(address)};
}

/** The inspector's list of what can be debugged. Nothing if the answer is not HTTP, or not JSON. */
async function fetchTargetList(address: Address, patience: number): Promise<unknown> {
	const request = http.get({...requestOptions(address), path: '/json/list', signal: AbortSignal.timeout(patience)});
	let response: http.IncomingMessage;
	try {
		[response] = await once(request, 'response') as [http.IncomingMessage];
	} catch (error) {
		// These are the codes of Node's HTTP parser.
		if (codeOf(error)?.startsWith('HPE_')) {
			return undefined;
		}

		throw unreachable(address, error);
	}

	return json(response).catch(loggedAs(`reading the list of targets at ${addressText(address)}`));
}

/** Asks what can be debugged there. Only the answer's path is used: its host is the far side's idea of itself. */
export async function discover(address: Address, patience = timeout): Promise<Endpoint> {
	const list = await fetchTargetList(address, patience);
	const [first] = (Array.isArray(list) ? list : []) as Array<{webSocketDebuggerUrl?: string} | undefined>;
	const url = first?.webSocketDebuggerUrl;
	if (!url || !URL.canParse(url)) {
		throw new UserError(`${addressText(address)} answers, but it is neither Node's inspector nor "tdbg serve".`);
	}

	return {address, resource: new URL(url).pathname};
}

function handshakeFailure({address, resource}: Endpoint, error: unknown): UserError {
	const [, status] = /server response: (\d+)/v.exec(String(error)) ?? [];
	if (!status) {
		return unreachable(address, error);
	}

	const refusal = status === '409'
		? 'another tdbg is attached there'
		: `it knows no ${resource}. The id changes each time Node starts, so use HOST:PORT`;
	return new UserError(`Cannot attach to ${addressText(address)}: ${refusal}.`);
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
		throw handshakeFailure({address, resource}, error);
	});
	socket.on('error', () => {
		socket.terminate();
	});
	return socket;
}
