// Rows of styled text, cut and padded by the cell.
import {withoutColour} from '../support/sgr.js';
import {printable} from '../support/text.js';
import {
	graphemesOf, graphemeWidth, isSimple, widthOf,
} from './cells.js';
import type {Band, Theme, Tone} from './theme.js';

/** Text in one style: a `tone` of the theme, or an `sgr` that the program chose. */
export type Span = {text: string; tone?: Tone; sgr?: string};

/** A whole row: its spans, and the band that lies behind them. */
export type Strip = {spans: Span[]; band?: Band};

const tabSize = 4;
/** No terminal is wider, and a value may be far longer. */
const widest = 2000;

/** What stands for a part of a text that begins at `column`. The part is a tab, simple text, or one grapheme. */
function drawnPart(part: string, column: number): string {
	if (part === '\t') {
		return ' '.repeat(tabSize - (column % tabSize));
	}

	return isSimple(part) || graphemeWidth(part) > 0 ? part : '?';
}

/** Text that fills exactly the cells it is measured to: no controls, no tabs, and nothing without width. */
export function drawable(text: string): string {
	if (isSimple(text)) {
		return text;
	}

	const runs = printable(text).split(/(\t)/v);
	const parts = runs.flatMap(run => isSimple(run) || run === '\t' ? [run] : graphemesOf(run));
	let column = 0;
	return parts.map(part => {
		const drawn = drawnPart(part, column);
		column += widthOf(drawn);
		return drawn;
	}).join('');
}

export function span(text: string, tone?: Tone): Span {
	return {text: drawable(text.slice(0, widest)), tone};
}

export function spansWidth(spans: Span[]): number {
	return spans.reduce((sum, {text}) => sum + widthOf(text), 0);
}

/** The cells from `start` up to `end`. Half of a wide character is a space. */
export function cut(spans: Span[], start: number, end: number): Span[] {
	let column = 0;
	return spans.flatMap(piece => {
		const from = column;
		column += widthOf(piece.text);
		if (column <= start || from >= end) {
			return [];
		}

		if (isSimple(piece.text)) {
			return [{...piece, text: piece.text.slice(Math.max(0, start - from), end - from)}];
		}

		let at = from;
		const text = graphemesOf(piece.text).map(grapheme => {
			const width = graphemeWidth(grapheme);
			const shown = Math.min(at + width, end) - Math.max(at, start);
			at += width;
			return shown === width ? grapheme : ' '.repeat(Math.max(0, shown));
		}).join('');
		return [{...piece, text}];
	});
}

/** At most `columns` wide, with a mark if it had to be cut. */
export function shorten(spans: Span[], columns: number, {glyphs}: Theme): Span[] {
	if (spansWidth(spans) <= columns) {
		return spans;
	}

	return columns > 0 ? [...cut(spans, 0, columns - 1), {text: glyphs.ellipsis, tone: 'faint'}] : [];
}

/** Shortens a path from its start, since its end says the most. */
export function endOfPath(path: string, columns: number, {glyphs}: Theme): string {
	return path.length > columns ? glyphs.ellipsis + path.slice(-Math.max(1, columns - 1)) : path;
}

/** Exactly `columns` wide. */
export function fit(spans: Span[], columns: number, theme: Theme): Span[] {
	const shown = shorten(spans, columns, theme);
	return [...shown, {text: ' '.repeat(Math.max(0, columns - spansWidth(shown)))}];
}

/** `left` and `right` at the two ends of a row. `left` gives way first. */
export function spread(left: Span[], right: Span[], columns: number, theme: Theme): Span[] {
	const end = shorten(right, columns, theme);
	return [...fit(left, columns - spansWidth(end), theme), ...end];
}

/** Gives another tone to the cells from `start` up to `end`. */
export function mark(spans: Span[], start: number, end: number, tone: Tone): Span[] {
	const marked = cut(spans, start, end).map(({text}) => ({text, tone}));
	return [...cut(spans, 0, start), ...marked, ...cut(spans, end, Number.POSITIVE_INFINITY)];
}

/** Breaks a row into as many as it needs. Prose breaks between words. */
export function wrap(spans: Span[], columns: number, isProse = false): Span[][] {
	const rowStarts = [0];
	let column = 0;
	let wordStart = 0;
	for (const grapheme of spans.flatMap(({text}) => graphemesOf(text))) {
		const end = column + graphemeWidth(grapheme);
		const rowStart = rowStarts.at(-1)!;
		if (end - rowStart > Math.max(2, columns)) {
			const movesWholeWord = isProse && wordStart > rowStart && end - wordStart <= columns;
			rowStarts.push(movesWholeWord ? wordStart : column);
		}

		column = end;
		if (grapheme === ' ') {
			wordStart = column;
		}
	}

	return rowStarts.map((start, index) => cut(spans, start, rowStarts[index + 1] ?? column));
}

function styleOf({tone, sgr}: Span, theme: Theme): string | undefined {
	if (sgr === undefined) {
		return tone && theme.tones[tone];
	}

	return theme.hasColour ? sgr : withoutColour(sgr);
}

/** A row as text with SGR sequences, for the terminal. */
export function ansi({spans, band}: Strip, theme: Theme): string {
	const base = band && theme.bands[band];
	return spans.map(piece => {
		const {text} = piece;
		const style = [base, styleOf(piece, theme)].filter(Boolean).join(';');
		return style && text ? `\u001B[${style}m${text}\u001B[m` : text;
	}).join('');
}
