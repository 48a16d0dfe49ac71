// Finds where each input ends, in lines that are typed, piped or read from a file.
import {
	continuesStatement, endOfNesting, isUnfinished, nestingOf,
} from '../sources/unfinished-input.js';
import {lastUpTo} from '../support/search.js';
import type {Command} from './command.js';
import {findCommand} from './description.js';
import {firstWord} from './grammar.js';
import {parseInput, splitCommands} from './parser.js';

/** One input of a file, and the line that it starts on. */
export type Entry = {text: string; line: number};

/** Whether a line belongs to the complete input `before` it. */
type Continues = (line: string, before: string) => boolean;

/** Whether input needs another line. A command needs one only inside the brackets of its code. */
export function needsMore(commands: readonly Command[], input: string): boolean {
	const last = splitCommands(input).at(-1) ?? '';
	const [word, rest] = firstWord(last);
	// Such text needs no parsing. Even `step in` is a mistake, and not the start of an expression.
	if (/^\w*$/v.test(rest) && findCommand(commands, word)) {
		return false;
	}

	const meaning = parseInput(commands, last);
	if (meaning.kind === 'command') {
		return meaning.command.completes === 'code' && nestingOf(rest).brackets.length > 0 && isUnfinished(rest);
	}

	return meaning.kind === 'error' && isUnfinished(last);
}

/** The index of the line after the input that starts at `start`. At the latest, that is the end of the lines. */
function endOfInput(commands: readonly Command[], lines: string[], start: number, continues?: Continues): number {
	const textUpTo = (end: number): string => lines.slice(start, end).join('\n');
	const isOpenAt = (end: number): boolean => needsMore(commands, textUpTo(end));

	let end = start + 1;
	while (end < lines.length && (isOpenAt(end) || continues?.(lines[end]!, textUpTo(end)))) {
		// While a bracket is open, only a fault ends the input. To parse again at each line would take quadratic time,
		// so this goes to where the brackets close, and looks for a fault by halves only if there is one.
		const next = end + 1;
		const closed = Math.max(next, endOfNesting(lines, end === start + 1 ? start : end));
		if (closed === next || isOpenAt(closed - 1)) {
			end = closed;
		} else {
			const lastOpen = lastUpTo(closed - next, index => isOpenAt(next + index) ? 0 : 1, 0);
			end = next + lastOpen + 1;
		}
	}

	return end;
}

/** The inputs that lines make when each is entered in turn. `rest` is a last one that needs more. `#` is a comment. */
export function inputsOf(commands: readonly Command[], lines: string[]): {inputs: string[]; rest: string[]} {
	const inputs: string[] = [];
	let start = 0;
	while (start < lines.length) {
		if (/^\s*#/v.test(lines[start]!)) {
			start++;
			continue;
		}

		const end = endOfInput(commands, lines, start);
		const text = lines.slice(start, end).join('\n');
		if (end === lines.length && needsMore(commands, text)) {
			return {inputs, rest: lines.slice(start)};
		}

		inputs.push(text);
		start = end;
	}

	return {inputs, rest: []};
}

const indentOf = (line: string): number => line.length - line.trimStart().length;

/** As `endOfInput`, in a file. A faulty input takes only the lines indented under it, so that the rest can run. */
function endOfEntry(commands: readonly Command[], lines: string[], start: number): number {
	const continues: Continues = (line, before) =>
		continuesStatement(line) && parseInput(commands, before).kind === 'code';
	const end = endOfInput(commands, lines, start, continues);
	const text = lines.slice(start, end).join('\n');
	if (end === start + 1 || (parseInput(commands, text).kind !== 'error' && !needsMore(commands, text))) {
		return end;
	}

	const margin = indentOf(lines[start]!);
	const beginsAnother = (line: string): boolean => /^[^\s\)\]\}]/v.test(line.trim()) && indentOf(line) <= margin;
	const next = lines.findIndex((line, index) => index > start && beginsAnother(line));
	return next === -1 ? lines.length : next;
}

/** The inputs of a text: one a line, or on as many lines as JavaScript needs. `#` and `//` start a comment. */
export function entriesOf(commands: readonly Command[], text: string): Entry[] {
	const lines = text.split(/\r\n|[\n\r]/v);
	const entries: Entry[] = [];
	let start = 0;
	while (start < lines.length) {
		if (/^\s*(?:#|\/\/|$)/v.test(lines[start]!)) {
			start++;
			continue;
		}

		const end = endOfEntry(commands, lines, start);
		entries.push({text: lines.slice(start, end).join('\n').trim(), line: start + 1});
		start = end;
	}

	return entries;
}
