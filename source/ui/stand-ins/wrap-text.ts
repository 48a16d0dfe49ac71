import {sgrSequence} from '../../support/sgr.js';
import {graphemesOf, graphemeWidth} from '../../terminal/cells.js';
import measureText from './measure-text.js';

/** Stands in for Ink's own. Rows come already cut to size, so only a long query gets here, and it keeps its end. */
export default function wrapText(text: string, columns: number): string {
	let excess = measureText(text).width - columns;
	const keeps = (grapheme: string): boolean => {
		const isKept = excess <= 0;
		excess -= graphemeWidth(grapheme);
		return isKept;
	};

	return text.split(sgrSequence).map((part, index) => index % 2 === 1 ? `\u001B[${part}m` : graphemesOf(part).filter(grapheme => keeps(grapheme)).join('')).join('');
}
