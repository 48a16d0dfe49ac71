import fs from 'node:fs';
import path from 'node:path';
import type {Outline} from './outline.js';
import {outlineOf} from './outliner.js';
import type {Script} from './script.js';
import {hashOf, SourceText} from './text.js';

type Copy = {hash: string; text: SourceText; outline?: Outline};

const large = 200_000;

async function copyOf(file: string): Promise<Copy | undefined> {
	const bytes = await fs.promises.readFile(file).catch(() => undefined);
	return bytes && {hash: hashOf(bytes), text: new SourceText(bytes.toString())};
}

/** The inspector hands over a megabyte in 40 ms. The disk is ten times faster, if it has the very text that runs. */
export class LargeFiles {
	#ahead: {file: string; copy: Promise<Copy | undefined>} | undefined;

	/** Outlines a CommonJS file while V8 compiles it. */
	readAhead(file: string): void {
		if (!this.#ahead && (fs.statSync(file, {throwIfNoEntry: false})?.size ?? 0) >= large) {
			this.#ahead = {file, copy: copyOf(file).then(copy => copy && {...copy, outline: outlineOf(copy.text.text)})};
		}
	}

	/** Gives whether the script now has its text. */
	async supply(script: Script): Promise<boolean> {
		const {file, info: {length = 0, hash, isModule}} = script;
		const copy = length >= large && path.isAbsolute(file) ? await (this.#ahead?.file === file ? this.#ahead.copy : copyOf(file)) : undefined;
		if (copy?.hash === hash) {
			script.text = copy.text;
			script.knownOutline = isModule ? undefined : copy.outline;
		}

		return copy?.hash === hash;
	}
}
