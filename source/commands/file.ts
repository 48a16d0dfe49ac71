import fs from 'node:fs';
import {decodeFile} from '../sources/text.js';
import {causeOf, UserError} from '../support/errors.js';

/** The commands in a file: one a line, with `#` for a comment. */
export function readCommandFile(file: string): string[] {
	try {
		return decodeFile(fs.readFileSync(file)).split(/\r\n|[\n\r]/v).map(line => line.trim()).filter(line => line && !line.startsWith('#'));
	} catch (error) {
		throw new UserError(`Cannot read ${file}: ${causeOf(error)}.`);
	}
}
