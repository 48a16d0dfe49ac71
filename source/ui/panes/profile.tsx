import type {ReactNode} from 'react';
import {profileCaveats, profileTable, whereOf} from '../../commands/profile-table.js';
import {flameRows, nodesOn, type Bar} from '../../store/flame.js';
import type {Overlay} from '../../store/state.js';
import {wrapWords} from '../../support/text.js';
import {
	fit, span, type Span, type Strip,
} from '../../terminal/spans.js';
import {lineTones, type Theme} from '../../terminal/theme.js';
import {Sheet} from './overlays.js';
import {titleSpans, type View} from './pane.js';

function barSpans(bars: Bar[], theme: Theme): Span[] {
	let column = 0;
	return bars.flatMap(({node, start, width, isChosen, isOnPath}) => {
		const gap = span(' '.repeat(start - column));
		column = start + width;
		const label = fit([span(`${isChosen ? '>' : ''}${node.name}`)], width - 1, theme).map(({text}) => text).join('');
		return [gap, span(theme.glyphs.wall, 'border'), span(label, isChosen ? 'focus' : (isOnPath ? 'match' : 'menu'))];
	});
}

function inTwoRows(text: string, columns: number): string[] {
	const [first, ...rest] = wrapWords(text, columns);
	return rest.length > 0 ? [first!, rest.join(' ')] : [text];
}

/** The flat table, and below it the flame graph, with callers on top. */
export function ProfileSheet({overlay: {profile, path}, ...view}: View & {readonly overlay: Extract<Overlay, {kind: 'profile'}>}): ReactNode {
	const {theme, state: {size: {columns, rows}}} = view;
	const {tree} = profile;
	const caveats = profileCaveats(profile).flatMap(text => inTwoRows(text, columns)).map(text => ({text, style: 'note'} as const));
	const table = profileTable(profile).filter(({style}) => style !== 'note').slice(0, Math.max(3, Math.floor((rows - 3) / 2) - 1));
	const chosen = nodesOn(tree, path).at(-1)!;
	const share = (time: number): string => `${(100 * time / Math.max(1, tree.total)).toFixed(1)}%`;
	const label = `${chosen.name} ${whereOf(chosen)}`.trim();
	const height = rows - 4 - table.length - caveats.length;
	const strips: Strip[] = [
		...[...table, ...caveats].map(({text, style}) => ({spans: [span(text, lineTones[style])]})),
		{spans: titleSpans({label, note: `${share(chosen.total)} in all, ${share(chosen.self)} itself`, isFocused: false}, columns, theme)},
		...flameRows(tree, path, columns).slice(Math.max(0, path.length - height + 2)).map(bars => ({spans: barSpans(bars, theme)})),
	];
	return <Sheet {...view} label='Profile' note={`${(tree.total / 1e6).toFixed(3)} s`} strips={strips}/>;
}
