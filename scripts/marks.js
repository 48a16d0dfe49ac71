import fs from 'node:fs';

export const pageUrl = file => new URL(`../${file}`, import.meta.url);

/** A page with new text between its `generated` marks. */
export function withSection(file, text) {
	return fs.readFileSync(pageUrl(file), 'utf8').replace(/(?<=<!-- generated -->\n).*(?=<!-- \/generated -->)/sv, () => `\n${text}\n\n`);
}
