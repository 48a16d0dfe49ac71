import {cached} from '../../../support/async.js';
import type {Intent} from '../../intent/intent.js';
import type {BreakpointProgress} from '../../intent/progress.js';
import type {BindPoint, BindPointPlanner} from './bind-points.js';
import {supervisedHitsFor} from './conditions.js';
import type {LoadedScripts} from './loaded-scripts.js';

/** What one breakpoint of V8's is to be. */
export type WantedBreakpoint = {
	/** V8 allows only one breakpoint at a place in a script that is chosen by its text, so several may share it. */
	bindPoints: BindPoint[];
	/** Whether the debugger runs their tests, rather than V8. See conditions.ts. */
	isSupervised: boolean;
};

/** What is now wanted under each key that may have changed. A *key* names one breakpoint of V8's. */
export type Changes = Map<string, WantedBreakpoint | undefined>;

/** The plan for one of the user's breakpoints. */
type KeptPlan = {
	bindPointsByKey: Map<string, BindPoint>;
	isSupervised: boolean;
	/** All that it was worked out from. It is good for as long as none of these changes. */
	inputs: unknown[];
};

/** A new condition must be supervised anew. */
const conditionKey = ({id, condition}: Intent): string => `${id} ${condition}`;

/**
V8 runs a statement's test again when the statement throws, and passes over the error if the test is false. A log would
print twice. So such a test is never left to V8.
*/
function wouldRunTwice({condition, hit, log, text, line}: Intent): boolean {
	const hasTest = (condition ?? hit ?? log) !== undefined;
	return hasTest && /\bthrow\b/v.test(text.lines[line - 1] ?? '');
}

/** Keeps the bind points of each breakpoint in one thread, and works them out again only when they may have changed. */
export class Plans {
	readonly #byIntent = new Map<Intent, KeptPlan>();
	/** The breakpoints that have a bind point with each key. */
	readonly #intentsByKey = new Map<string, Set<Intent>>();
	/** How many supervised hits each test has come through without a fault, by `conditionKey`. */
	readonly #safeHits = new Map<string, number>();

	/** `revisionOf` gives how often a file has been instrumented, which moves its columns. */
	constructor(
		private readonly planner: BindPointPlanner,
		private readonly loaded: LoadedScripts,
		private readonly progress: BreakpointProgress,
		private readonly revisionOf: (file: string) => number | undefined,
	) {}

	get isEmpty(): boolean {
		return this.#byIntent.size === 0;
	}

	isSupervised(intent: Intent): boolean {
		return this.#byIntent.get(intent)?.isSupervised ?? false;
	}

	/** A supervised test has run without a fault. After enough such hits, `update` leaves it to V8. */
	noteSafeHit(intent: Intent): void {
		this.#safeHits.set(conditionKey(intent), this.#safeHitsOf(intent) + 1);
	}

	/** Takes all the breakpoints that the thread is to have. */
	async update(intents: Intent[]): Promise<Changes> {
		const stale = intents.filter(intent => !this.#isUpToDate(intent));
		const plans = await Promise.all(stale.map(async intent => this.#plan(intent)));
		const replacedKeys = stale.flatMap((intent, index) => this.#replace(intent, plans[index]));
		const droppedKeys = this.#dropAllBut(intents);
		return new Map([...replacedKeys, ...droppedKeys].map(key => [key, this.#wantedAt(key)]));
	}

	#safeHitsOf(intent: Intent): number {
		return this.#safeHits.get(conditionKey(intent)) ?? 0;
	}

	#inputsOf(intent: Intent): unknown[] {
		const {file, line, column, text, condition, log} = intent;
		const {loaded} = this;
		const safeHits = condition === undefined && log === undefined ? 0 : this.#safeHitsOf(intent);
		return [this.revisionOf(file), loaded.of(file), loaded.reloads, file, line, column, text, condition, safeHits];
	}

	#isUpToDate(intent: Intent): boolean {
		const before = this.#byIntent.get(intent)?.inputs;
		return before !== undefined && this.#inputsOf(intent).every((input, index) => input === before[index]);
	}

	async #plan(intent: Intent): Promise<KeptPlan> {
		const inputs = this.#inputsOf(intent);
		const {bindPoints, refusal, isUnloadedLine = false} = await this.planner.plan(intent);
		// A thread that has not loaded the file must not undo what another has found.
		if (this.loaded.of(intent.file)) {
			intent.isUnloadedLine = isUnloadedLine;
		}

		if (refusal) {
			this.progress.noteRefused(intent, refusal);
		}

		const isSupervised = wouldRunTwice(intent) || this.#safeHitsOf(intent) < supervisedHitsFor(intent);
		const bindPointsByKey = new Map(bindPoints.map(point => [this.#keyOf(point), point]));
		return {bindPointsByKey, isSupervised, inputs};
	}

	/** Bind points at one place that go by a script's hash share a key. Any other has a key of its own. */
	#keyOf({intent, selector, lineNumber, columnNumber, script}: BindPoint): string {
		const place = [selector, lineNumber, columnNumber];
		if ('scriptHash' in selector) {
			return JSON.stringify(place);
		}

		const version = script ? script.info.hash : this.revisionOf(intent.file);
		return JSON.stringify([...place, intent.id, version]);
	}

	/** Gives the keys of the old plan and of the new. */
	#replace(intent: Intent, plan: KeptPlan | undefined): string[] {
		const oldKeys = [...this.#byIntent.get(intent)?.bindPointsByKey.keys() ?? []];
		for (const key of oldKeys) {
			this.#intentsByKey.get(key)!.delete(intent);
		}

		if (!plan) {
			this.#byIntent.delete(intent);
			return oldKeys;
		}

		const newKeys = [...plan.bindPointsByKey.keys()];
		for (const key of newKeys) {
			cached(this.#intentsByKey, key, () => new Set()).add(intent);
		}

		this.#byIntent.set(intent, plan);
		return [...oldKeys, ...newKeys];
	}

	/** Gives the keys of the plans that it drops. Each of the `intents` has a plan by now. */
	#dropAllBut(intents: Intent[]): string[] {
		if (this.#byIntent.size <= intents.length) {
			return [];
		}

		const kept = new Set(intents);
		const dropped = [...this.#byIntent.keys()].filter(intent => !kept.has(intent));
		return dropped.flatMap(intent => this.#replace(intent, undefined));
	}

	#wantedAt(key: string): WantedBreakpoint | undefined {
		const plans = [...this.#intentsByKey.get(key) ?? []].map(intent => this.#byIntent.get(intent)!);
		if (plans.length === 0) {
			this.#intentsByKey.delete(key);
			return undefined;
		}

		return {
			bindPoints: plans.map(({bindPointsByKey}) => bindPointsByKey.get(key)!),
			// A breakpoint of V8's has room for only one test.
			isSupervised: plans.length > 1 || plans.some(({isSupervised}) => isSupervised),
		};
	}
}
