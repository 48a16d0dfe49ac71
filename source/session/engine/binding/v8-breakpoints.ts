import {ProtocolError, type InspectorClient} from '../../../inspector/client.js';
import type {Script} from '../../../sources/script.js';
import type {Scripts} from '../../../sources/scripts.js';
import {Emitter} from '../../../support/emitter.js';
import {UserError} from '../../../support/errors.js';
import type {BreakpointProgress} from '../../intent/progress.js';
import {pointKey, type Pause, type Point} from '../pause.js';
import type {BindPoint} from './bind-points.js';
import type {Changes, WantedBreakpoint} from './plans.js';
import {hasSlidOut, hasSlidToScriptEnd} from './sliding.js';
import {reportingFaults} from './test-code.js';

/** A breakpoint that V8 has been given. */
type V8Breakpoint = WantedBreakpoint & {
	breakpointId: string;
	/** Where V8 has put it so far: one place in each script that it has gone into. */
	locations: Point[];
	/** Whether V8 slid it out of its function, for which it was removed again. See sliding.ts. */
	isWithdrawn?: boolean;
};

/** A bind point that a pause has reached. If it `isSupervised`, its test is yet to run. */
export type Hit = {bindPoint: BindPoint; isSupervised: boolean};

/** Whether the breakpoint that V8 has can stay as it is. */
function areAlike(a: WantedBreakpoint, b: WantedBreakpoint): boolean {
	if (a.isSupervised !== b.isSupervised || a.bindPoints.length !== b.bindPoints.length) {
		return false;
	}

	return a.bindPoints.every(({intent, test}, index) => {
		const other = b.bindPoints[index]!;
		return intent === other.intent && test === other.test;
	});
}

function explainRefusalOnCall(error: unknown): never {
	if (error instanceof ProtocolError) {
		throw new UserError('V8 allows such a function only one breakpoint, and it has one.');
	}

	throw error;
}

/**
The breakpoints that V8 has in one thread for the user's sake. It sets and removes them, and reports where they bind.
Its async methods must not overlap: `Binder` calls them from its queue.
*/
export class V8Breakpoints {
	/** V8 has put a breakpoint there. */
	readonly resolved = new Emitter<Point>();
	/** By the keys that `Plans` gives them. */
	readonly #byKey = new Map<string, V8Breakpoint>();
	readonly #byId = new Map<string, V8Breakpoint>();
	/** The `pointKey` of each place where one has ever been. */
	readonly #everBound = new Set<string>();
	#lastSerialNumber = 0;

	constructor(
		private readonly client: InspectorClient,
		private readonly scripts: Scripts,
		private readonly progress: BreakpointProgress,
	) {}

