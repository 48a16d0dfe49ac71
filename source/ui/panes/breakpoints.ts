// The Breakpoints pane: breakpoints, log points and watchpoints.
import {clausesOf, watchText, type Breakpoint} from '../../session/model.js';
import {clamp} from '../../store/layout.js';
import type {State} from '../../store/state.js';
import {shorten, span, type Span} from '../../terminal/spans.js';
import {focus, type Effect} from '../effects.js';
import {
	breakpointMark, deleteBreakpoints, editCondition, lineAt, type ChosenLine,
} from './chosen-line.js';
import {listPane, placeIn, type RowView} from './list.js';

/** The columns that a place leaves for the mark and the number, and for the start of any clauses. */
const reserved = {number: 4, clauses: 12};

function statusOf({enabled, pending, hits}: Breakpoint): string {
	if (!enabled) {
		return '  off';
	}

	if (pending) {
		return '  pending';
	}

	return hits > 0 ? `  hit ${hits}` : '';
}

function drawRow(breakpoint: Breakpoint, {theme, columns}: RowView): Span[] {
	const {id, enabled, symbol, temporary, watch} = breakpoint;
	const clauses = [symbol, clausesOf(breakpoint), temporary && 'once'].filter(Boolean).join(' ');
	const status = statusOf(breakpoint);
	const room = columns - status.length;
	const placeColumns = room - reserved.number - (clauses ? reserved.clauses : 0);
	const description = [
		breakpointMark(breakpoint, theme),
		span(` ${id} `, 'faint'),
		span(watch ? watchText(watch) : placeIn(breakpoint, placeColumns), enabled ? undefined : 'faint'),
		span(clauses ? ` ${clauses}` : '', 'keyword'),
	];
	return [...shorten(description, room, theme), span(status, 'faint')];
}

/** Keys act on the breakpoint of the row alone, even if others share its line. */
function lineOf(breakpoint: Breakpoint, state: State): ChosenLine {
	return {...lineAt(state, breakpoint), breakpoints: [breakpoint]};
}

function showInSource({watch, file, line}: Breakpoint): Effect[] {
	return watch ? [] : [{kind: 'show', file, line}, focus('source')];
}

export const breakpointsPane = listPane<Breakpoint>({
	name: 'breakpoints',
	title: 'Breakpoints',
	key: '5',
	hints: ['B', 'enter', ' ', 'x'],
	height: ({breakpoints}, {rows, share}) => clamp(Math.max(breakpoints.length, Math.floor(rows / 10)), 1, share),
	rows: state => state.breakpoints,
	searchText: ({file, line, condition, watch}) => `${file}:${line} ${condition ?? watch?.expression ?? ''}`,
	emptyText: () => 'b sets one',
	drawRow,
	keys: {
		enter: showInSource,
		x: breakpoint => deleteBreakpoints([breakpoint]),
		'=': (breakpoint, state) => editCondition(lineOf(breakpoint, state)),
	},
	lineOf,
});
