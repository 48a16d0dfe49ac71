// Whether a script that is loading may have a breakpoint. A load pause costs a hundred times what this test does.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
// eslint-disable-next-line n/prefer-global/url -- the helper's context has no such global
import {fileURLToPath, pathToFileURL, URL} from 'node:url';
import {withoutVirtualFolder} from './yarn-paths.js';

/** Webpack begins a bundle with this if it has put each module in an `eval`. */
export const evalBanner = /ATTENTION: \w+ "eval[\w\-]*" devtool has been used/v;
export const bannerReach = 400;

/** What the debugger asks about, as JSON: the files that have breakpoints, and a plain part of each one's name. */
export type BreakpointFiles = {files: string[]; words: string[]};

const {readFileSync, realpathSync} = fs;
const mark = 'sourceMappingURL=';

let known = {
	json: '', files: new Set<string>(), names: new Set<string>(), words: [] as string[], keepsLinks: false,
};

/** Parses a `Wanted`. The last one is kept, since each script that loads is asked about with the same. */
function read(json: string): typeof known {
	if (json !== known.json) {
		const {files, words} = JSON.parse(json) as BreakpointFiles;
		const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
		const keepsLinks = process.env.NODE_PRESERVE_SYMLINKS === '1' || flags.includes('--preserve-symlinks');
		known = {
			json, files: new Set(files), names: new Set(files.map(file => path.basename(file))), words, keepsLinks,
		};
	}

	return known;
}

const pathOf = (name: string): string => withoutVirtualFolder(name.startsWith('file:') ? fileURLToPath(name) : name);

function realPathOf(file: string): string {
	return fs.existsSync(file) ? realpathSync.native(file) : file;
}

function mapText(file: string, reference: string): string {
	if (!reference.startsWith('data:')) {
		return readFileSync(new URL(reference, pathToFileURL(file)), 'utf8');
	}

	const comma = reference.indexOf(',');
	const isBase64 = reference.slice(0, comma).endsWith(';base64');
	return isBase64 ? Buffer.from(reference.slice(comma + 1), 'base64').toString('latin1') : reference;
}

/** Whether the script is one of the files, by any path, or a bundle that will hand one of them to `eval`. */
export function hasBreakpointIn(name: string, code: unknown, wanted: string): boolean {
	const {files, names, words, keepsLinks} = read(wanted);
	const file = pathOf(name);
	const mayBeLink = keepsLinks || names.has(path.basename(file));
	if (files.has(file) || (mayBeLink && files.has(realPathOf(file)))) {
		return true;
	}

	const isEvalBundle = typeof code === 'string' && evalBanner.test(code.slice(0, bannerReach));
	return isEvalBundle && words.some(word => code.includes(word));
}

/** Whether a script of the user's has a source map that mentions one of the files. Throws if the map is unreadable. */
export function mapMentions(name: string, code: string, wanted: string, isOwnPath: boolean): boolean {
	const {words, keepsLinks} = read(wanted);
	const file = pathOf(name);
	const isOwn = isOwnPath || (keepsLinks && !realPathOf(file).includes('node_modules'));
	const at = isOwn ? code.lastIndexOf(mark) : -1;
	if (at === -1) {
		return false;
	}

	const text = mapText(file, /^\S*/v.exec(code.slice(at + mark.length))![0]);
	return words.some(word => file.includes(word) || text.includes(word));
}
