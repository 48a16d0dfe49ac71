import type {ReactNode} from 'react';
import {promptFor} from '../../commands/prompt.js';
import {piecesOf} from '../../store/output.js';
import type {ConsoleLine} from '../../store/state.js';
import {highlightCode} from '../../terminal/highlight.js';
import {inputView, menuView, windowed} from '../../terminal/input-view.js';
import {
	cut, drawable, fit, mark, span, spansWidth, wrap, type Span,
} from '../../terminal/spans.js';
import {lineTones} from '../../terminal/theme.js';
import {Pane, type PaneView} from './pane.js';

const tallestMenu = 8;
const longestColoured = 1000;

export function lineSpans(line: ConsoleLine): Span[] {
	if (line.kind === 'output') {
		return line.pieces.map(({text, sgr}) => ({text: drawable(text), sgr}));
	}

	if (line.kind === 'input') {
		return [span(line.prompt, 'faint'), span(line.text, 'strong')];
	}

	return line.style === 'code' && line.text.length < longestColoured ? highlightCode(drawable(line.text)) : [{text: drawable(line.text), tone: lineTones[line.style]}];
}

/** The last rows of what has been printed. */
function printedRows({state: {console: {lines, tail, back}}, area}: PaneView, room: number): Span[][] {
	const unfinished: ConsoleLine[] = back === 0 && tail.pieces.length > 0 ? [{kind: 'output', pieces: piecesOf(tail)}] : [];
	const end = lines.length - back;
	const rows: Span[][] = [];
	for (const line of [...lines.slice(Math.max(0, end - room), end), ...unfinished].toReversed()) {
		rows.unshift(...(rows.length < room ? wrap(lineSpans(line), area.columns - 1, line.kind === 'reply' && ['note', 'error'].includes(line.style)) : []));
	}

	return room > 0 ? rows.slice(-room) : [];
}

/** `wall` is the column of the wall that comes down to its title. */
export function ConsolePane({wall, ...view}: PaneView & {readonly wall?: number}): ReactNode {
	const {state, theme, area} = view;
	const {back, input, prompt} = state.console;
	const columns = area.columns - 1;
	const isActive = state.focus === 'console' && !state.overlay;
	const typed = windowed(inputView(isActive ? input : {...input, preview: undefined}, {
		columns, theme, prompt: before => span(promptFor(prompt, state.run, before), isActive ? 'key' : 'faint'),
	}), isActive ? area.rows : 1);
	const {row: cursorRow, column, width} = typed.cursor;
	const printed = printedRows(view, area.rows - typed.rows.length);
	const rows = [...printed, ...typed.rows.map((spans, row) => isActive && row === cursorRow ? mark(spans, column, column + width, 'cursor') : spans)];

	// The menu lies over the rows below the cursor's, or above it if there is more room there.
	const above = printed.length + cursorRow;
	const below = area.rows - above - 1;
	const menu = menuView(input, column, {columns, theme, height: isActive ? Math.min(tallestMenu, Math.max(above, below)) : 0});
	for (const [index, spans] of menu.rows.entries()) {
		const row = index + (below >= above ? above + 1 : above - menu.rows.length);
		const under = fit(rows[row] ?? [], columns, theme);
		rows[row] = [...cut(under, 0, menu.column), ...spans, ...cut(under, menu.column + spansWidth(spans), columns)];
	}

	const finishTitle = (spans: Span[]): Span[] => wall ? [...cut(spans, 0, wall), span(theme.glyphs.bottom, 'border'), ...cut(spans, wall + 1, area.columns)] : spans;
	return <Pane {...view} note={back > 0 ? `${back} more below` : undefined} strips={rows.map(spans => ({spans: [span(' '), ...spans]}))} finishTitle={finishTitle}/>;
}
