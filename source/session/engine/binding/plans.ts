// Keeps the sites of each of the user's breakpoints in one thread, and works them out again only when they may have changed.
import type {Breakpoints} from '../../intent/breakpoints.js';
import type {Intent} from '../../intent/intent.js';
import {trialsFor} from './conditions.js';
import type {Site, SitePlanner} from './bind-points.js';

/** What one breakpoint of V8's is to be. V8 allows only one at a place in a script that is chosen by its text, so sites may share it. */
export type Wanted = {
	sites: Site[];
	/** Whether the debugger tests the conditions, rather than V8. */
	onTrial: boolean;
};

/** The sites of one of the user's breakpoints, by key, and all that they were worked out from. */
type Planned = {basis: unknown[]; sites: Map<string, Site>; onTrial: boolean};

const trialKey = ({id, condition}: Intent): string => `${id} ${condition}`;

/** V8 tests a statement's condition again when that throws, and passes over the error if it is false. A log would print twice. */
function isTestedTwice({condition, hit, log, text, line}: Intent): boolean {
	return (condition ?? hit ?? log) !== undefined && /\bthrow\b/v.test(text.lines[line - 1] ?? '');
}

export class Plans {
	readonly #byIntent = new Map<Intent, Planned>();
	/** The breakpoints that have a site with each key. */
	readonly #intentsByKey = new Map<string, Set<Intent>>();
	readonly #trials = new Map<string, number>();

	/** `revisionOf` gives how often a file has been instrumented, which moves its columns. */
	constructor(private readonly planner: SitePlanner, private readonly breakpoints: Breakpoints, private readonly revisionOf: (file: string) => number | undefined) {}

	get isEmpty(): boolean {
		return this.#byIntent.size === 0;
	}

	/** Notes that a condition has passed a hit. Gives whether it was still on trial, and so may need another plan. */
	passTrial(intent: Intent): boolean {
		const isOnTrial = this.#byIntent.get(intent)?.onTrial ?? false;
		if (isOnTrial) {
			this.#trials.set(trialKey(intent), (this.#trials.get(trialKey(intent)) ?? 0) + 1);
		}

		return isOnTrial;
	}

	/** Gives what is now wanted under each key that may have changed. */
	async update(intents: Intent[]): Promise<Map<string, Wanted | undefined>> {
		const stale = intents.filter(intent => !this.#isPlanned(intent));
		const plans = await Promise.all(stale.map(async intent => this.#plan(intent)));
		const keys = stale.flatMap((intent, index) => this.#replace(intent, plans[index]));
		if (this.#byIntent.size > intents.length) {
			const kept = new Set(intents);
			keys.push(...[...this.#byIntent.keys()].filter(intent => !kept.has(intent)).flatMap(intent => this.#replace(intent, undefined)));
		}

		return new Map(keys.map(key => [key, this.#wantedAt(key)]));
	}

	#wantedAt(key: string): Wanted | undefined {
		const plans = [...this.#intentsByKey.get(key) ?? []].map(intent => this.#byIntent.get(intent)!);
		if (plans.length === 0) {
			this.#intentsByKey.delete(key);
			return undefined;
		}

		return {sites: plans.map(({sites}) => sites.get(key)!), onTrial: plans.length > 1 || plans.some(({onTrial}) => onTrial)};
	}

	/** Gives the keys of the old plan and of the new. */
	#replace(intent: Intent, plan: Planned | undefined): string[] {
		const [before, after] = [[...this.#byIntent.get(intent)?.sites.keys() ?? []], [...plan?.sites.keys() ?? []]];
		for (const key of before) {
			this.#intentsByKey.get(key)!.delete(intent);
		}

		for (const key of after) {
			this.#intentsByKey.set(key, (this.#intentsByKey.get(key) ?? new Set()).add(intent));
		}

		if (plan) {
			this.#byIntent.set(intent, plan);
		} else {
			this.#byIntent.delete(intent);
		}

		return [...before, ...after];
	}

	#basisOf(intent: Intent): unknown[] {
		const {file, line, column, text, condition, log} = intent;
		const trials = condition === undefined && log === undefined ? 0 : this.#trials.get(trialKey(intent));
		return [this.revisionOf(file), this.planner.scriptsOf(file), this.planner.reloads, file, line, column, text, condition, trials];
	}

	#isPlanned(intent: Intent): boolean {
		const before = this.#byIntent.get(intent)?.basis;
		return before !== undefined && this.#basisOf(intent).every((part, index) => part === before[index]);
	}

	async #plan(intent: Intent): Promise<Planned> {
		const basis = this.#basisOf(intent);
		const {sites, refusal, isUnloadedLine = false} = await this.planner.plan(intent);
		if (this.planner.scriptsOf(intent.file)) {
			intent.isUnloadedLine = isUnloadedLine;
		}

		if (refusal) {
			this.breakpoints.noteRefused(intent, refusal);
		}

		const keyOf = ({selector, lineNumber, columnNumber, script}: Site): string => {
			const own = 'scriptHash' in selector ? [] : [intent.id, script ? script.info.hash : this.revisionOf(intent.file)];
			return JSON.stringify([selector, lineNumber, columnNumber, ...own]);
		};

		const onTrial = isTestedTwice(intent) || (this.#trials.get(trialKey(intent)) ?? 0) < trialsFor(intent);
		return {basis, onTrial, sites: new Map(sites.map(site => [keyOf(site), site]))};
	}
}
