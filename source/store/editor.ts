// Text being typed, and the edits of readline. The console and the one-line fields all use this editor.

/** `cursor` is an index into `text`, always between two graphemes. */
export type Editor = {text: string; cursor: number};

/** How far a move or a deletion goes. `start` and `end` are those of the cursor's line. */
export type Reach = 'left' | 'right' | 'word left' | 'word right' | 'start' | 'end' | 'text start' | 'text end';

export type Edit =
	| {kind: 'insert'; text: string}
	| {kind: 'move' | 'delete'; to: Reach};

export const emptyEditor: Editor = {text: '', cursor: 0};

export function editorWith(text: string): Editor {
	return {text, cursor: text.length};
}

let segmenter: Intl.Segmenter | undefined;

/** Where the grapheme around an index starts and ends. */
export function graphemeAt(text: string, index: number): [start: number, end: number] {
	segmenter ??= new Intl.Segmenter();
	const found = segmenter.segment(text).containing(index);
	return found ? [found.index, found.index + found.segment.length] : [text.length, text.length];
}

/** The index that a move from the cursor would come to. */
export function reach({text, cursor}: Editor, to: Reach): number {
	const reaches: Record<Reach, () => number> = {
		left: () => cursor > 0 ? graphemeAt(text, cursor - 1)[0] : 0,
		right: () => graphemeAt(text, cursor)[1],
		'word left': () => [...text.slice(0, cursor).matchAll(/[\w$\u00AA-\uFFDC]+/gv)].at(-1)?.index ?? 0,
		'word right': () => cursor + /^[^\w$\u00AA-\uFFDC]*[\w$\u00AA-\uFFDC]*/v.exec(text.slice(cursor))![0].length,
		start: () => text.slice(0, cursor).lastIndexOf('\n') + 1,
		end: () => `${text}\n`.indexOf('\n', cursor),
		'text start': () => 0,
		'text end': () => text.length,
	};
	return reaches[to]();
}

/** Puts text in the place of that from `start` to the cursor. */
export function replaced({text, cursor}: Editor, start: number, replacement: string): Editor {
	return {text: text.slice(0, start) + replacement + text.slice(cursor), cursor: start + replacement.length};
}

export function applyEdit(editor: Editor, edit: Edit): Editor {
	const {text, cursor} = editor;
	if (edit.kind === 'insert') {
		return replaced(editor, cursor, edit.text);
	}

	const to = reach(editor, edit.to);
	if (edit.kind === 'move') {
		return {text, cursor: to};
	}

	return replaced({text, cursor: Math.max(cursor, to)}, Math.min(cursor, to), '');
}

/** Moves the cursor a line up or down. Nothing if there is no line that way. */
export function toNextLine(editor: Editor, direction: 1 | -1): Editor | undefined {
	const {text, cursor} = editor;
	const inNext = {text, cursor: direction > 0 ? reach(editor, 'end') + 1 : reach(editor, 'start') - 1};
	if (inNext.cursor < 0 || inNext.cursor > text.length) {
		return undefined;
	}

	const column = cursor - reach(editor, 'start');
	const index = Math.min(reach(inNext, 'start') + column, reach(inNext, 'end'));
	return {text, cursor: graphemeAt(text, index)[0]};
}

/** Swaps the characters around the cursor, or the last two. */
export function transposed(editor: Editor): Editor {
	const {text} = editor;
	const middle = editor.cursor === text.length ? reach(editor, 'left') : editor.cursor;
	const start = reach({text, cursor: middle}, 'left');
	const end = reach({text, cursor: middle}, 'right');
	return replaced({text, cursor: end}, start, text.slice(middle, end) + text.slice(start, middle));
}
