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

/** Text that is no JSON gives no fields, and so is dealt with like JSON of the wrong shape. */
function parsedObject(text: string): Record<string, unknown> {
	try {
		return {...JSON.parse(text.replace(/^\uFEFF/v, '')) as Record<string, unknown>};
	} catch (error) {
		if (error instanceof SyntaxError) {
			return {};
		}

		throw error;
	}
}

/** One file of saved state, which several tdbgs may share. No trouble with it is more than a warning. */
export class StateFile<Data extends Record<string, unknown>> {
	/** After any trouble the file is no longer written, so that nothing in it is lost. */
	#hasGivenUp = false;

	/** A file that `isForeign` was named by the user, and may be another program's. */
	constructor(
		readonly file: string,
		private readonly format: Format<Data>,
		private readonly warn: (text: string) => void,
		private readonly isForeign = false,
	) {}

	read(): Data {
		try {
			return this.#parse(fs.readFileSync(this.file, 'utf8'));
		} catch (error) {
			if (!['ENOENT', 'ENOTDIR'].includes(codeOf(error) ?? '')) {
				this.#giveUp(`Cannot read the saved ${this.format.subject} in ${this.file}: ${causeOf(error)}.`);
			}

			return this.format.empty;
		}
	}

	/** Applies a change to what the file holds at that moment, so that what another tdbg has saved stays. */
	update(change: (data: Data) => Data): void {
		try {
			if (!this.#hasGivenUp) {
				fs.mkdirSync(path.dirname(this.file), {recursive: true, mode: 0o700});
				withLock(this.file, () => {
					this.#write(change(this.read()));
				});
			}
		} catch (error) {
			this.#giveUp(`Cannot save ${this.format.subject} in ${path.dirname(this.file)}: ${causeOf(error)}.`);
		}
	}

	#write(data: Data): void {
		if (!this.#hasGivenUp) {
			const json = JSON.stringify({...data, version: this.format.version}, undefined, '\t');
			writeAtomically(this.file, `${json}\n`);
		}
	}

	#giveUp(reason: string): void {
		if (!this.#hasGivenUp) {
			this.#hasGivenUp = true;
			this.warn(`${reason} This run's will not be kept.`);
		}
	}

	#parse(text: string): Data {
		const {subject, version, empty, fits} = this.format;
		const data = parsedObject(text);
		if (data.version === version && fits(data)) {
			return data as Data;
		}

		const beginsLikeOurs = text.startsWith(`{\n\t"${Object.keys(empty)[0]}"`);
		if (typeof data.version === 'number' && data.version > version) {
			this.#giveUp(`A newer tdbg saved the ${subject} in ${this.file}.`);
		} else if (!this.isForeign || beginsLikeOurs) {
			const aside = `${this.file}.damaged-${Date.now()}`;
			fs.renameSync(this.file, aside);
			this.warn(`The file of saved ${subject} is damaged. It is now ${aside}.`);
		} else if (text !== '') {
			this.#giveUp(`${this.file} is not a file of tdbg's ${subject}, so it is left as it is.`);
		}

		return empty;
	}
}
