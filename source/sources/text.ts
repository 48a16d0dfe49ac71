// Reading a file's text, and finding lines and positions in it.
import {Buffer, isUtf8} from 'node:buffer';
import fs from 'node:fs';
import process from 'node:process';
import {ignoreSystemError} from '../support/refusals.js';
import {lastUpTo} from '../support/search.js';

/** A place in a text. Lines count from 1, and columns from 0. */
export type Position = {line: number; column: number};

/** The line ends that V8 counts. */
const lineEnd = /\r\n|[\n\r\u2028\u2029]/gv;

/** Goes by the byte-order mark, or else by the zero byte that an ASCII character has in UTF-16. */
function utf16Order(bytes: Uint8Array): 'little' | 'big' | undefined {
	if (bytes.length === 0 || bytes.length % 2 !== 0) {
		return undefined;
	}

	const [first, second] = bytes;
	if ((first === 0xFF && second === 0xFE) || (first !== 0 && second === 0)) {
		return 'little';
	}

	return (first === 0xFE && second === 0xFF) || (first === 0 && second !== 0) ? 'big' : undefined;
}

export const withoutByteOrderMark = (text: string): string => text.replace(/^\uFEFF/v, '');

/** Reads a file as editors save them: UTF-8 or UTF-16, with a byte-order mark or without, or else Latin-1. */
export function decodeFile(bytes: Uint8Array): string {
	const order = utf16Order(bytes);
	const copy = Buffer.from(bytes);
	if (order === 'big') {
		copy.swap16();
	}

	if (order) {
		return withoutByteOrderMark(copy.toString('utf16le'));
	}

	return withoutByteOrderMark(copy.toString(isUtf8(bytes) ? 'utf8' : 'latin1'));
}

/**
Nothing if the file cannot be read. The read is synchronous: thousands of reads at a time would be slower, and could
use up the file descriptors.
*/
export function readText(file: string): string | undefined {
	try {
		return decodeFile(fs.readFileSync(file));
	} catch (error) {
		ignoreSystemError(error);
		return undefined;
	}
}

/** What V8 gives as the hash of a script with this text. */
export function hashOf(text: string | Uint8Array): string {
	return process.getBuiltinModule('node:crypto').createHash('sha256').update(text).digest('hex');
}

/** The match of a sticky pattern at exactly this offset. */
export function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | undefined {
	pattern.lastIndex = offset;
	return pattern.exec(text) ?? undefined;
}

/** One text of a file or a script. It converts between offsets and positions. */
export class SourceText {
	#lines: string[] | undefined;
	#starts: number[] | undefined;
	/** Whether each line that has been looked at has code, and whether the last ends inside a comment. */
	readonly #codeLines: boolean[] = [];
	#endsInComment = false;

	constructor(readonly text: string) {}

	/** The lines as an editor shows them: without a byte-order mark, or an empty one after the last line end. */
	get lines(): readonly string[] {
		if (!this.#lines) {
			this.#lines = withoutByteOrderMark(this.text).split(lineEnd);
			if (this.#lines.length > 1 && this.#lines.at(-1) === '') {
				this.#lines.pop();
			}
		}

		return this.#lines;
	}

	get #lineStarts(): number[] {
		this.#starts ??= [0, ...Array.from(this.text.matchAll(lineEnd), match => match.index + match[0].length)];
		return this.#starts;
	}

	offsetOf({line, column}: Position): number {
		return (this.#lineStarts[line - 1] ?? this.text.length) + column;
	}

	positionOf(offset: number): Position {
		const starts = this.#lineStarts;
		const index = Math.max(0, lastUpTo(starts.length, at => starts[at]!, offset));
		return {line: index + 1, column: offset - starts[index]!};
	}

	/** The first line from `line` on that is neither blank nor a comment. */
	firstCodeLine(line: number): number | undefined {
		for (let index = line - 1; index < this.lines.length; index++) {
			if (this.#hasCode(index)) {
				return index + 1;
			}
		}

		return undefined;
	}

	/** A comment may have begun on any line before, so the lines are read in order, and each only once. */
	#hasCode(index: number): boolean {
		while (this.#codeLines.length <= index) {
			const text = this.lines[this.#codeLines.length]!;
			const rest = (this.#endsInComment ? `/*${text}` : text).replace(/^(?:\s|\/\*.*?\*\/)*/v, '');
			this.#endsInComment = rest.startsWith('/*');
			const isComment = this.#endsInComment || rest.startsWith('//') || rest.startsWith('#!');
			this.#codeLines.push(rest !== '' && !isComment);
		}

		return this.#codeLines[index]!;
	}
}
