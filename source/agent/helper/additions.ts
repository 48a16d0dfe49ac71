// Reads instrumented text as it was. Each addition stands between two marks, and has no line end.
import {additionMarks} from '../protocol-sites.js';

/** Where an addition begins in a text, and where it ends. */
export type Span = [start: number, end: number];

export function additionsIn(text: string): Span[] {
	const spans: Span[] = [];
	let start = text.indexOf(additionMarks.start);
	while (start !== -1) {
		const close = text.indexOf(additionMarks.end, start);
		// Node cuts a long line short in its reports, and so may lose the last mark.
		const end = close === -1 ? text.length : close + additionMarks.end.length;
		spans.push([start, end]);
		start = text.indexOf(additionMarks.start, end);
	}

	return spans;
}

export function withoutAdditions(text: string): string {
	let plain = '';
	let from = 0;
	for (const [start, end] of additionsIn(text)) {
		plain += text.slice(from, start);
		from = end;
	}

	return plain + text.slice(from);
}

/** What an offset would be without these additions. One that is inside an addition goes to where that stands. */
export function plainOffset(additions: Span[], offset: number): number {
	let added = 0;
	for (const [start, end] of additions) {
		if (start >= offset) {
			break;
		}

		added += Math.min(end, offset) - start;
	}

	return offset - added;
}
