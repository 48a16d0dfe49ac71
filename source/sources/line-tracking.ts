// Where the lines of one text of a file are in another.
import {diffArrays} from 'diff';
import {distance} from 'fastest-levenshtein';

type Lines = readonly string[];

/** Lines that were removed together, and those put in their place. `from` and `to` are their first indexes. */
type Edit = {from: number; removed: number; to: number; added: string[]};

/** Two texts, with their lines trimmed, and how they differ. */
type Comparison = {
	from: string[];
	to: string[];
	/** For each line of the first text: its line number in the second, or the edit that removed it. */
	fates: Array<number | Edit>;
	/** The index in `to` of each line that both texts have exactly once. */
	landmarks: Map<string, number>;
};

/** How far above a line the search for a landmark goes. */
const reach = 50;

/** The index of each line that comes only once. */
function singleLines(lines: string[]): Map<string, number> {
	const indexes = new Map<string, number>();
	for (const [index, line] of lines.entries()) {
		indexes.set(line, indexes.has(line) ? -1 : index);
	}

	return new Map([...indexes].filter(([, index]) => index !== -1));
}

/**
Finds a line by the nearest landmark above it, if all from there to the line is unchanged. A diff is less sure: to it a
block that moved is one removed and another added, and it may pair a common line such as `return result;` with any
other like it.
*/
function byLandmark({from, to, landmarks}: Comparison, line: number): number | undefined {
	const block = from.slice(Math.max(0, line - reach), line);
	const start = block.findLastIndex(text => landmarks.has(text));
	const there = landmarks.get(block[start]!);
	if (there === undefined || line > from.length) {
		return undefined;
	}

	const isIntact = block.slice(start).every((text, offset) => to[there + offset] === text);
	return isIntact ? there + block.length - start : undefined;
}

const comparisons = new WeakMap<Lines, WeakMap<Lines, Comparison>>();

function fatesByDiff(from: string[], to: string[]): Comparison['fates'] {
	const changes = diffArrays(from, to, {timeout: 1000}) ?? [];
	const fates: Comparison['fates'] = [];
	// How many lines of `to` have been passed.
	let reached = 0;
	for (const [index, {added, removed, count}] of changes.entries()) {
		if (added) {
			reached += count;
			continue;
		}

		const next = changes[index + 1];
		const edit = {
			from: fates.length, removed: count, to: reached, added: next?.added ? next.value : [],
		};
		for (let offset = 0; offset < count; offset++) {
			fates.push(removed ? edit : ++reached);
		}
	}

	return fates;
}

function compare(before: Lines, after: Lines): Comparison {
	const from = before.map(text => text.trim());
	const to = after.map(text => text.trim());
	const singles = singleLines(from);
	const landmarks = new Map([...singleLines(to)].filter(([text]) => singles.has(text) && /\w/v.test(text)));
	return {
		from, to, fates: fatesByDiff(from, to), landmarks,
	};
}

function fateOf(before: Lines, after: Lines, line: number): number | Edit | undefined {
	const known = comparisons.get(before) ?? new WeakMap<Lines, Comparison>();
	const comparison = known.get(after) ?? compare(before, after);
	comparisons.set(before, known.set(after, comparison));
	return byLandmark(comparison, line) ?? comparison.fates[line - 1];
}

/** Where a line is after its file was edited. A rewritten line goes to the most alike of those that replaced it. */
export function followLine(before: Lines, after: Lines, line: number): number {
	const fate = fateOf(before, after, line) ?? Math.min(line, after.length);
	if (typeof fate === 'number') {
		return Math.max(1, fate);
	}

	const text = before[line - 1]!.trim();
	const distances = fate.added.slice(0, 1000).map(other => distance(text, other));
	const nearest = Math.max(0, distances.indexOf(Math.min(...distances)));
	return Math.max(1, Math.min(after.length, fate.to + 1 + nearest));
}

/** Where a line is in the other text, if that is sure: it is unchanged, or its block was rewritten line for line. */
export function counterpartOf(before: Lines, after: Lines, line: number): number | undefined {
	const fate = before === after ? line : fateOf(before, after, line);
	if (typeof fate !== 'object') {
		return fate;
	}

	return fate.removed === fate.added.length ? fate.to + line - fate.from : undefined;
}
