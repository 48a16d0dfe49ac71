import {pathToFileURL} from 'node:url';
import type {Protocol} from 'devtools-protocol';
import type {ProbeFilter} from '../../recording/probe-filter.js';
import type {Script} from '../../sources/script.js';
import {Serial} from '../../support/async.js';
import {spanName} from '../engine/frames.js';
import type {Callee, CallNode, Place} from '../model.js';
import type {Point} from '../engine/pause.js';
import type {ThreadAccess} from '../values/thread-access.js';
import {
	mergeInto, rootNode, type Profiler, type Stretch,
} from './profiler.js';
import {Stopwatch} from './stopwatch.js';

type RawNode = Protocol.Profiler.ProfileNode;

/** Microseconds. */
const interval = 500;

function selfTimes({samples = []}: Protocol.Profiler.Profile, durations: number[]): Map<number, number> {
	const times = new Map<number, number>();
	for (const [index, id] of samples.entries()) {
		times.set(id, (times.get(id) ?? 0) + durations[index]!);
	}

	return times;
}

/** What else a sampler has to know of its thread. */
type Setting = {probeFilter: () => ProbeFilter | undefined; breakpoints: () => Point[]};

/** Runs V8's profiler in one thread. It is off while the thread is stopped, and the debugger's shorter pauses are cut out. */
export class Sampler {
	readonly stopwatch = new Stopwatch();
	readonly #serial = new Serial();
	#isOn = false;
	#isCounting = false;

	constructor(private readonly access: ThreadAccess, private readonly profiler: Profiler, private readonly setting: Setting) {}

	async sync(isRunning: boolean): Promise<void> {
		const {options} = this.profiler;
		if (options ?? (this.#isOn || this.#isCounting)) {
			await this.#serial.run(async () => options && isRunning ? this.#start(options.countsCalls) : this.#stop(options !== undefined));
		}
	}

	async #start(countsCalls: boolean): Promise<void> {
		const {client, helper} = this.access;
		if (!this.#isOn) {
			this.#isOn = true;
			await Promise.all([
				helper.call('pauseAtEnd'),
				client.send('Profiler.enable'),
				client.send('Profiler.setSamplingInterval', {interval}),
				// Only with `detailed` does V8 tell a call from a resumption after an `await` or a `yield`.
				countsCalls && !this.#isCounting && client.send('Profiler.startPreciseCoverage', {callCount: true, detailed: true}),
			]);
			this.#isCounting = countsCalls;
			await this.stopwatch.start(async () => client.send('Profiler.start'));
		}
	}

	async #stop(goesOn: boolean): Promise<void> {
		const {client} = this.access;
		if (this.#isOn) {
			this.#isOn = false;
			const [{profile, durations}, coverage, unseen] = await Promise.all([
				this.stopwatch.stop(async () => client.send('Profiler.stop')),
				this.#isCounting ? client.send('Profiler.takePreciseCoverage') : undefined,
				this.#unseen(),
			]);
			this.profiler.add({...await this.#read(profile, selfTimes(profile, durations), coverage?.result ?? []), unseen});
		}

		if (this.#isCounting && !goesOn) {
			this.#isCounting = false;
			await client.send('Profiler.stopPreciseCoverage');
		}
	}

	/** A function with a breakpoint runs from a copy of its bytecode, which V8's profiler does not know. */
	async #unseen(): Promise<Callee[]> {
		const {scripts} = this.access;
		return Promise.all(this.setting.breakpoints().map(async point => {
			const script = scripts.get(point.scriptId);
			await scripts.load(script);
			return this.#calleeAt(script, script.offsetOf(point), '', false);
		}));
	}

