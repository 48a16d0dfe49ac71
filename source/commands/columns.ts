const gap = 2;

function inChunks(texts: string[], size: number): string[][] {
	const count = Math.ceil(texts.length / size);
	return Array.from({length: count}, (_, index) => texts.slice(index * size, (index + 1) * size));
}

/** Lays texts out as `ls` does: down each column, in as many columns as fit. */
export function inColumns(texts: string[], width: number): string[] {
	for (let count = Math.min(texts.length, Math.floor(width / gap)); count > 1; count--) {
		const height = Math.ceil(texts.length / count);
		const columns = inChunks(texts, height);
		const widths = columns.map(column => Math.max(...column.map(({length}) => length)) + gap);
		const totalWidth = widths.reduce((sum, columnWidth) => sum + columnWidth, 0) - gap;
		if (totalWidth <= width) {
			return Array.from({length: height}, (_, row) => {
				const cells = columns.map((column, index) => (column[row] ?? '').padEnd(widths[index]!));
				return cells.join('').trimEnd();
			});
		}
	}

	return texts;
}
