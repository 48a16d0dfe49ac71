// A real pty, with its output replayed into a terminal emulator.
import {Buffer} from 'node:buffer';
import {EventEmitter} from 'node:events';
import pty from '@lydell/node-pty';
import xterm from '@xterm/headless';
import {environment, waitFor} from './process.js';

export class Terminal {
	/** All that has been written to the terminal. */
	raw = '';
	status;
	#events = new EventEmitter();
	#unparsed = 0;

	constructor(command, arguments_, {columns = 80, rows = 24, cwd, env, background} = {}) {
		this.emulator = new xterm.Terminal({cols: columns, rows, allowProposedApi: true});
		this.pty = pty.spawn(command, arguments_, {
			cols: columns,
			rows,
			cwd,
			name: env?.TERM ?? 'xterm-256color',
			env: environment({TERM: 'xterm-256color', LANG: 'C.UTF-8', ...env}),
		});
		this.emulator.parser.registerOscHandler(11, () => {
			this.type(background ? `\u001B]11;${background}\u001B\\` : '');
			return true;
		});
		this.pty.onData(data => {
			this.raw += data;
			this.#unparsed++;
			this.#events.emit('data');
			this.emulator.write(data, () => {
				this.#unparsed--;
				this.#events.emit('change');
			});
		});
		this.pty.onExit(({exitCode, signal}) => {
			this.status = signal ? 128 + signal : exitCode;
			this.#events.emit('change');
		});
	}

	get bytes() {
		return Buffer.byteLength(this.raw);
	}

	get rows() {
		const {active} = this.emulator.buffer;
		const textOf = row => active.getLine(active.baseY + row).translateToString(true).trimEnd();
		return Array.from({length: this.emulator.rows}, (_, row) => textOf(row));
	}

	get text() {
		return this.rows.join('\n');
	}

	get isOnAlternateScreen() {
		return this.emulator.buffer.active.type === 'alternate';
	}

	/** The cell where some text starts. */
	cellOf(text) {
		const row = this.rows.findIndex(line => line.includes(text));
		return this.cell(row, this.rows[row].indexOf(text));
	}

	cell(row, column) {
		const {active} = this.emulator.buffer;
		return active.getLine(active.baseY + row).getCell(column);
	}

	type(keys) {
		this.pty.write(keys);
	}

	resize(columns, rows) {
		this.emulator.resize(columns, rows);
		this.pty.resize(columns, rows);
	}

	/** Waits for a whole frame that has the text, matches the pattern or passes the test. */
	async shows(wanted) {
		const testsByType = {
			string: text => text.includes(wanted),
			object: text => wanted.test(text),
			function: wanted,
		};
		const test = testsByType[typeof wanted];
		// A frame is drawn between the two sequences of a synchronized update.
		const hasFrameEnded = () => this.raw.lastIndexOf('\u001B[?2026h') <= this.raw.lastIndexOf('\u001B[?2026l');
		const isWhole = () => this.#unparsed === 0 && hasFrameEnded();
		await waitFor(this.#events, 'change', () => isWhole() && test(this.text), () => `${wanted} on\n${this.text}`);
	}

	/** Waits for the bytes themselves, with no time spent in the emulator. */
	async writes(test, from = 0) {
		const describe = () => `${test} in\n${this.raw.slice(from)}`;
		await waitFor(this.#events, 'data', () => test(this.raw.slice(from)), describe);
	}

	async press(keys, wanted) {
		this.type(keys);
		await this.shows(wanted);
	}

	async exit() {
		await this.shows(() => this.status !== undefined);
		return this.status;
	}

	async close() {
		if (this.status === undefined) {
			this.pty.kill('SIGHUP');
			await this.exit();
		}
	}
}
