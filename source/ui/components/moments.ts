// The list of moments, which takes the console's place. The panes above it follow its cursor.
import {cutTo} from '../../commands/lines.js';
import type {OverlayOf} from '../../store/state.js';
import {drawable, span} from '../../terminal/spans.js';
import {listStrip} from '../panes/list.js';
import type {PaneContent} from '../panes/pane.js';

/** The command that made the list, cut so that the count fits beside it. */
export function momentsLabel({title}: OverlayOf<'moments'>, columns: number): string {
	return cutTo(Math.max(10, columns - 16), drawable(title));
}

/** The rows in view, of which there are `height`. The cursor is kept in the middle, where it can be. */
export function drawMoments({rows, index, commandForMore}: OverlayOf<'moments'>, height: number): PaneContent {
	const top = Math.max(0, Math.min(rows.length - height, index - Math.floor(height / 2)));
	const strips = rows.slice(top, top + height)
		.map(({text}, row) => listStrip([span(drawable(text))], top + row === index));
	const count = `${rows.length}${commandForMore ? '+' : ''}`;
	return {strips, note: index < 0 ? count : `${index + 1}/${count}`};
}
