import {programFault} from '../sources/syntax.js';
import {
	continuesStatement, endOfNesting, isUnfinished, nestingOf,
} from '../sources/typing.js';
import {withoutTypes} from '../sources/types.js';
import {lastUpTo} from '../support/search.js';
import {didYouMean} from '../support/text.js';
import {
	findCommand, fullName, mainName, type Action, type Command,
} from './command.js';
import {firstWord} from './grammar.js';

export type Parsed =
	| {kind: 'command'; command: Command; action: Action}
	| {kind: 'code'; code: string}
	| {kind: 'error'; message: string};

/** One input of a file, and the line that it starts on. */
export type Entry = {text: string; line: number};

const piece = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`(?:\\.|[^`\\])*`|\/\*.*?\*\/|\\[\{\}]|;;(?!;)|./gsv;

/** Splits at each `;;` that is outside strings and brackets, and outside the list that one of `commands` takes. */
export function splitCommands(input: string, commands: readonly Command[] = []): string[] {
	const parts = [''];
	let depth = 0;
	for (const [text] of input.matchAll(piece)) {
		depth = Math.max(0, depth + Number('([{'.includes(text)) - Number(')]}'.includes(text)));
		if (text === ';;' && depth === 0) {
			parts.push('');
		} else {
			parts[parts.length - 1] += text;
		}
	}

	const joined: string[] = [];
	for (const part of parts.map(text => text.trim()).filter(Boolean)) {
		const [word, rest] = firstWord(joined.at(-1) ?? '');
		const end = findCommand(commands, word)?.listEnd?.(rest);
		joined.push(end && !end.test(part) ? `${joined.pop()};; ${part}` : part);
	}

	return joined;
}

export function needsStop(parsed: Parsed): boolean {
	return parsed.kind !== 'command' || (parsed.command.needsProgram && mainName(parsed.command) !== 'pause');
}

/** A word that may as well be a variable gets only a `strict` suggestion. */
export function suggestCommand(commands: readonly Command[], word: string, {strict = false} = {}): string {
	const names = commands.flatMap(command => command.names.map(name => fullName(name))).filter(name => name.length > 2);
	const longer = strict ? [] : names.filter(name => name.startsWith(word)).slice(0, 3);
	return longer.length > 0 ? ` Did you mean ${longer.join(' or ')}?` : didYouMean(word, names, {strict});
}

export function usageOf(command: Command): string {
	return `Usage: ${mainName(command)} ${command.usage}`.trim() + (command.usage.includes('LOCATION') ? ', where LOCATION is LINE, FILE:LINE or a function' : '');
}

/** Input is a command when the rest fits that command's grammar, and JavaScript otherwise. Where it could be both, `yields` may choose JavaScript. */
export function parseInput(commands: readonly Command[], input: string, yields: (command: Command) => boolean = () => false): Parsed {
	const [word, rest] = firstWord(input);
	const command = findCommand(commands, word);
	const fault = programFault(input) && programFault(`(${input}\n)`) && programFault(input);
	const action = command && (fault ?? !yields(command)) ? command.parse(rest, !fault) : undefined;
	if (command && action) {
		return {kind: 'command', command, action};
	}

	if (!fault || (!command && withoutTypes(input) !== input)) {
		return {kind: 'code', code: input};
	}

	return {kind: 'error', message: complaintAbout(commands, input, fault.message)};
}

function complaintAbout(commands: readonly Command[], input: string, fault: string): string {
	const [word, rest] = firstWord(input);
	const command = findCommand(commands, word);
	if (command && !(command.names.includes('v[ar]') && /[=;]/v.test(rest))) {
		const suggestion = didYouMean(firstWord(rest)[0], Object.keys(command.subcommands ?? {}).map(usage => firstWord(usage)[0]).filter(sub => sub !== firstWord(rest)[0]));
		return `${rest ? `Cannot read "${rest}".${suggestion} ` : ''}${usageOf(command)}`;
	}

	const looksLikeCommand = /^[a-z_]+$/v.test(word) && /^[\w.\/]/v.test(rest) && !programFault(word) && !['let', 'async', 'await', 'using'].includes(word);
	return looksLikeCommand ? `No command "${word}".${suggestCommand(commands, word) || ' "help" lists them.'}` : `SyntaxError: ${fault}`;
}

/** Whether input needs another line. A command needs one only inside the brackets of its code. */
export function needsMore(commands: readonly Command[], input: string): boolean {
	const last = splitCommands(input).at(-1) ?? '';
	const [word, rest] = firstWord(last);
	const parsed = parseInput(commands, last);
	if (parsed.kind === 'command') {
		return parsed.command.completes === 'code' && nestingOf(rest).brackets.length > 0 && isUnfinished(rest);
	}

	// `step in` is a mistake, not the start of an expression.
	return parsed.kind === 'error' && !(findCommand(commands, word) && /^\w*$/v.test(rest)) && isUnfinished(last);
}

/** Where the input that starts at a line needs no more, and the next line does not `continue` it. At the latest, that is the end of the lines. */
function reachOf(commands: readonly Command[], lines: string[], start: number, continues?: (line: string, text: string) => boolean): number {
	let end = start + 1;
	const text = (until = end): string => lines.slice(start, until).join('\n');
	// While a bracket is open, only a fault ends the input. To parse again at each line would take quadratic time.
	const skip = (from: number, closed: number): number => closed === from || needsMore(commands, text(closed - 1))
		? closed
		: from + 1 + lastUpTo(closed - from, index => Number(!needsMore(commands, text(from + index))), 0);
	while (end < lines.length && (needsMore(commands, text()) || continues?.(lines[end]!, text()))) {
		end = skip(end + 1, Math.max(end + 1, endOfNesting(lines, end === start + 1 ? start : end)));
	}

	return end;
}

/** The inputs that lines make when each is entered in turn, and the lines of a last one that needs more. `#` starts a comment. */
export function inputsOf(commands: readonly Command[], lines: string[]): {inputs: string[]; rest: string[]} {
	const inputs: string[] = [];
	for (let start = 0, end = 1; start < lines.length; start = end) {
		const isComment = /^\s*#/v.test(lines[start]!);
		end = isComment ? start + 1 : reachOf(commands, lines, start);
		const text = lines.slice(start, end).join('\n');
		if (!isComment && end === lines.length && needsMore(commands, text)) {
			return {inputs, rest: lines.slice(start)};
		}

		inputs.push(...(isComment ? [] : [text]));
	}

	return {inputs, rest: []};
}

