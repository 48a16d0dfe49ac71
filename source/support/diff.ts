import {diffArrays} from 'diff';

/** `…` stands for lines that are alike and left out. */
export type DiffLine = {mark: ' ' | '-' | '+' | '…'; text: string};

export type DiffOptions = {context?: number; ignoresWhitespace?: boolean};

/** Texts with little in common take a time that grows with the square of their length. */
const patience = 1000;

/** The lines that differ, with some around them. None if the two are alike. */
export function diffLines(before: string[], after: string[], {context = 3, ignoresWhitespace = false}: DiffOptions = {}): DiffLine[] {
	const keyOf = (text: string): string => ignoresWhitespace ? text.replaceAll(/\s/gv, '') : text;
	const parts = diffArrays(before.map(text => keyOf(text)), after.map(text => keyOf(text)), {timeout: patience})
		?? [{removed: true, added: false, count: before.length}, {removed: false, added: true, count: after.length}];
	const lines: DiffLine[][] = [];
	let [inBefore, inAfter] = [0, 0];
	for (const [index, {added, removed, count}] of parts.entries()) {
		const texts = removed ? before.slice(inBefore, inBefore + count) : after.slice(inAfter, inAfter + count);
		const own = texts.map((text): DiffLine => ({mark: removed ? '-' : (added ? '+' : ' '), text}));
		const [head, tail] = [index > 0 ? context : 0, index < parts.length - 1 ? context : 0];
		lines.push(added || removed || count <= head + tail + 1 ? own : [...own.slice(0, head), {mark: '…', text: ''}, ...own.slice(count - tail)]);
		inBefore += added ? 0 : count;
		inAfter += removed ? 0 : count;
	}

	return parts.some(({added, removed}) => added || removed) ? lines.flat() : [];
}

/** White space at the end of a changed line is spelled out, as it may be all that differs. */
export function diffText({mark, text}: DiffLine): string {
	const bare = text.trimEnd();
	const end = mark === ' ' ? '' : JSON.stringify(text.slice(bare.length)).slice(1, -1).replaceAll(' ', String.raw`\x20`);
	return mark === '…' ? '  ...' : `${mark} ${bare}${end}`;
}
