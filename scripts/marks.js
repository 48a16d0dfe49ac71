// The part of a page of the docs that a script writes. It stands between two `generated` marks.
import fs from 'node:fs';

export const pageUrl = file => new URL(`../${file}`, import.meta.url);

/** A page with new text between its `generated` marks. */
export function withSection(file, text) {
	const page = fs.readFileSync(pageUrl(file), 'utf8');
	return page.replace(/(?<=<!-- generated -->\n).*(?=<!-- \/generated -->)/sv, () => `\n${text}\n\n`);
}
