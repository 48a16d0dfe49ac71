import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {withoutVirtualFolder} from '../agent/helper/yarn-paths.js';

export function realPath(file: string): string | undefined {
	try {
		return fs.realpathSync.native(file);
	} catch {
		return undefined;
	}
}

export function decoded(text: string): string {
	try {
		return decodeURIComponent(text);
	} catch {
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
	return [...new Set([decoded(raw.replace(/[?#].*/sv, '')), decoded(raw), raw])].map(candidate => withoutVirtualFolder(path.normalize(candidate)));
}

/** What is left of a path in the URL that Node gives a CommonJS file. */
export function mangled(file: string): string {
	return path.normalize(file.replaceAll(/[\t\n\r]/gv, '').replaceAll('\\', '/'));
}

/** A regular expression for every name that a script of this file may have, for breakpoints set before it loads. */
export function urlPattern(file: string): string {
	const characters = [...file].map(character => {
		if (/[a-z\d]/iv.test(character)) {
			return character;
		}

		if (character === path.sep) {
			return String.raw`[/\\]`;
		}

		const literal = Array.from({length: character.length}, (_, index) => String.raw`\u${character[index]!.codePointAt(0)!.toString(16).padStart(4, '0')}`);
		const escaped = [...Buffer.from(character)].map(byte => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`);
		return `(?:${literal.join('')}|${escaped.join('')})`;
	});
	return String.raw`^(?:file:///?|\./)?${characters.join('')}(?:[?#].*)?$`;
}

/** The name of the script that an input of the REPL becomes. */
export const replInputName = (number: number): string => `repl-${number}`;
export const isReplInput = (file: string): boolean => /^repl-\d+$/v.test(file);

/** How the user wants all paths shown. */
export const pathStyle = {basename: false, fullpath: false};

export function shortPath(file: string): string {
	return pathStyle.basename ? path.basename(file) : (pathStyle.fullpath ? file : relativePath(file));
}

/** Relative to the working folder if it is inside it. */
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
