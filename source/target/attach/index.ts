// `tdbg attach`: finds the program that the user named, and connects to it.
import fs from 'node:fs';
import {UserError} from '../../support/errors.js';
import {attachedProgram, type Program, type Target} from '../target.js';
import {servedTarget, serveResource} from './channels.js';
import {
	connect, discover, type Address, type Endpoint,
} from './endpoint.js';
import {inspectorTarget} from './inspector.js';
import {inspectorOf} from './pid.js';

function networkAddress(host: string, port: string): Address {
	if (Number(port) < 1 || Number(port) > 65_535) {
		throw new UserError(`${port} is not a port.`);
	}

	return {host: host.replace(/^\[(.*)\]$/v, '$1') || '127.0.0.1', port: Number(port)};
}

/** `opened` says that tdbg had to open the process's inspector. */
async function locate(text: string): Promise<{endpoint: Endpoint; opened?: boolean}> {
	if (/^[1-9]\d{0,8}$/v.test(text)) {
		return inspectorOf(Number(text));
	}

	const [, host, port, resource = ''] = /^(?:(?:ws|http):\/\/)?(\[.+\]|[^:\/]*):(\d+)(\/.*)?$/v.exec(text) ?? [];
	if (port && !fs.existsSync(text)) {
		const address = networkAddress(host!, port);
		const namesResource = text.startsWith('ws:') && resource.length > 1;
		return {endpoint: namesResource ? {address, resource} : await discover(address)};
	}

	if (!fs.statSync(text, {throwIfNoEntry: false})?.isSocket()) {
		const cause = fs.existsSync(text) ? 'it is not a socket' : 'no such socket';
		const advice = 'Give a PID, HOST:PORT, a ws:// URL or the socket of "tdbg serve".';
		throw new UserError(`Cannot attach to ${text}: ${cause}. ${advice}`);
	}

	return {endpoint: await discover({path: text})};
}

/** A program that is already running, named by a pid, an address, a URL or a socket. */
export function remoteProgram(text: string): Program {
	return attachedProgram(/^\d+$/v.test(text) ? `process ${text}` : text, async (): Promise<Target> => {
		const {endpoint, opened = false} = await locate(text);
		const socket = await connect(endpoint);
		return endpoint.resource === serveResource ? servedTarget(socket) : inspectorTarget(socket, opened);
	});
}
