import type {ConsoleAction} from '../actions.js';
import {editorWith, emptyEditor} from '../editor.js';
import {clamp} from '../layout.js';
import {appendOutput, piecesOf} from '../output.js';
import type {ConsoleLine, State} from '../state.js';

type Console = State['console'];

export const scrollback = 5000;

/** A reader who has scrolled back keeps their place. */
function appended(console: Console, added: ConsoleLine[]): Console {
	const lines = [...console.lines, ...added].slice(-scrollback);
	return {...console, lines, back: console.back > 0 ? Math.min(console.back + added.length, lines.length - 1) : 0};
}

/** A line that the program left unfinished comes before tdbg's own. */
function printed(console: Console, line: ConsoleLine): Console {
	const {tail} = console;
	const unfinished: ConsoleLine[] = tail.pieces.length > 0 ? [{kind: 'output', pieces: piecesOf(tail)}] : [];
	return appended({...console, tail: {...tail, pieces: [], lost: 0}}, [...unfinished, line]);
}

function recalled(console: Console, direction: 1 | -1): Console {
	const {history, editor, recall = {index: history.length, draft: editor.text}} = console;
	const index = clamp(recall.index + direction, 0, history.length);
	return index === recall.index ? console : {...console, editor: editorWith(history[index] ?? recall.draft), recall: index < history.length ? {...recall, index} : undefined};
}

export function reduceConsole(console: Console, action: ConsoleAction): Console {
	switch (action.type) {
		case 'output': {
			const {lines, tail} = appendOutput(console.tail, action.text);
			return appended({...console, tail}, lines.slice(-scrollback).map(pieces => ({kind: 'output', pieces})));
		}

		case 'print': {
			return printed(console, action.line);
		}

		case 'recall': {
			return recalled(console, action.direction);
		}

		case 'submit': {
			const {editor: {text}, history} = console;
			return {
				...(text.trim() ? printed(console, {kind: 'input', text}) : console),
				history: text.trim() && text !== history.at(-1) ? [...history, text] : history,
				editor: emptyEditor,
				recall: undefined,
				back: 0,
			};
		}

		case 'clear': {
			return {...console, lines: [], back: 0};
		}
	}
}
