import fs from 'node:fs';
import {fileURLToPath} from 'node:url';
import {runInNewContext} from 'node:vm';
import {helperUrl} from '../protocol.js';
import {stackOf} from './members.js';
import type {Reference} from './reflect.js';

/**
Node's report of a rejection starts with the line of source that made the error. V8 forgets that place once the stack has
been read, as it is at every pause, and Node would then show a line of its own. So the excerpt is put back.
*/
export function restoreExcerpt(error: Reference): void {
	const stack = stackOf(error);
	const [, url, line, column] = /^ +at (?:.*? \()?((?:file:|\/).+?):(\d+):(\d+)\)?$/mv.exec(/^ +at .*:\d+\)?$/mv.exec(stack)?.[0] ?? '') ?? [];
	try {
		const text = url && fs.readFileSync(url.startsWith('file:') ? fileURLToPath(url) : url, 'utf8').split(/\r?\n/v)[Number(line) - 1];
		if (text) {
			decorate(error, `${url}:${line}\n${text}\n${text.slice(0, Number(column) - 1).replaceAll(/[^\t]/gv, ' ')}^\n\n${stack}`);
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
		Reflect.set(error, 'stack', stack);
	}
}
