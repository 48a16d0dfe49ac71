// The top row: where the program is, or what it is doing.
import type {ReactNode} from 'react';
import {exitText, reasonText} from '../../commands/report.js';
import {
	isDoing, placeText, selectedFrame, type PastReason, type Stop,
} from '../../session/model.js';
import type {State} from '../../store/state.js';
import {
	endOfPath, span, spansWidth, spread, type Span,
} from '../../terminal/spans.js';
import type {Theme} from '../../terminal/theme.js';
import {Row, type ScreenView} from './row.js';

const narrowestPlace = 16;
const widestTimeline = 60;

/** The kinds of stop that their reason tells enough of. Any other kind is named, so that none can pass for live. */
const toldByReason = new Set<Stop['kind']>(['live', 'post-mortem']);

function stopStatus({kind, reason}: Stop, {glyphs}: Theme): Span {
	if (toldByReason.has(kind)) {
		return span(`${glyphs.breakpoint} ${reasonText(reason)}`, 'error' in reason ? 'error' : 'warning');
	}

	const glyph = kind === 'past' ? glyphs.past : glyphs.breakpoint;
	return span(` ${glyph} ${kind.toUpperCase()} `, 'match');
}

function stopSpans(stop: Stop, columns: number, theme: Theme): Span[] {
	const {name, location} = selectedFrame(stop);
	const status = stopStatus(stop, theme);
	const room = Math.max(narrowestPlace, columns - name.length - status.text.length - 12);
	return [span(`${endOfPath(placeText(location), room, theme)}  `, 'strong'), span(`${name}  `), status];
}

function statusSpans({run, title, size, waitsForInput}: State, theme: Theme): Span[] {
	const {glyphs} = theme;
	const program = span(`${endOfPath(title, size.columns / 2, theme)}  `, 'strong');
	switch (run.kind) {
		case 'stopped': {
			return stopSpans(run.stop, size.columns, theme);
		}

		case 'running': {
			const activity = isDoing(run, 'free', 'unbidden') ? 'running' : run.activity;
			const waiting = span(waitsForInput ? '  waiting for input' : '', 'warning');
			return [program, span(`${glyphs.running} ${activity}`, 'good'), waiting];
		}

		case 'ended': {
			const isSuccess = run.exit.kind === 'code' && run.exit.code === 0;
			return [program, span(`${glyphs.ended} ${exitText(run.exit)}`, isSuccess ? 'good' : 'error')];
		}

		case 'ready': {
			return [program, span(`${glyphs.ended} not started`, 'warning')];
		}

		case 'failed': {
			return [program, span(`${glyphs.ended} cannot start`, 'error')];
		}
	}
}

/** Where a past moment lies among those that are kept. The present is at the right. */
function timelineSpans({back, length}: PastReason, room: number, {glyphs}: Theme): Span[] {
	const label = ` -${back.toLocaleString('en')} `;
	const width = Math.min(widestTimeline, room - label.length - 2);
	if (width < 4) {
		return [];
	}

	const before = Math.min(width - 2, Math.floor(width * (length - back) / length));
	return [
		span(' '),
		span(glyphs.focusRule.repeat(before), 'accent'),
		span(glyphs.breakpoint, 'accent'),
		span(glyphs.rule.repeat(width - before - 1), 'faint'),
		span(label, 'faint'),
	];
}

function processSpans({threads, isRecording, stop}: State): Span[] {
	const thread = threads.find(({current}) => current);
	if (!thread) {
		return [];
	}

	const hasOthers = threads.length > 1 || thread.id > 1;
	const isRecorded = isRecording && (stop?.isRecorded ?? true);
	const words = [isRecorded && 'rec', hasOthers && `thread ${thread.id}`, `pid ${thread.pid}`];
	return [span(` ${words.filter(Boolean).join('  ')} `, 'faint')];
}

export function Header({state, theme}: ScreenView): ReactNode {
	const {run, size: {columns}} = state;
	const left = [span(' tdbg ', 'brand'), span(' '), ...statusSpans(state, theme)];
	const room = columns - spansWidth(left);
	const reason = run.kind === 'stopped' ? run.stop.reason : undefined;
	const right = reason?.kind === 'past' ? timelineSpans(reason, room, theme) : processSpans(state);
	const spans = spread(left, spansWidth(right) > room ? [] : right, columns, theme);
	return <Row theme={theme} columns={columns} strip={{band: 'bar', spans}}/>;
}
