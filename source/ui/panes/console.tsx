import type {ReactNode} from 'react';
import type {LineStyle} from '../../commands/command.js';
import {promptFor} from '../../commands/report.js';
import {piecesOf} from '../../store/output.js';
import type {ConsoleLine} from '../../store/state.js';
import {
	cut, drawable, span, wrap, type Span, type Strip,
} from '../spans.js';
import type {Tone} from '../theme.js';
import {fieldSpans} from './field.js';
import {Pane, type PaneView} from './pane.js';

const tones: Record<LineStyle, Tone | undefined> = {
	plain: undefined, value: 'string', error: 'error', note: 'faint', heading: 'strong', current: 'strong',
};

function lineSpans(line: ConsoleLine): Span[] {
	if (line.kind === 'output') {
		return line.pieces.map(({text, sgr}) => ({text: drawable(text), sgr}));
	}

	return line.kind === 'input' ? [span('(tdbg) ', 'faint'), span(line.text.replaceAll('\n', ' '), 'strong')] : [{text: drawable(line.text), tone: tones[line.style]}];
}

/** `wall` is the column of the wall that comes down to its title. */
export function ConsolePane({wall, ...view}: PaneView & {readonly wall?: number}): ReactNode {
	const {state, theme, area} = view;
	const {lines, tail, back, editor} = state.console;
	const room = area.rows - 1;
	const unfinished: ConsoleLine[] = back === 0 && tail.pieces.length > 0 ? [{kind: 'output', pieces: piecesOf(tail)}] : [];
	const end = lines.length - back;
	const rows: Strip[] = [];
	for (const line of [...lines.slice(Math.max(0, end - room), end), ...unfinished].toReversed()) {
		rows.unshift(...(rows.length < room ? wrap(lineSpans(line), area.columns - 1) : []).map(spans => ({spans: [span(' '), ...spans]})));
	}

	const isActive = state.focus === 'console' && !state.overlay;
	const prompt = ` ${promptFor(state.run)}`;
	const input = {spans: [span(prompt, isActive ? 'key' : 'faint'), ...(isActive || editor.text ? fieldSpans(editor, area.columns - prompt.length, isActive, theme) : [])]};
	const finishTitle = (spans: Span[]): Span[] => wall ? [...cut(spans, 0, wall), span(theme.glyphs.bottom, 'border'), ...cut(spans, wall + 1, area.columns)] : spans;
	return <Pane {...view} note={back > 0 ? `${back} more below` : undefined} strips={[...(room > 0 ? rows.slice(-room) : []), input]} finishTitle={finishTitle}/>;
}
