import {areaOf, clamp} from '../layout.js';
import {rowsOf} from '../rows.js';
import {
	listPanes, type Cursor, type State, type Text,
} from '../state.js';

type CursorPane = keyof State['cursors'];

export function lengthOf(state: State, pane: CursorPane): number {
	return pane === 'source' ? state.text?.lines.length ?? 0 : rowsOf(state, pane).length;
}

export function withCursor(state: State, pane: CursorPane, index: number, top = state.cursors[pane].top): State {
	return {...state, cursors: {...state.cursors, [pane]: {index, top}}};
}

/** Puts the source's cursor on a place. The view stays if the line is well inside it, and is centred on it otherwise. */
export function showText(state: State, text: Text, {line, column = 0}: {line: number; column?: number}): State {
	const {rows = 10, columns = 80} = areaOf(state, 'source') ?? {};
	const {top} = state.cursors.source;
	const margin = Math.min(2, Math.floor(rows / 4));
	const isInView = state.text?.file === text.file && line > top + margin && line <= top + rows - margin;
	const shift = column < columns - 16 ? 0 : column - Math.floor(columns / 3);
	return withCursor({...state, text, shift}, 'source', line - 1, isInView ? top : line - Math.ceil(rows / 2));
}

function fitted({index, top}: Cursor, length: number, rows: number): Cursor {
	const row = clamp(index, 0, length - 1);
	return {index: row, top: clamp(clamp(top, row - rows + 1, row), 0, length - rows)};
}

/** After any action: each cursor is on a row, and in view. */
export function settle(state: State): State {
	let next = state;
	for (const pane of ['source', ...listPanes] as const) {
		const cursor = state.cursors[pane];
		const {index, top} = fitted(cursor, lengthOf(state, pane), Math.max(1, areaOf(state, pane)?.rows ?? state.size.rows));
		next = index === cursor.index && top === cursor.top ? next : withCursor(next, pane, index, top);
	}

	return next;
}
