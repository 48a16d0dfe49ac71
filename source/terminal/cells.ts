// How many cells of the terminal a text takes.
import {createRequire} from 'node:module';
import type * as StringWidth from 'string-width';
import {cached} from '../support/async.js';

/** Characters that are one cell wide, and join with no other: ASCII, Latin letters, and the screen's own marks. */
const simple = /^[ -~\u00A1-\u00AC\u00AF-\u02FF\u2026\u2190-\u2193\u2500-\u25FC]*$/v;

const widths = new Map<string, number>();
let segmenter: Intl.Segmenter | undefined;

export function isSimple(text: string): boolean {
	return simple.test(text);
}

/** What a terminal draws as one character. */
export function graphemesOf(text: string): string[] {
	if (isSimple(text)) {
		return [...text];
	}

	segmenter ??= new Intl.Segmenter();
	return Array.from(segmenter.segment(text), ({segment}) => segment);
}

/** The package takes long to load, and most screens never need it. */
function measure(grapheme: string): number {
	return (createRequire(import.meta.url)('#string-width') as typeof StringWidth).default(grapheme);
}

export function graphemeWidth(grapheme: string): number {
	return isSimple(grapheme) ? 1 : cached(widths, grapheme, () => Math.min(2, measure(grapheme)));
}

export function widthOf(text: string): number {
	if (isSimple(text)) {
		return text.length;
	}

	return graphemesOf(text).reduce((sum, grapheme) => sum + graphemeWidth(grapheme), 0);
}
