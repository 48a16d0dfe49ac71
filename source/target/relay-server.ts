import {Buffer} from 'node:buffer';
import {once} from 'node:events';
import fs from 'node:fs';
import {createRequire} from 'node:module';
import net from 'node:net';
import path from 'node:path';
import process from 'node:process';
import {inject, runFiles, type AddedFlags} from '../agent/injection.js';
import {signal} from '../platform/signals.js';
import {isWindows, socketIn} from '../platform/system.js';
import {codeOf} from '../support/errors.js';
import {inTemporaryFolder} from '../support/temporary.js';
import type {Invocation} from './launch.js';

/** A socket's path may hold about 100 bytes, and longer ones are cut without an error. */
const longestFolder = 70;

/** A tdbg that was killed has left its folder. One in another container may only seem to be gone, so its socket is tried too. */
async function sweep(parent: string): Promise<void> {
	const names = await fs.promises.readdir(parent);
	await Promise.allSettled(names.map(async name => {
		const [folder, pid] = [path.join(parent, name), /^tdbg-(\d+)-\w{6}$/v.exec(name)?.[1]];
		if (pid && !signal(Number(pid), 0) && fs.lstatSync(folder).uid === process.getuid?.()) {
			const probe = net.connect(path.join(folder, runFiles.socket)).unref();
			const refusal = await once(probe, 'connect').then(() => undefined, codeOf);
			probe.destroy();
			if (refusal === 'ECONNREFUSED') {
				await fs.promises.rm(folder, {recursive: true});
			}
		}
	}));
}

export function agentFile(name: 'preload' | 'helper' | 'repl' | 'recorder' | 'shim' | 'probe'): string {
	return createRequire(import.meta.url).resolve(`#agent/${name}.cjs`);
}

/** Puts in the folder what `inject` and the `node` shim look for there. */
function furnish(folder: string, flags: AddedFlags | undefined): void {
	if (flags) {
		fs.writeFileSync(path.join(folder, runFiles.flags), JSON.stringify(flags));
	}

	// Links, because a temporary folder may not allow its own files to be run.
	const adviser = agentFile('shim');
	if (!isWindows && !folder.includes(path.delimiter)) {
		fs.mkdirSync(path.join(folder, runFiles.shims));
		fs.symlinkSync(path.join(path.dirname(adviser), 'shim.sh'), path.join(folder, runFiles.shims, 'node'));
		fs.symlinkSync(adviser, path.join(folder, runFiles.adviser));
	}
}

export type RelayServer = {
	folder: string;
	/** What to start, with what each Node in it needs to connect. */
	invocation: Invocation;
	close: () => void;
};

/** Listens for the relay of each Node process in a launched program. */
export async function listenForRelays(
	invocation: Invocation,
	onRelay: (socket: net.Socket) => void,
): Promise<RelayServer> {
	const listenIn = async (folder: string): Promise<Omit<RelayServer, 'invocation'> & {socket: string}> => {
		const socket = socketIn(folder, runFiles.socket);
		furnish(folder, invocation.addedFlags);
		const server = net.createServer(onRelay).listen(socket);
		await once(server, 'listening');
		const close = (): void => {
			server.close();
			fs.rmSync(folder, {recursive: true, force: true});
		};

		return {folder, socket, close};
	};

	const isShortEnough = (parent: string): boolean => Buffer.byteLength(parent) <= longestFolder;
	const {folder, socket, close} = await inTemporaryFolder(`tdbg-${process.pid}-`, listenIn, isShortEnough);
	sweep(path.dirname(folder)).catch(() => undefined);
	return {folder, close, invocation: inject(invocation, {socket, preload: agentFile('preload')})};
}
