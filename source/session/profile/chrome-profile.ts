// Makes the .cpuprofile that Chrome's DevTools can open.
import type {Protocol} from 'devtools-protocol';

type RawProfile = Protocol.Profiler.Profile;
type RawNode = Protocol.Profiler.ProfileNode;

const rootId = 1;
const rootFrame = {
	functionName: '(root)', scriptId: '0', url: '', lineNumber: -1, columnNumber: -1,
};

/** A profile whose nodes have new ids. `topIds` are the children of its root, which is left out. */
type Renumbered = {topIds: number[]; nodes: RawNode[]; samples: number[]; lastId: number};

/** Each of V8's profiles numbers its nodes from the start. This moves them past `base`, and gives all the one root. */
function renumber({nodes: [root, ...nodes], samples = []}: RawProfile, base: number): Renumbered {
	const newId = (id: number): number => id === root!.id ? rootId : id + base;
	const highestId = nodes.map(({id}) => id).toSorted((a, b) => a - b).at(-1) ?? rootId;
	return {
		topIds: root!.children?.map(id => newId(id)) ?? [],
		nodes: nodes.map(node => ({...node, id: newId(node.id), children: node.children?.map(id => newId(id))})),
		samples: samples.map(id => newId(id)),
		lastId: base + highestId,
	};
}

/** Joins profiles into one, in which they come one after another. */
export function joinProfiles(profiles: RawProfile[]): RawProfile {
	const parts: Renumbered[] = [];
	for (const profile of profiles) {
		parts.push(renumber(profile, parts.at(-1)?.lastId ?? rootId));
	}

	const root = {id: rootId, children: parts.flatMap(({topIds}) => topIds), callFrame: rootFrame};
	const timeDeltas = profiles.flatMap(profile => profile.timeDeltas ?? []);
	// Chrome shows nothing of a profile that starts at 0.
	const startTime = profiles[0]?.startTime ?? 1;
	return {
		nodes: [root, ...parts.flatMap(({nodes}) => nodes)],
		samples: parts.flatMap(({samples}) => samples),
		timeDeltas,
		startTime,
		endTime: timeDeltas.reduce((sum, delta) => sum + delta, startTime),
	};
}
