import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import process from 'node:process';
import tty from 'node:tty';
import {causeOf, UserError} from '../../support/errors.js';
import {endWithProcess} from '../../support/lifetime.js';
import type {Size} from '../../target/target.js';
import {KeyDecoder, type Key} from './decoder.js';

export type TerminalHost = {
	key: (key: Key) => void;
	/** The screen has a new size, or holds something else than was drawn. */
	damaged: () => void;
};

// The alternate screen, no cursor, no wrapping, and marked pastes.
const enter = '\u001B[?1049h\u001B[?25l\u001B[?7l\u001B[?2004h';
const leave = '\u001B[m\u001B[?2026l\u001B[?2004l\u001B[?7h\u001B[?25h\u001B[?1049l';

const patience = {escape: 40, sequence: 1000};

/** With standard input piped, the pipe is the program's, and keys come from the terminal itself. */
function keyboardDescriptor(): number {
	try {
		return tty.isatty(0) ? 0 : fs.openSync('/dev/tty', 'r+');
	} catch (error) {
		throw new UserError(`Cannot read keys from the terminal (${causeOf(error)}). Use --line.`);
	}
}

/** The user's terminal. It has one way in and one way out, which every kind of ending takes. */
export class Terminal {
	readonly descriptor = keyboardDescriptor();
	readonly #input = this.descriptor === 0 ? process.stdin : new tty.ReadStream(this.descriptor);
	readonly #decoder = new KeyDecoder();
	#timer: NodeJS.Timeout | undefined;
	#isTaken = false;

	constructor(private readonly host: TerminalHost) {
		this.#input.setEncoding('utf8').on('data', (text: string) => {
			this.#deliver(this.#decoder.push(text));
		}).on('end', () => {
			process.emit('SIGHUP', 'SIGHUP');
		});
		process.stdout.on('resize', host.damaged);
		process.on('SIGTSTP', this.suspend);
		process.on('SIGCONT', () => {
			// After SIGSTOP, which gives no warning, the shell has put the terminal in its own modes.
			if (this.#isTaken) {
				this.release();
				this.take();
			}
		});
		endWithProcess(() => {
			this.release();
		});
	}

	get size(): Size {
		return {columns: process.stdout.columns || 80, rows: process.stdout.rows || 24};
	}

	take(): void {
		this.#isTaken = true;
		this.#input.setRawMode(true).resume();
		this.write(enter);
		this.host.damaged();
	}

	release(): void {
		if (this.#isTaken) {
			try {
				this.write(leave);
				this.#input.setRawMode(false).pause();
			} catch {
				// The terminal has hung up.
			}

			this.#isTaken = false;
		}
	}

	/** Gives the terminal to another program for a while. */
	async lend<Value>(task: () => Promise<Value>): Promise<Value> {
		this.release();
		try {
			return await task();
		} finally {
			this.#retake();
		}
	}

	/** Stops tdbg's job, as Ctrl-Z would outside raw mode. The call returns when the job is resumed. */
	readonly suspend = (): void => {
		const wasTaken = this.#isTaken;
		this.release();
		process.off('SIGTSTP', this.suspend);
		process.kill(0, 'SIGTSTP');
		process.on('SIGTSTP', this.suspend);
		if (wasTaken) {
			this.#retake();
		}
	};

	write(text: string): void {
		if (this.#isTaken && text) {
			process.stdout.write(text);
		}
	}

	/** The answer, if one comes, is the key `background`. */
	askForBackground(): void {
		this.write('\u001B]11;?\u001B\\');
	}

	/** OSC 52 reaches the clipboard of the machine that the user sits at. */
	copy(text: string): void {
		this.write(`\u001B]52;c;${Buffer.from(text).toString('base64')}\u0007`);
	}

	#retake(): void {
		// A resize meanwhile was told to whoever had the terminal.
		process.emit('SIGWINCH', 'SIGWINCH');
		this.take();
	}

	#deliver(keys: Key[]): void {
		clearTimeout(this.#timer);
		const {waiting} = this.#decoder;
		this.#timer = waiting && setTimeout(() => {
			this.#deliver(this.#decoder.flush());
		}, patience[waiting]);
		for (const key of keys) {
			this.host.key(key);
		}
	}
}
