// A profile: the flat table, and below it the flame graph, with callers on top.
import type {ReactNode} from 'react';
import {profileCaveats, profileTable, whereOf} from '../../commands/profile-table.js';
import type {Profile} from '../../session/model.js';
import {flameRows, nodesOn, type Bar} from '../../store/flame.js';
import type {OverlayOf} from '../../store/state.js';
import {wrapWords} from '../../support/text.js';
import {fit, span, type Span} from '../../terminal/spans.js';
import {lineTones, type Theme, type Tone} from '../../terminal/theme.js';
import {Sheet, sheetRows} from './overlays.js';
import {titleSpans, type ScreenView} from './row.js';

function toneOf({isChosen, isOnPath}: Bar): Tone {
	if (isChosen) {
		return 'focus';
	}

	return isOnPath ? 'match' : 'menu';
}

function barSpans(bars: Bar[], theme: Theme): Span[] {
	let column = 0;
	return bars.flatMap(bar => {
		const {node, start, width, isChosen} = bar;
		const gap = span(' '.repeat(start - column));
		column = start + width;
		const name = span(isChosen ? `>${node.name}` : node.name);
		const label = fit([name], width - 1, theme).map(({text}) => text).join('');
		return [gap, span(theme.glyphs.wall, 'border'), span(label, toneOf(bar))];
	});
}

function inTwoRows(text: string, columns: number): string[] {
	const [first, ...rest] = wrapWords(text, columns);
	return rest.length > 0 ? [first!, rest.join(' ')] : [text];
}

/** The table takes about half of the sheet. What it cannot be trusted for follows it, however little room there is. */
function tableRows(profile: Profile, columns: number, rows: number): Span[][] {
	const most = Math.max(3, Math.floor(rows / 2) - 1);
	const table = profileTable(profile).filter(({style}) => style !== 'note').slice(0, most);
	const caveats = profileCaveats(profile).flatMap(text => inTwoRows(text, columns));
	return [
		...table.map(({text, style}) => [span(text, lineTones[style])]),
		...caveats.map(text => [span(text, lineTones.note)]),
	];
}

export function ProfileSheet({overlay, ...view}: ScreenView & {readonly overlay: OverlayOf<'profile'>}): ReactNode {
	const {theme, state: {size: {columns}}} = view;
	const {profile, path} = overlay;
	const {tree} = profile;
	const table = tableRows(profile, columns, sheetRows(view));

	const chosen = nodesOn(tree, path).at(-1)!;
	const share = (time: number): string => `${(100 * time / Math.max(1, tree.total)).toFixed(1)}%`;
	const label = `${chosen.name} ${whereOf(chosen)}`.trim();
	const note = `${share(chosen.total)} in all, ${share(chosen.self)} itself`;
	const title = titleSpans({label, note, isFocused: false}, columns, theme);

	// The graph scrolls to keep the chosen bar in view, with a row of its callees.
	const graphRows = sheetRows(view) - table.length - 1;
	const top = Math.max(0, path.length - graphRows + 2);
	const graph = flameRows(tree, path, columns).slice(top).map(bars => barSpans(bars, theme));
	const strips = [...table, title, ...graph].map(spans => ({spans}));
	return <Sheet {...view} label='Profile' note={`${(tree.total / 1e6).toFixed(3)} s`} strips={strips}/>;
}
