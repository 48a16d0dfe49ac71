import type {ReactNode} from 'react';
import {exitText, reasonText} from '../../commands/report.js';
import {placeText, selectedFrame} from '../../session/model.js';
import {
	span, spansWidth, spread, type Span,
} from '../../terminal/spans.js';
import {Row, type View} from './pane.js';
import {tailOf} from './source.js';

function statusSpans({state: {run, title, size, waitsForInput}, theme}: View): Span[] {
	const {glyphs} = theme;
	if (run.kind === 'stopped') {
		const {name, location} = selectedFrame(run.stop);
		const {reason} = run.stop;
		const status = reason.kind === 'past' ? span(` ${glyphs.past} PAST `, 'match') : span(`${glyphs.breakpoint} ${reasonText(reason)}`, 'error' in reason ? 'error' : 'warning');
		return [span(`${tailOf(placeText(location), Math.max(16, size.columns - name.length - status.text.length - 12), theme)}  `, 'strong'), span(`${name}  `), status];
	}

	const program = span(`${tailOf(title, size.columns / 2, theme)}  `, 'strong');
	if (run.kind === 'running') {
		const activity = run.activity === 'free' || run.activity === 'unbidden' ? 'running' : run.activity;
		return [program, span(`${glyphs.running} ${activity}`, 'good'), span(waitsForInput ? '  waiting for input' : '', 'warning')];
	}

	if (run.kind === 'ended') {
		return [program, span(`${glyphs.ended} ${exitText(run.exit)}`, run.exit.kind === 'code' && run.exit.code === 0 ? 'good' : 'error')];
	}

	return [program, span(`${glyphs.ended} ${run.kind === 'ready' ? 'not started' : 'cannot start'}`, run.kind === 'ready' ? 'warning' : 'error')];
}

/** Where a past moment lies among those that are kept. The present is at the right. */
function timelineSpans({back, length}: {back: number; length: number}, room: number, {theme: {glyphs}}: View): Span[] {
	const label = ` -${back.toLocaleString('en')} `;
	const width = Math.min(60, room - label.length - 2);
	const before = Math.min(width - 2, Math.floor(width * (length - back) / length));
	return width < 4
		? []
		: [span(' '), span(glyphs.focusRule.repeat(before), 'accent'), span(glyphs.breakpoint, 'accent'), span(glyphs.rule.repeat(width - before - 1), 'faint'), span(label, 'faint')];
}

export function Header({state, theme}: View): ReactNode {
	const {columns} = state.size;
	const thread = state.threads.find(({current}) => current);
	const left = [span(' tdbg ', 'brand'), span(' '), ...statusSpans({state, theme})];
	const reason = state.run.kind === 'stopped' ? state.run.stop.reason : undefined;
	const identity = thread ? [span(` ${state.isRecording ? 'rec  ' : ''}${state.threads.length > 1 || thread.id > 1 ? `thread ${thread.id}  ` : ''}pid ${thread.pid} `, 'faint')] : [];
	const right = reason?.kind === 'past' ? timelineSpans(reason, columns - spansWidth(left), {state, theme}) : identity;
	return <Row theme={theme} columns={columns} strip={{band: 'bar', spans: spread(left, spansWidth([...left, ...right]) > columns ? [] : right, columns, theme)}}/>;
}