/** Where the input that starts at a line of a file ends. A faulty one takes only the lines that are indented under it, so that the rest can run. */
function endOfEntry(commands: readonly Command[], lines: string[], start: number): number {
	const end = reachOf(commands, lines, start, (line, before) => continuesStatement(line) && parseInput(commands, before).kind === 'code');
	const text = lines.slice(start, end).join('\n');
	if (end === start + 1 || (parseInput(commands, text).kind !== 'error' && !needsMore(commands, text))) {
		return end;
	}

	const margin = /^\s*/v.exec(lines[start]!)![0].length;
	const next = lines.findIndex((line, index) => index > start && /^[^\s\)\]\}]/v.test(line.trim()) && /^\s*/v.exec(line)![0].length <= margin);
	return next === -1 ? lines.length : next;
}

/** The inputs of a text: one a line, or on as many lines as JavaScript needs. `#` and `//` start a comment. */
export function entriesOf(commands: readonly Command[], text: string): Entry[] {
	const lines = text.split(/\r\n|[\n\r]/v);
	const entries: Entry[] = [];
	for (let start = 0, end = 1; start < lines.length; start = end) {
		const isSkipped = /^\s*(?:#|\/\/|$)/v.test(lines[start]!);
		end = isSkipped ? start + 1 : endOfEntry(commands, lines, start);
		entries.push(...(isSkipped ? [] : [{text: lines.slice(start, end).join('\n').trim(), line: start + 1}]));
	}

	return entries;
}
