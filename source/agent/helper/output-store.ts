// The latest lines that the program has printed, each with the statement that began it.
import {Buffer} from 'node:buffer';
import {StringDecoder} from 'node:string_decoder';
import type {OutputBatch, PrintedLine, Statement} from '../protocol-output.js';

const mostLines = 100_000;
const mostCharacters = 8_000_000;
const longestLine = 4000;

// eslint-disable-next-line no-control-regex -- a colour is an escape sequence
const colours = /\u001B\[[\d;:]*m/gv;

let lines: PrintedLine[] = [];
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
	#unfinished: PrintedLine | undefined;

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

	#beginLine(by: Statement | undefined): PrintedLine {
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

/** At `most` so many lines, `from` a line's number on. */
export function readOutput(from: number, most: number): OutputBatch {
	const start = Math.max(0, from - 1 - dropped);
	const list = lines.slice(start, start + most)
		.map(line => ({...line, text: line.text.replaceAll(colours, '').replace(/\r$/v, '')}));
	return {list, first: dropped + start + 1};
}
