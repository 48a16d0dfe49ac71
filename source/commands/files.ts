// The files that the user names.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import {realPath, relativePath} from '../sources/paths.js';
import {decodeFile} from '../sources/text.js';
import {causeOf, UserError} from '../support/errors.js';
import {innermostFile, type Caller} from './origin.js';

export function expandHome(file: string): string {
	return path.resolve(file.replace(/^~(?=\/|$)/v, () => os.homedir()));
}

/** A file that a file of commands names is beside that one, or else in the working folder. */
export function fileNamed(name: string, callers: readonly Caller[]): string {
	const script = innermostFile(callers)?.file;
	if (script && !name.startsWith('~')) {
		const beside = path.resolve(path.dirname(script), name);
		if (fs.existsSync(beside)) {
			return beside;
		}
	}

	return expandHome(name);
}

export function readText(file: string): string {
	try {
		return decodeFile(fs.readFileSync(file));
	} catch (error) {
		throw new UserError(`Cannot read ${relativePath(file)}: ${causeOf(error)}.`);
	}
}

/** Writes a file that the user has named, and gives its path. */
export function writeNamed(name: string, text: string, flag = 'w'): string {
	try {
		const file = expandHome(name);
		fs.writeFileSync(file, text, {flag});
		return file;
	} catch (error) {
		throw new UserError(`Cannot write ${name}: ${causeOf(error)}.`);
	}
}

/** Why a file that tdbg came upon must not be run, if it must not. */
function reasonToDistrust(file: string): string | undefined {
	if (!process.getuid) {
		return undefined;
	}

	const {uid, mode} = fs.statSync(file);
	if (uid !== process.getuid()) {
		return 'another user owns it';
	}

	// eslint-disable-next-line no-bitwise -- permissions are bits
	const othersCanWrite = (mode & (fs.constants.S_IWGRP | fs.constants.S_IWOTH)) !== 0;
	return othersCanWrite ? 'other users can write it ("chmod go-w .tdbgrc" mends that)' : undefined;
}

/** The user's init file and the folder's, as far as they exist. One that TDBGRC names is given even if it does not. */
export function initFiles(warn: (text: string) => void): string[] {
	const named = process.env.TDBGRC;
	const own = named ? expandHome(named) : realPath(path.join(os.homedir(), '.tdbgrc'));
	const files = own ? [own] : [];
	const local = realPath('.tdbgrc');
	if (local === undefined || (own && local === realPath(own))) {
		return files;
	}

	const reason = reasonToDistrust(local);
	if (reason) {
		warn(`Skipped ./.tdbgrc: ${reason}.`);
		return files;
	}

	return [...files, local];
}
