// The bottom row: the hints, or in their place a message, a question or a field.
import {Box} from 'ink';
import type {ReactNode} from 'react';
import {exitText} from '../../commands/report.js';
import type {Overlay, OverlayOf, State} from '../../store/state.js';
import {
	shorten, span, spansWidth, type Span,
} from '../../terminal/spans.js';
import type {Theme} from '../../terminal/theme.js';
import {paneHints, type Hint} from '../keys.js';
import {Field} from './field.js';
import {Row, type ScreenView} from './row.js';

/** Hints in the order of their rank. */
type Pairs = Array<[key: string, word: string]>;

function programScreenNote({run}: State): string {
	if (run.kind === 'ended') {
		return exitText(run.exit);
	}

	return `All other keys go to the program${run.kind === 'stopped' ? ', which is stopped' : ''}`;
}

function overlayHints(state: State, {kind}: Overlay, arrows: string): Pairs {
	switch (kind) {
		case 'help':
		case 'pager': {
			return [['Esc', 'close'], [arrows, 'scroll'], ['PgDn', 'page']];
		}

		case 'program': {
			return [['Ctrl-G', 'back to tdbg'], ['', programScreenNote(state)]];
		}

		case 'profile': {
			return [['Esc', 'close'], [arrows, 'caller, callee'], ['h l', 'beside'], ['Enter', 'source']];
		}

		case 'moments': {
			return [[arrows, 'go to a moment'], ['Enter', 'stay there'], ['Esc', 'go back'], ['PgDn', 'page']];
		}

		case 'finder': {
			return [['Enter', 'open'], ['Esc', 'cancel'], [arrows, 'choose']];
		}

		case 'search': {
			return [['Enter', 'keep'], ['Esc', 'cancel'], [arrows, state.focus === 'source' ? 'match' : 'move']];
		}

		case 'prompt':
		case 'question': {
			return [['Enter', 'accept'], ['Esc', 'cancel']];
		}
	}
}

function consoleHints({console: {input}, run}: State, arrows: string): Pairs {
	if (input.search) {
		return [['Enter', 'run'], ['Esc', 'cancel'], ['Ctrl-R', 'older'], ['Ctrl-S', 'newer'], ['Ctrl-E', 'edit']];
	}

	const common: Pairs = [['Enter', 'run'], ['Esc', 'leave']];
	if (input.editor.text) {
		return [...common, ['Tab', 'complete'], ['Alt-Enter', 'new line'], ['Ctrl-C', 'clear'], ['Ctrl-R', 'search']];
	}

	const motion: Pairs[number] = run.kind === 'running' ? ['Ctrl-C', 'pause'] : ['F10', 'next'];
	return [...common, [arrows, 'history'], ['PgUp', 'scroll'], ['help', 'commands'], motion];
}

function hintsFor(state: State, {glyphs: {arrows}}: Theme): Hint[] {
	const {overlay, focus} = state;
	if (!overlay && focus !== 'console') {
		return paneHints(state);
	}

	const pairs = overlay ? overlayHints(state, overlay, arrows) : consoleHints(state, arrows);
	return pairs.map(([key, word], rank) => ({key, word, rank}));
}

/** As many hints as fit, chosen by rank and shown in their own order. */
function hintSpans(hints: Hint[], columns: number): Span[] {
	const spansOf = ({key, word}: Hint): Span[] => [span(` ${key}`, 'key'), span(` ${word} `)];
	const kept = new Set<Hint>();
	let used = 0;
	for (const hint of hints.toSorted((a, b) => a.rank - b.rank)) {
		used += spansWidth(spansOf(hint));
		if (used <= columns) {
			kept.add(hint);
		}
	}

	return hints.filter(hint => kept.has(hint)).flatMap(hint => spansOf(hint));
}

function flashSpans({flash}: State): Span[] | undefined {
	return flash && [span(` ${flash.text} `, flash.isError ? 'error' : 'good')];
}

/** The field of a search or a prompt, with a message or some hints to its right. */
function FieldBar({overlay, ...view}: ScreenView & {readonly overlay: OverlayOf<'search' | 'prompt'>}): ReactNode {
	const {state, theme, onType} = view;
	const {columns} = state.size;
	const {editor} = overlay;
	const isPrompt = overlay.kind === 'prompt';

	const message = flashSpans(state);
	const typedColumns = editor.text.length + (isPrompt ? overlay.label.length : 0);
	const aside = message
		? shorten(message, Math.max(Math.floor(columns / 2), columns - typedColumns - 4), theme)
		: hintSpans(hintsFor(state, theme), Math.floor(columns / 3));

	const room = columns - spansWidth(aside);
	const labelColumns = Math.max(Math.floor(room / 2), room - editor.text.length - 1);
	const label = shorten([span(isPrompt ? ` ${overlay.label} ` : ' /', 'key')], labelColumns, theme);
	return (
		<Box flexShrink={0}>
			<Field label={label} editor={editor} columns={room} isCode={isPrompt} theme={theme} onType={onType}/>
			<Row theme={theme} columns={columns - room} strip={{spans: aside}}/>
		</Box>
	);
}

export function Footer(view: ScreenView): ReactNode {
	const {state, theme} = view;
	const {overlay, size: {columns}} = state;
	if (overlay?.kind === 'search' || overlay?.kind === 'prompt') {
		return <FieldBar {...view} overlay={overlay}/>;
	}

	const spans = overlay?.kind === 'question'
		? [span(` ${overlay.text} `, 'warning'), span('(y/n)', 'key')]
		: flashSpans(state) ?? hintSpans(hintsFor(state, theme), columns);
	return <Row theme={theme} columns={columns} strip={{band: 'bar', spans}}/>;
}
