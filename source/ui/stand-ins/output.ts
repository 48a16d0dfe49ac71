import measureText from './measure-text.js';

/** Stands in for Ink's own, which takes every row apart into styled characters at each frame. No two of tdbg's boxes overlap, so rows can just be joined. */
export default class Output {
	readonly #rows: Array<Array<{x: number; text: string}>>;

	constructor({height}: {height: number}) {
		this.#rows = Array.from({length: height}, () => []);
	}

	write(x: number, y: number, text: string): void {
		this.#rows[y]?.push({x, text});
	}

	get(): {output: string; height: number} {
		const lines = this.#rows.map(pieces => {
			let line = '';
			for (const {x, text} of pieces.toSorted((a, b) => a.x - b.x)) {
				line += ' '.repeat(Math.max(0, x - measureText(line).width)) + text;
			}

			return line;
		});
		return {output: lines.join('\n'), height: lines.length};
	}
}
