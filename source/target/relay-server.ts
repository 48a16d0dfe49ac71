import {Buffer} from 'node:buffer';
import {once} from 'node:events';
import fs from 'node:fs';
import {createRequire} from 'node:module';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import {inject, runFiles, type AddedFlags} from '../agent/injection.js';
import {signal} from '../platform/signals.js';
import {isWindows, socketIn} from '../platform/system.js';
import {causeOf, codeOf, UserError} from '../support/errors.js';
import type {Invocation} from './launch.js';

/** A socket's path may hold about 100 bytes, and longer ones are cut without an error. */
const longestFolder = 70;

/** A folder that only this user can enter. */
function privateFolder(): string {
	const candidates = [path.resolve(os.tmpdir()), '/tmp'].filter(folder => Buffer.byteLength(folder) <= longestFolder);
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
			const probe = net.connect(path.join(folder, runFiles.socket)).unref();
			const refusal = await once(probe, 'connect').then(() => undefined, codeOf);
			probe.destroy();
			await (refusal === 'ECONNREFUSED' && fs.promises.rm(folder, {recursive: true}));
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
export async function listenForRelays(invocation: Invocation, onRelay: (socket: net.Socket) => void): Promise<RelayServer> {
	const folder = privateFolder();
	const socket = socketIn(folder, runFiles.socket);
	const server = net.createServer(onRelay);
	const close = (): void => {
		server.close();
		fs.rmSync(folder, {recursive: true, force: true});
	};

	try {
		furnish(folder, invocation.addedFlags);
		await once(server.listen(socket), 'listening');
	} catch (error) {
		close();
		throw new UserError(`Cannot write in ${path.dirname(folder)}: ${causeOf(error)}. Set TMPDIR to a folder that you can write.`);
	}

	sweep(path.dirname(folder)).catch(() => undefined);
	return {folder, invocation: inject(invocation, {socket, preload: agentFile('preload')}), close};
}
