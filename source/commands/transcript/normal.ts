// What differs from run to run, and from machine to machine, is taken out of a transcript.
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import {pathToFileURL} from 'node:url';
import {stripVTControlCharacters} from 'node:util';
import {realPath} from '../../sources/paths.js';
import {escapeRegExp, printable} from '../../support/text.js';

/** In a container a pid can be as small as any other number, so those below this are left. */
const lowestPid = 300;

const placeholders: Array<[RegExp, string]> = [
	[/\b\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+\-]\d\d:?\d\d)?/gv, '<time>'],
	[/(?<![\w.:])\d\d?:\d\d:\d\d(?:\.\d+)?(?![\w:])/gv, '<time>'],
	[/(?<![\w.])\d+(?:\.\d+ ?(?:[mµ]?s)| ?[mµ]s)\b|(?<=duration_ms:? )[\d.]+/gv, '<time>'],
	[/(?<=\bpid:? |\(node:)\d+\b/gv, '<pid>'],
	[/(?<=\b(?:127\.0\.0\.1|localhost):)[3-6]\d{4}\b/gv, '<port>'],
	[/(?<=<port>\/)[\da-f\-]{36}/gv, '<id>'],
	[/(?<=^node:[\w\/]+:)\d+$/gv, '<line>'],
	[/(?<=^Node\.js )v\d+\.\d+\.\d+$/gv, '<version>'],
];

/** With a separator after it, `folder` becomes `prefix`. Alone, it becomes `name`. */
function replaceFolder(text: string, folder: string, prefix: string, name: string): string {
	if (folder === path.parse(folder).root) {
		return text;
	}

	const forms = [pathToFileURL(folder).href, folder].map(form => escapeRegExp(form)).join('|');
	const pattern = new RegExp(String.raw`(?<![\w.\/])(?:${forms})(?:(\/)|(?![\w.\-]))`, 'gv');
	return text.replaceAll(pattern, (_, slash?: string) => slash ? prefix : name);
}

export const withRelativePaths = (text: string): string => replaceFolder(text, process.cwd(), '', '.');

/** Nothing for a frame of Node's own, as those differ with its version. */
export function normalLine(line: string, pids: Iterable<number>): string | undefined {
	let text = printable(stripVTControlCharacters(line).replace(/\r+$/v, ''));
	text = withRelativePaths(text);
	text = replaceFolder(text, realPath(os.tmpdir()) ?? os.tmpdir(), '<tmp>/', '<tmp>');
	text = replaceFolder(text, os.homedir(), '~/', '~');
	for (const [pattern, placeholder] of placeholders) {
		text = text.replaceAll(pattern, placeholder);
	}

	for (const pid of [...pids].filter(number => number >= lowestPid)) {
		text = text.replaceAll(new RegExp(String.raw`(?<![\w.])${pid}(?!\w|\.\d)`, 'gv'), '<pid>');
	}

	if (/^\s+at .*\bnode:/v.test(text)) {
		// Node prints the brace that opens an error's properties at the end of its last frame.
		return text.endsWith(' {') ? '{' : undefined;
	}

	return text.trimEnd();
}