	get locations(): Point[] {
		return [...this.#byId.values()].filter(({isWithdrawn}) => !isWithdrawn).flatMap(({locations}) => locations);
	}

	has(breakpointId: string): boolean {
		return this.#byId.has(breakpointId);
	}

	hasEverBound(point: Point): boolean {
		return this.#everBound.has(pointKey(point));
	}

	/** The requests go out together, the removals first, since V8 may refuse a second breakpoint at a place. */
	async apply(changes: Changes): Promise<void> {
		const removals: Array<Promise<unknown>> = [];
		const additions: Array<[string, WantedBreakpoint]> = [];
		for (const [key, wanted] of changes) {
			const present = this.#byKey.get(key);
			if (present && wanted && areAlike(present, wanted)) {
				// It may now be for another version of the file.
				present.bindPoints = wanted.bindPoints;
				continue;
			}

			if (present) {
				this.#byKey.delete(key);
				this.#byId.delete(present.breakpointId);
				removals.push(this.client.send('Debugger.removeBreakpoint', {breakpointId: present.breakpointId}));
			}

			if (wanted) {
				additions.push([key, wanted]);
			}
		}

		await Promise.all([...removals, ...additions.map(async ([key, wanted]) => this.#add(key, wanted))]);
	}

	/** V8 has put a breakpoint in a script. It may say so more than once, and of a breakpoint that is not kept here. */
	async noteResolved(breakpointId: string, location: Point): Promise<void> {
		const breakpoint = this.#byId.get(breakpointId);
		const key = pointKey(location);
		if (breakpoint?.locations.some(known => pointKey(known) === key)) {
			return;
		}

		const script = this.scripts.get(location.scriptId);
		this.#everBound.add(key);
		breakpoint?.locations.push(location);
		this.resolved.emit(location);
		if (!breakpoint) {
			return;
		}

		const bindPoints = await this.#bindPointsIn(script, breakpoint);
		const [first] = bindPoints;
		if (first && await hasSlidOut(first, location, script, this.scripts)) {
			await this.#withdraw(breakpoint);
			return;
		}

		for (const {intent, text, originalLine} of bindPoints) {
			const {generated} = script.locate(location);
			const place = originalLine === undefined ? {line: generated.line} : {line: originalLine, generated};
			this.progress.noteBound(intent, {thread: this.client, text, ...place});
		}
	}

	/** The bind points that the pause has truly reached, of those behind one of the breakpoints that V8 says it hit. */
	async hitsOf(breakpointId: string, pause: Pause): Promise<Hit[]> {
		const breakpoint = this.#byId.get(breakpointId);
		if (!breakpoint) {
			return [];
		}

		const script = pause.scriptOf(pause.top);
		const first = breakpoint.bindPoints[0]!;
		// The hit may be the first that is heard of the breakpoint in this script.
		if (!first.intent.call) {
			await this.noteResolved(breakpointId, pause.top.location);
		}

		if (!breakpoint.isWithdrawn && await hasSlidToScriptEnd(first, pause, this.scripts)) {
			await this.#withdraw(breakpoint);
		}

		if (breakpoint.isWithdrawn) {
			return [];
		}

		const bindPoints = await this.#bindPointsIn(script, breakpoint);
		return bindPoints.map(bindPoint => ({bindPoint, isSupervised: breakpoint.isSupervised}));
	}

	async #add(key: string, wanted: WantedBreakpoint): Promise<void> {
		// Bind points that share a breakpoint have one place, so the first speaks for all.
		const first = wanted.bindPoints[0]!;
		const {intent, test} = first;
		const condition = test === undefined || wanted.isSupervised ? undefined : reportingFaults(test);
		const {breakpointId, locations} = await this.#request(first, condition);
		const breakpoint = {...wanted, breakpointId, locations: []};
		this.#byKey.set(key, breakpoint);
		this.#byId.set(breakpointId, breakpoint);
		// V8 does not say where a breakpoint on a call has gone.
		if (intent.call) {
			this.progress.noteBound(intent, {thread: this.client, text: intent.text, line: intent.line});
		}

		await Promise.all(locations.map(async location => this.noteResolved(breakpointId, location)));
	}

	async #request(
		{selector, lineNumber, columnNumber}: BindPoint,
		condition: string | undefined,
	): Promise<{breakpointId: string; locations: Point[]}> {
		if ('objectId' in selector) {
			const {breakpointId} = await this.client
				.send('Debugger.setBreakpointOnFunctionCall', {...selector, condition})
				.catch(explainRefusalOnCall);
			return {breakpointId, locations: []};
		}

		const scripts = 'urlRegex' in selector ? {urlRegex: this.#madeUnique(selector.urlRegex)} : selector;
		return this.client.send('Debugger.setBreakpointByUrl', {
			...scripts, lineNumber, columnNumber, condition,
		});
	}

	/** V8 refuses two breakpoints with one pattern and place. So each gets an alternative that matches nothing. */
	#madeUnique(urlRegex: string): string {
		return `${urlRegex}|$.${++this.#lastSerialNumber}`;
	}

	async #withdraw(breakpoint: V8Breakpoint): Promise<void> {
		breakpoint.isWithdrawn = true;
		for (const {intent} of breakpoint.bindPoints) {
			this.progress.noteRefused(intent, 'never runs: nothing refers to its function');
		}

		await this.client.send('Debugger.removeBreakpoint', {breakpointId: breakpoint.breakpointId});
	}

	/**
	Those of a breakpoint's bind points that are meant for the script. V8 may have put it in others too: compiled code
	often runs under its original's name, and a name may be loaded again with another text.
	*/
	async #bindPointsIn(script: Script, {bindPoints}: WantedBreakpoint): Promise<BindPoint[]> {
		await this.scripts.loadMap(script);
		const areMeant = await Promise.all(bindPoints.map(async point => this.#isMeantFor(script, point)));
		return bindPoints.filter((_, index) => areMeant[index]);
	}

	async #isMeantFor(script: Script, {intent, script: planned, text}: BindPoint): Promise<boolean> {
		if (planned) {
			return planned.info.hash === script.info.hash && planned.file === script.file;
		}

		if (intent.call) {
			return true;
		}

		const isCompiled = script.map?.has(intent.file);
		return !isCompiled && await this.scripts.originalText(script, intent.file) === text;
	}
}
