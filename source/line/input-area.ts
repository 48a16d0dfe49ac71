import process from 'node:process';
import type {Input} from '../store/input.js';
import {terminalSize} from '../target/target.js';
import {inputView, menuView, windowed} from '../terminal/input-view.js';
import {ansi, span, type Span} from '../terminal/spans.js';
import type {Theme} from '../terminal/theme.js';

const menuHeight = 6;

const up = (rows: number): string => rows > 0 ? `\u001B[${rows}A` : '';
const toColumn = (column: number): string => `\u001B[${column + 1}G`;

/** Each row of an input ends in a space, for the cursor to stand on. */
function withoutCursorSpace(spans: Span[]): Span[] {
	const last = spans.at(-1);
	return last?.text === ' ' && !last.tone ? spans.slice(0, -1) : spans;
}

/** The rows at the end of the terminal's text, where the input is drawn again and again. */
export class InputArea {
	/** The cursor's row within them, while they are there. */
	#row: number | undefined;
	#drawn = {text: '', columns: 0};

	constructor(private readonly theme: () => Theme, private readonly freshLine: () => string) {}

	draw(input: Input, prompt: (before?: string) => string): void {
		const {columns, rows: height} = terminalSize();
		const theme = this.theme();
		const view = inputView(input, {columns: columns - 1, theme, prompt: before => span(prompt(before))});
		const {rows, cursor} = windowed(view, Math.max(1, height - 1));
		const roomForMenu = Math.min(menuHeight, height - rows.length);
		const menu = menuView(input, cursor.column, {columns: columns - 1, height: roomForMenu, theme});
		const all = [...rows, ...menu.rows.map(spans => [span(' '.repeat(menu.column)), ...spans])];
		const toCursor = up(all.length - 1 - cursor.row) + toColumn(cursor.column);
		const text = this.#text(all) + toCursor;
		if (this.#row === undefined || text !== this.#drawn.text || columns !== this.#drawn.columns) {
			process.stdout.write(this.#erasure() + text);
			this.#row = cursor.row;
			this.#drawn = {text, columns};
		}
	}

	/** Leaves the input where it stands, whole, and goes to the next line. */
	finish({editor, history}: Input, prompt: (before?: string) => string, mark = ''): void {
		const input = {
			editor: {text: editor.text + mark, cursor: editor.text.length + mark.length}, history, killed: '', past: [],
		};
		// The terminal wraps the lines itself, so that they are copied from it as they were typed.
		const columns = Number.POSITIVE_INFINITY;
		const {rows} = inputView(input, {columns, theme: this.theme(), prompt: before => span(prompt(before))});
		process.stdout.write(`${this.#erasure()}${this.#text(rows)}\r\n`);
	}

	erase(): void {
		if (this.#row !== undefined) {
			process.stdout.write(this.#erasure());
		}
	}

	/** The screen has been cleared, or given to somebody else. */
	forget(): void {
		this.#row = undefined;
	}

	/** What to write to take the rows away, and to be at the start of an empty line. */
	#erasure(): string {
		const row = this.#row;
		this.#row = undefined;
		return row === undefined ? this.freshLine() : `${up(row)}\r\u001B[J`;
	}

	#text(rows: Span[][]): string {
		const theme = this.theme();
		return rows.map(spans => ansi({spans: withoutCursorSpace(spans)}, theme)).join('\r\n');
	}
}
