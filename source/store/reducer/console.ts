// The console's lines and its input.
import {promptFor} from '../../commands/prompt.js';
import type {ConsoleAction} from '../actions.js';
import {reduceInput} from '../input.js';
import {appendOutput, piecesOf} from '../output.js';
import type {ConsoleLine, ConsoleState, State} from '../state.js';

const scrollback = 5000;

/** Adds lines. A reader who has scrolled back keeps their place. */
function appended(console: ConsoleState, added: ConsoleLine[]): ConsoleState {
	const lines = [...console.lines, ...added].slice(-scrollback);
	const back = console.back > 0 ? Math.min(console.back + added.length, lines.length - 1) : 0;
	return {...console, lines, back};
}

/** Drops lines that the program has erased. It can erase only what it has written since tdbg's own last line. */
function withoutLast(console: ConsoleState, count: number): ConsoleState {
	if (count === 0) {
		return console;
	}

	const {lines, back} = console;
	const firstErasable = lines.findLastIndex(({kind}) => kind !== 'output') + 1;
	const dropped = Math.min(count, lines.length - firstErasable);
	return {...console, lines: lines.slice(0, lines.length - dropped), back: Math.max(0, back - dropped)};
}

/** Adds lines of tdbg's own. A line that the program left unfinished comes before them. */
function printed(console: ConsoleState, lines: ConsoleLine[]): ConsoleState {
	const {tail} = console;
	const unfinished: ConsoleLine[] = tail.pieces.length > 0 ? [{kind: 'output', pieces: piecesOf(tail)}] : [];
	return appended({...console, tail: {...tail, pieces: [], lost: 0}}, [...unfinished, ...lines]);
}

export function reduceConsole({console, run}: State, action: ConsoleAction): ConsoleState {
	switch (action.type) {
		case 'output': {
			const {lines, tail, retracted} = appendOutput(console.tail, action.text);
			const added = lines.slice(-scrollback).map((pieces): ConsoleLine => ({kind: 'output', pieces}));
			return appended({...withoutLast(console, retracted), tail}, added);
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
			const lines = texts.map((text, index): ConsoleLine => {
				const linesBefore = index > 0 ? '' : undefined;
				return {kind: 'input', text, prompt: promptFor(console.prompt, run, linesBefore)};
			});
			return {...printed(console, lines), back: 0, replyRows: 0};
		}

		case 'clear': {
			return {
				...console, lines: [], back: 0, replyRows: 0,
			};
		}
	}
}
