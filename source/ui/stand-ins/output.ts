import measureText from './measure-text.js';

/**
Stands in for Ink's own, which takes every row apart into styled characters at each frame. No two of tdbg's boxes
overlap, so rows can just be joined.
*/
export default class Output {
	readonly #rows: Array<Array<{x: number; width: number; text: string}>>;

	constructor({height}: {height: number}) {
		this.#rows = Array.from({length: height}, () => []);
	}

	write(x: number, y: number, text: string): void {
		const {width} = measureText(text);
		for (const [index, row] of text.split('\n').entries()) {
			this.#rows[y + index]?.push({x, width, text: row});
		}
	}

	get(): {output: string; height: number} {
		const lines = this.#rows.map(pieces => {
			let line = '';
			let end = 0;
			for (const {x, width, text} of pieces.toSorted((a, b) => a.x - b.x)) {
				line += ' '.repeat(Math.max(0, x - end)) + text;
				end = Math.max(x, end) + width;
			}

			return line;
		});
		return {output: lines.join('\n'), height: lines.length};
	}
}
