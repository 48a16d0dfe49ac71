import {promptFor} from '../../commands/prompt.js';
import type {ConsoleAction} from '../actions.js';
import {reduceInput} from '../input.js';
import {appendOutput, piecesOf} from '../output.js';
import type {ConsoleLine, State} from '../state.js';

type Console = State['console'];

export const scrollback = 5000;

/** A reader who has scrolled back keeps their place. */
function appended(console: Console, added: ConsoleLine[]): Console {
	const lines = [...console.lines, ...added].slice(-scrollback);
	return {...console, lines, back: console.back > 0 ? Math.min(console.back + added.length, lines.length - 1) : 0};
}

/** The program can take back only what it has written since tdbg's own last line. */
function withoutLast(console: Console, count: number): Console {
	const {lines, back} = console;
	const kept = count === 0 ? lines.length : Math.max(lines.length - count, lines.findLastIndex(({kind}) => kind !== 'output') + 1);
	return kept === lines.length ? console : {...console, lines: lines.slice(0, kept), back: Math.max(0, back - (lines.length - kept))};
}

/** A line that the program left unfinished comes before tdbg's own. */
function printed(console: Console, lines: ConsoleLine[]): Console {
	const {tail} = console;
	const unfinished: ConsoleLine[] = tail.pieces.length > 0 ? [{kind: 'output', pieces: piecesOf(tail)}] : [];
	return appended({...console, tail: {...tail, pieces: [], lost: 0}}, [...unfinished, ...lines]);
}

export function reduceConsole({console, run}: State, action: ConsoleAction): Console {
	switch (action.type) {
		case 'output': {
			const {lines, tail, retracted} = appendOutput(console.tail, action.text);
			return appended({...withoutLast(console, retracted), tail}, lines.slice(-scrollback).map(pieces => ({kind: 'output', pieces})));
		}

		case 'print': {
			const next = printed(console, action.lines.slice(-scrollback).map(line => ({kind: 'reply', ...line})));
			return {...next, replyRows: console.replyRows + (action.rows ?? 0)};
		}

		case 'input': {
			return {...console, input: reduceInput(console.input, action.action)};
		}

		case 'prompt': {
			return {...console, prompt: action.prompt};
		}

		case 'echo': {
			const texts = action.text.trim() ? action.text.split('\n') : [];
			const lines = texts.map((text, index): ConsoleLine => ({kind: 'input', text, prompt: promptFor(console.prompt, run, index > 0 ? '' : undefined)}));
			return {...printed(console, lines), back: 0, replyRows: 0};
		}

		case 'clear': {
			return {
				...console, lines: [], back: 0, replyRows: 0,
			};
		}
	}
}
