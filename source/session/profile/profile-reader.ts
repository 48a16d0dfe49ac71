import {pathToFileURL} from 'node:url';
import type {Protocol} from 'devtools-protocol';
import type {ProbeFilter} from '../../recording/probe-filter.js';
import type {FunctionSpan} from '../../sources/outline.js';
import type {Script} from '../../sources/script.js';
import type {Scripts} from '../../sources/scripts.js';
import {spanName} from '../engine/frames.js';
import type {Point} from '../engine/pause.js';
import type {Callee, CallNode} from '../model.js';
import {emptyTree, mergeInto, type Segment} from './segment.js';

type RawProfile = Protocol.Profiler.Profile;
type RawNode = Protocol.Profiler.ProfileNode;
type Coverage = Protocol.Profiler.ScriptCoverage;

/** The time spent in each node itself, by its id. */
function selfTimesOf({samples = []}: RawProfile, durations: number[]): Map<number, number> {
	const times = new Map<number, number>();
	for (const [index, id] of samples.entries()) {
		times.set(id, (times.get(id) ?? 0) + durations[index]!);
	}

	return times;
}

function totalOf(nodes: CallNode[]): number {
	return nodes.reduce((sum, {total}) => sum + total, 0);
}

/** Names a function of the script, or its top level if there is no `span`. `v8Name` serves if the source has none. */
function calleeFor(script: Script, span: FunctionSpan | undefined, v8Name: string): Callee {
	const {file, line: bodyLine} = script.locate(script.pointAt(span?.body ?? 0));
	if (!span || span === script.wrapper) {
		return {key: `${script.file}:-1`, name: '<main>', place: {file, line: 1}};
	}

	// In a bundle, the head of a function may be mapped to another file than its body.
	const head = script.locate(script.pointAt(span.name?.at ?? span.start));
	return {
		key: `${script.file}:${span.start}`,
		name: spanName(script, span) ?? (v8Name || '<anonymous>'),
		place: {file, line: head.file === file ? head.line : bodyLine},
	};
}

/**
What one of V8's nodes becomes in the call tree, given what its children have become.

Only the functions of the user and of libraries have a `place`. What Node does for one of their calls is shown as one
node, named for the function that they called. Node's frames that lead to their code are left out.
*/
function treeNodesFor(raw: RawNode, callee: Callee, self: number, children: CallNode[]): CallNode[] {
	if (callee.place) {
		return [{
			...callee, self, total: self + totalOf(children), children,
		}];
	}

	const nodes = children.filter(child => child.place);
	const time = self + totalOf(children.filter(child => !child.place));
	// A script that has no place, and is not Node's, is the debugger's own.
	const isDebuggers = raw.callFrame.url !== '' && !callee.origin;
	if (time > 0 && !isDebuggers && callee.name !== '(idle)') {
		nodes.push({
			...callee, self: time, total: time, children: [],
		});
	}

	return nodes;
}

/** Turns what V8's profiler has measured in one thread into the functions and the lines of the user's sources. */
export class ProfileReader {
	constructor(private readonly scripts: Scripts, private readonly probeFilter: () => ProbeFilter | undefined) {}

