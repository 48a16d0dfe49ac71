// The parts that a profile is put together from. All times are in microseconds.
import type {Protocol} from 'devtools-protocol';
import type {Callee, CallNode, Place} from '../model.js';

/** What was measured of one thread while it ran from one stop to the next. A profile is the sum of its segments. */
export type Segment = {
	/** V8's own profile, with places in the original sources. It is kept for Chrome. */
	raw: Protocol.Profiler.Profile;
	tree: CallNode;
	/** How often each function was called. */
	calls: Array<[Callee, number]>;
	/** The self time of lines. One line may be listed several times. */
	lines: Array<[Place, number]>;
	/** The functions that had a breakpoint. V8 gives their time to their callers. */
	unseen: Callee[];
};

export function emptyTree(): CallNode {
	return {
		key: '', name: 'all', self: 0, total: 0, children: [],
	};
}

/** Adds the times of one call tree to another. Children for the same function become one, and the longest is first. */
export function mergeInto(target: CallNode, {self, total, children}: CallNode): void {
	target.self += self;
	target.total += total;
	for (const child of children) {
		let counterpart = target.children.find(({key}) => key === child.key);
		if (!counterpart) {
			counterpart = {
				...child, self: 0, total: 0, children: [],
			};
			target.children.push(counterpart);
		}

		mergeInto(counterpart, child);
	}

	target.children.sort((a, b) => b.total - a.total);
}
