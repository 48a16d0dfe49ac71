// The pieces that every part of the screen is drawn with.
import {Text} from 'ink';
import {memo, type ReactNode} from 'react';
import type {State} from '../../store/state.js';
import {
	ansi, fit, shorten, span, spansWidth, type Span, type Strip,
} from '../../terminal/spans.js';
import type {Theme} from '../../terminal/theme.js';

/** What the screen is drawn from. `onType` hears of the new text before the cursor of a one-line field. */
export type ScreenView = {
	readonly state: State;
	readonly theme: Theme;
	readonly onType: (beforeCursor: string) => void;
};

/** Rows of the screen, already as wide as their place. Ink measures them again only if they change. */
export const FittedText = memo(({text}: {readonly text: string}) => <Text wrap='truncate'>{text}</Text>);

/** A strip as text for the terminal, exactly `columns` wide. */
export function rowText(strip: Strip, columns: number, theme: Theme): string {
	return ansi({...strip, spans: fit(strip.spans, columns, theme)}, theme);
}

type RowProperties = {readonly strip: Strip; readonly columns: number; readonly theme: Theme};

export function Row({strip, columns, theme}: RowProperties): ReactNode {
	return <FittedText text={rowText(strip, columns, theme)}/>;
}

type Title = {label: string; note?: string; isFocused: boolean};

/** A rule with a label in it. The focus shows in the rule's weight, as well as in colour. */
export function titleSpans({label, note, isFocused}: Title, columns: number, theme: Theme): Span[] {
	const words = [span(` ${label} `, isFocused ? 'focus' : 'title')];
	if (note) {
		words.push(span(isFocused ? ` ${note} ` : `${note} `, 'faint'));
	}

	const shown = shorten(words, columns - 2, theme);
	const rule = isFocused ? theme.glyphs.focusRule : theme.glyphs.rule;
	const tone = isFocused ? 'key' : 'border';
	const rest = Math.max(0, columns - 1 - spansWidth(shown));
	return [span(rule, tone), ...shown, span(rule.repeat(rest), tone)];
}
