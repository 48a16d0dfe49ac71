// The private folder of a run, and the socket in it to which the relay of each Node process connects.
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
import {loggedAs} from '../support/log.js';
import {inTemporaryFolder} from '../support/temporary.js';
import type {Invocation} from './invocation.js';
import {isAbandoned} from './stale-socket.js';

/** A socket's path may have about 100 bytes, and longer ones are cut without an error. */
const longestFolder = 70;

/** Removes the folder if it was left by a tdbg of this user's that has been killed. */
async function removeIfAbandoned(folder: string): Promise<void> {
	const pid = /^tdbg-(\d+)-\w{6}$/v.exec(path.basename(folder))?.[1];
	if (!pid || signal(Number(pid), 0) || fs.lstatSync(folder).uid !== process.getuid?.()) {
		return;
	}

	// A tdbg in another container only seems to be gone, so its socket is tried too.
	if (await isAbandoned(path.join(folder, runFiles.socket), {keepsAlive: false})) {
		await fs.promises.rm(folder, {recursive: true});
	}
}

async function removeAbandonedFolders(parent: string): Promise<void> {
	const names = await fs.promises.readdir(parent);
	const logged = loggedAs('removing an abandoned folder');
	await Promise.all(names.map(async name => removeIfAbandoned(path.join(parent, name)).catch(logged)));
}

/** The path of one of the agent's bundles. */
export function agentFile(name: 'preload' | 'helper' | 'repl' | 'recorder' | 'shim' | 'permission-check'): string {
	return createRequire(import.meta.url).resolve(`#agent/${name}.cjs`);
}

/** Puts in the folder what `inject` and the `node` shim look for there. */
function writeRunFiles(folder: string, flags: AddedFlags | undefined): void {
	if (flags) {
		fs.writeFileSync(path.join(folder, runFiles.flags), JSON.stringify(flags));
	}

	// Links, because a temporary folder may not allow its own files to be run.
	const shimScript = agentFile('shim');
	if (!isWindows && !folder.includes(path.delimiter)) {
		fs.mkdirSync(path.join(folder, runFiles.shims));
		fs.symlinkSync(path.join(path.dirname(shimScript), 'shim.sh'), path.join(folder, runFiles.shims, 'node'));
		fs.symlinkSync(shimScript, path.join(folder, runFiles.shimScript));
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
		writeRunFiles(folder, invocation.addedFlags);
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
	removeAbandonedFolders(path.dirname(folder)).catch(loggedAs('looking for abandoned folders'));
	return {folder, close, invocation: inject(invocation, {socket, preload: agentFile('preload')})};
}
