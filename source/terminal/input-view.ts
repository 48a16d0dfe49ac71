// The console's input and its menu, as rows of styled text.
import {graphemeAt} from '../store/editor.js';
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
	/** Takes the lines before, for any but the first. */
	prompt: (before?: string) => Span;
};

/** Beyond this, colouring a paste would hold up each key. */
const longestColoured = 20_000;
const widestItem = 32;

function colouredLines(text: string): Span[][] {
	const drawn = text.split('\n').map(line => drawable(line)).join('\n');
	const lines: Span[][] = [[]];
	for (const piece of drawn.length < 3 || drawn.length > longestColoured ? [{text: drawn}] : highlightCode(drawn)) {
		const [first = '', ...others] = piece.text.split('\n');
		lines.at(-1)!.push({...piece, text: first});
		lines.push(...others.map(other => [{...piece, text: other}]));
	}

	return lines;
}

export function inputView({editor: {text, cursor}, search, preview}: Input, {columns, theme, prompt}: InputSetting): InputView {
	const texts = text.split('\n');
	const before = text.slice(0, cursor).split('\n');
	const searchLabel = search && span(`(${search.isFound ? '' : 'failed '}reverse-i-search)'${search.query}': `, 'key');
	const view: InputView = {rows: [], cursor: {row: 0, column: 0, width: widthOf(drawable(text.slice(cursor, cursor < text.length ? graphemeAt(text, cursor)[1] : cursor).replace('\n', ''))) || 1}};
	for (const [index, spans] of colouredLines(text).entries()) {
		const head = index === 0 ? searchLabel ?? prompt() : prompt(text.length > longestColoured ? '' : texts.slice(0, index).join('\n'));
		// The space is a place for the cursor after the last character.
		const rows = wrap([head, ...spans, span(' ')], columns);
		if (index === before.length - 1) {
			let column = widthOf(head.text) + widthOf(drawable(before.at(-1)!));
			const row = rows.findIndex(candidate => {
				const isHere = column < spansWidth(candidate);
				column -= isHere ? 0 : spansWidth(candidate);
				return isHere;
			});
			Object.assign(view.cursor, {row: view.rows.length + Math.max(0, row), column});
		}

		view.rows.push(...rows);
	}

	const last = view.rows.at(-1)!;
	const room = columns - spansWidth(last);
	last.push(...(preview && room > 8 ? shorten([span(` // ${preview}`, 'inline')], room, theme) : []));
	return view;
}

/** The rows around the cursor's, if there are more than `height`. */
export function windowed({rows, cursor}: InputView, height: number): InputView {
	const top = Math.max(0, Math.min(rows.length - height, cursor.row - Math.floor(height / 2)));
	return {rows: rows.slice(top, top + height), cursor: {...cursor, row: cursor.row - top}};
}

/** The menu in columns, a page at a time, and the column to draw it at: under its word, if it fits there. */
export function menuView({menu, editor}: Input, cursorColumn: number, {columns, height, theme}: {columns: number; height: number; theme: Theme}): {rows: Span[][]; column: number} {
	if (!menu || height < 1) {
		return {rows: [], column: 0};
	}

	const {items, index: chosen, start} = menu;
	const width = Math.min(widestItem, columns - 3, Math.max(...items.map(item => widthOf(drawable(item))))) + 2;
	const rowCount = Math.min(height, items.length);
	const columnCount = Math.max(1, Math.min(Math.ceil(items.length / rowCount), Math.floor(columns / width)));
	const size = rowCount * columnCount;
	const pageSize = items.length > size && size > 1 ? size - 1 : size;
	const first = Math.floor((chosen ?? 0) / pageSize) * pageSize;
	const cell = (place: number): Span[] => {
		const index = first + place;
		const rest = items.length - index;
		const label = place < pageSize ? items[index] ?? '' : (rest > 0 ? `+${rest}` : '');
		const isChosen = place < pageSize && index === chosen;
		return fit([span(`${isChosen ? '>' : ' '}${label}`)], width, theme).map(({text}) => ({text, tone: isChosen ? 'focus' : 'menu'}));
	};

	return {
		rows: Array.from({length: rowCount}, (_, row) => Array.from({length: columnCount}, (__, column) => cell((column * rowCount) + row)).flat()),
		column: Math.max(0, Math.min(cursorColumn - widthOf(drawable(editor.text.slice(start, editor.cursor))) - 1, columns - (columnCount * width))),
	};
}
