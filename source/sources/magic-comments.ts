// The comments at the end of a script that tell V8 its name and its source map.

/** A line that has no code, or only closes what a loader has put around a module. */
const closingLine = /^[\s\)\};]*(?:\/\/.*)?$/v;

function valueOf(comment: string, lines: string[]): string | undefined {
	const pattern = new RegExp(String.raw`\/\/[#@] ${comment}=([^\s"']+)\s*$`, 'v');
	return lines.map(line => pattern.exec(line)?.[1]).find(Boolean);
}

/** The last lines of the code, the very last first, as far as the first that has code. */
function lastLinesOf(code: string): string[] {
	const lines: string[] = [];
	for (let end = code.length; end > 0;) {
		const start = code.lastIndexOf('\n', end - 1);
		const line = code.slice(start + 1, end).trimEnd();
		lines.push(line);
		end = closingLine.test(line) ? start : 0;
	}

	return lines;
}

/** What the script's `sourceURL` and `sourceMappingURL` comments say. Of several, the last counts. */
export function namesAtEndOf(code: string): {name?: string; mapReference?: string} {
	const lines = lastLinesOf(code);
	return {name: valueOf('sourceURL', lines), mapReference: valueOf('sourceMappingURL', lines)};
}
