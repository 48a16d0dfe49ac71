import fs from 'node:fs';
import path from 'node:path';
import {causeOf, codeOf} from '../../support/errors.js';
import {withLock, writeAtomically} from '../../support/files.js';

export type Format<Data> = {
	/** What the file holds, for messages. */
	subject: string;
	version: number;
	empty: Data;
	fits: (data: Record<string, unknown>) => boolean;
};

/** One file of saved state, which several tdbgs may share. No trouble with it is more than a warning. */
export class StateFile<Data extends Record<string, unknown>> {
	#isBarred = false;

	/** A file that `isForeign` was named by the user, and may be another program's. */
	constructor(readonly file: string, private readonly format: Format<Data>, private readonly warn: (text: string) => void, private readonly isForeign = false) {}

	read(): Data {
		try {
			return this.#parse(fs.readFileSync(this.file, 'utf8'));
		} catch (error) {
			if (!['ENOENT', 'ENOTDIR'].includes(codeOf(error) ?? '')) {
				this.#bar(`Cannot read the saved ${this.format.subject} in ${this.file}: ${causeOf(error)}.`);
			}

			return this.format.empty;
		}
	}

	/** Applies a change to what the file holds at that moment, so that what another tdbg has saved stays. */
	update(change: (data: Data) => Data): void {
		try {
			if (!this.#isBarred) {
				fs.mkdirSync(path.dirname(this.file), {recursive: true, mode: 0o700});
				withLock(this.file, () => {
					this.#write(change(this.read()));
				});
			}
		} catch (error) {
			this.#bar(`Cannot save ${this.format.subject} in ${path.dirname(this.file)}: ${causeOf(error)}.`);
		}
	}

	#write(data: Data): void {
		if (!this.#isBarred) {
			writeAtomically(this.file, `${JSON.stringify({...data, version: this.format.version}, undefined, '\t')}\n`);
		}
	}

	#bar(reason: string): void {
		if (!this.#isBarred) {
			this.#isBarred = true;
			this.warn(`${reason} This run's will not be kept.`);
		}
	}

	#parse(text: string): Data {
		const {subject, version, empty, fits} = this.format;
		let data: Record<string, unknown> = {};
		try {
			data = {...JSON.parse(text.replace(/^\uFEFF/v, '')) as Record<string, unknown>};
		} catch {
			// It is dealt with below, like JSON of the wrong shape.
		}

		if (typeof data.version === 'number' && data.version > version) {
			this.#bar(`A newer tdbg saved the ${subject} in ${this.file}.`);
		} else if (data.version === version && fits(data)) {
			return data as Data;
		} else if (this.isForeign && text !== '' && !text.startsWith(`{\n\t"${Object.keys(empty)[0]}"`)) {
			this.#bar(`${this.file} is not a file of tdbg's ${subject}, so it is left as it is.`);
		} else if (text !== '' || !this.isForeign) {
			const aside = `${this.file}.damaged-${Date.now()}`;
			fs.renameSync(this.file, aside);
			this.warn(`The file of saved ${subject} is damaged. It is now ${aside}.`);
		}

		return empty;
	}
}
