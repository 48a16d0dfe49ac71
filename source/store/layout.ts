import {
	isListPane, type ListPane, type Pane, type State,
} from './state.js';

/** A pane's size. Its title takes one more row, above. */
export type Area = {pane: Pane; columns: number; rows: number};

/** Between the header and the hint bar: one pane with others to its right, and the console below. */
export type Layout = {main?: Area; side: Area[]; console?: Area};

const smallestFull = {columns: 64, rows: 18};

export const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));

/** Heights follow what the user adds, never what a step changes, so that nothing jumps. */
function sideAreas({displays, breakpoints, threads, expanded}: State, columns: number, height: number): Area[] {
	const rows = height - 4;
	const share = Math.max(1, Math.floor(rows / 4));
	const hasOpenWatch = Object.keys(expanded).some(path => path.startsWith('\0'));
	const heights: Record<ListPane, number> = {
		variables: 0,
		watches: clamp(hasOpenWatch ? share : Math.max(displays.length, Math.floor(rows / 10)), 1, share),
		stack: Math.min(share, 14) + (threads.length > 1 && rows > 10 ? 1 : 0),
		breakpoints: clamp(Math.max(breakpoints.length, Math.floor(rows / 10)), 1, share),
	};
	heights.variables = rows - heights.watches - heights.stack - heights.breakpoints;
	return Object.entries(heights).map(([pane, paneRows]) => ({pane: pane as ListPane, columns, rows: paneRows}));
}

const isFullSize = ({columns, rows}: State['size']): boolean => columns >= smallestFull.columns && rows >= smallestFull.rows;
const tallestConsole = ({size}: State): number => size.rows - 2 - (isFullSize(size) ? 9 : 4);

/** The rows that a reply may take before it needs the whole screen. The input and its echo take two more. */
export function tallestReply(state: State): number {
	return Math.max(1, (state.zoomed && state.focus === 'console' ? state.size.rows - 3 : tallestConsole(state)) - 2);
}

/** While it has the focus, the console makes room for an input of several lines, and for the last reply. A failed assertion's diff needs no focus. */
function consoleHeight(state: State, usual: number): number {
	const {focus, console: {input, replyRows}, size: {columns}, run} = state;
	const hasDiff = run.kind === 'stopped' && 'asserted' in run.stop.reason && replyRows > 0;
	const typed = focus === 'console' ? input.editor.text.split('\n').reduce((sum, line) => sum + Math.ceil((line.length + 10) / columns), 0) : 1;
	return clamp(Math.max(usual, focus === 'console' || hasDiff ? typed + Math.max(2, replyRows + 1) : 0), 2, tallestConsole(state));
}

export function layoutOf(state: State): Layout {
	const {size: {columns, rows}, focus, zoomed, extra} = state;
	const height = Math.max(1, rows - 2);
	if (zoomed || height < 8) {
		const area = {pane: focus, columns, rows: height - 1};
		return focus === 'console' ? {side: [], console: area} : {main: area, side: []};
	}

	const isFull = isFullSize(state.size);
	const consoleRows = consoleHeight(state, Math.round(height / 5) + extra.rows);
	const upper = height - consoleRows - 1;
	const sideColumns = isFull ? clamp(Math.min(Math.round(columns * 0.4), 96) + extra.columns, 20, columns - 24) : 0;
	const alone = focus === 'console' ? state.lastFocus : focus;
	return {
		main: {pane: !isFull && isListPane(alone) ? alone : 'source', columns: columns - sideColumns, rows: upper - 1},
		side: isFull ? sideAreas(state, sideColumns, upper) : [],
		console: {pane: 'console', columns, rows: consoleRows},
	};
}

export function areaOf(state: State, pane: Pane): Area | undefined {
	const {main, side, console} = layoutOf(state);
	return [main, ...side, console].find(area => area?.pane === pane);
}
