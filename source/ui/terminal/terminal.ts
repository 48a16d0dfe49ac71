import fs from 'node:fs';
import process from 'node:process';
import tty from 'node:tty';
import {actAsIfSignalled, onSignal, stopJob} from '../../platform/signals.js';
import {ownTerminal} from '../../platform/system.js';
import {causeOf, UserError} from '../../support/errors.js';
import {endWithProcess} from '../../support/lifetime.js';
import {logFailure} from '../../support/log.js';
import {terminalSize, type Size} from '../../target/target.js';
import {copySequence, markPastes} from '../../terminal/controls.js';
import type {Lend} from '../../terminal/external-editor.js';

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

/** The user's terminal. `take` puts it in tdbg's modes, and every kind of ending goes through `release`. */
export class Terminal {
	readonly descriptor = keyboardDescriptor();
	readonly input = this.descriptor === 0 ? process.stdin : new tty.ReadStream(this.descriptor);
	#isTaken = false;

	/** `onDamage` hears when the screen has a new size, or may show something other than what was drawn. */
	constructor(private readonly onDamage: () => void) {
		this.input.on('end', () => {
			actAsIfSignalled('SIGHUP');
		});
		// Node tells of a resize only if the size is new, but one that has gone and come back has cut the screen too.
		process.stdout.on('resize', onDamage);
		onSignal('SIGWINCH', onDamage);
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
		this.input.setRawMode(true).resume();
		this.write(enter);
		this.onDamage();
	}

	release(): void {
		if (this.#isTaken) {
			try {
				this.write(leave);
				this.input.setRawMode(false).pause();
			} catch (error) {
				logFailure('restoring a terminal that may have hung up', error);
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
		// If the terminal was resized meanwhile, the signal went to whoever had it, and Node still has the old size.
		actAsIfSignalled('SIGWINCH');
		this.take();
	}
}
