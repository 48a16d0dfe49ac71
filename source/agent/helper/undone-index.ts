// Of a long list of one target's undone writes, finds the few that decide its past: for each key, the oldest.
// A search reads the same target at many moments, and would otherwise go through the whole list each time.
import {isUndo} from './mutators.js';
import {current} from './recording-state.js';

/** For each key, the positions in the list that have had it, rising. The first `size` positions have been read. */
type Index = {positions: Map<unknown, number[]>; size: number; hasMutator: boolean};

/** A shorter list is quicker to go through. */
const shortestIndexed = 64;

/** A list only grows and shrinks at its end, and a position always has the same write. So an index stays true. */
const indexes = new WeakMap<number[], Index>();

function indexOf(list: number[]): Index {
	const {keyAt} = current.recorder!;
	const index = indexes.get(list) ?? {positions: new Map<unknown, number[]>(), size: 0, hasMutator: false};
	indexes.set(list, index);
	for (; index.size < list.length; index.size++) {
		const key = keyAt(list[index.size]!);
		const positions = index.positions.get(key) ?? [];
		index.positions.set(key, positions);
		positions.push(index.size);
		index.hasMutator ||= isUndo(key);
	}

	return index;
}

/** The last of some rising numbers that is below a limit. */
function lastBelow(numbers: number[], limit: number): number | undefined {
	let least = 0;
	let most = numbers.length;
	while (least < most) {
		const middle = Math.floor((least + most) / 2);
		if (numbers[middle]! < limit) {
			least = middle + 1;
		} else {
			most = middle;
		}
	}

	return numbers[least - 1];
}

/** `list` has the indexes in the ring of the writes, latest first. */
export function oldestWriteTo(list: number[], key: unknown): number | undefined {
	if (list.length < shortestIndexed) {
		const {keyAt} = current.recorder!;
		return list.findLast(write => keyAt(write) === key);
	}

	const position = lastBelow(indexOf(list).positions.get(key) ?? [], list.length);
	return position === undefined ? undefined : list[position];
}

/** Writes whose undoing has the same result as that of the whole list. A mutator's depends on those before it. */
export function decisiveWrites(list: number[]): number[] {
	if (list.length < shortestIndexed || indexOf(list).hasMutator) {
		return list;
	}

	return [...indexOf(list).positions.values()]
		.flatMap(positions => lastBelow(positions, list.length) ?? [])
		.toSorted((a, b) => a - b)
		.map(position => list[position]!);
}
