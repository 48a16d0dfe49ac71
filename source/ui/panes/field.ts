import {graphemeAt, type Editor} from '../../store/editor.js';
import {highlightCode} from '../../terminal/highlight.js';
import {
	cut, drawable, mark, span, type Span,
} from '../../terminal/spans.js';
import {widthOf} from '../../terminal/cells.js';
import type {Theme} from '../../terminal/theme.js';

/** A line of code being typed, scrolled to keep its cursor in view. */
export function fieldSpans({text, cursor}: Editor, columns: number, isActive: boolean, theme: Theme): Span[] {
	const drawn = (part: string): string => drawable(part.replaceAll('\n', theme.glyphs.newline).replaceAll('\t', ' '));
	const before = drawn(text.slice(Math.max(0, cursor - (4 * columns)), cursor));
	const spans = [...highlightCode(before + drawn(text.slice(cursor, cursor + (2 * columns)))), span(' ')];
	const column = widthOf(before);
	const width = widthOf(drawn(text.slice(cursor, graphemeAt(text, cursor)[1]))) || 1;
	const start = Math.max(0, column + width - columns);
	return cut(isActive ? mark(spans, column, column + width, 'cursor') : spans, start, start + columns);
}
