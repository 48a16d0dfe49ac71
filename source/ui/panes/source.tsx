import type {ReactNode} from 'react';
import {selectedFrame, type Breakpoint, type Variable} from '../../session/model.js';
import {shortPath} from '../../sources/paths.js';
import {hasChanged} from '../../store/changes.js';
import {inlineValues} from '../../store/inline.js';
import {indexOfQuery} from '../../store/rows.js';
import type {State} from '../../store/state.js';
import {highlighterOf} from '../../terminal/highlight.js';
import {
	mark, shorten, span, spansWidth, type Span, type Strip,
} from '../../terminal/spans.js';
import {widthOf} from '../../terminal/cells.js';
import type {Theme} from '../../terminal/theme.js';
import {
	innerColumns, Pane, placeholder, type PaneView,
} from './pane.js';

/** Values line up at this column, where the code leaves room. */
const valueColumn = 52;
const narrowestValue = 8;

export function breakpointMark(breakpoint: Breakpoint | undefined, {glyphs}: Theme): Span {
	if (!breakpoint?.enabled) {
		return span(breakpoint ? glyphs.disabled : ' ', 'faint');
	}

	return span(breakpoint.log === undefined ? (breakpoint.condition ?? breakpoint.hit ? glyphs.conditional : glyphs.breakpoint) : glyphs.log, 'breakpoint');
}

/** A line's time in the last profile, against that of the hottest. */
function heatMark(time: number | undefined, hottest: number, {glyphs: {heat}}: Theme): Span {
	const share = (time ?? 0) / Math.max(1, hottest);
	return share < 0.02 ? span(' ') : span(heat[Math.min(heat.length - 1, Math.floor(share * heat.length))]!, share > 0.5 ? 'error' : 'warning');
}

function withMatches(code: Span[], query: string | undefined): Span[] {
	const text = code.map(piece => piece.text).join('');
	let marked = code;
	for (let at = query ? indexOfQuery(text, query) : -1; at !== -1; at = indexOfQuery(text, query!, at + query!.length)) {
		const start = widthOf(text.slice(0, at));
		marked = mark(marked, start, start + widthOf(query!), 'match');
	}

	return marked;
}

/** What changed comes first, and has a star. */
function valueSpans(state: State, variables: Variable[]): Span[] {
	return variables.map(variable => ({variable, isNew: hasChanged(state, variable)}))
		.toSorted((a, b) => Number(b.isNew) - Number(a.isNew) || a.variable.text.length - b.variable.text.length)
		.map(({variable: {name, text}, isNew}, index) => span(`${index > 0 ? '  ' : ''}${isNew ? '*' : ''}${name} = ${text}`, isNew ? 'changed' : 'inline'));
}

function annotated(code: Span[], notes: Span[], columns: number, theme: Theme): Span[] {
	const used = spansWidth(code);
	const room = columns - used - 2;
	// A name without some of its value says nothing.
	const fitting = notes.filter(({text}, index) => spansWidth(notes.slice(0, index)) + Math.min(widthOf(text), text.indexOf('=') + narrowestValue) <= room);
	if (fitting.length === 0) {
		return code;
	}

	const shown = shorten(fitting, room, theme);
	return [...code, span(' '.repeat(Math.max(2, Math.min(valueColumn, columns - spansWidth(shown)) - used))), ...shown];
}

function sourceStrips(view: PaneView): Strip[] {
	const {state, theme, area} = view;
	const {text, run, shift, cursors: {source: {index: cursor, top}}} = state;
	if (!text || text.fault) {
		return placeholder(text?.fault ?? 'No file is open. Ctrl-P finds one.');
	}

	const location = run.kind === 'stopped' ? selectedFrame(run.stop).location : undefined;
	const current = location?.file === text.file ? location.line : undefined;
	const reason = run.kind === 'stopped' ? run.stop.reason : undefined;
	const digits = Math.max(2, String(text.lines.length).length);
	const columns = innerColumns(view) - digits - 4;
	const values = inlineValues(state);
	const hottest = Math.max(0, ...Object.values(state.heat ?? {}).map(lines => Math.max(...Object.values(lines))));
	const breakpoints = state.breakpoints.filter(({file, isElsewhere}) => file === text.file && !isElsewhere).toSorted((a, b) => Number(b.enabled) - Number(a.enabled));
	return text.lines.slice(top, top + area.rows).map((_, row) => {
		const line = top + row + 1;
		const isCursor = line === cursor + 1;
		const code = withMatches(highlighterOf(text).line(line - 1, shift, columns), state.queries.source);
		const notes = line === current && reason && 'error' in reason ? [span(reason.error.split('\n')[0]!, 'error')] : valueSpans(state, values.get(line) ?? []);
		return {
			band: line === current ? 'current' : (isCursor ? 'cursor' : undefined),
			spans: [
				breakpointMark(breakpoints.find(breakpoint => breakpoint.line === line), theme),
				span(line === current ? theme.glyphs.current : ' ', 'accent'),
				span(` ${String(line).padStart(digits)}`, isCursor ? 'cursor' : 'faint'),
				heatMark(state.heat?.[text.file]?.[line], hottest, theme),
				...annotated(code, notes, columns, theme),
			],
		};
	});
}

export function SourcePane(view: PaneView): ReactNode {
	const {text, shift} = view.state;
	const age = text?.isOld ? ' (old text)' : '';
	const name = text && tailOf(shortPath(text.file), view.area.columns - 16 - age.length, view.theme) + age;
	return <Pane {...view} note={shift > 0 ? `${name} from column ${shift + 1}` : name} strips={sourceStrips(view)}/>;
}

/** The end of a path says the most. */
export function tailOf(path: string, columns: number, {glyphs}: Theme): string {
	return path.length > columns ? glyphs.ellipsis + path.slice(-Math.max(1, columns - 1)) : path;
}
