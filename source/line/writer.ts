import process from 'node:process';
import {styleText} from 'node:util';
import type {Line, LineStyle} from '../commands/command.js';
import {printable} from '../support/text.js';
import type {OutputStream} from '../target/target.js';

const formats: Record<LineStyle, Parameters<typeof styleText>[0] | undefined> = {
	plain: undefined, value: 'green', error: 'red', note: 'dim', heading: 'bold', current: 'bold',
};

type Blockable = {_handle?: {setBlocking?: (blocking: boolean) => void}};

/** Writes tdbg's lines among the program's output, each at the start of a line. */
export class Writer {
	readonly #coloured = process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
	/** On a terminal the program writes directly, and tdbg cannot know where it left off. */
	#column: 'start' | 'within' | 'unknown' = 'start';

	constructor() {
		// A slow reader must hold the program back, and all must be out before tdbg exits.
		(process.stdout as Blockable)._handle?.setBlocking?.(true);
	}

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
		const texts = lines.map(({text, style}) => {
			const format = this.#coloured && formats[style];
			return `${format ? styleText(format, printable(text)) : printable(text)}\n`;
		});
		process.stdout.write(this.#freshLine() + texts.join(''));
	}

	#freshLine(): string {
		const column = this.#column;
		this.#column = 'start';
		if (column !== 'unknown') {
			return column === 'within' ? '\n' : '';
		}

		// A row of spaces wraps only if the cursor was past the margin, so the return lands on an empty line either way.
		return process.env.TERM === 'dumb' ? '' : `${' '.repeat(process.stdout.columns)}\r`;
	}
}
