import {Buffer} from 'node:buffer';
import {once} from 'node:events';
import fs from 'node:fs';
import {createRequire} from 'node:module';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import {socketVariable} from '../agent/protocol.js';
import {causeOf, codeOf, UserError} from '../support/errors.js';
import {signal} from '../support/process-tree.js';
import {quoteForNodeOptions} from './node-command.js';

/** A socket's path may hold about 100 bytes, and longer ones are cut without an error. */
const longestFolder = 70;

/** A folder that only this user can enter. */
function privateFolder(): string {
	const candidates = [os.tmpdir(), '/tmp'].filter(folder => Buffer.byteLength(folder) <= longestFolder);
	let failure: unknown;
	for (const folder of candidates) {
		try {
			return fs.mkdtempSync(path.join(folder, `tdbg-${process.pid}-`));
		} catch (error) {
			failure ??= error;
		}
	}

	throw new UserError(`Cannot make a folder in ${os.tmpdir()}: ${causeOf(failure)}. Set TMPDIR to a folder that you can write.`);
}

/** A tdbg that was killed has left its folder. One in another container may only seem to be gone, so its socket is tried too. */
async function sweep(parent: string): Promise<void> {
	const names = await fs.promises.readdir(parent);
	await Promise.allSettled(names.map(async name => {
		const [folder, pid] = [path.join(parent, name), /^tdbg-(\d+)-\w{6}$/v.exec(name)?.[1]];
		if (pid && !signal(Number(pid), 0) && fs.lstatSync(folder).uid === process.getuid?.()) {
			const probe = net.connect(path.join(folder, 'relay')).unref();
			const refusal = await once(probe, 'connect').then(() => undefined, codeOf);
			probe.destroy();
			await (refusal === 'ECONNREFUSED' && fs.promises.rm(folder, {recursive: true}));
		}
	}));
}

export function agentFile(name: 'preload' | 'helper' | 'repl' | 'recorder'): string {
	return createRequire(import.meta.url).resolve(`#agent/${name}.cjs`);
}

export type RelayServer = {
	folder: string;
	/** The program's environment, with what it and its Node children need to connect. */
	environment: NodeJS.ProcessEnv;
	close: () => void;
};

/** Listens for the relay of each Node process in a launched program. */
export async function listenForRelays(environment: NodeJS.ProcessEnv, onRelay: (socket: net.Socket) => void): Promise<RelayServer> {
	const folder = privateFolder();
	const address = process.platform === 'win32' ? path.join(String.raw`\\?\pipe`, folder) : path.join(folder, 'relay');
	const server = net.createServer(onRelay).listen(address);
	await once(server, 'listening');
	sweep(path.dirname(folder)).catch(() => undefined);

	// First in the list, so that breakpoints are in before the user's own preloads run.
	const preload = `--require ${quoteForNodeOptions(agentFile('preload'))}`;
	const inherited = environment.NODE_OPTIONS?.replace(preload, '').trim() ?? '';
	return {
		folder,
		environment: {...environment, ...Object.fromEntries([['NODE_OPTIONS', `${preload} ${inherited}`.trim()], [socketVariable, address]])},
		close() {
			server.close();
			fs.rmSync(folder, {recursive: true, force: true});
		},
	};
}
