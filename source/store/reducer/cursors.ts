// The cursors of the source and of the lists.
import type {Distance} from '../actions.js';
import {areaOf, clamp} from '../layout.js';
import {
	cursorOf, listOf, type Cursor, type PaneName, type State, type Text,
} from '../state.js';

/** How many rows a cursor can be on. */
export function lengthOf(state: State, pane: PaneName): number {
	return listOf(state, pane)?.length(state) ?? state.text?.lines.length ?? 0;
}

/** The rows that a move goes, where `page` rows are in view. */
export function rowsMoved({by, direction}: Distance, page: number): number {
	const rows = {row: 1, page: Math.max(1, page - 1), all: Number.MAX_SAFE_INTEGER};
	return direction * rows[by];
}

export function withCursor(state: State, pane: PaneName, index: number, top = cursorOf(state, pane).top): State {
	return {...state, cursors: {...state.cursors, [pane]: {index, top}}};
}

/** Puts the source's cursor on a place. The view stays if the line is well inside it, and else is centred on it. */
export function showText(state: State, text: Text, {line, column = 0}: {line: number; column?: number}): State {
	const {rows = 10, columns = 80} = areaOf(state, 'source') ?? {};
	const {top} = cursorOf(state, 'source');
	const margin = Math.min(2, Math.floor(rows / 4));
	const isInView = state.text?.file === text.file && line > top + margin && line <= top + rows - margin;
	const shift = column < columns - 16 ? 0 : column - Math.floor(columns / 3);
	return withCursor({...state, text, shift}, 'source', line - 1, isInView ? top : line - Math.ceil(rows / 2));
}

function fitted(cursor: Cursor, length: number, rows: number): Cursor {
	const index = clamp(cursor.index, 0, length - 1);
	const topThatShowsIt = clamp(cursor.top, index - rows + 1, index);
	return {index, top: clamp(topThatShowsIt, 0, length - rows)};
}

/** Follows every action, so that each cursor is on a row and in view, whatever the action did to rows and sizes. */
export function withCursorsInView(state: State): State {
	let next = state;
	for (const [pane, cursor] of Object.entries(state.cursors)) {
		const rows = Math.max(1, areaOf(state, pane)?.rows ?? state.size.rows);
		const {index, top} = fitted(cursor, lengthOf(state, pane), rows);
		if (index !== cursor.index || top !== cursor.top) {
			next = withCursor(next, pane, index, top);
		}
	}

	return next;
}
