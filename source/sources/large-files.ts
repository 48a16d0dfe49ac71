import fs from 'node:fs';
import path from 'node:path';
import {ignoreSystemError} from '../support/refusals.js';
import type {Outline} from './outline.js';
import {outlineOf} from './outliner.js';
import type {Script} from './script.js';
import {hashOf, SourceText} from './text.js';

/** A file as read from the disk. Its `hash` tells whether it is the text that V8 has. */
type Copy = {hash: string; text: SourceText; outline?: Outline};

const largeLength = 200_000;

async function readCopy(file: string): Promise<Copy | undefined> {
	const bytes = await fs.promises.readFile(file).catch(ignoreSystemError);
	return bytes && {hash: hashOf(bytes), text: new SourceText(bytes.toString())};
}

async function readOutlinedCopy(file: string): Promise<Copy | undefined> {
	const copy = await readCopy(file);
	return copy && {...copy, outline: outlineOf(copy.text.text)};
}

/**
Gives large scripts their texts from the disk, if that has the very text that runs. The inspector hands over a
megabyte in 40 ms, and the disk is ten times faster.
*/
export class LargeFiles {
	#ahead: {file: string; copy: Promise<Copy | undefined>} | undefined;

	/** Outlines a CommonJS file while V8 compiles it. Only the first large file is read ahead. */
	readAhead(file: string): void {
		if (this.#ahead) {
			return;
		}

		const size = fs.statSync(file, {throwIfNoEntry: false})?.size ?? 0;
		if (size >= largeLength) {
			this.#ahead = {file, copy: readOutlinedCopy(file)};
		}
	}

	/** Gives whether the script now has its text. */
	async supply(script: Script): Promise<boolean> {
		const {file, info: {length = 0, hash, isModule}} = script;
		if (length < largeLength || !path.isAbsolute(file)) {
			return false;
		}

		const reading = this.#ahead?.file === file ? this.#ahead.copy : readCopy(file);
		const copy = await reading;
		if (copy?.hash !== hash) {
			return false;
		}

		script.text = copy.text;
		// An outline that was made ahead took the file for CommonJS.
		script.knownOutline = isModule ? undefined : copy.outline;
		return true;
	}
}
