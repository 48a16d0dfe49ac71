// The Source pane: a file, with its breakpoints, the current line, and values beside the lines that have run.
import {selectedFrame, type Breakpoint, type Variable} from '../../session/model.js';
import {shortPath} from '../../sources/paths.js';
import {hasChanged} from '../../store/changes.js';
import {indexOfQuery} from '../../store/query.js';
import {cursorOf, type State, type Text} from '../../store/state.js';
import {widthOf} from '../../terminal/cells.js';
import {highlighterOf} from '../../terminal/highlight.js';
import {
	endOfPath, mark, shorten, span, spansWidth, type Span, type Strip,
} from '../../terminal/spans.js';
import type {Theme} from '../../terminal/theme.js';
import {refuse, type Effect} from '../effects.js';
import {
	breakpointMark, breakpointsIn, deleteBreakpoints, lineAtSourceCursor, noFileText,
} from './chosen-line.js';
import {inlineValues} from './inline-values.js';
import {
	placeholder, type Pane, type PaneContent, type PaneView,
} from './pane.js';
import {scopesOf} from './variables.js';

/** Values line up at this column, where the code leaves room. */
const valueColumn = 52;
const narrowestValue = 8;
/** Beside a line's number: the marks of a breakpoint, of the current line and of heat, and a space. */
const marginColumns = 4;
/** What the title takes, besides the file's name. */
const titleColumns = 16;

/** Of several breakpoints on a line, an enabled one is shown. */
function marginMark(onLine: Breakpoint[], theme: Theme): Span {
	const shown = onLine.find(({enabled}) => enabled) ?? onLine[0];
	return shown ? breakpointMark(shown, theme) : span(' ', 'faint');
}

/** A line's time in the last profile, against that of the hottest. */
function heatMark(time: number | undefined, hottest: number, {glyphs: {heat}}: Theme): Span {
	const share = (time ?? 0) / Math.max(1, hottest);
	if (share < 0.02) {
		return span(' ');
	}

	const level = Math.min(heat.length - 1, Math.floor(share * heat.length));
	return span(heat[level]!, share > 0.5 ? 'error' : 'warning');
}

function withMatches(code: Span[], query: string | undefined): Span[] {
	if (!query) {
		return code;
	}

	const text = code.map(piece => piece.text).join('');
	let marked = code;
	for (let at = indexOfQuery(text, query); at !== -1; at = indexOfQuery(text, query, at + query.length)) {
		const start = widthOf(text.slice(0, at));
		marked = mark(marked, start, start + widthOf(query), 'match');
	}

	return marked;
}

/** What changed comes first, and has a star. Short values come before long ones. */
function valueSpans(state: State, variables: Variable[]): Span[] {
	const byLength = variables.toSorted((a, b) => a.text.length - b.text.length);
	const changed = byLength.filter(variable => hasChanged(state, variable));
	const unchanged = byLength.filter(variable => !changed.includes(variable));
	return [...changed, ...unchanged].map(({name, text}, index) => {
		const gap = index > 0 ? '  ' : '';
		const isChanged = index < changed.length;
		return isChanged ? span(`${gap}*${name} = ${text}`, 'changed') : span(`${gap}${name} = ${text}`, 'inline');
	});
}

/** A line of code, and as many of its notes as fit beside it. */
function annotated(code: Span[], notes: Span[], columns: number, theme: Theme): Span[] {
	const used = spansWidth(code);
	const room = columns - used - 2;
	const fitting = notes.filter(({text}, index) => {
		// A name without some of its value says nothing.
		const leastWidth = Math.min(widthOf(text), text.indexOf('=') + narrowestValue);
		return spansWidth(notes.slice(0, index)) + leastWidth <= room;
	});
	if (fitting.length === 0) {
		return code;
	}

	const shown = shorten(fitting, room, theme);
	const start = Math.min(valueColumn, columns - spansWidth(shown));
	return [...code, span(' '.repeat(Math.max(2, start - used))), ...shown];
}

/** The selected frame's line, if it is in the text, and the error that stopped the program. */
function currentLine({run}: State, {file}: Text): {line: number; error?: string} | undefined {
	if (run.kind !== 'stopped') {
		return undefined;
	}

	const {location} = selectedFrame(run.stop);
	const {reason} = run.stop;
	const error = 'error' in reason ? reason.error.split('\n')[0] : undefined;
	return location.file === file ? {line: location.line, error} : undefined;
}

function textStrips(text: Text, view: PaneView): Strip[] {
	const {state, theme} = view;
	const cursor = cursorOf(state, 'source');
	const current = currentLine(state, text);
	const digits = Math.max(2, String(text.lines.length).length);
	const columns = view.columns - digits - marginColumns;
	const values = inlineValues(state, scopesOf(state));
	const hottest = Math.max(0, ...Object.values(state.heat ?? {}).map(lines => Math.max(...Object.values(lines))));
	const breakpoints = breakpointsIn(state, text.file);
	return text.lines.slice(cursor.top, cursor.top + view.rows).map((_, row): Strip => {
		const index = cursor.top + row;
		const line = index + 1;
		const isCursor = index === cursor.index;
		const isCurrent = line === current?.line;
		const code = withMatches(highlighterOf(text).line(index, state.shift, columns), state.queries.source);
		const error = isCurrent ? current.error : undefined;
		const notes = error === undefined ? valueSpans(state, values.get(line) ?? []) : [span(error, 'error')];
		const spans = [
			marginMark(breakpoints.filter(breakpoint => breakpoint.line === line), theme),
			span(isCurrent ? theme.glyphs.current : ' ', 'accent'),
			span(` ${String(line).padStart(digits)}`, isCursor ? 'cursor' : 'faint'),
			heatMark(state.heat?.[text.file]?.[line], hottest, theme),
			...annotated(code, notes, columns, theme),
		];
		const cursorBand = isCursor ? 'cursor' : undefined;
		return {spans, band: isCurrent ? 'current' : cursorBand};
	});
}

function draw(view: PaneView): PaneContent {
	const {text, shift} = view.state;
	if (!text) {
		return {strips: placeholder(noFileText)};
	}

	const age = text.isOld ? ' (old text)' : '';
	const name = endOfPath(shortPath(text.file), view.columns - titleColumns - age.length, view.theme) + age;
	return {
		strips: text.fault ? placeholder(text.fault) : textStrips(text, view),
		note: shift > 0 ? `${name} from column ${shift + 1}` : name,
	};
}

function copyLine(state: State): Effect[] | undefined {
	const {text} = state;
	return text && [{kind: 'copy', text: text.lines[cursorOf(state, 'source').index] ?? ''}];
}

function deleteAtCursor(state: State): Effect[] {
	const line = lineAtSourceCursor(state);
	return line ? deleteBreakpoints(line.breakpoints) : [refuse(noFileText)];
}

export const sourcePane: Pane = {
	name: 'source',
	title: 'Source',
	key: '1',
	hints: ['t', 'b', 'B', 'w', 'ctrl-p'],
	keys: {
		x: deleteAtCursor,
		y: copyLine,
	},
	draw,
};
