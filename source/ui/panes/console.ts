// The Console pane: the program's output, the replies to commands, and the input with its menu.
import {promptFor} from '../../commands/prompt.js';
import type {Input} from '../../store/input.js';
import {piecesOf} from '../../store/output.js';
import type {ConsoleLine, ConsoleState} from '../../store/state.js';
import {highlightCode} from '../../terminal/highlight.js';
import {
	inputView, menuView, windowed, type InputView,
} from '../../terminal/input-view.js';
import {
	cut, drawable, fit, mark, span, spansWidth, wrap, type Span,
} from '../../terminal/spans.js';
import {lineTones} from '../../terminal/theme.js';
import type {Pane, PaneContent, PaneView} from './pane.js';

const tallestMenu = 8;
const longestColoured = 1000;

export function lineSpans(line: ConsoleLine): Span[] {
	if (line.kind === 'output') {
		return line.pieces.map(({text, sgr}) => ({text: drawable(text), sgr}));
	}

	if (line.kind === 'input') {
		return [span(line.prompt, 'faint'), span(line.text, 'strong')];
	}

	const text = drawable(line.text);
	const isColoured = line.style === 'code' && line.text.length < longestColoured;
	return isColoured ? highlightCode(text) : [{text, tone: lineTones[line.style]}];
}

/** The last rows of what has been printed, or of what the user has scrolled back to. */
function printedRows({lines, tail, back}: ConsoleState, columns: number, room: number): Span[][] {
	const end = lines.length - back;
	const candidates = lines.slice(Math.max(0, end - room), end);
	if (back === 0 && tail.pieces.length > 0) {
		candidates.push({kind: 'output', pieces: piecesOf(tail)});
	}

	const rows: Span[][] = [];
	while (rows.length < room && candidates.length > 0) {
		const line = candidates.pop()!;
		const isProse = line.kind === 'reply' && (line.style === 'note' || line.style === 'error');
		rows.unshift(...wrap(lineSpans(line), columns, isProse));
	}

	return rows.slice(-room);
}

/** Without the keys, the input takes one row, and has neither a cursor nor a preview. */
function typedRows({state, theme, columns, rows}: PaneView, hasKeys: boolean): InputView {
	const {input, prompt} = state.console;
	const whole = inputView(hasKeys ? input : {...input, preview: undefined}, {
		columns,
		theme,
		prompt: before => span(promptFor(prompt, state.run, before), hasKeys ? 'key' : 'faint'),
	});
	if (!hasKeys) {
		return windowed(whole, 1);
	}

	const shown = windowed(whole, rows);
	const {row, column, width} = shown.cursor;
	const marked = shown.rows.map((spans, at) => at === row ? mark(spans, column, column + width, 'cursor') : spans);
	return {...shown, rows: marked};
}

/** Lays the menu over the rows below the cursor's, or over those above it if there is more room there. */
function withMenu(rows: Span[][], input: Input, cursor: {row: number; column: number}, view: PaneView): Span[][] {
	const {columns, theme} = view;
	const above = cursor.row;
	const below = view.rows - above - 1;
	const height = Math.min(tallestMenu, Math.max(above, below));
	const menu = menuView(input, cursor.column, {columns, theme, height});
	const top = below >= above ? cursor.row + 1 : cursor.row - menu.rows.length;
	const covered = [...rows];
	for (const [index, spans] of menu.rows.entries()) {
		const under = fit(covered[top + index] ?? [], columns, theme);
		const end = menu.column + spansWidth(spans);
		covered[top + index] = [...cut(under, 0, menu.column), ...spans, ...cut(under, end, columns)];
	}

	return covered;
}

function draw(paneView: PaneView): PaneContent {
	// The first column is a margin.
	const view = {...paneView, columns: paneView.columns - 1};
	const {console, focus, overlay} = view.state;
	const hasKeys = focus === 'console' && !overlay;
	const typed = typedRows(view, hasKeys);
	const printed = printedRows(console, view.columns, view.rows - typed.rows.length);
	const cursor = {row: printed.length + typed.cursor.row, column: typed.cursor.column};
	const rows = [...printed, ...typed.rows];
	const shown = hasKeys ? withMenu(rows, console.input, cursor, view) : rows;
	return {
		strips: shown.map(spans => ({spans: [span(' '), ...spans]})),
		note: console.back > 0 ? `${console.back} more below` : undefined,
	};
}

/** Its keys are those of an editor: see `inConsole` in ui/routing.ts. */
export const consolePane: Pane = {
	name: 'console',
	title: 'Console',
	key: '6',
	hints: [],
	draw,
};
