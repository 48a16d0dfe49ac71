// The Stack pane: the frames of the stop, and the threads if there are several.
import {
	foldFrames, type Frame, type Stop, type ThreadSummary,
} from '../../session/model.js';
import {packageName} from '../../sources/paths.js';
import {withCursor} from '../../store/reducer/cursors.js';
import type {Opening, SideRoom, State} from '../../store/state.js';
import {widthOf} from '../../terminal/cells.js';
import {
	fit, span, spansWidth, type Span,
} from '../../terminal/spans.js';
import {act, run, type Effect} from '../effects.js';
import {lineAt} from './chosen-line.js';
import {
	emptyTextOfRun, listPane, placeIn, withToggled, type RowView,
} from './list.js';

type FrameRow = {kind: 'frame'; frame: Frame; index: number};

type Row =
	| FrameRow
	/** A run of library frames, folded. `frame` and `index` are those of the first. */
	| {kind: 'library frames'; frame: Frame; index: number; count: number}
	| {kind: 'thread'; thread: ThreadSummary};

const name = 'stack';
const mostFrames = 14;
const narrowestName = 8;

/** The indexes of the library frames that the user has opened. */
const openFrames = ({toggled}: State) => toggled[name] ?? [];

function frameRows(state: State, stop: Stop): Row[] {
	const runs = foldFrames(stop, index => openFrames(state).includes(index));
	return runs.map(({first: index, length: count}): Row => {
		const first = {frame: stop.frames[index]!, index};
		return count === 1 ? {kind: 'frame', ...first} : {kind: 'library frames', ...first, count};
	});
}

/** The current thread stands above its frames, and the others below. */
function rows(state: State): Row[] {
	const {stop, threads} = state;
	const frames = stop ? frameRows(state, stop) : [];
	if (threads.length <= 1) {
		return frames;
	}

	const threadRows = threads.map(thread => ({kind: 'thread', thread} as const));
	const current = threadRows.filter(({thread}) => thread.current);
	const others = threadRows.filter(({thread}) => !thread.current);
	return [...current, ...frames, ...others];
}

function height({threads}: State, room: SideRoom): number {
	const rowsForThreads = threads.length > 1 && room.rows > 10 ? 1 : 0;
	return Math.min(room.share, mostFrames) + rowsForThreads;
}

function searchText(row: Row): string {
	if (row.kind === 'thread') {
		return row.thread.title;
	}

	const {file, line} = row.frame.location;
	return `${row.frame.name} ${file}:${line}`;
}

const asyncMark = (frame: Frame): string => frame.async ? 'async ' : '';

function drawFrame({frame, index}: FrameRow, {state, theme, columns, labelColumns}: RowView): Span[] {
	const isSelected = index === state.stop?.selected;
	const ownTone = isSelected ? 'strong' : undefined;
	const label = [
		span(`${isSelected ? theme.glyphs.current : ' '} `, 'accent'),
		span(asyncMark(frame), 'faint'),
		span(frame.name, frame.library ? 'faint' : ownTone),
	];
	const place = placeIn(frame.location, columns - labelColumns - 2);
	const width = Math.min(Math.max(labelColumns, spansWidth(label)), columns - widthOf(place) - 2);
	return [...fit(label, Math.max(narrowestName, width), theme), span(`  ${place}`, 'faint')];
}

function drawRow(row: Row, view: RowView): Span[] {
	if (row.kind === 'frame') {
		return drawFrame(row, view);
	}

	if (row.kind === 'library frames') {
		const library = packageName(row.frame.location.file);
		return [span(`${view.theme.glyphs.closed} ${row.count} frames in ${library}`, 'faint')];
	}

	const {id, title, frame, current} = row.thread;
	const status = frame ? span('stopped ', 'warning') : span('running ', 'faint');
	return [span(`Thread ${id} `, current ? 'strong' : undefined), status, span(title, 'faint')];
}

function open(row: Row): Effect[] {
	if (row.kind === 'library frames') {
		return [act({type: 'fold', opening: true})];
	}

	return [run(row.kind === 'frame' ? `frame ${row.index}` : `thread ${row.thread.id}`)];
}

/** Left folds all the library frames again, from any row. */
function fold(state: State, opening: Opening, row: Row): State {
	if (opening === false) {
		return withToggled(state, name, []);
	}

	if (row.kind !== 'library frames') {
		return state;
	}

	const opened = Array.from({length: row.count}, (_, offset) => row.index + offset);
	return withToggled(state, name, [...openFrames(state), ...opened]);
}

export const stackPane = listPane<Row>({
	name,
	title: 'Stack',
	key: '4',
	hints: ['enter', 'u'],
	height,
	rows,
	searchText,
	emptyText: emptyTextOfRun,
	drawRow,
	labelOf: row => row.kind === 'frame' ? `  ${asyncMark(row.frame)}${row.frame.name}` : '',
	isFromStop: row => row.kind !== 'thread',
	keys: {enter: open, ' ': open},
	lineOf: (row, state) => row.kind === 'frame' ? lineAt(state, row.frame.location) : undefined,
	fold,
	// The cursor follows the selected frame.
	atStop(state, {isNew, rowsOf}) {
		const next = isNew ? withToggled(state, name, []) : state;
		const selected = rowsOf(next).findIndex(row => row.kind === 'frame' && row.index === next.stop?.selected);
		return withCursor(next, name, selected);
	},
});
