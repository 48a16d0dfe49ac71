import {Box, Text} from 'ink';
import {memo, type ReactNode} from 'react';
import type {Area} from '../../store/layout.js';
import {panes, type State} from '../../store/state.js';
import {
	ansi, fit, shorten, span, spansWidth, type Span, type Strip,
} from '../../terminal/spans.js';
import type {Theme} from '../../terminal/theme.js';

export type View = {readonly state: State; readonly theme: Theme};

export type PaneView = View & {
	readonly area: Area;
	/** For a pane with another to its left: the mark where its title meets the wall between them. */
	readonly joint?: string;
};

/** Rows of the screen, already as wide as their place. Ink measures them again only if they change. */
export const Line = memo(({text}: {readonly text: string}) => <Text wrap='truncate'>{text}</Text>);

export function Row({strip, columns, theme}: {readonly strip: Strip; readonly columns: number; readonly theme: Theme}): ReactNode {
	return <Line text={ansi({...strip, spans: fit(strip.spans, columns, theme)}, theme)}/>;
}

/** The columns inside a pane's wall. */
export function innerColumns({area, joint}: PaneView): number {
	return area.columns - (joint ? 1 : 0);
}

/** A rule with a label in it. The focus shows in the rule's weight, as well as in colour. */
export function titleSpans({label, note, isFocused}: {label: string; note?: string; isFocused: boolean}, columns: number, theme: Theme): Span[] {
	const rule = isFocused ? theme.glyphs.focusRule : theme.glyphs.rule;
	const tone = isFocused ? 'key' : 'border';
	const words = shorten([span(` ${label} `, isFocused ? 'focus' : 'title'), ...(note ? [span(`${isFocused ? ' ' : ''}${note} `, 'faint')] : [])], columns - 2, theme);
	return [span(rule, tone), ...words, span(rule.repeat(Math.max(0, columns - 1 - spansWidth(words))), tone)];
}

type Properties = PaneView & {
	readonly note?: string;
	readonly strips: Strip[];
	/** Changes the title's row, once it is laid out. */
	readonly finishTitle?: (spans: Span[]) => Span[];
};

export function Pane({note, strips, finishTitle = spans => spans, ...view}: Properties): ReactNode {
	const {state, theme, area, joint} = view;
	const columns = innerColumns(view);
	const label = `${panes.indexOf(area.pane) + 1} ${area.pane[0]!.toUpperCase()}${area.pane.slice(1)}`;
	const query = area.pane === 'source' ? undefined : state.queries[area.pane];
	const title = titleSpans({label, note: [note, query && `/${query}`].filter(Boolean).join(' '), isFocused: state.focus === area.pane}, columns, theme);
	const wall = joint ? ansi({spans: [span(theme.glyphs.wall, 'border')]}, theme) : '';
	const rows = Array.from({length: area.rows}, (_, row) => wall + ansi({...strips[row], spans: fit(strips[row]?.spans ?? [], columns, theme)}, theme));
	// One text, not one a row: each is a node for React to compare and for Yoga to lay out.
	return (
		<Box width={area.columns} height={area.rows + 1} flexShrink={0}>
			<Line text={[ansi({spans: finishTitle([span(joint ?? '', 'border'), ...title])}, theme), ...rows].join('\n')}/>
		</Box>
	);
}

/** What an empty pane says. */
export function placeholder(text: string): Strip[] {
	return [{spans: [span(` ${text}`, 'faint')]}];
}
