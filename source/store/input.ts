// The console's input, for both front ends: its editor, history, search, menu and preview.
import type {Completions} from '../commands/completer.js';
import {indentAfter, indentUnit} from '../sources/unfinished-input.js';
import {
	applyEdit, editorWith, emptyEditor, reach, replaced, toNextLine, transposed, type Edit, type Editor,
} from './editor.js';

export type Input = {
	editor: Editor;
	history: readonly string[];
	/** While going through the history: where, and the text that was being typed. */
	recall?: {index: number; draft: string};
	/** While searching it: the entry that is shown, and what to go back to. */
	search?: {query: string; index: number; isFound: boolean; draft: Editor};
	/** `index` is the item that stands in the text, in the place of `typed`. */
	menu?: Completions & {typed: string; index?: number};
	/** The value that the input would give. */
	preview?: string;
	/** The text that was last cut. */
	killed: string;
	/** The editor before each change, for undo. */
	past: Editor[];
};

/** `indents` asks for the indent to follow the brackets. */
export type InputAction =
	| (Edit & {indents?: boolean})
	| {kind: 'vertical' | 'search' | 'cycle'; direction: 1 | -1}
	/** Suggestions come late. They are dropped unless the editor is still as it was `at` the time of asking. */
	| {kind: 'suggest'; at: Editor; completions?: Completions; preview?: string}
	| {kind: 'history'; history: readonly string[]}
	| {kind: 'set'; text: string}
	| {kind: 'yank' | 'transpose' | 'undo' | 'cancel'};

export const emptyInput: Input = {
	editor: emptyEditor, history: [], killed: '', past: [],
};

const longestPast = 100;

/** The input with another editor. That ends the search, and closes the menu and the preview. */
function withEditor(input: Input, editor: Editor): Input {
	const {history, recall, killed} = input;
	const past = editor.text === input.editor.text ? input.past : [...input.past, input.editor].slice(-longestPast);
	return {
		editor, history, recall, killed, past,
	};
}

/** Inserts text. A new line is indented, and a bracket that closes at the start of a line moves back out. */
function insertedWithIndent(editor: Editor, text: string): Editor {
	if (text === '\n') {
		return replaced(editor, editor.cursor, `\n${indentAfter(editor.text.slice(0, editor.cursor))}`);
	}

	const start = reach(editor, 'start');
	const isAfterIndent = start > 0 && /^ +$/v.test(editor.text.slice(start, editor.cursor));
	if (isAfterIndent && /^[\)\]\}]$/v.test(text)) {
		const indent = indentAfter(editor.text.slice(0, start - 1)).slice(indentUnit.length);
		return replaced(editor, start, indent + text);
	}

	return replaced(editor, editor.cursor, text);
}

/** The text that an edit cuts, for Ctrl-Y to put back. As in readline, deleting one character cuts nothing. */
function cutBy(editor: Editor, edit: Edit): string {
	if (edit.kind !== 'delete' || edit.to === 'left' || edit.to === 'right') {
		return '';
	}

	const to = reach(editor, edit.to);
	return editor.text.slice(Math.min(to, editor.cursor), Math.max(to, editor.cursor));
}

function edited(input: Input, edit: Edit & {indents?: boolean}): Input {
	const {editor} = input;
	if (edit.kind === 'insert' && edit.indents) {
		return withEditor(input, insertedWithIndent(editor, edit.text));
	}

	return {...withEditor(input, applyEdit(editor, edit)), killed: cutBy(editor, edit) || input.killed};
}

/** Goes to the next older or newer entry of the history. After the newest comes the text that was being typed. */
function recalled(input: Input, direction: 1 | -1): Input {
	const {history, editor, recall = {index: history.length, draft: editor.text}} = input;
	const index = recall.index + direction;
	if (index < 0 || index > history.length) {
		return input;
	}

	const next = withEditor(input, editorWith(history[index] ?? recall.draft));
	return {...next, recall: index < history.length ? {...recall, index} : undefined};
}

