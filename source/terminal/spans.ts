// Rows of styled text, cut and padded by the cell.
import {withoutColour} from '../support/sgr.js';
import {printable} from '../support/text.js';
import {
	graphemesOf, graphemeWidth, isSimple, widthOf,
} from './cells.js';
import type {Band, Theme, Tone} from './theme.js';

/** `sgr` is a style that the program chose. */
export type Span = {text: string; tone?: Tone; sgr?: string};

export type Strip = {spans: Span[]; band?: Band};

const tabSize = 4;
/** No terminal is wider, and a value may be far longer. */
const widest = 2000;

/** Text that fills exactly the cells it is measured to: no controls, no tabs, and nothing without width. */
export function drawable(text: string): string {
	if (isSimple(text)) {
		return text;
	}

	let width = 0;
	return printable(text).split(/(\t)/v).flatMap(part => isSimple(part) || part === '\t' ? [part] : graphemesOf(part)).map(grapheme => {
		const drawn = grapheme === '\t' ? ' '.repeat(tabSize - (width % tabSize)) : (isSimple(grapheme) || graphemeWidth(grapheme) > 0 ? grapheme : '?');
		width += widthOf(drawn);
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
	return spansWidth(spans) <= columns ? spans : (columns > 0 ? [...cut(spans, 0, columns - 1), {text: glyphs.ellipsis, tone: 'faint'}] : []);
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
	return [...cut(spans, 0, start), ...cut(spans, start, end).map(({text}) => ({text, tone})), ...cut(spans, end, Number.POSITIVE_INFINITY)];
}

/** Breaks a row into as many as it needs. Prose breaks between words. */
export function wrap(spans: Span[], columns: number, isProse = false): Span[][] {
	const starts = [0];
	let [column, word] = [0, 0];
	for (const grapheme of spans.flatMap(({text}) => graphemesOf(text))) {
		const width = graphemeWidth(grapheme);
		if (column + width - starts.at(-1)! > Math.max(2, columns)) {
			starts.push(isProse && word > starts.at(-1)! && column + width - word <= columns ? word : column);
		}

		column += width;
		word = grapheme === ' ' ? column : word;
	}

	return starts.map((start, index) => cut(spans, start, starts[index + 1] ?? column));
}

export function ansi({spans, band}: Strip, theme: Theme): string {
	const base = (band && theme.bands[band]) ?? '';
	return spans.map(({text, tone, sgr}) => {
		const own = sgr === undefined ? (tone && theme.tones[tone]) : (theme.hasColour ? sgr : withoutColour(sgr));
		const style = [base, own].filter(Boolean).join(';');
		return style && text ? `\u001B[${style}m${text}\u001B[m` : text;
	}).join('');
}
