import {
	applySgr, plainSgr, sgrSequence, sgrText, type Sgr,
} from '../../support/sgr.js';
import type {Size} from '../../target/target.js';
import {graphemesOf, graphemeWidth, isSimple} from '../../terminal/cells.js';

/** The second cell of a wide character has no text. */
type Cell = {text: string; sgr: string};

const blank: Cell = {text: ' ', sgr: ''};
/** Moving the cursor takes about this many bytes, so shorter gaps between changes are written over. */
const shortestJump = 6;

function cellsOf(line: string, columns: number, isAscii: boolean): Cell[] {
	const cells: Cell[] = [];
	// The texts of the line, with the parameters of an SGR sequence between each two.
	const parts = line.split(sgrSequence);
	let style: Sgr = plainSgr;
	for (let index = 0; index < parts.length; index += 2) {
		if (index > 0) {
			style = applySgr(style, parts[index - 1]!);
		}

		const sgr = sgrText(style);
		for (const text of graphemesOf(parts[index]!)) {
			const isForeign = isAscii && text > '~';
			cells.push(text === ' ' && !sgr ? blank : {text: isForeign ? '?' : text, sgr});
			if (text > '~' && graphemeWidth(text) > 1) {
				cells.push({text: isForeign ? '?' : '', sgr});
			}
		}
	}

	while (cells.length < columns) {
		cells.push(blank);
	}

	return cells.slice(0, columns);
}

const isSame = (a: Cell, b: Cell): boolean => a.text === b.text && a.sgr === b.sgr;

/** Turns whole frames into the few bytes that change one into the next. */
export class Painter {
	#lines: string[] = [];
	#rows: Cell[][] = [];
	#sgr = '';

	constructor(private readonly isAscii: boolean) {}

	/** The next frame is written whole, as the screen may hold anything. */
	forget(): void {
		this.#lines = [];
		this.#rows = [];
	}

	paint(frame: string, {columns, rows}: Size): string {
		const lines = frame.split('\n');
		let output = '';
		for (let row = 0; row < rows; row++) {
			const line = lines[row] ?? '';
			if (line !== this.#lines[row]) {
				const cells = cellsOf(line, columns, this.isAscii);
				const before = this.#rows[row];
				if (!before) {
					output += `${this.#select('')}\u001B[${row + 1}H\u001B[K`;
				}

				output += this.#paintRow(row, cells, before ?? []);
				this.#lines[row] = line;
				this.#rows[row] = cells;
			}
		}

		// Terminals that know this mode show the frame all at once.
		return output && `\u001B[?2026h${output}${this.#select('')}\u001B[?2026l`;
	}

	/** The bytes that give the terminal a style, if it has another. */
	#select(sgr: string): string {
		const changed = sgr !== this.#sgr;
		this.#sgr = sgr;
		return changed ? `\u001B[${sgr && `0;${sgr}`}m` : '';
	}

	#paintRow(row: number, cells: Cell[], before: Cell[]): string {
		const differs = cells.map((cell, column) => !isSame(cell, before[column] ?? blank));
		const end = cells.findLastIndex(cell => !isSame(cell, blank)) + 1;
		let output = '';
		// The column of the terminal's cursor, or -1 where that is not known.
		let cursor = -1;
		for (const [column, {text, sgr}] of cells.entries()) {
			const isWide = cells[column + 1]?.text === '';
			const isWanted = differs[column]! || (isWide && differs[column + 1]!);
			const followsOn = cursor === column && sgr === this.#sgr;
			const bridgesGap = followsOn && differs.slice(column, column + shortestJump).includes(true);
			if (text === '' || !(isWanted || bridgesGap)) {
				continue;
			}

			if (cursor !== column) {
				output += `\u001B[${row + 1};${column + 1}H`;
			}

			output += this.#select(sgr);
			if (column >= end) {
				return `${output}\u001B[K`;
			}

			// Terminals disagree on the width of unusual characters. To keep the borders straight, both cells of a wide
			// one are cleared first, and what follows any of them is placed anew.
			output += isWide && !isSimple(text) ? `  \b\b${text}` : text;
			cursor = isSimple(text) ? column + 1 : -1;
		}

		return output;
	}
}
