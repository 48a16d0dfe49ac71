// What a line editor needs to know of JavaScript that is still being typed.
import {parse} from 'acorn';
import {lenient, parseExpression} from './input-syntax.js';
import {matchAt} from './text.js';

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
/** A whole comment, string or regular expression, or else one character. */
const plainToken = new RegExp(String.raw`${comment.source}|${string.source}|${regExp.source}|[\s\S]`, 'yv');
const templateToken = /\\[\s\S]|\$\{|[\s\S]/yv;

/** What a token leaves open, if the text ends with it. */
function quoteOf(token: string): Nesting['quote'] {
	if (token.startsWith('//')) {
		return '/';
	}

	if (token.startsWith('/*')) {
		const isClosed = token.length >= '/**/'.length && token.endsWith('*/');
		return isClosed ? '' : '*';
	}

	const isOpenString = /^["']/v.test(token) && !/^(["'])(?:\\.|[^\\])*\1$/sv.test(token);
	return isOpenString ? token[0] as Nesting['quote'] : '';
}

/** `atLineEnd` hears of each line end: how many brackets are open there, and whether anything is. */
export function nestingOf(text: string, atLineEnd?: (brackets: number, isOpen: boolean) => void): Nesting {
	// The brackets and the backticks that are open.
	const open: string[] = [];
	const openBrackets = (): string[] => open.filter(mark => mark !== '`');
	let quote: Nesting['quote'] = '';
	for (let index = 0; index < text.length;) {
		const inTemplate = open.at(-1) === '`';
		const token = matchAt(inTemplate ? templateToken : plainToken, text, index)?.[0] ?? text[index]!;
		const closes = inTemplate ? token === '`' : [')', ']', '}'].includes(token);
		const opens = inTemplate ? token === '${' : ['(', '[', '{', '`'].includes(token);
		index += token.length;
		quote = inTemplate ? '' : quoteOf(token);
		if (closes) {
			open.pop();
		} else if (opens) {
			open.push(token);
		}

		if (atLineEnd) {
			for (let at = token.indexOf('\n'); at !== -1; at = token.indexOf('\n', at + 1)) {
				atLineEnd(openBrackets().length, open.length > 0 || token.length > 1);
			}
		}
	}

	return {brackets: openBrackets(), quote: open.at(-1) === '`' ? '`' : quote};
}

/** Code is `unfinished` if more text could still make it valid. */
function validityOf(code: string): 'valid' | 'unfinished' | 'invalid' {
	try {
		parse(code, lenient);
		return 'valid';
	} catch (error) {
		const {pos, message} = error as Error & {pos: number};
		const failsAtEnd = pos >= code.trimEnd().length;
		const continuesString = message.startsWith('Unterminated string') && code.endsWith('\\');
		const lacksHandler = message.startsWith('Missing catch') && /\}\s*$/v.test(code);
		const isInsideText = /^Unterminated (?:template|comment)/v.test(message);
		return failsAtEnd || continuesString || lacksHandler || isInsideText ? 'unfinished' : 'invalid';
	}
}

/** Whether the code is wrong only in that it ends too soon. */
export function isUnfinished(code: string): boolean {
	const validity = validityOf(code);
	if (validity === 'valid' || parseExpression(code)) {
		return false;
	}

	const mayBeObject = code.trimStart().startsWith('{');
	return validity === 'unfinished' || (mayBeObject && validityOf(`(${code}`) === 'unfinished');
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

/** The index past the first line that closes all that has opened since `start`, or else past the last line. */
export function endOfNesting(lines: string[], start: number): number {
	// Most inputs end within a few lines, so ever more lines are read, and not all at once.
	for (let reach = 16; ; reach *= 4) {
		const opens: boolean[] = [];
		nestingOf(`${lines.slice(start, start + reach).join('\n')}\n`, (_, isOpen) => {
			opens.push(isOpen);
		});
		if (opens.includes(false)) {
			return start + opens.indexOf(false) + 1;
		}

		if (start + reach >= lines.length) {
			return lines.length;
		}
	}
}

/** Whether a line can only be the rest of the statement before it. */
export function continuesStatement(line: string): boolean {
	return /^\s*(?:\??\.[^\d]|[?:]\s|&&|\|\||(?:else|finally)\b|catch\s*[\(\{])/v.test(line);
}
