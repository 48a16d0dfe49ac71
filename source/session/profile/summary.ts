// Sums the segments of a profile into what the user is shown.
import {cached} from '../../support/async.js';
import type {
	Callee, CallNode, Profile, ProfileRow,
} from '../model.js';
import {emptyTree, mergeInto, type Segment} from './segment.js';

/** One row for each function, with the most self time first. */
function rowsOf(tree: CallNode, segments: Segment[]): ProfileRow[] {
	const rows = new Map<string, ProfileRow>();
	const rowOf = ({key, name, place, origin}: Callee): ProfileRow => cached(rows, key, () => ({
		key, name, place, origin, self: 0, total: 0,
	}));

	function addTimes(node: CallNode, callerKeys: Set<string>): void {
		const row = rowOf(node);
		row.self += node.self;
		// The time of a recursive call is in the total of the outer call already.
		const isRecursive = callerKeys.has(node.key);
		if (!isRecursive) {
			row.total += node.total;
		}

		const keysForChildren = isRecursive ? callerKeys : new Set([...callerKeys, node.key]);
		for (const child of node.children) {
			addTimes(child, keysForChildren);
		}
	}

	for (const [callee, count] of segments.flatMap(({calls}) => calls)) {
		const row = rowOf(callee);
		row.calls = (row.calls ?? 0) + count;
	}

	for (const node of tree.children) {
		addTimes(node, new Set());
	}

	return [...rows.values()].toSorted((a, b) => b.self - a.self || (b.calls ?? 0) - (a.calls ?? 0));
}

function heatOf(segments: Segment[]): Profile['heat'] {
	const heat: Profile['heat'] = {};
	for (const [{file, line}, time] of segments.flatMap(({lines}) => lines)) {
		heat[file] ??= {};
		heat[file][line] = (heat[file][line] ?? 0) + time;
	}

	return heat;
}

export function summarize(segments: Segment[], countsCalls: boolean): Profile {
	const tree = emptyTree();
	for (const segment of segments) {
		mergeInto(tree, segment.tree);
	}

	const unseenByKey = new Map(segments.flatMap(({unseen}) => unseen).map(callee => [callee.key, callee]));
	return {
		rows: rowsOf(tree, segments),
		tree,
		heat: heatOf(segments),
		countsCalls,
		unseen: [...unseenByKey.values()],
	};
}
