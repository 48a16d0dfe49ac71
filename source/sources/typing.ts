// What a line editor needs to know of JavaScript that is still being typed.
import {parse} from 'acorn';
import {lenient, parseExpression} from './syntax.js';

export type Nesting = {
	/** The brackets that are open, outermost first. */
	brackets: string[];
	/** What the end of the text is inside: a quote, a comment or a regular expression. */
	quote: '' | '\'' | '"' | '`' | '*' | '/';
};

export const indentUnit = '  ';

const comment = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/v;
const string = /"(?:\\[\s\S]|[^"\\\n])*"?|'(?:\\[\s\S]|[^'\\\n])*'?/v;
const regExp = /(?<=(?:^|[\(\[\{,;=:!\|?]|&|\breturn)\s{0,80})\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^\/\\\n])+\//v;
const plainPiece = new RegExp(String.raw`${comment.source}|${string.source}|${regExp.source}|[\s\S]`, 'yv');
const templatePiece = /\\[\s\S]|\$\{|[\s\S]/yv;

function quoteOf(piece: string): Nesting['quote'] {
	if (piece.startsWith('/') && piece.length > 1) {
		return piece[1] === '/' ? '/' : (piece[1] === '*' && (piece.length < 4 || !piece.endsWith('*/')) ? '*' : '');
	}

	return /^["']/v.test(piece) && !/^(["'])(?:\\.|[^\\])*\1$/sv.test(piece) ? piece[0] as Nesting['quote'] : '';
}

/** `atLineEnd` hears of each line end: how many brackets are open there, and whether anything is. */
export function nestingOf(text: string, atLineEnd?: (brackets: number, isOpen: boolean) => void): Nesting {
	const open: string[] = [];
	let quote: Nesting['quote'] = '';
	for (let index = 0; index < text.length;) {
		const inTemplate = open.at(-1) === '`';
		const pattern = inTemplate ? templatePiece : plainPiece;
		pattern.lastIndex = index;
		const piece = pattern.exec(text)?.[0] ?? text[index]!;
		index += piece.length;
		quote = inTemplate ? '' : quoteOf(piece);
		if (inTemplate ? piece === '`' : [')', ']', '}'].includes(piece)) {
			open.pop();
		} else if (inTemplate ? piece === '${' : ['(', '[', '{', '`'].includes(piece)) {
			open.push(piece);
		}

		for (let at = atLineEnd ? piece.indexOf('\n') : -1; at !== -1; at = piece.indexOf('\n', at + 1)) {
			atLineEnd!(open.filter(mark => mark !== '`').length, open.length > 0 || piece.length > 1);
		}
	}

	return {brackets: open.filter(mark => mark !== '`'), quote: open.at(-1) === '`' ? '`' : quote};
}

/** Whether the code is wrong only in that it ends too soon. */
export function isUnfinished(code: string): boolean {
	const endsEarly = (text: string): boolean | undefined => {
		try {
			parse(text, lenient);
			return undefined;
		} catch (error) {
			const {pos, message} = error as Error & {pos: number};
			const continuesString = message.startsWith('Unterminated string') && text.endsWith('\\');
			const lacksHandler = message.startsWith('Missing catch') && /\}\s*$/v.test(text);
			return pos >= text.trimEnd().length || continuesString || lacksHandler || /^Unterminated (?:template|comment)/v.test(message);
		}
	};

	const verdict = endsEarly(code);
	return verdict !== undefined && !parseExpression(code) && (verdict || (code.trimStart().startsWith('{') && endsEarly(`(${code}`) === true));
}

/** The indent for a line that follows `before`. Brackets that opened on one line count as one level. */
export function indentAfter(before: string): string {
	const depths = [0];
	const {brackets, quote} = nestingOf(before, depth => {
		depths.push(depth);
	});
	const lines = before.split('\n');
	if (quote === '`' || brackets.length === 0) {
		return '';
	}

	const opener = depths.findLastIndex(depth => depth < brackets.length);
	return /^[ \t]*/v.exec(lines[opener]!)![0] + indentUnit;
}

/** The index past the first line at whose end all that has opened since `start` is closed, or else past the last line. */
export function endOfNesting(lines: string[], start: number): number {
	for (let reach = 16; ; reach *= 4) {
		const opens: boolean[] = [];
		nestingOf(`${lines.slice(start, start + reach).join('\n')}\n`, (_, isOpen) => {
			opens.push(isOpen);
		});
		if (opens.includes(false) || start + reach >= lines.length) {
			return opens.includes(false) ? start + opens.indexOf(false) + 1 : lines.length;
		}
	}
}

/** Whether a line can only be the rest of the statement before it. */
export function continuesStatement(line: string): boolean {
	return /^\s*(?:\??\.[^\d]|[?:]\s|&&|\|\||(?:else|finally)\b|catch\s*[\(\{])/v.test(line);
}
