import {sgrSequence} from '../../support/sgr.js';
import {widthOf} from '../../terminal/cells.js';

/** Stands in for Ink's own, which keeps every text that it has ever measured. Each of tdbg's texts is one row. */
export default function measureText(text: string): {width: number; height: number} {
	return {width: widthOf(text.replaceAll(sgrSequence, '')), height: text ? 1 : 0};
}
