import type {Protocol} from 'devtools-protocol';
import {ignoreDisconnect, type InspectorClient} from '../../../inspector/client.js';
import {mayHaveMap} from '../../../sources/script-maps.js';
import type {Script} from '../../../sources/script.js';
import type {Scripts} from '../../../sources/scripts.js';
import {TaskQueue} from '../../../support/async.js';
import type {Emitter} from '../../../support/emitter.js';
import type {Breakpoints} from '../../intent/breakpoints.js';
import {isGoal, type Intent} from '../../intent/intent.js';
import type {StopReason} from '../../model.js';
import {objectIdIn} from '../live-functions.js';
import type {ScriptLoadPauses} from '../loading/script-load-pauses.js';
import type {Pause, Point} from '../pause.js';
import {BindPointPlanner} from './bind-points.js';
import {combinedReason} from './combined-reason.js';
import type {Conditions, Outcome} from './conditions.js';
import type {HitCounts} from './hit-counts.js';
import {LoadedScripts} from './loaded-scripts.js';
import {Plans} from './plans.js';
import {V8Breakpoints, type Hit} from './v8-breakpoints.js';

type BinderParts = {
	conditions: Conditions;
	loadPauses: ScriptLoadPauses;
	hitCounts: HitCounts;
	/** How often a recording has added its probes to a file, which moves the file's columns. */
	revisionOf: (file: string) => number | undefined;
};

/**
Gives the user's breakpoints to one thread, and says whether a pause at one of them is a stop.

Each of the user's breakpoints is an `Intent`. Most name a line of a file; one with a `call` names a function that has
no file, and a watchpoint has no place and is not bound at all. `Plans` turns an intent into *bind points*, which are
the places in the thread's scripts that stand for it. `V8Breakpoints` then sets a breakpoint of V8's at each. What
becomes of a breakpoint (where it bound, how often it was hit) goes to `breakpoints.progress`, which all threads share.
*/
export class Binder {
	/** V8 has put a breakpoint there. */
	readonly resolved: Emitter<Point>;
	/** All work on V8's breakpoints takes its turn here, so that none sees another half done. */
	readonly #queue = new TaskQueue();
	readonly #loaded: LoadedScripts;
	readonly #plans: Plans;
	readonly #inV8: V8Breakpoints;
	/** Each file that has had a breakpoint on a line, and its scripts when it was last checked for an edit. */
	readonly #scriptsAtLastCheck = new Map<string, readonly Script[] | undefined>();
	/** Whether a new script has queued a `bind` that is yet to begin. That one serves later scripts too. */
	#isBindQueued = false;