	/** `durations` has the time that each sample stands for, and `coverage` the counts of calls. */
	async read(raw: RawProfile, durations: number[], coverage: Coverage[]): Promise<Omit<Segment, 'unseen'>> {
		const {scripts} = this;
		const sampled = new Set(raw.nodes.flatMap(({callFrame}) => this.#scriptOf(callFrame) ?? []));
		// A library's calls are counted only if time was spent in it.
		const counted = coverage.flatMap(({functions, ...id}) => {
			const script = this.#scriptOf(id);
			return script && (sampled.has(script) || scripts.isOwn(script)) ? [{script, functions}] : [];
		});
		const needed = [...sampled, ...counted.map(({script}) => script)];
		await Promise.all(needed.map(async script => scripts.load(script)));

		const {tree, lines} = this.#readTimes(raw, selfTimesOf(raw, durations));
		const calls = counted.flatMap(({script, functions}) => functions.flatMap(one => this.#callsOf(script, one)));
		const nodes = raw.nodes.map(node => this.#withOriginalPlace(node));
		return {
			raw: {...raw, nodes}, tree, calls, lines,
		};
	}

	/** The function around each point. */
	async calleesAt(points: Point[]): Promise<Callee[]> {
		return Promise.all(points.map(async point => {
			const script = this.scripts.get(point.scriptId);
			await this.scripts.load(script);
			return calleeFor(script, script.outline.functionAt(script.offsetOf(point)), '');
		}));
	}

	/** There is none for native code, nor for Node's scripts and the debugger's. */
	#scriptOf({scriptId, url}: {scriptId: string; url: string}): Script | undefined {
		const {sources} = this.scripts;
		const isShown = url !== '' && sources.owners.of(sources.fileOf(url)) !== 'internal';
		return isShown ? this.scripts.get(scriptId) : undefined;
	}

	#calleeOf({callFrame}: RawNode): Callee {
		const {functionName, url, lineNumber, columnNumber} = callFrame;
		const script = this.#scriptOf(callFrame);
		if (!script) {
			const name = functionName || '<anonymous>';
			return {key: `${url}:${name}`, name, origin: url.startsWith('node:') ? url : undefined};
		}

		const isTopLevel = !functionName && lineNumber <= 0 && columnNumber <= 0;
		const offset = script.offsetOf(this.probeFilter()?.plain(callFrame) ?? callFrame);
		return calleeFor(script, isTopLevel ? undefined : script.outline.functionAt(offset), functionName);
	}

	#readTimes(raw: RawProfile, selfTimes: Map<number, number>): Pick<Segment, 'tree' | 'lines'> {
		const nodesById = new Map(raw.nodes.map(node => [node.id, node]));
		const lines: Segment['lines'] = [];
		const readChildren = (parent: RawNode): CallNode[] => (parent.children ?? []).flatMap(id => {
			const node = nodesById.get(id)!;
			const callee = this.#calleeOf(node);
			const children = readChildren(node);
			const self = selfTimes.get(id) ?? 0;
			lines.push(...this.#lineTimesOf(node, callee, self));
			return treeNodesFor(node, callee, self, children);
		});

		// With Node's frames left out, one function may be there several times side by side. Merging makes them one.
		const children = readChildren(raw.nodes[0]!);
		const tree = emptyTree();
		mergeInto(tree, {...emptyTree(), children, total: totalOf(children)});
		return {tree, lines};
	}

	/** Shares a node's self time among its lines, by the samples that V8 took on each. */
	#lineTimesOf(node: RawNode, {place}: Callee, self: number): Segment['lines'] {
		const {callFrame, positionTicks = [], hitCount = 1} = node;
		const script = this.#scriptOf(callFrame);
		if (!script || !place) {
			return [];
		}

		return positionTicks.map(({line, ticks}) => {
			const lineNumber = line - 1;
			const indent = script.lineAt({lineNumber}).search(/\S/v);
			const point = {lineNumber, columnNumber: Math.max(0, indent)};
			// V8 gives only the generated line. A compiler may have put the whole function on one, or have made the
			// line up. The time then goes to the function's first line.
			const isUnsure = script.map && (lineNumber === callFrame.lineNumber || !script.isMapped(point));
			return [isUnsure ? place : script.locate(point), self * ticks / Math.max(1, hitCount)];
		});
	}

	/** Gives the function with its count, or nothing if it was not called or is not in the source. */
	#callsOf(script: Script, {functionName, ranges}: Protocol.Profiler.FunctionCoverage): Segment['calls'] {
		// The first range is the whole function.
		const {count, startOffset, endOffset} = ranges[0]!;
		// V8 makes functions of its own for a class, such as `<instance_members_initializer>`.
		if (count === 0 || functionName.startsWith('<')) {
			return [];
		}

		if (startOffset === 0 && !functionName) {
			return [[calleeFor(script, undefined, functionName), count]];
		}

		const probes = this.probeFilter()?.of(script.id);
		const start = probes?.plainOffset(startOffset) ?? startOffset;
		const end = probes?.plainOffset(endOffset) ?? endOffset;
		const span = script.outline.functionsAround(end - 1).findLast(one => one.end === end && one.start >= start);
		if (!span || !script.isMapped(script.pointAt(span.body))) {
			return [];
		}

		return [[calleeFor(script, script.outline.functionAt(span.start), functionName), count]];
	}

	/** Chrome does not have the source maps, so a node of a compiled script is given its original name and place. */
	#withOriginalPlace(node: RawNode): RawNode {
		const {name, place} = this.#calleeOf(node);
		if (!place || !this.#scriptOf(node.callFrame)?.map) {
			return node;
		}

		const callFrame = {
			...node.callFrame,
			functionName: name,
			url: pathToFileURL(place.file).href,
			lineNumber: place.line - 1,
			columnNumber: 0,
		};
		return {...node, positionTicks: undefined, callFrame};
	}
}
