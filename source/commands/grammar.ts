// The kinds of argument that commands take.
import {programFault} from '../sources/input-syntax.js';
import {messageOf, UserError} from '../support/errors.js';

/** Reads a command's arguments, or gives nothing if they do not fit. The whole input may be valid JavaScript too. */
export type Grammar<Arguments> = (rest: string, isJavaScript: boolean) => Arguments | undefined;

/** A place as the user wrote it: a line, a function, an `offset` from the current line, or else a whole file. */
export type LocationText = {
	file?: string;
	line?: number;
	/** It counts from 1. */
	column?: number;
	name?: string;
	offset?: number;
};

export type Pattern = {source: string; flags: string};

const functionName = /^(?!(?:if|hit)$)#?[a-zA-Z$_\u00AA-\uFFDC](?:[\w$.#\u00AA-\uFFDC]|\[[^\]]+\])*$/v;

/** The first word, and the rest. */
export function firstWord(text: string): [word: string, rest: string] {
	const [, word = '', rest = ''] = /^(\S*)\s*(.*)$/sv.exec(text.trim())!;
	return [word, rest];
}

/** 1 for an opening bracket, -1 for a closing one, and 0 for any other piece of code. */
export function depthChange(piece: string): number {
	if ('([{'.includes(piece)) {
		return 1;
	}

	return ')]}'.includes(piece) ? -1 : 0;
}

