// Starts a program on a pseudo-terminal, for the full screen.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import {createRequire} from 'node:module';
import path from 'node:path';
import type * as NodePty from '@lydell/node-pty';
import {processes} from '../platform/processes.js';
import {throughNamedPipe} from '../platform/shell.js';
import {signalName} from '../platform/signals.js';
import {isWindows} from '../platform/system.js';
import {codeOf} from '../support/errors.js';
import {logFailure} from '../support/log.js';
import type {Child, ChildOptions} from './child.js';
import type {Exit, Size} from './target.js';

type UnixPty = NodePty.IPty & {
	fd: number;
	setEncoding: (encoding: string) => void;
	on: (event: 'end' | 'close', listener: () => void) => void;
};

/** More than a terminal's buffer holds, so a drain ends even while another process floods it. */
const maxDrainReads = 64;

/** The package is optional, and has no build for some platforms. */
function loadPty(): typeof NodePty | undefined {
	try {
		return isWindows ? undefined : createRequire(import.meta.url)('@lydell/node-pty') as typeof NodePty;
	} catch (error) {
		logFailure('loading node-pty', error);
		return undefined;
	}
}

function exitOf({exitCode, signal}: {exitCode: number; signal?: number}): Exit {
	const name = signalName(signal);
	return name ? {kind: 'signal', signal: name} : {kind: 'code', code: exitCode};
}

/** Starts a program on a terminal of its own, where one can be had. */
export function spawnWithTerminal(options: ChildOptions, {columns, rows}: Size): Child | undefined {
	const pty = loadPty();
	if (!pty) {
		return undefined;
	}

	const words = [options.command, ...options.arguments];
	// A terminal takes over all three streams, so tdbg's own input has to reach the program through a named pipe.
	const {argv, copier} = options.sharesInput
		? throughNamedPipe(path.join(options.folder, 'input'), words)
		: {argv: words, copier: undefined};
	const terminal = pty.spawn(argv[0]!, argv.slice(1), {cols: columns, rows, env: options.environment}) as UnixPty;
	// One character a byte: what the stream reads and what `drain` reads must join up.
	terminal.setEncoding('latin1');
	terminal.onData(data => {
		options.onOutput('stdout', Buffer.from(data, 'latin1'));
	});

	let open = true;
	const buffer = Buffer.alloc(65_536);
	const drain = (): void => {
		try {
			for (let reads = 0; reads < maxDrainReads; reads++) {
				const length = open ? fs.readSync(terminal.fd, buffer) : 0;
				if (length === 0) {
					return;
				}

				options.onOutput('stdout', Buffer.from(buffer.subarray(0, length)));
			}
		} catch (error) {
			// There is no more to read: for now with EAGAIN, and for good with EIO.
			const code = codeOf(error);
			if (code !== 'EAGAIN' && code !== 'EIO') {
				logFailure('reading the program\'s terminal', error);
			}
		}
	};

	// When the program ends, libuv takes the first short read for the last, and would drop the rest.
	terminal.on('end', () => {
		drain();
		open = false;
	});
	terminal.on('close', () => {
		open = false;
	});

	return {
		pid: terminal.pid,
		blocking: [],
		exit: new Promise(resolve => {
			terminal.onExit(event => {
				open = false;
				resolve(exitOf(event));
			});
		}),
		async drain() {
			drain();
		},
		terminal: {
			write(keys) {
				if (open) {
					terminal.write(Buffer.from(keys) as unknown as string);
				}
			},
			isWaitingForInput: () => open && processes.isWaitingForInput(terminal.pid) === true,
			resize(size) {
				if (open) {
					terminal.resize(size.columns, size.rows);
				}
			},
		},
		close() {
			copier?.kill();
		},
	};
}