	constructor(
		private readonly client: InspectorClient,
		private readonly scripts: Scripts,
		private readonly breakpoints: Breakpoints,
		private readonly parts: BinderParts,
	) {
		const {progress} = breakpoints;
		this.#loaded = new LoadedScripts(scripts);
		const planner = new BindPointPlanner(client, scripts, this.#loaded);
		this.#plans = new Plans(planner, this.#loaded, progress, parts.revisionOf);
		this.#inV8 = new V8Breakpoints(client, scripts, progress);
		this.resolved = this.#inV8.resolved;

		// V8 tells where it has put a breakpoint in an event that is deprecated, or with the new script, or in both.
		client.on('Debugger.breakpointResolved', event => {
			this.#hearResolved(event);
		});
		scripts.added.subscribe(script => {
			this.#hearScript(script);
		});
		void client.closed.then(() => {
			progress.noteThreadEnded(client);
		});
	}

	/** Where the user's breakpoints are now. */
	get boundPoints(): Point[] {
		return this.#inV8.locations;
	}

	/** Whether a breakpoint has ever bound there. */
	hasBound(point: Point): boolean {
		return this.#inV8.hasEverBound(point);
	}

	/** Whether any of these breakpoints of V8's stands for one of the user's. */
	ownsAny(breakpointIds: string[]): boolean {
		return breakpointIds.some(id => this.#inV8.has(id));
	}

	/** Makes V8 agree with the user's list, in every script so far. It asks V8 only for what has changed. */
	async bind(): Promise<void> {
		await this.#queue.run(async () => {
			this.#isBindQueued = false;
			const intents = this.breakpoints.intents.filter(intent => this.#belongsHere(intent));
			const files = new Set(intents.filter(({call}) => !call).map(({file}) => file));
			// This comes first so that no script is missed: V8 has reported each earlier one by the time that it
			// replies, and each later one that may matter gets a load pause, at which `bind` is called again.
			await this.parts.loadPauses.setBreakpointFiles(files);
			if (intents.length > 0) {
				await Promise.all([
					this.parts.hitCounts.prepare(intents),
					this.scripts.loadMaps(),
					this.#trapEvals(),
					this.#expectUpcomingModule(),
				]);
				await this.#followEdits(files);
			}

			const changes = await this.#plans.update(intents);
			await this.#inV8.apply(changes);
		});
	}

	/** Why the pause is a stop, if one of the user's breakpoints makes it so. */
	async reasonAt(pause: Pause): Promise<StopReason | undefined> {
		if (pause.hits.length === 0) {
			return undefined;
		}

		const hitsById = await this.#queue.run(async () =>
			Promise.all(pause.hits.map(async id => this.#inV8.hitsOf(id, pause))));
		// A line may have several bind points that V8 has put in one place. Its breakpoint is still hit only once.
		const hitByIntent = new Map(hitsById.flat().map(hit => [hit.bindPoint.intent, hit]));
		const hits = [...hitByIntent.values()].toSorted((a, b) => a.bindPoint.intent.id - b.bindPoint.intent.id);
		// This is outside the queue, since a hit may change the breakpoints and wait for `bind`.
		const reasons = await Promise.all(hits.map(async hit => this.#takeHit(hit, pause)));
		return combinedReason(reasons.filter(reason => reason !== undefined));
	}

	#hearResolved({breakpointId, location}: Protocol.Debugger.ResolvedBreakpoint): void {
		// This waits for its turn because the `bind` that set the breakpoint may be yet to learn the id.
		this.#queue.run(async () => this.#inV8.noteResolved(breakpointId, location)).catch(ignoreDisconnect);
	}

	/** Not every script gets a load pause. One that may need a breakpoint all the same is bound while it runs. */
	#hearScript(script: Script): void {
		for (const resolved of script.info.resolvedBreakpoints ?? []) {
			this.#hearResolved(resolved);
		}

		const hasHadBreakpoint = this.#scriptsAtLastCheck.has(script.file);
		const mayMatter = hasHadBreakpoint || (mayHaveMap(script) && this.scripts.isOwn(script));
		if (mayMatter && !this.#plans.isEmpty && !this.#isBindQueued) {
			this.#isBindQueued = true;
			this.bind().catch(ignoreDisconnect);
		}
	}

	/** A watchpoint has no place to bind to. A breakpoint on a `call` is only for the thread that has the function. */
	#belongsHere({enabled, watch, call}: Intent): boolean {
		if (!enabled || watch) {
			return false;
		}

		return !call || objectIdIn(this.client, call) !== undefined;
	}

	/** Some bundles hand each module to `eval`. A module with a breakpoint needs a load pause there. */
	async #trapEvals(): Promise<void> {
		await Promise.all([...this.scripts.evalBundles].map(async bundle => {
			await this.scripts.loadText(bundle);
			await this.parts.loadPauses.trapEvalsIn(bundle);
		}));
	}

	/** If the thread is about to compile an ES module, it counts as loaded, so that it gets its breakpoints ahead. */
	async #expectUpcomingModule(): Promise<void> {
		const module = await this.parts.loadPauses.takeUpcomingModule();
		if (module) {
			this.scripts.expect(module.url, module.code);
		}
	}

	/** A file may have been edited before the thread began, and before each time that the thread loads it. */
	async #followEdits(files: Set<string>): Promise<void> {
		// A file's list of scripts is replaced whenever it changes, so the same list means that nothing has loaded.
		const checked = this.#scriptsAtLastCheck;
		const due = [...files].filter(file => !checked.has(file) || checked.get(file) !== this.#loaded.of(file));
		await Promise.all(due.map(async file => {
			checked.set(file, this.#loaded.of(file));
			await this.breakpoints.followEdits(file);
		}));
	}

	/** Does all that a hit of one breakpoint entails. Gives a reason if the breakpoint stops the program. */
	async #takeHit({bindPoint, isSupervised}: Hit, pause: Pause): Promise<StopReason | undefined> {
		// The `test` is the code for the breakpoint's condition, hit count and log. V8 runs it fastest, but cannot end
		// one that loops for ever. So a test that might is at first *supervised*: V8 pauses at every hit, and the
		// debugger runs the test with a time limit. `isSupervised` says how this hit was made.
		const {intent, test} = bindPoint;
		let outcome: Outcome = {isMet: true};
		if (test !== undefined) {
			outcome = await this.parts.conditions.outcomeOf(test, pause.top, isSupervised);
		}

		// The `fault` is what the user's test threw, if it did.
		const {isMet, fault} = outcome;
		// To the user, "run to a line" ends as a step does.
		if (isGoal(intent)) {
			return isMet ? {kind: 'step'} : undefined;
		}

		// A hit is supervised also when two breakpoints share a place. The plan says whether this test needs it.
		if (!fault && this.#plans.isSupervised(intent)) {
			this.#plans.noteSafeHit(intent);
			// After enough safe hits, this hands the test over to V8.
			await this.bind();
		}

		// A log point stops only for a fault. It also pauses when supervised, or to wait until its lines are shown.
		const onlyLogs = intent.log !== undefined && !fault;
		if (!isMet || onlyLogs) {
			return undefined;
		}

		this.breakpoints.progress.noteTriggered(intent);
		// Another thread may have hit and removed it already.
		if (intent.temporary && this.breakpoints.intents.includes(intent)) {
			await this.breakpoints.remove([intent.id]);
		}

		// These are debugger commands to run at the stop. After those of `do` the program goes on by itself.
		const commands = fault ? undefined : {pre: intent.pre, do: intent.do};
		return {
			kind: 'breakpoint', id: intent.id, fault, commands,
		};
	}
}
