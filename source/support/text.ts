import {closest, distance} from 'fastest-levenshtein';

// Control characters other than tab, and the marks that reorder a line.
const invisible = /(?!\t)[\p{Cc}\u2028-\u202E\u2066-\u2069]/gv;

/** Spells out control characters, so that text from the program cannot drive the terminal. */
export function printable(text: string): string {
	return text.replaceAll(invisible, character => {
		if (character === '\n' || character === '\r') {
			return JSON.stringify(character).slice(1, -1);
		}

		const code = character.codePointAt(0)!;
		return code > 0xFF ? String.raw`\u${code.toString(16)}` : String.raw`\x${code.toString(16).toUpperCase().padStart(2, '0')}`;
	});
}

const letters = (word: string): string => [...word].toSorted().join('');

/** A sentence that suggests the candidate nearest to a mistyped word, with a leading space; or nothing. A `strict` one allows a single slip. */
export function didYouMean(word: string, candidates: readonly string[], {strict = false} = {}): string {
	const turned = word.length > 3 ? word.slice(1) + word[0] : word;
	const swapped = candidates.find(candidate => candidate !== word && candidate !== turned && distance(word, candidate) === 2 && letters(candidate) === letters(word));
	const nearest = swapped ?? (candidates.length > 0 ? closest(word, candidates) : undefined);
	const slips = swapped ? 1 : distance(word, nearest ?? '');
	return nearest !== undefined && slips <= Math.max(strict ? 1 : 2, word.length / 4) && slips > 0 && slips < word.length ? ` Did you mean ${nearest}?` : '';
}

export function plural(count: number, noun: string): string {
	return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

export function escapeRegExp(text: string): string {
	return text.replaceAll(/[$\(\)*+.?\[\\\]^\{\|\}]/gv, String.raw`\$&`);
}

/** Breaks prose into lines, at spaces. */
export function wrapWords(text: string, width: number): string[] {
	const lines: string[] = [];
	for (const word of text.trim().split(/\s+/v)) {
		const last = lines.at(-1);
		if (last !== undefined && last.length + 1 + word.length <= width) {
			lines[lines.length - 1] = `${last} ${word}`;
		} else {
			lines.push(word);
		}
	}

	return lines;
}
