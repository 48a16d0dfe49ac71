import path from 'node:path';
import type {ReactNode} from 'react';
import {
	clausesOf, placeText, selectedFrame, watchText, type Place, type ValueKind,
} from '../../session/model.js';
import {packageName} from '../../sources/paths.js';
import {hasChanged} from '../../store/changes.js';
import {rowsOf, type Row} from '../../store/rows.js';
import type {ListPane as ListPaneName, State} from '../../store/state.js';
import {
	fit, shorten, span, spansWidth, type Span, type Strip,
} from '../../terminal/spans.js';
import {widthOf} from '../../terminal/cells.js';
import type {Theme, Tone} from '../../terminal/theme.js';
import {
	innerColumns, Pane, placeholder, type PaneView,
} from './pane.js';
import {breakpointMark} from './source.js';

/** `labels` is the width of the column of names. */
type Setting = {state: State; theme: Theme; columns: number; labels: number};

type RowOf<Kind extends Row['kind']> = Extract<Row, {kind: Kind}>;

const valueTones: Partial<Record<ValueKind, Tone>> = {
	string: 'string', symbol: 'string', number: 'number', boolean: 'number', nothing: 'faint', function: 'type', error: 'error', getter: 'faint', unavailable: 'faint',
};

/** The whole path where it fits, and else the file's name. */
function placeIn(place: Place, columns: number): string {
	return widthOf(placeText(place)) <= columns ? placeText(place) : `${path.basename(place.file)}:${place.line}`;
}

function labelOf(row: Row): string {
	if (row.kind === 'variable') {
		return `${' '.repeat(2 * row.depth)}${row.display ? `${row.display.id} ` : ''}  ${row.variable.name}`;
	}

	return row.kind === 'frame' ? `  ${row.frame.async ? 'async ' : ''}${row.frame.name}` : '';
}

function variableSpans(row: RowOf<'variable'>, {state, theme, columns, labels}: Setting): Span[] {
	const {variable, depth, display} = row;
	const isNew = hasChanged(state, variable);
	const fold = Object.hasOwn(state.expanded, variable.path) ? theme.glyphs.open : theme.glyphs.closed;
	const label = shorten([
		span(`${' '.repeat(2 * depth)}${variable.expandable ? fold : ' '} ${display ? `${display.id} ` : ''}`, 'faint'),
		span(variable.name, display?.enabled === false ? 'faint' : 'name'),
	], Math.max(columns * 0.6, columns - widthOf(variable.text.slice(0, columns)) - 2), theme);
	return [...fit(label, Math.max(labels, spansWidth(label)), theme), span(isNew ? ' *' : '  ', 'changed'), span(variable.text, isNew ? 'changed' : valueTones[variable.kind])];
}

function frameSpans({frame, index}: RowOf<'frame'>, {state, theme, columns, labels}: Setting): Span[] {
	const isSelected = index === state.stop?.selected;
	const place = placeIn(frame.location, columns - labels - 2);
	const label = [
		span(`${isSelected ? theme.glyphs.current : ' '} `, 'accent'),
		span(frame.async ? 'async ' : '', 'faint'),
		span(frame.name, frame.library ? 'faint' : (isSelected ? 'strong' : undefined)),
	];
	return [...fit(label, Math.max(8, Math.min(Math.max(labels, spansWidth(label)), columns - widthOf(place) - 2)), theme), span(`  ${place}`, 'faint')];
}

function breakpointSpans({breakpoint}: RowOf<'breakpoint'>, {theme, columns}: Setting): Span[] {
	const {id, enabled, pending, hits, symbol, temporary, watch} = breakpoint;
	const clauses = [symbol, clausesOf(breakpoint), temporary && 'once'].filter(Boolean).join(' ');
	const count = hits > 0 ? `  hit ${hits}` : '';
	const status = enabled ? (pending ? '  pending' : count) : '  off';
	const head = [
		breakpointMark(breakpoint, theme),
		span(` ${id} `, 'faint'),
		span(watch ? watchText(watch) : placeIn(breakpoint, columns - 4 - status.length - (clauses ? 12 : 0)), enabled ? undefined : 'faint'),
		span(clauses ? ` ${clauses}` : '', 'keyword'),
	];
	return [...shorten(head, columns - status.length, theme), span(status, 'faint')];
}

function rowSpans(row: Row, setting: Setting): Span[] {
	const {glyphs} = setting.theme;
	switch (row.kind) {
		case 'variable': {
			return variableSpans(row, setting);
		}

		case 'more': {
			return [span(`${' '.repeat(2 * row.depth)}${glyphs.ellipsis} ${row.count.toLocaleString('en')} more`, 'faint')];
		}

		case 'scope': {
			return [span(`${row.isOpen ? glyphs.open : glyphs.closed} ${row.scope === 'module' ? 'Module' : 'Closure'}`, 'faint')];
		}

		case 'returned': {
			return [span('  Returned ', 'good'), span(row.text)];
		}

		case 'frame': {
			return frameSpans(row, setting);
		}

		case 'library frames': {
			return [span(`${glyphs.closed} ${row.count} frames in ${packageName(row.frame.location.file)}`, 'faint')];
		}

		case 'thread': {
			const {id, title, frame, current} = row.thread;
			return [span(`Thread ${id} `, current ? 'strong' : undefined), span(frame ? 'stopped ' : 'running ', frame ? 'warning' : 'faint'), span(title, 'faint')];
		}

		case 'breakpoint': {
			return breakpointSpans(row, setting);
		}
	}
}

function emptyText({run, queries}: State, pane: ListPaneName): string {
	const waiting = {
		ready: 'Not started', running: 'Running', stopped: 'None', ended: 'The program has ended', failed: 'Not started',
	}[run.kind];
	const frame = run.kind === 'stopped' ? selectedFrame(run.stop) : undefined;
	const isUnknown = frame !== undefined && (frame.async || frame.hasLostVariables === true);
	return queries[pane]
		? 'Nothing matches'
		: {
			variables: isUnknown ? 'Not known for this frame' : waiting, stack: waiting, watches: 'w adds one', breakpoints: 'b sets one',
		}[pane];
}

export function ListPane(view: PaneView & {readonly pane: ListPaneName}): ReactNode {
	const {state, theme, area, pane} = view;
	const rows = rowsOf(state, pane);
	const {index, top} = state.cursors[pane];
	const shown = rows.slice(top, top + area.rows);
	const columns = innerColumns(view) - 1;
	const widths = shown.map(row => widthOf(labelOf(row).slice(0, columns))).filter(width => width <= Math.min(28, columns * 0.5));
	const setting = {
		state, theme, columns, labels: Math.max(0, ...widths),
	};
	// While the program runs, what is known of it is from the last stop.
	const isStale = state.run.kind === 'running' && state.stop !== undefined && pane !== 'breakpoints';
	const strips = shown.map((row, offset): Strip => {
		const isCursor = state.focus === pane && top + offset === index;
		const spans = rowSpans(row, setting).map(piece => isStale && row.kind !== 'thread' ? {...piece, tone: 'faint' as const} : piece);
		return {band: isCursor ? 'cursor' : undefined, spans: [span(isCursor ? '>' : ' ', isCursor ? 'cursor' : undefined), ...spans]};
	});
	const position = rows.length > area.rows ? `${index + 1}/${rows.length}` : '';
	return <Pane {...view} note={[isStale && rows.length > 0 && '(last stop)', position].filter(Boolean).join(' ')} strips={rows.length > 0 ? strips : placeholder(emptyText(state, pane))}/>;
}
