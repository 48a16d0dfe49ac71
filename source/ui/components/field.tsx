// The one-line field of the search, the finder and the prompts.
//
// ink-text-input has no Home, End or word keys, counts UTF-16 units where a user sees characters, and lets nobody set
// its cursor, which starts at the end of its value. So its value here is the text *before* the cursor: it takes what
// is typed, and draws that text. The store's editor, which the console uses too, moves the cursor, deletes and pastes.
import {Box, Text, Transform} from 'ink';
import TextInput from 'ink-text-input';
import type {ReactNode} from 'react';
import {graphemeAt, type Editor} from '../../store/editor.js';
import {widthOf} from '../../terminal/cells.js';
import {highlightCode} from '../../terminal/highlight.js';
import {
	ansi, cut, drawable, mark, spansWidth, type Span,
} from '../../terminal/spans.js';
import type {ScreenView} from './row.js';

type Properties = Pick<ScreenView, 'theme' | 'onType'> & {
	readonly label: Span[];
	readonly editor: Editor;
	/** For the label and the text together. */
	readonly columns: number;
	/** Whether the text is coloured as JavaScript. */
	readonly isCode?: boolean;
};

/** The cells of the field's text on each side of the cursor. It scrolls to keep the cursor in view. */
function cellsAround(before: string, after: string, properties: Properties): {left: Span[]; right: Span[]} {
	const {theme, label, isCode} = properties;
	const columns = Math.max(0, properties.columns - spansWidth(label));
	const drawn = (part: string): string => drawable(part.replaceAll('\n', theme.glyphs.newline).replaceAll('\t', ' '));

	// Of a long text, only what may be in view is measured and coloured.
	const nearBefore = drawn(before.slice(Math.max(0, before.length - (4 * columns))));
	const nearAfter = after.slice(0, 4 * columns);
	const near = `${nearBefore}${drawn(nearAfter)} `;
	const spans = isCode ? highlightCode(near) : [{text: near}];

	const cursor = widthOf(nearBefore);
	const underCursor = nearAfter.slice(0, graphemeAt(nearAfter, 0)[1]);
	const cursorEnd = cursor + (widthOf(drawn(underCursor)) || 1);
	const start = Math.max(0, cursorEnd - columns);
	return {
		left: cut(spans, start, cursor),
		right: cut(mark(spans, cursor, cursorEnd, 'cursor'), Math.max(start, cursor), start + columns),
	};
}

export function Field(properties: Properties): ReactNode {
	const {label, editor: {text, cursor}, columns, theme, onType} = properties;
	const before = text.slice(0, cursor);
	const after = text.slice(cursor);
	const styleBefore = (value: string): string => ansi({spans: cellsAround(value, after, properties).left}, theme);
	// The `key` makes a new input for each new value, which is the only way to put its cursor at the end.
	return (
		<Box width={columns} height={1} flexShrink={0}>
			<Text wrap='truncate'>
				{ansi({spans: label}, theme)}
				<Transform transform={styleBefore}>
					<TextInput key={before} value={before} showCursor={false} onChange={onType}/>
				</Transform>
				{ansi({spans: cellsAround(before, after, properties).right}, theme)}
			</Text>
		</Box>
	);
}
