import type {Protocol} from 'devtools-protocol';
import type {
	Callee, CallNode, Place, Profile, ProfileRow,
} from '../model.js';

/** One stretch of running of one thread. `raw` has the source's places, for Chrome. */
export type Stretch = {raw: Protocol.Profiler.Profile; tree: CallNode; calls: Array<[Callee, number]>; lines: Array<[Place, number]>; unseen: Callee[]};

/** Reading a large profile takes longer than a thread is otherwise waited for. */
const readingPatience = 20_000;

export const rootNode = (): CallNode => ({
	key: '', name: 'all', self: 0, total: 0, children: [],
});

export function mergeInto(into: CallNode, {self, total, children}: CallNode): void {
	into.self += self;
	into.total += total;
	for (const child of children) {
		const twin = into.children.find(({key}) => key === child.key) ?? into.children[into.children.push({
			...child, self: 0, total: 0, children: [],
		}) - 1]!;
		mergeInto(twin, child);
	}

	into.children.sort((a, b) => b.total - a.total);
}

/** Gathers the stretches of all threads while a profile is being taken. */
export class Profiler {
	/** Present while it is. */
	options: {countsCalls: boolean} | undefined;
	last: Profile | undefined;
	#stretches: Stretch[] = [];

	/** `sync` has each thread start or stop sampling, and waits so many milliseconds for it. */
	constructor(private readonly sync: (patience?: number) => Promise<void>) {}

	async start(countsCalls: boolean): Promise<void> {
		await (this.options && this.stop());
		this.options = {countsCalls};
		this.#stretches = [];
		await this.sync();
	}

	async stop(): Promise<Profile> {
		const {countsCalls} = this.options!;
		this.options = undefined;
		await this.sync(readingPatience);
		return this.#summarize(countsCalls);
	}

	add(stretch: Stretch): void {
		this.#stretches.push(stretch);
	}

	/** All stretches, one after another under one root, in the format of a .cpuprofile. */
	forChrome(): Protocol.Profiler.Profile {
		const root = {
			id: 1, children: [] as number[], callFrame: {
				functionName: '(root)', scriptId: '0', url: '', lineNumber: -1, columnNumber: -1,
			},
		};
		const nodes: Protocol.Profiler.ProfileNode[][] = [[root]];
		let lastId = 1;
		const samples = this.#stretches.flatMap(({raw: {nodes: [first, ...others], samples: own = []}}) => {
			const base = lastId;
			const renumbered = (id: number): number => id === first!.id ? 1 : id + base;
			root.children.push(...first!.children?.map(id => renumbered(id)) ?? []);
			nodes.push(others.map(node => ({...node, id: renumbered(node.id), children: node.children?.map(id => renumbered(id))})));
			lastId += others.map(({id}) => id).toSorted((a, b) => a - b).at(-1) ?? 1;
			return own.map(id => renumbered(id));
		});
		const timeDeltas = this.#stretches.flatMap(({raw}) => raw.timeDeltas ?? []);
		// Chrome shows nothing of a profile that starts at 0.
		const startTime = this.#stretches[0]?.raw.startTime ?? 1;
		return {
			nodes: nodes.flat(), samples, timeDeltas, startTime, endTime: timeDeltas.reduce((sum, delta) => sum + delta, startTime),
		};
	}

	#summarize(countsCalls: boolean): Profile {
		const tree = rootNode();
		const rows = new Map<string, ProfileRow>();
		const heat: Profile['heat'] = {};
		const rowOf = ({key, name, place, origin}: Callee): ProfileRow => rows.set(key, rows.get(key) ?? {
			key, name, place, origin, self: 0, total: 0,
		}).get(key)!;
		const addToRows = (node: CallNode, above: Set<string>): void => {
			rowOf(node).self += node.self;
			// A function that calls itself is counted once.
			rowOf(node).total += above.has(node.key) ? 0 : node.total;
			const within = above.has(node.key) ? above : new Set([...above, node.key]);
			for (const child of node.children) {
				addToRows(child, within);
			}
		};

		for (const stretch of this.#stretches) {
			mergeInto(tree, stretch.tree);
			for (const [callee, count] of stretch.calls) {
				rowOf(callee).calls = (rowOf(callee).calls ?? 0) + count;
			}

			for (const [{file, line}, time] of stretch.lines) {
				heat[file] ??= {};
				heat[file][line] = (heat[file][line] ?? 0) + time;
			}
		}

		for (const node of tree.children) {
			addToRows(node, new Set());
		}

		const unseen = new Map(this.#stretches.flatMap(stretch => stretch.unseen.map(callee => [callee.key, callee] as const))).values();
		this.last = {
			rows: [...rows.values()].toSorted((a, b) => b.self - a.self || (b.calls ?? 0) - (a.calls ?? 0)), tree, heat, countsCalls, unseen: [...unseen],
		};
		return this.last;
	}
}
