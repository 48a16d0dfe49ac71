// The console's input and its menu, as rows of styled text.
import {graphemeAt, type Editor} from '../store/editor.js';
import type {Input} from '../store/input.js';
import {widthOf} from './cells.js';
import {highlightCode} from './highlight.js';
import {
	drawable, fit, shorten, span, spansWidth, wrap, type Span,
} from './spans.js';
import type {Theme} from './theme.js';

export type InputView = {
	rows: Span[][];
	/** `width` is that of the character under it. */
	cursor: {row: number; column: number; width: number};
};

export type InputSetting = {
	columns: number;
	theme: Theme;
	/** Gives the prompt of a line. For any but the first line, it takes the lines before. */
	prompt: (before?: string) => Span;
};

/** Beyond this, colouring a paste would hold up each key. */
const longestColoured = 20_000;
const widestItem = 32;
const narrowestPreview = 8;

function colouredLines(text: string): Span[][] {
	const drawn = text.split('\n').map(line => drawable(line)).join('\n');
	const lines: Span[][] = [[]];
	const isColoured = drawn.length >= 3 && drawn.length <= longestColoured;
	const pieces = isColoured ? highlightCode(drawn) : [{text: drawn}];
	for (const piece of pieces) {
		const [first = '', ...others] = piece.text.split('\n');
		lines.at(-1)!.push({...piece, text: first});
		lines.push(...others.map(other => [{...piece, text: other}]));
	}

	return lines;
}

/** Where the cell at `offset` in a line has gone, now that the line is wrapped into rows. */
function placeInRows(rows: Span[][], offset: number): {row: number; column: number} {
	let column = offset;
	for (const [row, spans] of rows.entries()) {
		const width = spansWidth(spans);
		if (column < width) {
			return {row, column};
		}

		column -= width;
	}

	return {row: 0, column};
}

function widthUnderCursor({text, cursor}: Editor): number {
	const end = cursor < text.length ? graphemeAt(text, cursor)[1] : cursor;
	return widthOf(drawable(text.slice(cursor, end).replace('\n', ''))) || 1;
}

function searchLabel({isFound, query}: NonNullable<Input['search']>): Span {
	return span(`(${isFound ? '' : 'failed '}reverse-i-search)'${query}': `, 'key');
}

export function inputView({editor, search, preview}: Input, {columns, theme, prompt}: InputSetting): InputView {
	const {text} = editor;
	const lines = text.split('\n');
	const promptOf = (index: number): Span => {
		if (index === 0) {
			return search ? searchLabel(search) : prompt();
		}

		return prompt(text.length > longestColoured ? '' : lines.slice(0, index).join('\n'));
	};

	const linesToCursor = text.slice(0, editor.cursor).split('\n');
	const rows: Span[][] = [];
	const cursor = {row: 0, column: 0, width: widthUnderCursor(editor)};
	for (const [index, spans] of colouredLines(text).entries()) {
		const head = promptOf(index);
		// The space is a place for the cursor after the last character.
		const wrapped = wrap([head, ...spans, span(' ')], columns);
		if (index === linesToCursor.length - 1) {
			const {row, column} = placeInRows(wrapped, widthOf(head.text) + widthOf(drawable(linesToCursor.at(-1)!)));
			cursor.row = rows.length + row;
			cursor.column = column;
		}

		rows.push(...wrapped);
	}

	const last = rows.at(-1)!;
	const room = columns - spansWidth(last);
	if (preview && room > narrowestPreview) {
		last.push(...shorten([span(` // ${preview}`, 'inline')], room, theme));
	}

	return {rows, cursor};
}

/** The rows around the cursor's, if there are more than `height`. */
export function windowed({rows, cursor}: InputView, height: number): InputView {
	const top = Math.max(0, Math.min(rows.length - height, cursor.row - Math.floor(height / 2)));
	return {rows: rows.slice(top, top + height), cursor: {...cursor, row: cursor.row - top}};
}

/** The menu in columns, a page at a time, and the column to draw it at: under its word, if it fits there. */
export function menuView(
	{menu, editor}: Input,
	cursorColumn: number,
	{columns, height, theme}: {columns: number; height: number; theme: Theme},
): {rows: Span[][]; column: number} {
	if (!menu || height < 1) {
		return {rows: [], column: 0};
	}

	const {items, index: chosen, start} = menu;
	const widest = Math.max(...items.map(item => widthOf(drawable(item))));
	const width = Math.min(widestItem, columns - 3, widest) + 2;
	const rowCount = Math.min(height, items.length);
	const columnCount = Math.max(1, Math.min(Math.ceil(items.length / rowCount), Math.floor(columns / width)));
	const cellCount = rowCount * columnCount;
	// If there are several pages, the last cell of each says how many items follow.
	const pageSize = items.length > cellCount && cellCount > 1 ? cellCount - 1 : cellCount;
	const first = Math.floor((chosen ?? 0) / pageSize) * pageSize;
	const cellAt = (place: number): Span[] => {
		const index = first + place;
		const isItem = place < pageSize;
		const isChosen = isItem && index === chosen;
		const rest = index < items.length ? `+${items.length - index}` : '';
		const label = span(`${isChosen ? '>' : ' '}${isItem ? items[index] ?? '' : rest}`);
		return fit([label], width, theme).map(({text}) => ({text, tone: isChosen ? 'focus' : 'menu'}));
	};

	const rowAt = (row: number): Span[] =>
		Array.from({length: columnCount}, (_, column) => cellAt((column * rowCount) + row)).flat();
	const wordColumn = cursorColumn - widthOf(drawable(editor.text.slice(start, editor.cursor)));
	return {
		rows: Array.from({length: rowCount}, (_, row) => rowAt(row)),
		column: Math.max(0, Math.min(wordColumn - 1, columns - (columnCount * width))),
	};
}
