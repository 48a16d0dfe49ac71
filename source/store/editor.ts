// A line of code being typed, with the keys of readline.

/** `cursor` is an index into `text`, always between two graphemes. */
export type Editor = {text: string; cursor: number};

export type Reach = 'left' | 'right' | 'word left' | 'word right' | 'start' | 'end';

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

function target({text, cursor}: Editor, to: Reach): number {
	const reaches: Record<Reach, () => number> = {
		left: () => cursor > 0 ? graphemeAt(text, cursor - 1)[0] : 0,
		right: () => graphemeAt(text, cursor)[1],
		'word left': () => [...text.slice(0, cursor).matchAll(/[\w$\u00AA-\uFFDC]+/gv)].at(-1)?.index ?? 0,
		'word right': () => cursor + /^[^\w$\u00AA-\uFFDC]*[\w$\u00AA-\uFFDC]*/v.exec(text.slice(cursor))![0].length,
		start: () => 0,
		end: () => text.length,
	};
	return reaches[to]();
}

export function applyEdit(editor: Editor, edit: Edit): Editor {
	const {text, cursor} = editor;
	if (edit.kind === 'insert') {
		return {text: text.slice(0, cursor) + edit.text + text.slice(cursor), cursor: cursor + edit.text.length};
	}

	const to = target(editor, edit.to);
	const [start, end] = [Math.min(cursor, to), Math.max(cursor, to)];
	return edit.kind === 'move' ? {text, cursor: to} : {text: text.slice(0, start) + text.slice(end), cursor: start};
}