	#scriptOf({scriptId, url}: {scriptId: string; url: string}): Script | undefined {
		const {scripts} = this.access;
		return url && scripts.sources.owners.of(scripts.sources.fileOf(url)) !== 'internal' ? scripts.get(scriptId) : undefined;
	}

	/** The function around an offset of the plain code. A compiler's own has no place. */
	#calleeAt(script: Script, offset: number, given: string, isTop: boolean): Callee {
		const span = isTop ? undefined : script.outline.functionAt(offset);
		const point = script.pointAt(span?.name?.at ?? span?.start ?? 0);
		const {file, line} = script.locate(script.pointAt(span?.body ?? 0));
		const isMain = !span || span === script.wrapper;
		const name = isMain ? '<main>' : spanName(script, span) ?? (given || '<anonymous>');
		const start = script.locate(point);
		return {key: `${script.file}:${isMain ? -1 : span.start}`, name, place: {file, line: isMain ? 1 : (start.file === file ? start.line : line)}};
	}

	#calleeOf({callFrame}: RawNode): Callee {
		const script = this.#scriptOf(callFrame);
		const {functionName, url, lineNumber, columnNumber} = callFrame;
		const name = functionName || '<anonymous>';
		return script
			? this.#calleeAt(script, script.offsetOf(this.setting.probeFilter()?.plain(callFrame) ?? callFrame), functionName, !functionName && lineNumber <= 0 && columnNumber <= 0)
			: {key: `${url}:${name}`, name, origin: url.startsWith('node:') ? url : undefined};
	}

	async #read(raw: Protocol.Profiler.Profile, times: Map<number, number>, coverage: Protocol.Profiler.ScriptCoverage[]): Promise<Omit<Stretch, 'unseen'>> {
		const {scripts} = this.access;
		const sampled = new Set(raw.nodes.map(({callFrame}) => this.#scriptOf(callFrame)));
		const counted = coverage.filter(entry => this.#scriptOf(entry) && (sampled.has(this.#scriptOf(entry)) || scripts.isOwn(this.#scriptOf(entry)!)));
		await Promise.all([...sampled, ...counted.map(entry => this.#scriptOf(entry))].map(async script => script && scripts.load(script)));
		const byId = new Map(raw.nodes.map(node => [node.id, node]));
		const lines: Stretch['lines'] = [];
		const tree = rootNode();
		/** What Node does for a call counts as that call's. Its frames above the user's, and the debugger's own, are left out. */
		const nodesOf = (node: RawNode): CallNode[] => {
			const callee = this.#calleeOf(node);
			const inner = node.children?.flatMap(id => nodesOf(byId.get(id)!)) ?? [];
			const self = times.get(node.id) ?? 0;
			const [children, folded] = callee.place ? [inner, []] : [inner.filter(child => child.place), inner.filter(child => !child.place)];
			const own = self + folded.reduce((sum, {total}) => sum + total, 0);
			// A script that is neither the user's nor Node's is the debugger's.
			const isOwnWork = node.callFrame.url !== '' && !callee.origin;
			lines.push(...this.#linesOf(node, callee, self));
			if (!callee.place) {
				return [...children, ...(own > 0 && !isOwnWork && callee.name !== '(idle)'
					? [{
						...callee, self: own, total: own, children: [],
					}]
					: [])];
			}

			return [{
				...callee, self, total: children.reduce((sum, {total}) => sum + total, self), children,
			}];
		};

		const children = raw.nodes[0]!.children?.flatMap(id => nodesOf(byId.get(id)!)) ?? [];
		mergeInto(tree, {...rootNode(), children, total: children.reduce((sum, {total}) => sum + total, 0)});
		const calls = counted.flatMap(entry => this.#callsIn(entry));
		return {
			raw: {...raw, nodes: raw.nodes.map(node => this.#forChrome(node))}, tree, calls, lines,
		};
	}

	#callsIn(entry: Protocol.Profiler.ScriptCoverage): Stretch['calls'] {
		const called = entry.functions.filter(({ranges: [range], functionName}) => range!.count > 0 && !functionName.startsWith('<'));
		return called.flatMap(({functionName, ranges: [range]}): Stretch['calls'] => {
			const script = this.#scriptOf(entry)!;
			const [start, end] = [range!.startOffset, range!.endOffset].map(offset => this.setting.probeFilter()?.of(script.id)?.plainOffset(offset) ?? offset);
			const isTop = range!.startOffset === 0 && !functionName;
			const span = script.outline.functionsAround(end! - 1).findLast(candidate => candidate.end === end && candidate.start >= start!);
			return isTop || (span && script.isMapped(script.pointAt(span.body))) ? [[this.#calleeAt(script, span?.start ?? 0, functionName, isTop), range!.count]] : [];
		});
	}

	/** V8 counts ticks by the generated line alone. Where a compiler has put a function all on one, they go to its first. */
	#linesOf({callFrame, positionTicks = [], hitCount = 1}: RawNode, {place}: Callee, self: number): Array<[Place, number]> {
		const script = this.#scriptOf(callFrame);
		return script && place
			? positionTicks.map(({line, ticks}) => {
				const point = {lineNumber: line - 1, columnNumber: Math.max(0, script.lineAt({lineNumber: line - 1}).search(/\S/v))};
				return [script.map && (line - 1 === callFrame.lineNumber || !script.isMapped(point)) ? place : script.locate(point), self * ticks / Math.max(1, hitCount)];
			})
			: [];
	}

	#forChrome(node: RawNode): RawNode {
		const {name, place} = this.#calleeOf(node);
		return place && this.#scriptOf(node.callFrame)?.map
			? {
				...node, positionTicks: undefined, callFrame: {
					...node.callFrame, functionName: name, url: pathToFileURL(place.file).href, lineNumber: place.line - 1, columnNumber: 0,
				},
			}
			: node;
	}
}
