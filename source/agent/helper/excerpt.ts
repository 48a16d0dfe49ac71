import fs from 'node:fs';
import {fileURLToPath} from 'node:url';
import {runInNewContext} from 'node:vm';
import {helperUrl} from '../protocol.js';
import {stackOf} from './members.js';
import type {Reference} from './reflect.js';

/** The first position in a stack trace, if it is in a file. */
function topOf(stack: string): {url: string; line: number; column: number} | undefined {
	const top = /^ +at .*:\d+\)?$/mv.exec(stack)?.[0] ?? '';
	const [, url, line, column] = /^ +at (?:.*? \()?((?:file:|\/).+?):(\d+):(\d+)\)?$/mv.exec(top) ?? [];
	return url ? {url, line: Number(line), column: Number(column)} : undefined;
}

/**
Node's report of a rejection starts with the line of source that made the error. V8 forgets that position once the stack
has been read, as it is at every pause, and Node would then show a line of its own. So the excerpt is put back.
*/
export function restoreExcerpt(error: Reference): void {
	const stack = stackOf(error);
	const top = topOf(stack);
	if (!top) {
		return;
	}

	const {url, line, column} = top;
	try {
		const file = url.startsWith('file:') ? fileURLToPath(url) : url;
		const text = fs.readFileSync(file, 'utf8').split(/\r?\n/v)[line - 1];
		if (text) {
			const indent = text.slice(0, column - 1).replaceAll(/[^\t]/gv, ' ');
			decorate(error, `${url}:${line}\n${text}\n${indent}^\n\n${stack}`);
		}
	} catch {
		// The file has gone. Node's own line will do.
	}
}

/** An error that has passed through `vm` is marked as having its excerpt in its stack, and Node adds none. */
function decorate(error: Reference, stack: string): void {
	try {
		runInNewContext('throw error', {error}, {filename: helperUrl});
	} catch {
		// This is `error` itself, thrown on purpose.
		Reflect.set(error, 'stack', stack);
	}
}
