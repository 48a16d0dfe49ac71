// The console's input, for both front ends: its editor, history, search, menu and preview.
import type {Completions} from '../commands/completer.js';
import {indentAfter, indentUnit} from '../sources/typing.js';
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
	preview?: string;
	/** The text that was last cut. */
	killed: string;
	/** The editor before each change. */
	past: Editor[];
};

/** `indents` asks for the indent to follow the brackets. */
export type InputAction =
	| (Edit & {indents?: boolean})
	| {kind: 'vertical' | 'search' | 'cycle'; direction: 1 | -1}
	/** For the editor `at`, if it is still so. */
	| {kind: 'suggest'; at: Editor; completions?: Completions; preview?: string}
	| {kind: 'history'; history: readonly string[]}
	| {kind: 'set'; text: string}
	| {kind: 'yank' | 'transpose' | 'undo' | 'cancel'};

export const emptyInput: Input = {
	editor: emptyEditor, history: [], killed: '', past: [],
};

const longestPast = 100;

function withEditor(input: Input, editor: Editor): Input {
	const {history, recall, killed, past} = input;
	return {
		editor, history, recall, killed, past: editor.text === input.editor.text ? past : [...past, input.editor].slice(-longestPast),
	};
}

function inserted(editor: Editor, text: string, indents: boolean): Editor {
	const start = reach(editor, 'start');
	if (indents && text === '\n') {
		return replaced(editor, editor.cursor, `\n${indentAfter(editor.text.slice(0, editor.cursor))}`);
	}

	const closesFirst = indents && /^[\)\]\}]$/v.test(text) && /^ +$/v.test(editor.text.slice(start, editor.cursor)) && start > 0;
	return closesFirst ? replaced(editor, start, indentAfter(editor.text.slice(0, start - 1)).slice(indentUnit.length) + text) : replaced(editor, editor.cursor, text);
}

function edited(input: Input, edit: Edit & {indents?: boolean}): Input {
	const {editor} = input;
	if (edit.kind === 'insert') {
		return withEditor(input, inserted(editor, edit.text, edit.indents ?? false));
	}

	const to = reach(editor, edit.to);
	const cut = edit.kind === 'delete' && edit.to !== 'left' && edit.to !== 'right' ? editor.text.slice(Math.min(to, editor.cursor), Math.max(to, editor.cursor)) : '';
	return {...withEditor(input, applyEdit(editor, edit)), killed: cut || input.killed};
}

function recalled(input: Input, direction: 1 | -1): Input {
	const {history, editor, recall = {index: history.length, draft: editor.text}} = input;
	const index = recall.index + direction;
	return index < 0 || index > history.length ? input : {...withEditor(input, editorWith(history[index] ?? recall.draft)), recall: index < history.length ? {...recall, index} : undefined};
}

/** Shows the nearest entry with the query, from `from` on. */
function searched(input: Input, query: string, from: number, direction: 1 | -1): Input {
	const {history, editor, search = {index: history.length, draft: editor}} = input;
	const matches = (entry: string, index: number): boolean => (index - from) * direction >= 0 && entry.includes(query) && (index === search.index || from === search.index || entry !== editor.text);
	const index = query ? (direction < 0 ? history.findLastIndex((entry, at) => matches(entry, at)) : history.findIndex((entry, at) => matches(entry, at))) : -1;
	return {
		...withEditor(input, index === -1 ? editor : {text: history[index]!, cursor: history[index]!.indexOf(query)}),
		search: {
			query, draft: search.draft, index: index === -1 ? search.index : index, isFound: index !== -1 || !query,
		},
	};
}

/** Nothing if the action ends the search, and is then for the text that was found. */
function inSearch(input: Input, {query, index, draft}: NonNullable<Input['search']>, action: InputAction): Input | undefined {
	if (action.kind === 'insert' && action.text !== '\n') {
		return searched(input, query + action.text, index, -1);
	}

	if (action.kind === 'delete' && action.to === 'left') {
		return searched(input, [...query].slice(0, -1).join(''), input.history.length, -1);
	}

	return action.kind === 'search' ? searched(input, query, index + action.direction, action.direction) : (action.kind === 'cancel' ? withEditor(input, draft) : undefined);
}

function commonStart([first = '', ...others]: string[]): string {
	const characters = [...first];
	const end = characters.findIndex((_, index) => others.some(other => !other.startsWith(characters.slice(0, index + 1).join(''))));
	return characters.slice(0, end === -1 ? undefined : end).join('');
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
		return {...withEditor(input, replaced(editor, start, shared)), menu: items.length > 1 ? {...menu, typed: shared} : undefined};
	}

	const index = ((menu.index ?? (direction > 0 ? -1 : 0)) + direction + items.length) % items.length;
	return {...withEditor(input, replaced(editor, start, items[index]!)), menu: {...menu, index}};
}

function suggested(input: Input, {at, completions, preview}: Extract<InputAction, {kind: 'suggest'}>): Input {
	const {editor, menu, search} = input;
	if (search ?? (at.text !== editor.text || at.cursor !== editor.cursor)) {
		return input;
	}

	const offered = completions?.items.length ? {...completions, typed: editor.text.slice(completions.start, editor.cursor)} : undefined;
	return {...input, preview, menu: menu ?? offered};
}

export function reduceInput(input: Input, action: InputAction): Input {
	const {editor, menu, search, past, history} = input;
	const inside = search && inSearch(input, search, action);
	if (inside) {
		return inside;
	}

	switch (action.kind) {
		case 'vertical': {
			const moved = toNextLine(editor, action.direction);
			return menu?.index === undefined ? (moved ? withEditor(input, moved) : recalled(input, action.direction)) : cycled(input, action.direction);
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

		case 'yank':
		case 'transpose': {
			return withEditor(input, action.kind === 'yank' ? replaced(editor, editor.cursor, input.killed) : transposed(editor));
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
