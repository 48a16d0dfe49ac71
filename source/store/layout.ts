// Where each pane goes, for a state and the size of the terminal.
import {
	listOf, type PaneModel, type PaneName, type State,
} from './state.js';

/** A pane's size. Its title takes one more row, above. */
export type Area = {pane: PaneName; columns: number; rows: number};

/** Between the header and the hint bar: one pane with the lists to its right, and the console below. */
export type Layout = {main?: Area; side: Area[]; console?: Area};

/** The header and the hint bar. */
const barRows = 2;
const narrowestFull = 64;
/** With fewer rows than this between the bars, only the focused pane shows. */
const lowestSplit = 8;

export const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));

const listsOf = ({panes}: State): PaneModel[] => panes.filter(({list}) => list);

/** Each list needs a title and a row. */
const lowestSide = (state: State): number => 2 * listsOf(state).length;

/** Whether there is room for all the panes at once. */
function isFullSize(state: State): boolean {
	const {columns, rows} = state.size;
	return columns >= narrowestFull && rows >= barRows + lowestSide(state) + lowestSplit;
}

function sideAreas(state: State, columns: number, height: number): Area[] {
	const lists = listsOf(state);
	const rows = height - lists.length;
	const share = Math.max(1, Math.floor(rows / lists.length));
	const heights = lists.map(({list}) => list!.height(state, {rows, share}));
	const taken = heights.filter(asked => asked !== 'the rest').reduce((sum, asked) => sum + asked, 0);
	return heights.map((asked, index) => ({
		pane: lists[index]!.name, columns, rows: asked === 'the rest' ? rows - taken : asked,
	}));
}

function tallestConsole(state: State): number {
	const lowestAbove = isFullSize(state) ? lowestSide(state) : 3;
	return state.size.rows - barRows - lowestAbove - 1;
}

/** The rows that a reply may take before it needs the whole screen. The input and its echo take two more. */
export function tallestReply(state: State): number {
	const fillsScreen = state.zoomed && state.focus === 'console';
	const rows = fillsScreen ? state.size.rows - barRows - 1 : tallestConsole(state);
	return Math.max(1, rows - 2);
}

/** About how many rows the console's input takes, with its prompts. */
function inputRows({console: {input}, size: {columns}}: State): number {
	const promptWidth = 10;
	const lines = input.editor.text.split('\n');
	return lines.reduce((sum, line) => sum + Math.ceil((line.length + promptWidth) / columns), 0);
}

/**
While it has the focus, the console makes room for an input of several lines, and for the last reply. It makes room
for a failed assertion's diff even without the focus.
*/
function wantedConsoleRows(state: State): number {
	const {focus, console: {replyRows}, run, overlay, size} = state;
	if (overlay?.kind === 'moments') {
		return Math.min(overlay.rows.length, Math.floor(size.rows / 4));
	}

	const replyAndEcho = Math.max(2, replyRows + 1);
	if (focus === 'console') {
		return inputRows(state) + replyAndEcho;
	}

	const hasDiff = run.kind === 'stopped' && 'asserted' in run.stop.reason && replyRows > 0;
	return hasDiff ? 1 + replyAndEcho : 0;
}

export function layoutOf(state: State): Layout {
	const {size: {columns, rows}, focus, zoomed, extra} = state;
	const height = Math.max(1, rows - barRows);
	if (zoomed || height < lowestSplit) {
		const area = {pane: focus, columns, rows: height - 1};
		return focus === 'console' ? {side: [], console: area} : {main: area, side: []};
	}

	const usualConsoleRows = Math.round(height / 5) + extra.rows;
	const consoleRows = clamp(Math.max(usualConsoleRows, wantedConsoleRows(state)), 2, tallestConsole(state));
	const console = {pane: 'console', columns, rows: consoleRows};
	const upperHeight = height - consoleRows - 1;
	if (!isFullSize(state)) {
		const latest = focus === 'console' ? state.lastFocus : focus;
		const pane = listOf(state, latest) ? latest : 'source';
		return {main: {pane, columns, rows: upperHeight - 1}, side: [], console};
	}

	const usualSideColumns = Math.min(Math.round(columns * 0.4), 96);
	const sideColumns = clamp(usualSideColumns + extra.columns, 20, columns - 24);
	return {
		main: {pane: 'source', columns: columns - sideColumns, rows: upperHeight - 1},
		side: sideAreas(state, sideColumns, upperHeight),
		console,
	};
}

/** Nothing if the pane is not shown. */
export function areaOf(state: State, pane: PaneName): Area | undefined {
	const {main, side, console} = layoutOf(state);
	return [main, ...side, console].find(area => area?.pane === pane);
}
