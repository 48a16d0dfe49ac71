import {sgrSequence} from '../../support/sgr.js';
import {widthOf} from '../../terminal/cells.js';

/**
Stands in for Ink's own, which keeps every text that it has ever measured. Only the first row is measured, as the rows
of one of tdbg's texts are all as wide.
*/
export default function measureText(text: string): {width: number; height: number} {
	const rows = text.split('\n');
	return {width: widthOf(rows[0]!.replaceAll(sgrSequence, '')), height: text ? rows.length : 0};
}
