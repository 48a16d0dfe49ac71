import {diffArrays} from 'diff';
import {distance} from 'fastest-levenshtein';

/** Where a line is after its file was edited. One that was rewritten goes to the likeliest of those that replaced it. */
export function followLine(before: readonly string[], after: readonly string[], line: number): number {
	const trimmed = (lines: readonly string[]): string[] => lines.map(text => text.trim());
	const [from, to] = [trimmed(before), trimmed(after)];
	const text = from[line - 1] ?? '';
	const changes = diffArrays(from, to, {timeout: 1000}) ?? [];
	let [old, now] = [0, 0];
	for (const [index, {added, removed, count}] of changes.entries()) {
		if (!added && line <= old + count) {
			if (!removed) {
				return now + line - old;
			}

			// To a diff, a block that moved is one removed and another added.
			if (to.includes(text) && to.indexOf(text) === to.lastIndexOf(text) && from.indexOf(text) === from.lastIndexOf(text)) {
				return to.indexOf(text) + 1;
			}

			const distances = (changes[index + 1]?.added ? changes[index + 1]!.value : []).slice(0, 1000).map(other => distance(text, other));
			return Math.max(1, Math.min(after.length, now + 1 + Math.max(0, distances.indexOf(Math.min(...distances)))));
		}

		old += added ? 0 : count;
		now += removed ? 0 : count;
	}

	return Math.max(1, Math.min(line, after.length));
}