/** Shows the nearest entry with the query, from `from` on. */
function searched(input: Input, query: string, from: number, direction: 1 | -1): Input {
	const {history, editor, search = {index: history.length, draft: editor}} = input;
	const matches = (entry: string, index: number): boolean => {
		const isAhead = (index - from) * direction >= 0;
		// A search that moves on passes over other copies of the entry that is shown.
		const isRepeat = from !== search.index && index !== search.index && entry === editor.text;
		return query !== '' && isAhead && !isRepeat && entry.includes(query);
	};

	const index = direction < 0
		? history.findLastIndex((entry, at) => matches(entry, at))
		: history.findIndex((entry, at) => matches(entry, at));
	const entry = history[index];
	if (entry === undefined) {
		return {...withEditor(input, editor), search: {...search, query, isFound: query === ''}};
	}

	return {
		...withEditor(input, {text: entry, cursor: entry.indexOf(query)}),
		search: {
			query, index, draft: search.draft, isFound: true,
		},
	};
}

/** Nothing if the action ends the search, and is then for the text that was found. */
function inSearch(input: Input, search: NonNullable<Input['search']>, action: InputAction): Input | undefined {
	const {query, index, draft} = search;
	if (action.kind === 'insert' && action.text !== '\n') {
		return searched(input, query + action.text, index, -1);
	}

	if (action.kind === 'delete' && action.to === 'left') {
		return searched(input, [...query].slice(0, -1).join(''), input.history.length, -1);
	}

	if (action.kind === 'search') {
		return searched(input, query, index + action.direction, action.direction);
	}

	return action.kind === 'cancel' ? withEditor(input, draft) : undefined;
}

function commonStart([first = '', ...others]: string[]): string {
	let shared = '';
	for (const character of first) {
		const longer = shared + character;
		if (!others.every(other => other.startsWith(longer))) {
			break;
		}

		shared = longer;
	}

	return shared;
}

/** Tab: first as much as all items share, then each in turn. */
function cycled(input: Input, direction: 1 | -1): Input {
	const {menu, editor} = input;
	if (!menu) {
		return input;
	}

	const {start, items, typed} = menu;
	const shared = commonStart(items);
	if (items.length === 1 || shared.length > typed.length) {
		const completed = withEditor(input, replaced(editor, start, shared));
		return {...completed, menu: items.length > 1 ? {...menu, typed: shared} : undefined};
	}

	const beforeFirst = direction > 0 ? -1 : 0;
	const index = ((menu.index ?? beforeFirst) + direction + items.length) % items.length;
	return {...withEditor(input, replaced(editor, start, items[index]!)), menu: {...menu, index}};
}

/** Up and Down go through the menu once an item is chosen, else through the lines, and then through the history. */
function movedVertically(input: Input, direction: 1 | -1): Input {
	if (input.menu?.index !== undefined) {
		return cycled(input, direction);
	}

	const moved = toNextLine(input.editor, direction);
	return moved ? withEditor(input, moved) : recalled(input, direction);
}

function suggested(input: Input, {at, completions, preview}: Extract<InputAction, {kind: 'suggest'}>): Input {
	const {editor, menu, search} = input;
	const isOutdated = at.text !== editor.text || at.cursor !== editor.cursor;
	if (search !== undefined || isOutdated) {
		return input;
	}

	if (menu !== undefined || !completions?.items.length) {
		return {...input, preview, menu};
	}

	return {...input, preview, menu: {...completions, typed: editor.text.slice(completions.start, editor.cursor)}};
}

export function reduceInput(input: Input, action: InputAction): Input {
	const {editor, menu, search, past, history} = input;
	const inside = search && inSearch(input, search, action);
	if (inside) {
		return inside;
	}

	switch (action.kind) {
		case 'vertical': {
			return movedVertically(input, action.direction);
		}

		case 'search': {
			return searched(input, '', history.length, -1);
		}

		case 'cycle': {
			return cycled(input, action.direction);
		}

		case 'suggest': {
			return suggested(input, action);
		}

		case 'history': {
			return {
				...input, history: action.history, recall: undefined, search: undefined,
			};
		}

		case 'set': {
			return {
				...emptyInput, history, killed: input.killed, editor: editorWith(action.text),
			};
		}

		case 'yank': {
			return withEditor(input, replaced(editor, editor.cursor, input.killed));
		}

		case 'transpose': {
			return withEditor(input, transposed(editor));
		}

		case 'undo': {
			return {...withEditor(input, past.at(-1) ?? editor), past: past.slice(0, -1)};
		}

		case 'cancel': {
			return withEditor(input, menu ? replaced(editor, menu.start, menu.typed) : editor);
		}

		default: {
			return edited(input, action);
		}
	}
}
