import {Box} from 'ink';
import type {ReactNode} from 'react';
import {exitText} from '../../commands/report.js';
import type {State} from '../../store/state.js';
import {keyLabel} from '../../terminal/input-keys.js';
import {keyRecords} from '../keys.js';
import {
	shorten, span, spansWidth, type Span,
} from '../../terminal/spans.js';
import type {Theme} from '../../terminal/theme.js';
import {fieldSpans} from './field.js';
import {Row, type View} from './pane.js';
import {QueryField} from './query.js';

type Hint = {key: string; word: string; rank: number};

function hintsFor(state: State, {glyphs: {arrows}}: Theme): Hint[] {
	const listed = (...pairs: Array<[string, string]>): Hint[] => pairs.map(([key, word], rank) => ({key, word, rank}));
	switch (state.overlay?.kind ?? (state.focus === 'console' ? 'console' : 'pane')) {
		case 'help':
		case 'pager': {
			return listed(['Esc', 'close'], [arrows, 'scroll'], ['PgDn', 'page']);
		}

		case 'program': {
			const keys = `All other keys go to the program${state.run.kind === 'stopped' ? ', which is stopped' : ''}`;
			return listed(['Ctrl-G', 'back to tdbg'], ['', state.run.kind === 'ended' ? exitText(state.run.exit) : keys]);
		}

		case 'profile': {
			return listed(['Esc', 'close'], [arrows, 'caller, callee'], ['h l', 'beside'], ['Enter', 'source']);
		}

		case 'finder': {
			return listed(['Enter', 'open'], ['Esc', 'cancel'], [arrows, 'choose']);
		}

		case 'search': {
			return listed(['Enter', 'keep'], ['Esc', 'cancel'], [arrows, state.focus === 'source' ? 'match' : 'move']);
		}

		case 'prompt':
		case 'question': {
			return listed(['Enter', 'accept'], ['Esc', 'cancel']);
		}

		case 'console': {
			const {editor, search} = state.console.input;
			if (search) {
				return listed(['Enter', 'run'], ['Esc', 'cancel'], ['Ctrl-R', 'older'], ['Ctrl-S', 'newer'], ['Ctrl-E', 'edit']);
			}

			return editor.text
				? listed(['Enter', 'run'], ['Esc', 'leave'], ['Tab', 'complete'], ['Alt-Enter', 'new line'], ['Ctrl-C', 'clear'], ['Ctrl-R', 'search'])
				: listed(['Enter', 'run'], ['Esc', 'leave'], [arrows, 'history'], ['PgUp', 'scroll'], ['help', 'commands'], state.run.kind === 'running' ? ['Ctrl-C', 'pause'] : ['F10', 'next']);
		}

		case 'pane': {
			return keyRecords.flatMap(({keys, hint}) => hint?.when(state) && !state.boundKeys.includes(keys[0]!) ? [{key: keyLabel(keys[0]!), word: hint.word, rank: hint.rank}] : []);
		}
	}
}

/** As many as fit, in the table's order. */
function hintSpans(hints: Hint[], columns: number): Span[] {
	const spansOf = ({key, word}: Hint): Span[] => [span(` ${key}`, 'key'), span(` ${word} `)];
	let room = columns;
	const kept = new Set(hints.toSorted((a, b) => a.rank - b.rank).filter(hint => {
		room -= spansWidth(spansOf(hint));
		return room >= 0;
	}));
	return hints.filter(hint => kept.has(hint)).flatMap(hint => spansOf(hint));
}

export function Footer({state, theme}: View): ReactNode {
	const {overlay, flash, size: {columns}} = state;
	const hints = hintsFor(state, theme);
	const message = flash && [span(` ${flash.text} `, flash.isError ? 'error' : 'good')];
	if (overlay?.kind === 'search' || overlay?.kind === 'prompt') {
		const typed = overlay.kind === 'prompt' ? overlay.label.length + overlay.editor.text.length : overlay.query.length;
		const aside = message ? shorten(message, Math.max(Math.floor(columns / 2), columns - typed - 4), theme) : hintSpans(hints, Math.floor(columns / 3));
		const room = columns - spansWidth(aside);
		const label = overlay.kind === 'prompt' ? shorten([span(` ${overlay.label} `, 'key')], Math.max(Math.floor(room / 2), room - overlay.editor.text.length - 1), theme) : [];
		return (
			<Box flexShrink={0}>
				{overlay.kind === 'search'
					? <QueryField label=' /' query={overlay.query} columns={room} theme={theme}/>
					: <Row theme={theme} columns={room} strip={{spans: [...label, ...fieldSpans(overlay.editor, room - spansWidth(label), true, theme)]}}/>}
				<Row theme={theme} columns={columns - room} strip={{spans: aside}}/>
			</Box>
		);
	}

	const question = overlay?.kind === 'question' ? [span(` ${overlay.text} `, 'warning'), span('(y/n)', 'key')] : undefined;
	return <Row theme={theme} columns={columns} strip={{band: 'bar', spans: question ?? message ?? hintSpans(hints, columns)}}/>;
}
