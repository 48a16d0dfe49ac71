// Makes a pane from the record of a list. The cursor, scrolling, the filter and the title are the same for all lists.
import path from 'node:path';
import type {Session} from '../../session/api.js';
import {
	placeText, type Place, type TreeRequest, type Variable,
} from '../../session/model.js';
import {indexOfQuery} from '../../store/query.js';
import {
	cursorOf, type ListModel, type Opening, type State,
} from '../../store/state.js';
import {widthOf} from '../../terminal/cells.js';
import {span, type Span, type Strip} from '../../terminal/spans.js';
import type {Theme} from '../../terminal/theme.js';
import type {Effect} from '../effects.js';
import type {ChosenLine} from './chosen-line.js';
import {
	placeholder, type ByKey, type Pane, type PaneContent, type PaneView,
} from './pane.js';

/** What a row is drawn from. `labelColumns` is the width of the column of names. */
export type RowView = {state: State; theme: Theme; columns: number; labelColumns: number};

/** All that there is to a list pane. Every function but `fetch` is pure. */
export type ListRecord<Row, Reading> = Pick<Pane, 'name' | 'title' | 'key' | 'hints'> & {
	/** Its rows in the layout. They follow what the user adds, never what a step changes, so that nothing jumps. */
	height: ListModel['height'];
	/** Asked at each stop, and when values may have changed. */
	fetch?: (session: Session, request: TreeRequest) => Promise<Reading>;
	/** There is no `reading` before the first stop, after the program's end, or if `fetch` failed. */
	rows: (state: State, reading: Reading | undefined) => Row[];
	/** The values in a reading that get a mark when a step changes them. */
	values?: (reading: Reading) => Variable[];
	/** What a filter looks for its query in. */
	searchText: (row: Row) => string;
	/** What the pane says when it has no rows. */
	emptyText: (state: State) => string;
	drawRow: (row: Row, view: RowView) => Span[];
	/** The start of a row, where what follows it is to line up with the other rows. */
	labelOf?: (row: Row) => string;
	/** Whether a row tells of the last stop, and so is dimmed while the program runs. */
	isFromStop?: (row: Row) => boolean;
	/** What keys do on a row. Where one gives nothing, the key does what it does everywhere. */
	keys?: ByKey<(row: Row, state: State) => Effect[] | undefined>;
	/** The line of code that a row stands for. */
	lineOf?: (row: Row, state: State) => ChosenLine | undefined;
	/** What Left and Right do on a row. `above` has the rows before it. */
	fold?: (state: State, opening: Opening, row: Row, above: Row[]) => State;
	/** Its own part in a stop, or in the choice of another frame, which is not `isNew`. */
	atStop?: (state: State, change: {before: State; isNew: boolean; rowsOf: (state: State) => Row[]}) => State;
};

const widestLabel = 28;

const emptyTexts = {
	ready: 'Not started', running: 'Running', stopped: 'None', ended: 'The program has ended', failed: 'Not started',
};

/** What a list that shows a stop says when it has no rows. */
export const emptyTextOfRun = ({run}: State): string => emptyTexts[run.kind];

/** The whole path where it fits, and else the file's name. */
export function placeIn(place: Place, columns: number): string {
	const whole = placeText(place);
	return widthOf(whole) <= columns ? whole : `${path.basename(place.file)}:${place.line}`;
}

/** Sets the keys of the rows that the user has folded or opened in a list. */
export function withToggled(state: State, pane: string, keys: ReadonlyArray<string | number>): State {
	return {...state, toggled: {...state.toggled, [pane]: keys}};
}

function labelColumnsOf(labels: string[], columns: number): number {
	const widths = labels.map(label => widthOf(label.slice(0, columns)));
	// One long name does not push all the values to the right.
	const widest = Math.min(widestLabel, columns / 2);
	return Math.max(0, ...widths.filter(width => width <= widest));
}

/** A row of any list that has a cursor. */
export function listStrip(spans: Span[], isCursor: boolean): Strip {
	return isCursor ? {band: 'cursor', spans: [span('>', 'cursor'), ...spans]} : {spans: [span(' '), ...spans]};
}

function drawList<Row, Reading>(record: ListRecord<Row, Reading>, rows: Row[], view: PaneView): PaneContent {
	const {state, theme} = view;
	const query = state.queries[record.name];
	if (rows.length === 0) {
		return {strips: placeholder(query ? 'Nothing matches' : record.emptyText(state)), note: query && `/${query}`};
	}

	const {index, top} = cursorOf(state, record.name);
	const shown = rows.slice(top, top + view.rows);
	const columns = view.columns - 1;
	const labelColumns = labelColumnsOf(shown.map(row => record.labelOf?.(row) ?? ''), columns);
	const hasLeftStop = state.run.kind === 'running' && state.stop !== undefined;
	const isStale = (row: Row): boolean => hasLeftStop && (record.isFromStop?.(row) ?? false);
	const strips = shown.map((row, offset) => {
		const spans = record.drawRow(row, {
			state, theme, columns, labelColumns,
		});
		const toned = isStale(row) ? spans.map((piece): Span => ({...piece, tone: 'faint'})) : spans;
		return listStrip(toned, state.focus === record.name && top + offset === index);
	});
	const notes = [
		rows.some(row => isStale(row)) && '(last stop)',
		rows.length > view.rows && `${index + 1}/${rows.length}`,
		query && `/${query}`,
	];
	return {strips, note: notes.filter(Boolean).join(' ')};
}

export function listPane<Row, Reading = never>(record: ListRecord<Row, Reading>): Pane {
	const {name} = record;
	const readingOf = (state: State) => state.readings[name] as Reading | undefined;

	function rowsOf(state: State): Row[] {
		const rows = record.rows(state, readingOf(state));
		const query = state.queries[name];
		return query ? rows.filter(row => indexOfQuery(record.searchText(row), query) !== -1) : rows;
	}

	/** Turns a function of a row into one of the state, for the row at the cursor. */
	function atCursor<Result>(ofRow?: (row: Row, state: State) => Result): (state: State) => Result | undefined {
		return state => {
			const row = rowsOf(state)[cursorOf(state, name).index];
			return row === undefined ? undefined : ofRow?.(row, state);
		};
	}

	const list: ListModel = {
		height: record.height,
		length: state => rowsOf(state).length,
		fold(state, opening) {
			const rows = rowsOf(state);
			const {index} = cursorOf(state, name);
			const row = rows[index];
			return record.fold && row !== undefined ? record.fold(state, opening, row, rows.slice(0, index)) : state;
		},
		atStop: (state, change) => record.atStop?.(state, {...change, rowsOf}) ?? state,
		values(state) {
			const reading = readingOf(state);
			return record.values && reading !== undefined ? record.values(reading) : [];
		},
	};
	return {
		name,
		list,
		title: record.title,
		key: record.key,
		hints: record.hints,
		keys: Object.fromEntries(Object.entries(record.keys ?? {}).map(([key, ofRow]) => [key, atCursor(ofRow)])),
		lineAtCursor: atCursor(record.lineOf),
		fetch: record.fetch,
		draw: view => drawList(record, rowsOf(view.state), view),
	};
}
