/** Lays texts out as `ls` does: down each column, in as many columns as fit. */
export function inColumns(texts: string[], width: number): string[] {
	const gap = 2;
	for (let count = Math.min(texts.length, Math.floor(width / gap)); count > 1; count--) {
		const height = Math.ceil(texts.length / count);
		const columns = Array.from({length: Math.ceil(texts.length / height)}, (_, index) => texts.slice(index * height, (index + 1) * height));
		const widths = columns.map(column => Math.max(...column.map(({length}) => length)) + gap);
		if (widths.reduce((sum, columnWidth) => sum + columnWidth, -gap) <= width) {
			return Array.from({length: height}, (_, row) => columns.map((column, index) => (column[row] ?? '').padEnd(widths[index]!)).join('').trimEnd());
		}
	}

	return texts;
}
