// The kinds of argument that commands take.
import {programFault} from '../sources/syntax.js';
import type {Grammar} from './command.js';

/** A place as the user wrote it. `column` counts from 1. */
export type LocationText = {file?: string; line: number; column?: number};

export const nothing: Grammar<true> = rest => rest === '' ? true : undefined;

/** How many times: 1 if it is left out. */
export const count: Grammar<number> = rest => /^(?:0*[1-9]\d{0,8})?$/v.test(rest) ? Number(rest || 1) : undefined;

export const ids: Grammar<number[]> = rest => /^(?:\d[\d\s,]*)?$/v.test(rest) ? rest.match(/\d+/gv)?.map(Number) ?? [] : undefined;

/** Code that is wrong still fits, so that its own error is shown, unless the input makes sense as a whole, as `p = 1` does. */
export const code: Grammar<string> = (rest, isJavaScript) => rest === '' || (isJavaScript && programFault(rest) && programFault(`(${rest})`)) ? undefined : rest;

export const location: Grammar<LocationText> = (rest, isJavaScript) => {
	const match = /^(?:(?!\d+:\d+$)(.+?):)?(\d{1,9})(?::(\d{1,9}))?$/sv.exec(rest);
	if (!match || isJavaScript) {
		return undefined;
	}

	const [, file, line, column] = match;
	return {file: file?.replace(/^(["'])(.+)\1$/sv, '$2'), line: Number(line), column: column ? Number(column) : undefined};
};

export function optional<Value>(grammar: Grammar<Value>): Grammar<{value?: Value}> {
	return (rest, isJavaScript) => {
		const value = rest === '' ? undefined : grammar(rest, isJavaScript);
		return rest === '' || value !== undefined ? {value} : undefined;
	};
}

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
