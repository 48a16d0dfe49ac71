// The kinds of argument that commands take.
import {programFault} from '../sources/syntax.js';
import {messageOf, UserError} from '../support/errors.js';
import type {Grammar} from './command.js';

/** A place as the user wrote it: a line, a function, an `offset` from the current line, or with neither a whole file. `column` counts from 1. */
export type LocationText = {file?: string; line?: number; column?: number; name?: string; offset?: number};

export type Pattern = {source: string; flags: string};

const functionName = /^(?!(?:if|hit)$)#?[a-zA-Z$_\u00AA-\uFFDC](?:[\w$.#\u00AA-\uFFDC]|\[[^\]]+\])*$/v;

/** The first word, and the rest. */
export function firstWord(text: string): [word: string, rest: string] {
	const [, word = '', rest = ''] = /^(\S*)\s*(.*)$/sv.exec(text.trim())!;
	return [word, rest];
}

export const isQuoted = (text: string): boolean => /^(["'])(?:\\.|(?!\1)[^\\])*\1$/sv.test(text);

/** Takes off the quotes, if the whole text has them. */
export function unquoted(text: string): string {
	return isQuoted(text) ? text.slice(1, -1).replaceAll(/\\(["'\\n])/gv, (_, character: string) => character === 'n' ? '\n' : character) : text;
}

export const nothing: Grammar<true> = rest => rest === '' ? true : undefined;

/** How many times: 1 if it is left out. */
export const count: Grammar<number> = rest => /^(?:0*[1-9]\d{0,8})?$/v.test(rest) ? Number(rest || 1) : undefined;

/** Numbers, and ranges such as `2-4`. */
export const ids: Grammar<number[]> = rest => /^(?:\d+(?:-\d{1,4})?(?:[\s,]+|$))*$/v.test(rest)
	? [...rest.matchAll(/(\d+)(?:-(\d+))?/gv)].flatMap(([, first, last = first]) => Array.from({length: Math.max(1, Number(last) - Number(first) + 1)}, (_, index) => Number(first) + index))
	: undefined;

/** Code that is wrong still fits, so that its own error is shown, unless the input makes sense as a whole, as `p = 1` does. */
export const code: Grammar<string> = (rest, isJavaScript) => rest === '' || (isJavaScript && programFault(rest) && programFault(`(${rest})`)) ? undefined : rest;

/** For a command whose name is a likely variable: `m - 1` and `$ (x)` are JavaScript. */
export const operand: Grammar<string> = (rest, isJavaScript) => rest === '' || isJavaScript ? undefined : rest;

/** A path or a glob. `load /a/b` is one too, but `load = 1` and `load (x)` are JavaScript. */
export const fileName: Grammar<string> = (rest, isJavaScript) => rest === '' || (isJavaScript && /^(?:[=\(]|[^\w\s]+\s)/v.test(rest)) ? undefined : unquoted(rest);

/** For a command of the user's own: all but `name = 1` and `name * 2`. */
export const anyText: Grammar<string> = (rest, isJavaScript) => isJavaScript && /^(?:=|[^\w\s\(\[\{"'`]+\s)/v.test(rest) ? undefined : rest;

export const location: Grammar<LocationText> = (rest, isJavaScript) => {
	if (isJavaScript || /^\+\d+$/v.test(rest)) {
		return /^\+\d{1,9}$/v.test(rest) ? {offset: Number(rest)} : undefined;
	}

	const [isLine, lineFile, line, column] = /^(?:(?!\d+:\d+$)(.+?):)?(\d{1,9})(?::(\d{1,9}))?$/sv.exec(rest) ?? [];
	if (isLine) {
		return {file: lineFile && unquoted(lineFile), line: Number(line), column: column ? Number(column) : undefined};
	}

	const [, file, name = rest] = /^(.+):([^:]+)$/sv.exec(rest) ?? [];
	if (/\.[cm]?[jt]sx?["']?$/v.test(rest) && (isQuoted(rest) || !/\s/v.test(rest))) {
		return {file: unquoted(rest)};
	}

	return functionName.test(name) ? {file: file && unquoted(file), name} : undefined;
};

export function optional<Value>(grammar: Grammar<Value>): Grammar<{value?: Value}> {
	return (rest, isJavaScript) => {
		const value = rest === '' ? undefined : grammar(rest, isJavaScript);
		return rest === '' || value !== undefined ? {value} : undefined;
	};
}

export const optionalCode = optional(code);
export const optionalFile = optional(fileName);
export const optionalLocation = optional(location);

/** Adds `if EXPR`. A file's name may hold the word too, so each place where it stands is tried. */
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
		return subject === undefined ? undefined : {subject, pattern: source === undefined ? undefined : {source, flags}};
	};
}

export function compiled({source, flags}: Pattern): RegExp {
	try {
		return new RegExp(source, flags);
	} catch (error) {
		throw new UserError(messageOf(error));
	}
}

/** One of some words, or the start of one, and what follows it. The first that fits is taken. */
export function subcommand<Word extends string>(grammars: Record<Word, Grammar<unknown>>): Grammar<{word: Word; rest: string}> {
	return (text, isJavaScript) => {
		const [given, rest] = firstWord(text);
		const word = (Object.keys(grammars) as Word[]).find(candidate => given !== '' && candidate.startsWith(given) && grammars[candidate](rest, isJavaScript) !== undefined);
		return word && {word, rest};
	};
}
