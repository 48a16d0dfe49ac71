// Small helpers for text that is shown to the user.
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
		const hex = code.toString(16);
		return code > 0xFF ? String.raw`\u${hex}` : String.raw`\x${hex.toUpperCase().padStart(2, '0')}`;
	});
}

const sortedLetters = (word: string): string => [...word].toSorted().join('');

/** Whether two letters have changed places. The edit distance counts that as two slips, but to a typist it is one. */
function hasSwappedLetters(word: string, candidate: string): boolean {
	// A first letter that has moved to the end gives the same distance with the same letters, but is no swap.
	const rotated = word.length > 3 ? word.slice(1) + word[0] : word;
	return candidate !== rotated && distance(word, candidate) === 2 && sortedLetters(candidate) === sortedLetters(word);
}

/**
A sentence that suggests the candidate nearest to a mistyped word, with a leading space; or nothing.
Two slips are allowed, or one if it is `strict`, and in a long word one for every four letters.
*/
export function didYouMean(word: string, candidates: readonly string[], {strict = false} = {}): string {
	if (candidates.length === 0) {
		return '';
	}

	const swapped = candidates.find(candidate => hasSwappedLetters(word, candidate));
	const nearest = swapped ?? closest(word, candidates);
	const slips = swapped ? 1 : distance(word, nearest);
	const allowedSlips = Math.max(strict ? 1 : 2, word.length / 4);
	const isNear = slips > 0 && slips <= allowedSlips && slips < word.length;
	return isNear ? ` Did you mean ${nearest}?` : '';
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
