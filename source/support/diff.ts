// The differences between two texts, line by line.
import {diffArrays} from 'diff';

/** `…` stands for lines that are alike and left out. */
export type DiffLine = {mark: ' ' | '-' | '+' | '…'; text: string};

export type DiffOptions = {context?: number; ignoresWhitespace?: boolean};

/** Lines in a row that were all removed, all added, or are alike in both texts. */
type Change = {removed: boolean; added: boolean; count: number};

/** In milliseconds. Texts with little in common take a time that grows with the square of their length. */
const timeLimit = 1000;

function changesBetween(before: string[], after: string[], ignoresWhitespace: boolean): Change[] {
	const keysOf = (lines: string[]) => ignoresWhitespace ? lines.map(text => text.replaceAll(/\s/gv, '')) : lines;
	const wholeReplacement = [
		{removed: true, added: false, count: before.length},
		{removed: false, added: true, count: after.length},
	];
	return diffArrays(keysOf(before), keysOf(after), {timeout: timeLimit}) ?? wholeReplacement;
}

const marked = (mark: DiffLine['mark'], texts: string[]): DiffLine[] => texts.map(text => ({mark, text}));

/** Keeps the first `head` and the last `tail` lines, unless that would leave out only one. */
function withoutMiddle(lines: DiffLine[], head: number, tail: number): DiffLine[] {
	if (lines.length <= head + tail + 1) {
		return lines;
	}

	return [...lines.slice(0, head), {mark: '…', text: ''}, ...lines.slice(lines.length - tail)];
}

/** The lines that differ, with some around them. None if the two are alike. */
export function diffLines(before: string[], after: string[], options: DiffOptions = {}): DiffLine[] {
	const {context = 3, ignoresWhitespace = false} = options;
	const changes = changesBetween(before, after, ignoresWhitespace);
	if (!changes.some(({added, removed}) => added || removed)) {
		return [];
	}

	const groups: DiffLine[][] = [];
	let inBefore = 0;
	let inAfter = 0;
	for (const [index, {added, removed, count}] of changes.entries()) {
		if (removed) {
			groups.push(marked('-', before.slice(inBefore, inBefore + count)));
			inBefore += count;
		} else if (added) {
			groups.push(marked('+', after.slice(inAfter, inAfter + count)));
			inAfter += count;
		} else {
			const head = index > 0 ? context : 0;
			const tail = index < changes.length - 1 ? context : 0;
			groups.push(withoutMiddle(marked(' ', after.slice(inAfter, inAfter + count)), head, tail));
			inBefore += count;
			inAfter += count;
		}
	}

	return groups.flat();
}

/** White space at the end of a changed line is spelled out, as it may be all that differs. */
export function diffText({mark, text}: DiffLine): string {
	if (mark === '…') {
		return '  ...';
	}

	const trimmed = text.trimEnd();
	if (mark === ' ') {
		return `  ${trimmed}`;
	}

	const trailing = text.slice(trimmed.length);
	const spelledOut = JSON.stringify(trailing).slice(1, -1).replaceAll(' ', String.raw`\x20`);
	return `${mark} ${trimmed}${spelledOut}`;
}
