// The two formats of a tags file: Vim's `tags`, and Emacs's `TAGS`.
import {Buffer} from 'node:buffer';
import {printable} from '../support/text.js';

/** One name that an editor can jump to. */
export type Tag = {
	name: string;
	kind: string;
	/** The class or the object that it is a member of. */
	owner?: string;
	file: string;
	line: number;
	/** The text of its line, and the offset in the file at which that starts. */
	text: string;
	offset: number;
	/** Whether no earlier line reads the same, so that a search for the text finds this one. */
	isFirstWithText: boolean;
};

/** In characters. Minified code has lines that would swell the file. */
const longestPattern = 200;

const vimHead = '!_TAG_FILE_FORMAT\t2\t//\n!_TAG_FILE_SORTED\t1\t//\n!_TAG_PROGRAM_NAME\ttdbg\t//\n';

/** A search for the line's text outlasts edits above it. Where a search could go astray, the line's number serves. */
function vimAddress({line, text, isFirstWithText}: Tag): string {
	const isPlainAscii = /^[\t -~]*$/v.test(text);
	if (!isFirstWithText || !isPlainAscii || text.length > longestPattern) {
		return String(line);
	}

	const escaped = text.replaceAll(/[\/\\]/gv, String.raw`\$&`);
	return `/^${escaped}$/`;
}

function vimLine(tag: Tag): string {
	const fields = [tag.name, tag.file, `${vimAddress(tag)};"`, tag.kind, `line:${tag.line}`];
	if (tag.owner) {
		fields.push(`class:${printable(tag.owner)}`);
	}

	return `${fields.join('\t')}\n`;
}

export function forVim(tags: Tag[]): string {
	// Vim searches the file by halves, in the order of bytes.
	const lines = tags.map(tag => Buffer.from(vimLine(tag)));
	lines.sort((a, b) => a.compare(b));
	return vimHead + Buffer.concat(lines).toString();
}

function emacsLine({name, text, line, offset}: Tag): string {
	// Control characters part the fields, so the pattern ends at the first that is no tab.
	const [pattern] = text.slice(0, longestPattern).split(/(?!\t)\p{Cc}/v);
	return `${pattern}\u007F${name}\u0001${line},${offset}\n`;
}

/** One file's section. */
export function forEmacs(file: string, tags: Tag[]): string {
	const inOrder = tags.toSorted((a, b) => a.line - b.line);
	const body = inOrder.map(tag => emacsLine(tag)).join('');
	return `\f\n${file},${Buffer.byteLength(body)}\n${body}`;
}

/** Whether a text starts as either format does. Vim's may lack its head. */
export function isTagsText(text: string): boolean {
	return /^(?:!_TAG_|\f\n|[^\t\n]+\t[^\t\n]+\t[\d\/?])/v.test(text);
}
