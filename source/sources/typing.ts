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

export function nestingOf(text: string): Nesting {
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
	const {brackets, quote} = nestingOf(before);
	const lines = before.split('\n');
	if (quote === '`' || brackets.length === 0) {
		return '';
	}

	const opener = lines.findLastIndex((_, index) => nestingOf(lines.slice(0, index).join('\n')).brackets.length < brackets.length);
	return /^[ \t]*/v.exec(lines[opener]!)![0] + indentUnit;
}

/** Whether a line can only be the rest of the statement before it. */
export function continuesStatement(line: string): boolean {
	return /^\s*(?:\??\.[^\d]|[?:]\s|&&|\|\||(?:else|finally)\b|catch\s*[\(\{])/v.test(line);
}
