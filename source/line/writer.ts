import fs from 'node:fs';
import process from 'node:process';
import {makeBlocking} from '../platform/blocking.js';
import type {Line} from '../commands/lines.js';
import {ownTerminal} from '../platform/system.js';
import {cached} from '../support/async.js';
import {UserError} from '../support/errors.js';
import {logFailure} from '../support/log.js';
import {printable} from '../support/text.js';
import type {OutputStream} from '../target/target.js';
import {copySequence} from '../terminal/controls.js';
import {
	lineTones, themeFor, type Theme, type ThemeName,
} from '../terminal/theme.js';

const plain: Theme = {...themeFor(process.env, 'none'), tones: {}};

/** Writes tdbg's lines among the program's output, each at the start of a line. */
export class Writer {
	/** On a terminal the program writes directly, and tdbg cannot know where it left off. */
	#column: 'start' | 'within' | 'unknown' = 'start';
	readonly #themes = new Map<ThemeName, Theme>();

	constructor(private readonly themeName: () => ThemeName) {
		// A slow reader must slow the program down, and all must be out before tdbg exits.
		makeBlocking(process.stdout);
	}

	get theme(): Theme {
		if (!process.stdout.isTTY || process.env.TERM === 'dumb') {
			return plain;
		}

		const name = this.themeName();
		return cached(this.#themes, name, () => themeFor(process.env, name));
	}

	/** The program may have written to the terminal, and left the cursor anywhere. */
	programRan(): void {
		if (process.stdout.isTTY) {
			this.#column = 'unknown';
		}
	}

	output(stream: OutputStream, data: Uint8Array): void {
		process[stream].write(data);
		if (stream === 'stdout' && data.length > 0) {
			this.#column = data.at(-1) === 0x0A ? 'start' : 'within';
		}
	}

	lines(lines: Line[]): void {
		const {hasColour, tones} = this.theme;
		const texts = lines.map(({text, style}) => {
			const tone = lineTones[style];
			const sgr = hasColour && tone && tones[tone];
			return `${sgr ? `\u001B[${sgr}m${printable(text)}\u001B[m` : printable(text)}\n`;
		});
		process.stdout.write(this.freshLine() + texts.join(''));
	}

	/** The line by which gdb tells Emacs what to show. */
	marker(file: string, line: number): void {
		process.stdout.write(`${this.freshLine()}\u001A\u001A${printable(file)}:${line}:\n`);
	}

	copy(text: string): void {
		try {
			fs.writeFileSync(process.stdout.isTTY ? process.stdout.fd : ownTerminal, copySequence(text));
		} catch (error) {
			logFailure('writing to the terminal', error);
			throw new UserError('There is no terminal, and so no clipboard to copy to.');
		}
	}

	/** What to write first, to be at the start of an empty line. */
	freshLine(): string {
		const column = this.#column;
		this.#column = 'start';
		if (column !== 'unknown') {
			return column === 'within' ? '\n' : '';
		}

		// A row of spaces wraps only if the cursor was past the margin, so the return always lands on an empty line.
		return process.env.TERM === 'dumb' ? '' : `${' '.repeat(process.stdout.columns)}\r`;
	}
}
