// Where the lines of one text of a file are in another.
import {diffArrays} from 'diff';
import {distance} from 'fastest-levenshtein';

type Lines = readonly string[];

/** Lines that were removed together, and those put in their place. `from` and `to` are where each begin, counting from 0. */
type Edit = {from: number; removed: number; to: number; added: string[]};

/** Each line of the first text either has a line in the second, or is part of an edit. */
type Comparison = {
	from: string[];
	to: string[];
	fates: Array<number | Edit>;
	/** The index in `to` of each line that both texts have exactly once. */
	landmarks: Map<string, number>;
};

/** How far above a line the search for a landmark goes. */
const reach = 50;

function singleLines(lines: string[]): Map<string, number> {
	const indexes = new Map<string, number>();
	for (const [index, line] of lines.entries()) {
		indexes.set(line, indexes.has(line) ? -1 : index);
	}

	return new Map([...indexes].filter(([, index]) => index !== -1));
}

/**
To a diff, a block that moved is one removed and another added, and it may pair a common line such as `return result;` with any
other like it. So a line goes with the nearest landmark above it, if all from there to the line is unchanged.
*/
function byLandmark({from, to, landmarks}: Comparison, line: number): number | undefined {
	const block = from.slice(Math.max(0, line - reach), line);
	const start = block.findLastIndex(text => landmarks.has(text));
	const there = landmarks.get(block[start]!);
	const isIntact = there !== undefined && line <= from.length && block.slice(start).every((text, offset) => to[there + offset] === text);
	return isIntact ? there + block.length - start : undefined;
}

const comparisons = new WeakMap<Lines, WeakMap<Lines, Comparison>>();

function compare(before: Lines, after: Lines): Comparison {
	const [from, to] = [before.map(text => text.trim()), after.map(text => text.trim())];
	const changes = diffArrays(from, to, {timeout: 1000}) ?? [];
	const fates: Comparison['fates'] = [];
	let reached = 0;
	for (const [index, {added, removed, count}] of changes.entries()) {
		const next = changes[index + 1];
		const edit = {
			from: fates.length, removed: count, to: reached, added: next?.added ? next.value : [],
		};
		for (let offset = 0; offset < (added ? 0 : count); offset++) {
			fates.push(removed ? edit : reached + offset + 1);
		}

		reached += removed ? 0 : count;
	}

	const singles = singleLines(from);
	const landmarks = new Map([...singleLines(to)].filter(([text]) => singles.has(text) && /\w/v.test(text)));
	return {
		from, to, fates, landmarks,
	};
}

function fateOf(before: Lines, after: Lines, line: number): number | Edit | undefined {
	const known = comparisons.get(before) ?? new WeakMap<Lines, Comparison>();
	const comparison = known.get(after) ?? compare(before, after);
	comparisons.set(before, known.set(after, comparison));
	return byLandmark(comparison, line) ?? comparison.fates[line - 1];
}

/** Where a line is after its file was edited. One that was rewritten goes to the likeliest of those that replaced it. */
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
