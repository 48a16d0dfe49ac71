import {spawn} from 'node:child_process';
import {once} from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import {setImmediate} from 'node:timers/promises';
import tty from 'node:tty';
import {isWindows} from '../platform/system.js';
import type {Child, ChildOptions} from './child.js';
import type {Exit, OutputStream} from './target.js';

/** Output is captured on one channel, which keeps its order, or with standard output and standard error apart. */
export type Capture = 'merged' | 'apart';

/** A program that floods its output from another process must not delay a stop for ever. */
const maxDrainTurns = 50;

function isOneFile(first: number, second: number): boolean {
	const a = fs.fstatSync(first);
	const b = fs.fstatSync(second);
	return a.dev === b.dev && a.ino === b.ino;
}

async function socketPair(folder: string): Promise<[net.Socket, net.Socket]> {
	const address = path.join(folder, 'output');
	const server = net.createServer().listen(address);
	const near = net.connect(address);
	const [[far]] = await Promise.all([once(server, 'connection') as Promise<[net.Socket]>, once(near, 'connect')]);
	server.close();
	return [near, far];
}

/** The streams that reach tdbg through a pipe or a socket, which Node would write asynchronously. */
function pipedStreams(isDirect: boolean, includesErrors: boolean): OutputStream[] {
	if (isDirect) {
		return [];
	}

	return includesErrors ? ['stdout', 'stderr'] : ['stdout'];
}

/**
Starts a program whose output passes through tdbg, which thus knows where a line is left unfinished.

Without `capture`, a terminal is handed straight to the program, and so is a standard error that leads elsewhere.
Two streams that lead to one place share one channel, which keeps their order.
*/
export async function spawnWithPipes(options: ChildOptions, capture: Capture | undefined): Promise<Child> {
	const isDirect = !capture && tty.isatty(1);
	const isMerged = !isDirect && !isWindows && (capture ? capture === 'merged' : isOneFile(1, 2));
	const [reader, writer] = isMerged ? await socketPair(options.folder) : [];
	const stdin = options.sharesInput ? 'inherit' : 'ignore';
	const stdout = writer ?? (isDirect ? 'inherit' : 'pipe');
	const stderr = writer ?? (capture ? 'pipe' : 'inherit');
	const child = spawn(options.command, options.arguments, {
		env: options.environment,
		detached: !isWindows,
		stdio: [stdin, stdout, stderr],
	});
	const exit = new Promise<Exit>(resolve => {
		child.on('exit', (code, signal) => {
			resolve(signal ? {kind: 'signal', signal} : {kind: 'code', code: code ?? 0});
		});
	});
	await once(child, 'spawn');
	writer?.destroy();

	let reads = 0;
	const streams = [['stdout', reader ?? child.stdout], ['stderr', child.stderr]] as const;
	const forward = (name: OutputStream) => (data: Uint8Array): void => {
		reads++;
		options.onOutput(name, data);
	};

	for (const [name, stream] of streams) {
		stream?.on('data', forward(name));
	}

	return {
		pid: child.pid!,
		exit,
		blocking: pipedStreams(isDirect, isMerged || capture !== undefined),
		async drain() {
			if (isDirect) {
				return;
			}

			// What the program wrote is already in the channel. It is all read once a turn of the loop finds no more.
			for (let turn = 0; turn < maxDrainTurns; turn++) {
				const readsBefore = reads;
				// eslint-disable-next-line no-await-in-loop -- each turn depends on the last
				await setImmediate().then(setImmediate);
				if (reads === readsBefore) {
					return;
				}
			}
		},
		close() {
			for (const [, stream] of streams) {
				stream?.destroy();
			}
		},
	};
}
