import {once} from 'node:events';
import net from 'node:net';
import {codeOf} from '../support/errors.js';

/**
Whether a Unix socket is there with nobody listening, as a killed server leaves it.
With `keepsAlive`, tdbg does not exit before the answer has come.
*/
export async function isAbandoned(path: string, {keepsAlive}: {keepsAlive: boolean}): Promise<boolean> {
	const socket = net.connect(path);
	if (!keepsAlive) {
		socket.unref();
	}

	const refusal = await once(socket, 'connect').then(() => undefined, codeOf);
	socket.destroy();
	return refusal === 'ECONNREFUSED';
}
