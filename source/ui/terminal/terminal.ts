import fs from 'node:fs';
import process from 'node:process';
import tty from 'node:tty';
import {actAsIfSignalled, onSignal, stopJob} from '../../platform/signals.js';
import {ownTerminal} from '../../platform/system.js';
import {causeOf, UserError} from '../../support/errors.js';
import {endWithProcess} from '../../support/lifetime.js';
import {terminalSize, type Size} from '../../target/target.js';
import {copySequence, markPastes} from '../../terminal/controls.js';
import type {Key} from '../../terminal/decoder.js';
import type {Lend} from '../../terminal/external-editor.js';
import {readKeys} from '../../terminal/key-stream.js';

export type TerminalHost = {
	key: (key: Key) => void;
	/** The screen has a new size, or holds something else than was drawn. */
	damaged: () => void;
};

// The alternate screen, no cursor, no wrapping, and marked pastes.
const enter = `\u001B[?1049h\u001B[?25l\u001B[?7l${markPastes.on}`;
const leave = `\u001B[m\u001B[?2026l${markPastes.off}\u001B[?7h\u001B[?25h\u001B[?1049l`;

/** With standard input piped, the pipe is the program's, and keys come from the terminal itself. */
function keyboardDescriptor(): number {
	try {
		return tty.isatty(0) ? 0 : fs.openSync(ownTerminal, 'r+');
	} catch (error) {
		throw new UserError(`Cannot read keys from the terminal (${causeOf(error)}). Use --line.`);
	}
}

/** The user's terminal. It has one way in and one way out, which every kind of ending takes. */
export class Terminal {
	readonly descriptor = keyboardDescriptor();
	readonly #input = this.descriptor === 0 ? process.stdin : new tty.ReadStream(this.descriptor);
	#isTaken = false;

	constructor(private readonly host: TerminalHost) {
		readKeys(this.#input, keys => {
			for (const key of keys) {
				host.key(key);
			}
		});
		this.#input.on('end', () => {
			actAsIfSignalled('SIGHUP');
		});
		// Node tells of a resize only if the size is new, but one that has gone and come back has cut the screen too.
		process.stdout.on('resize', host.damaged);
		onSignal('SIGWINCH', host.damaged);
		onSignal('SIGTSTP', this.suspend);
		onSignal('SIGCONT', () => {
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
		return terminalSize();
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

	readonly lend: Lend = async task => {
		this.release();
		try {
			return await task(this.descriptor);
		} finally {
			this.#retake();
		}
	};

	readonly suspend = (): void => {
		const wasTaken = this.#isTaken;
		this.release();
		stopJob();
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

	copy(text: string): void {
		this.write(copySequence(text));
	}

	#retake(): void {
		// A resize meanwhile was told to whoever had the terminal.
		actAsIfSignalled('SIGWINCH');
		this.take();
	}
}