export const isQuoted = (text: string): boolean => /^(["'])(?:\\.|(?!\1)[^\\])*\1$/sv.test(text);

/** Takes off the quotes, if the whole text has them. */
export function unquoted(text: string): string {
	if (!isQuoted(text)) {
		return text;
	}

	return text.slice(1, -1).replaceAll(/\\(["'\\n])/gv, (_, escaped: string) => escaped === 'n' ? '\n' : escaped);
}

export const nothing: Grammar<true> = rest => rest === '' ? true : undefined;

/** Any text that the pattern matches. */
export function matching(pattern: RegExp): Grammar<string> {
	return rest => pattern.test(rest) ? rest : undefined;
}

/** Text that the pattern matches, as its named groups. */
export function groups<Name extends string>(pattern: RegExp): Grammar<Partial<Record<Name, string>>> {
	return rest => pattern.exec(rest)?.groups as Partial<Record<Name, string>> | undefined;
}

/** How many times: 1 if it is left out. */
export const count: Grammar<number> = rest => /^(?:0*[1-9]\d{0,8})?$/v.test(rest) ? Number(rest || 1) : undefined;

/** A range that runs backwards is only its first number. */
function numbersFrom(first: number, last: number): number[] {
	return Array.from({length: Math.max(1, last - first + 1)}, (_, index) => first + index);
}

/** Numbers, and ranges such as `2-4`. */
export const ids: Grammar<number[]> = rest => {
	if (!/^(?:\d+(?:-\d{1,4})?(?:[\s,]+|$))*$/v.test(rest)) {
		return undefined;
	}

	const ranges = [...rest.matchAll(/(\d+)(?:-(\d+))?/gv)];
	return ranges.flatMap(([, first, last = first]) => numbersFrom(Number(first), Number(last)));
};

/** Faulty code fits too, so that its own error is shown, unless the input makes sense as a whole, as `p = 1` does. */
export const code: Grammar<string> = (rest, isJavaScript) => {
	if (rest === '') {
		return undefined;
	}

	const isCodeOnlyAsWhole = isJavaScript && programFault(rest) && programFault(`(${rest})`);
	return isCodeOnlyAsWhole ? undefined : rest;
};

/** For a command whose name is a likely variable: `m - 1` and `$ (x)` are JavaScript. */
export const operand: Grammar<string> = (rest, isJavaScript) => rest === '' || isJavaScript ? undefined : rest;

/** A path or a glob. `load /a/b` is one too, but `load = 1` and `load (x)` are JavaScript. */
export const fileName: Grammar<string> = (rest, isJavaScript) => {
	const looksLikeCode = isJavaScript && /^(?:[=\(]|[^\w\s]+\s)/v.test(rest);
	return rest === '' || looksLikeCode ? undefined : unquoted(rest);
};

/** For a command of the user's own: all but `name = 1` and `name * 2`. */
export const anyText: Grammar<string> = (rest, isJavaScript) => {
	const looksLikeCode = isJavaScript && /^(?:=|[^\w\s\(\[\{"'`]+\s)/v.test(rest);
	return looksLikeCode ? undefined : rest;
};

/** `+N`, `[FILE:]LINE[:COLUMN]`, `FILE` or `[FILE:]FUNCTION`. */
export const location: Grammar<LocationText> = (rest, isJavaScript) => {
	if (isJavaScript || /^\+\d+$/v.test(rest)) {
		return /^\+\d{1,9}$/v.test(rest) ? {offset: Number(rest)} : undefined;
	}

	const [, lineFile, line, column] = /^(?:(?!\d+:\d+$)(.+?):)?(\d{1,9})(?::(\d{1,9}))?$/sv.exec(rest) ?? [];
	if (line) {
		return {file: lineFile && unquoted(lineFile), line: Number(line), column: column ? Number(column) : undefined};
	}

	if (/\.[cm]?[jt]sx?["']?$/v.test(rest) && (isQuoted(rest) || !/\s/v.test(rest))) {
		return {file: unquoted(rest)};
	}

	const [, file, name = rest] = /^(.+):([^:]+)$/sv.exec(rest) ?? [];
	return functionName.test(name) ? {file: file && unquoted(file), name} : undefined;
};

export function optional<Value>(grammar: Grammar<Value>): Grammar<{value?: Value}> {
	return (rest, isJavaScript) => {
		if (rest === '') {
			return {};
		}

		const value = grammar(rest, isJavaScript);
		return value === undefined ? undefined : {value};
	};
}

export const optionalCode = optional(code);
export const optionalFile = optional(fileName);
export const optionalLocation = optional(location);

/** Adds `if EXPR`. A file's name may have the word too, so each place where it stands is tried. */
export function conditional<Value>(grammar: Grammar<Value>): Grammar<{subject: Value; condition?: string}> {
	return (rest, isJavaScript) => {
		for (const {index, 0: keyword} of rest.matchAll(/\s+if(?![\w$])\s*/gv)) {
			const subject = grammar(rest.slice(0, index), isJavaScript);
			if (subject !== undefined) {
				const condition = rest.slice(index + keyword.length);
				return condition ? {subject, condition} : undefined;
			}
		}

		const subject = grammar(rest, isJavaScript);
		return subject === undefined ? undefined : {subject};
	};
}

/** Adds `/re/` at the end. */
export function filtered<Value>(grammar: Grammar<Value>): Grammar<{subject: Value; pattern?: Pattern}> {
	return (rest, isJavaScript) => {
		const [, before = rest, source, flags = ''] = /^(|\d+|.*?\s)\s*\/(.+)\/(i?)$/sv.exec(rest) ?? [];
		const subject = grammar(before.trim(), isJavaScript);
		const pattern = source === undefined ? undefined : {source, flags};
		return subject === undefined ? undefined : {subject, pattern};
	};
}

export function compiled({source, flags}: Pattern): RegExp {
	try {
		return new RegExp(source, flags);
	} catch (error) {
		throw new UserError(messageOf(error));
	}
}

/** One of the words of some grammars, with the value that its grammar gives. */
export type Subcommand<Values> = {[Word in keyof Values]: {word: Word; value: Values[Word]}}[keyof Values];

type Grammars<Values> = {[Word in keyof Values]: Grammar<Values[Word]>};

/** One of some words, or the start of one, and what follows it. The first that fits is taken. */
export function subcommand<Values>(grammars: Grammars<Values>): Grammar<Subcommand<Values>> {
	return (text, isJavaScript) => {
		const [given, rest] = firstWord(text);
		const words = Object.keys(grammars).filter(word => given !== '' && word.startsWith(given));
		for (const word of words as Array<keyof Values>) {
			const value = grammars[word](rest, isJavaScript);
			if (value !== undefined) {
				return {word, value};
			}
		}

		return undefined;
	};
}
