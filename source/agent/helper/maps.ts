// A pause costs a hundred times what a look at a source map does, so the program looks first.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
// eslint-disable-next-line n/prefer-global/url -- the helper's context has no such global
import {pathToFileURL, URL} from 'node:url';

const {readFileSync} = fs;
const mark = 'sourceMappingURL=';

function mapText(file: string, reference: string): string {
	if (!reference.startsWith('data:')) {
		return readFileSync(new URL(reference, file.startsWith('file:') ? file : pathToFileURL(file)), 'utf8');
	}

	const comma = reference.indexOf(',');
	return reference.slice(0, comma).endsWith(';base64') ? Buffer.from(reference.slice(comma + 1), 'base64').toString('latin1') : reference;
}

/** Whether the script has a source map that mentions one of the names. It throws if the map cannot be read. */
export function mapMentions(file: string, code: string, names: string[]): boolean {
	const at = code.lastIndexOf(mark);
	if (at === -1) {
		return false;
	}

	const text = mapText(file, /^\S*/v.exec(code.slice(at + mark.length))![0]);
	return names.some(name => file.includes(name) || text.includes(name));
}
