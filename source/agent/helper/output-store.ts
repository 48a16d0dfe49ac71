// The latest lines that the program has printed, each with the statement that began it.
import {Buffer} from 'node:buffer';
import {StringDecoder} from 'node:string_decoder';
import type {
	OutputPage, OutputRequest, OutputSearch, PrintedLine, Statement,
} from '../protocol-output.js';
import type {RunOptions} from '../protocol.js';
import {runInterruptibly} from './interruptible.js';

/** `cut` is how many characters did not fit. */
type KeptLine = {text: string; cut: number; by: Statement | undefined};

const mostLines = 100_000;
const mostCharacters = 8_000_000;
const longestLine = 4000;

// eslint-disable-next-line no-control-regex -- a colour is an escape sequence
const colours = /\u001B\[[\d;:]*m/gv;

let lines: KeptLine[] = [];
let characters = 0;
/** How many lines have been dropped. Lines are numbered from the first that was ever printed. */
let dropped = 0;

function dropFirst(count: number): void {
	dropped += count;
	lines = lines.slice(count);
	characters = lines.reduce((sum, {text}) => sum + text.length, 0);
}

/** A slice of a string keeps the whole of it alive. */
const copyOf = (text: string): string => Buffer.from(text, 'utf16le').toString('utf16le');

/** One stream, with the line and the character that it has left unfinished. */
export class OutputChannel {
	readonly #decoder = new StringDecoder();
	#unfinished: KeptLine | undefined;

	add(chunk: string | Uint8Array, by: Statement | undefined): void {
		const text = typeof chunk === 'string' ? chunk : this.#decoder.write(chunk);
		for (let start = 0; start < text.length;) {
			const lineEnd = text.indexOf('\n', start);
			const end = lineEnd === -1 ? text.length : lineEnd;
			const line = this.#unfinished ?? this.#beginLine(by);
			const piece = text.slice(start, Math.min(end, start + longestLine - line.text.length));
			line.text += text.length > longestLine ? copyOf(piece) : piece;
			line.cut += end - start - piece.length;
			characters += piece.length;
			this.#unfinished = lineEnd === -1 ? line : undefined;
			start = end + 1;
		}
	}

	#beginLine(by: Statement | undefined): KeptLine {
		if (lines.length >= mostLines || characters >= mostCharacters) {
			dropFirst(Math.ceil(lines.length / 4));
		}

		const line = {text: '', cut: 0, by};
		lines.push(line);
		return line;
	}
}

/** Drops the lines of moments before this one, and all that was printed before those. */
export function dropOutputBefore(moment: number): void {
	const last = lines.findLastIndex(({by}) => by !== undefined && by.moment < moment);
	if (last !== -1) {
		dropFirst(last + 1);
	}
}

function search({from, most, pattern}: OutputRequest): OutputPage {
	const filter = pattern && new RegExp(pattern.source, pattern.flags);
	const hasLostEarlier = dropped >= from;
	const list: PrintedLine[] = [];
	for (let index = Math.max(0, from - 1 - dropped); index < lines.length; index++) {
		const line = lines[index]!;
		const text = line.text.replaceAll(colours, '').replace(/\r$/v, '');
		if (filter && !filter.test(text)) {
			continue;
		}

		if (list.length === most) {
			return {list, hasLostEarlier, next: dropped + index + 1};
		}

		list.push({...line, text});
	}

	return {list, hasLostEarlier};
}

export function findOutput(request: OutputRequest, limits: RunOptions): OutputSearch {
	try {
		return runInterruptibly(limits, () => search(request));
	} catch (error) {
		const {code} = error as NodeJS.ErrnoException;
		if (code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED') {
			return 'interrupted';
		}

		if (code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') {
			return 'too slow';
		}

		throw error;
	}
}
