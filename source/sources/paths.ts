// Between paths, the URLs that V8 names scripts by, and the way that paths are shown.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {withoutVirtualFolder} from '../agent/helper/yarn-paths.js';
import {ignoreSystemError} from '../support/refusals.js';

/** The path with its symbolic links followed. Nothing if there is no such file. */
export function realPath(file: string): string | undefined {
	try {
		return fs.realpathSync.native(file);
	} catch (error) {
		ignoreSystemError(error);
		return undefined;
	}
}

/** Undoes the escapes of a URL. A text with a stray `%` was never escaped, and stays as it is. */
export function decoded(text: string): string {
	try {
		return decodeURIComponent(text);
	} catch (error) {
		if (!(error instanceof URIError)) {
			throw error;
		}

		return text;
	}
}

/**
The paths that a script's name may stand for, likeliest first; none if it is not a file's.
Node versions differ in what they escape in a file URL, and an ES module's may carry a query.
*/
export function pathsOfUrl(url: string): string[] {
	if (!url.startsWith('file://')) {
		return path.isAbsolute(url) ? [withoutVirtualFolder(url)] : [];
	}

	const raw = url.slice('file://'.length).replace(/^\/(?=[a-z]:)/iv, '');
	const withoutQuery = raw.replace(/[?#].*/sv, '');
	const candidates = new Set([decoded(withoutQuery), decoded(raw), raw]);
	return [...candidates].map(candidate => withoutVirtualFolder(path.normalize(candidate)));
}

/** What is left of a path in the URL that Node gives a CommonJS file. */
export function mangled(file: string): string {
	return path.normalize(file.replaceAll(/[\t\n\r]/gv, '').replaceAll('\\', '/'));
}

const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, '0');

/** A pattern for one character of a path, whether a URL has it as it is or escaped. */
function characterPattern(character: string): string {
	if (/[a-z\d]/iv.test(character)) {
		return character;
	}

	if (character === path.sep) {
		return String.raw`[/\\]`;
	}

	const codeUnits = Array.from({length: character.length}, (_, index) => character[index]!.codePointAt(0)!);
	const literal = codeUnits.map(unit => String.raw`\u${hex(unit, 4)}`);
	const escaped = [...Buffer.from(character)].map(byte => `%${hex(byte, 2).toUpperCase()}`);
	return `(?:${literal.join('')}|${escaped.join('')})`;
}

/** A regular expression for every name that a script of this file may have, for breakpoints set before it loads. */
export function urlPattern(file: string): string {
	const characters = [...file].map(character => characterPattern(character));
	return String.raw`^(?:file:///?|\./)?${characters.join('')}(?:[?#].*)?$`;
}

/** The name of the script that an input of the REPL becomes. */
export const replInputName = (number: number): string => `repl-${number}`;
export const isReplInput = (file: string): boolean => /^repl-\d+$/v.test(file);

/** How the user wants all paths shown. */
export const pathStyle = {basename: false, fullpath: false};

/** A path as it is shown to the user. */
export function shortPath(file: string): string {
	if (pathStyle.basename) {
		return path.basename(file);
	}

	return pathStyle.fullpath ? file : relativePath(file);
}

/** The path from the working folder, for a file inside that. Any other path stays as it is. */
export function relativePath(file: string): string {
	if (!path.isAbsolute(file)) {
		return file;
	}

	const relative = path.relative(process.cwd(), file);
	return relative.split(path.sep)[0] === '..' || path.isAbsolute(relative) ? file : relative;
}

/** The folder of the package in node_modules that holds the file, with a separator at the end. */
export function packageOf(file: string): string | undefined {
	return /^.*[\/\\]node_modules[\/\\](?:@[^\/\\]+[\/\\])?[^\/\\]+[\/\\]/sv.exec(file)?.[0];
}

/** The name of the package that holds the file, or else the file's own. */
export function packageName(file: string): string {
	return packageOf(file)?.replace(/^.*node_modules./sv, '').slice(0, -1) ?? path.basename(file);
}
