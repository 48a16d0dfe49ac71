// The files that the user names.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import {realPath, relativePath} from '../sources/paths.js';
import {decodeFile} from '../sources/text.js';
import {causeOf, UserError} from '../support/errors.js';

export function expandHome(file: string): string {
	return path.resolve(file.replace(/^~(?=\/|$)/v, () => os.homedir()));
}

/** A file that a script names is beside that script, or else in the working folder. `within` are the scripts being run. */
export function fileNamed(name: string, within: string[]): string {
	const script = within.findLast(item => path.isAbsolute(item));
	const beside = script && !name.startsWith('~') && path.resolve(path.dirname(script), name);
	return beside && fs.existsSync(beside) ? beside : expandHome(name);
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
		fs.writeFileSync(expandHome(name), text, {flag});
		return expandHome(name);
	} catch (error) {
		throw new UserError(`Cannot write ${name}: ${causeOf(error)}.`);
	}
}

/** Why a file that tdbg came upon must not be run, if it must not. */
function distrust(file: string): string | undefined {
	const {uid, mode} = fs.statSync(file);
	if (process.getuid && uid !== process.getuid()) {
		return 'another user owns it';
	}

	// eslint-disable-next-line no-bitwise -- permissions are bits
	return process.getuid && (mode & (fs.constants.S_IWGRP | fs.constants.S_IWOTH)) !== 0 ? 'other users can write it ("chmod go-w .tdbgrc" mends that)' : undefined;
}

/** The user's init file and the folder's, as far as they exist. One that is named by TDBGRC must. */
export function initFiles(warn: (text: string) => void): string[] {
	const named = process.env.TDBGRC;
	const own = named ? expandHome(named) : realPath(path.join(os.homedir(), '.tdbgrc'));
	const local = realPath('.tdbgrc');
	const isNew = local !== undefined && local !== (own && realPath(own));
	const reason = isNew ? distrust(local) : undefined;
	if (reason) {
		warn(`Skipped ./.tdbgrc: ${reason}.`);
	}

	return [...(own ? [own] : []), ...(isNew && !reason ? [local] : [])];
}
