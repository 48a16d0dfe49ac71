import type {Protocol} from 'devtools-protocol';
import {ignoreDisconnect, ProtocolError, type InspectorClient} from '../../../inspector/client.js';
import {mayHaveMap} from '../../../sources/script-maps.js';
import type {Script} from '../../../sources/script.js';
import type {Scripts} from '../../../sources/scripts.js';
import {Serial} from '../../../support/async.js';
import {Emitter} from '../../../support/emitter.js';
import {UserError} from '../../../support/errors.js';
import type {ScriptLoadPauses} from '../loading/script-load-pauses.js';
import {isPassing, type StopReason} from '../../model.js';
import {pointKey, type Pause, type Point} from '../pause.js';
import {objectIdIn} from '../live-functions.js';
import {hasLeftFunction, isAtScriptEnd} from './astray.js';
import type {Breakpoints} from '../../intent/breakpoints.js';
import {goalId} from '../../intent/intent.js';
import {reportingFaults, type Conditions} from './conditions.js';
import {Plans, type Wanted} from './plans.js';
import {SitePlanner, type Site} from './bind-points.js';
import type {HitCounts} from './hit-counts.js';

/** A breakpoint that V8 has, and where it has put it so far. It `isAstray` if that is outside the function that it is for. */
type V8Breakpoint = Wanted & {breakpointId: string; points: Point[]; isAstray?: boolean};

type Parts = {conditions: Conditions; loadPauses: ScriptLoadPauses; hitCounts: HitCounts; revisionOf: (file: string) => number | undefined};

function areAlike(a: Wanted, b: Wanted): boolean {
	const isSameSite = (site: Site, other: Site): boolean => site.intent === other.intent && site.condition === other.condition;
	return a.onTrial === b.onTrial && a.sites.length === b.sites.length && a.sites.every((site, index) => isSameSite(site, b.sites[index]!));
}

/** One reason for all the breakpoints at a place. The commands of each run, and the program stays if any of them says so. */
function combined(reasons: StopReason[]): StopReason | undefined {
	const hits = reasons.filter(reason => reason.kind === 'breakpoint');
	const first = hits.find(reason => !isPassing(reason)) ?? hits[0];
	const commands = hits.flatMap(hit => [hit.commands?.pre, hit.commands?.do]).filter(Boolean).join(';; ');
	return first ? {...first, commands: reasons.every(reason => isPassing(reason)) ? {do: commands} : {pre: commands}} : reasons[0];
}

/** Keeps one thread's V8 breakpoints in step with the user's. Its work is in proportion to what has changed. */
export class Binder {
	/** V8 has put a breakpoint there. */
	readonly resolved = new Emitter<Point>();
	readonly #serial = new Serial();
	readonly #planner: SitePlanner;
	readonly #plans: Plans;
	readonly #byKey = new Map<string, V8Breakpoint>();
	readonly #byId = new Map<string, V8Breakpoint>();
	readonly #bound = new Set<string>();
	/** The scripts that each file had when it was last checked for an edit. */
	readonly #checked = new Map<string, unknown>();
	#lastMark = 0;
	#isDue = false;

	constructor(private readonly client: InspectorClient, private readonly scripts: Scripts, private readonly breakpoints: Breakpoints, private readonly inside: Parts) {
		this.#planner = new SitePlanner(client, scripts);
		this.#plans = new Plans(this.#planner, breakpoints, inside.revisionOf);
		// V8 tells of a resolved breakpoint in an event that is deprecated, or with its script, or in both.
		const hear = (list: Protocol.Debugger.ResolvedBreakpoint[] = []): void => {
			for (const {breakpointId, location} of list) {
				// The reply that names the breakpoint may be in this same read.
				this.#serial.run(async () => this.#resolved(breakpointId, location)).catch(ignoreDisconnect);
			}
		};

		client.on('Debugger.breakpointResolved', event => {
			hear([event]);
		});
		scripts.added.subscribe(script => {
			hear(script.info.resolvedBreakpoints);
			// Not every script is held as it loads.
			const mayMatter = this.#checked.has(script.file) || (mayHaveMap(script) && scripts.isOwn(script));
			if (!this.#isDue && !this.#plans.isEmpty && mayMatter) {
				this.#isDue = true;
				this.bind().catch(ignoreDisconnect);
			}
		});
		void client.closed.then(() => {
			breakpoints.noteEnded(client);
		});
	}

	/** Where the user's breakpoints are now. */
	get points(): Point[] {
		return [...this.#byId.values()].flatMap(({points, isAstray}) => isAstray ? [] : points);
	}

	async bind(): Promise<void> {
		await this.#serial.run(async () => {
			this.#isDue = false;
			const intents = this.breakpoints.intents.filter(({enabled, call, watch}) => enabled && !watch && (!call || objectIdIn(this.client, call) !== undefined));
			const files = new Set(intents.filter(({call}) => !call).map(({file}) => file));
			// From here on a script that may matter is held, and those before it have been reported.
			await this.inside.loadPauses.follow(files);
			if (intents.length > 0) {
				await Promise.all([this.inside.hitCounts.prepare(intents), this.scripts.loadMaps(), this.#holdEvals(), this.#expectModule()]);
				await this.#followEdits(files);
			}

			await this.#apply(await this.#plans.update(intents));
		});
	}

	/** Whether a breakpoint has ever bound there. */
	hasBound(point: Point): boolean {
		return this.#bound.has(pointKey(point));
	}

	owns(hits: string[]): boolean {
		return hits.some(id => this.#byId.has(id));
	}

	/** Why the pause is a stop, if one of the user's breakpoints makes it so. */
	async judge(pause: Pause): Promise<StopReason | undefined> {
		if (pause.hits.length === 0) {
			return undefined;
		}

		const hit = await this.#serial.run(async () => Promise.all(pause.hits.map(async id => this.#sitesHit(id, pause))));
		// A line may have several sites that V8 has put in one place.
		const byIntent = new Map(hit.flat().map(entry => [entry.site.intent, entry]));
		const inOrder = [...byIntent.values()].toSorted((a, b) => a.site.intent.id - b.site.intent.id);
		const reasons = await Promise.all(inOrder.map(async ({site, onTrial}) => this.#hit(site, onTrial, pause)));
		return combined(reasons.filter(reason => reason !== undefined));
	}

	async #sitesHit(breakpointId: string, pause: Pause): Promise<Array<{site: Site; onTrial: boolean}>> {
		const breakpoint = this.#byId.get(breakpointId);
		if (!breakpoint) {
			return [];
		}

		const {top} = pause;
		const script = pause.scriptOf(top);
		const [first] = breakpoint.sites as [Site];
		if (!first.intent.call) {
			await this.#resolved(breakpointId, top.location);
		}

		if (!breakpoint.isAstray && await isAtScriptEnd(first, pause, this.scripts)) {
			await this.#dropAstray(breakpoint);
		}

		const sites = breakpoint.isAstray ? [] : await this.#fitting(breakpoint, script);
		return sites.map(site => ({site, onTrial: breakpoint.onTrial}));
	}

	async #hit({intent, condition}: Site, onTrial: boolean, {top}: Pause): Promise<StopReason | undefined> {
		const {holds = true, fault} = condition === undefined ? {} : await this.inside.conditions.judge(condition, top, onTrial);
		if (intent.id === goalId) {
			return holds ? {kind: 'step'} : undefined;
		}

		if (!fault && this.#plans.passTrial(intent)) {
			await this.bind();
		}

		// A log point pauses only for the debugger to catch up.
		if (!holds || (intent.log !== undefined && !fault)) {
			return undefined;
		}

		this.breakpoints.noteHits(intent, intent.hit ? 0 : 1);
		if (intent.temporary && this.breakpoints.intents.includes(intent)) {
			await this.breakpoints.remove([intent.id]);
		}

		return {
			kind: 'breakpoint', id: intent.id, fault, commands: fault ? undefined : {pre: intent.pre, do: intent.do},
		};
	}

	/** Compiled code often runs under its original's name, and a name may be loaded again with another text. */
	async #fitting({sites}: Wanted, script: Script): Promise<Site[]> {
		await this.scripts.loadMap(script);
		const fits = await Promise.all(sites.map(async ({intent: {file, call}, script: own, text}) => {
			if (own ?? call) {
				return !own || (own.info.hash === script.info.hash && own.file === script.file);
			}

			return !script.map?.has(file) && await this.scripts.originalText(script, file) === text;
		}));
		return sites.filter((_, index) => fits[index]);
	}

	async #expectModule(): Promise<void> {
		const module = await this.inside.loadPauses.upcomingModule();
		if (module) {
			this.scripts.expect(module.url, module.code);
		}
	}

	async #holdEvals(): Promise<void> {
		await Promise.all([...this.scripts.evalBundles].map(async bundle => {
			await this.scripts.loadText(bundle);
			await this.inside.loadPauses.followEvalsIn(bundle);
		}));
	}

	/** A file may have been edited before the thread began, and before each time that it loads the file. */
	async #followEdits(files: Set<string>): Promise<void> {
		const due = [...files].filter(file => !this.#checked.has(file) || this.#checked.get(file) !== this.#planner.scriptsOf(file));
		await Promise.all(due.map(async file => {
			this.#checked.set(file, this.#planner.scriptsOf(file));
			await this.breakpoints.followEdits(file);
		}));
	}

	async #apply(changes: Map<string, Wanted | undefined>): Promise<void> {
		const removals: Array<Promise<unknown>> = [];
		const additions: Array<[string, Wanted]> = [];
		for (const [key, wanted] of changes) {
			const set = this.#byKey.get(key);
			if (set && wanted && areAlike(set, wanted)) {
				// It may now be for another version of the file.
				set.sites = wanted.sites;
				continue;
			}

			if (set) {
				this.#byKey.delete(key);
				this.#byId.delete(set.breakpointId);
				removals.push(this.client.send('Debugger.removeBreakpoint', {breakpointId: set.breakpointId}));
			}

			if (wanted) {
				additions.push([key, wanted]);
			}
		}

		await Promise.all([...removals, ...additions.map(async ([key, wanted]) => this.#set(key, wanted))]);
	}

	async #set(key: string, breakpoint: Wanted): Promise<void> {
		const [site] = breakpoint.sites as [Site];
		const {selector, lineNumber, columnNumber, intent} = site;
		const condition = site.condition === undefined || breakpoint.onTrial ? undefined : reportingFaults(site.condition);
		const {breakpointId, locations} = 'objectId' in selector
			? await this.#setOnCall(selector.objectId, condition)
			: await this.client.send('Debugger.setBreakpointByUrl', {
				// V8 refuses two breakpoints with one description. The alternative makes each unique, and matches nothing.
				...('urlRegex' in selector ? {urlRegex: `${selector.urlRegex}|$.${++this.#lastMark}`} : selector), lineNumber, columnNumber, condition,
			});
		const set = {...breakpoint, breakpointId, points: []};
		this.#byKey.set(key, set);
		this.#byId.set(breakpointId, set);
		if (intent.call) {
			this.breakpoints.noteBound(intent, {client: this.client, text: intent.text, line: intent.line});
		}

		await Promise.all(locations.map(async location => this.#resolved(breakpointId, location)));
	}

	async #setOnCall(objectId: string, condition: string | undefined): Promise<{breakpointId: string; locations: Point[]}> {
		const {breakpointId} = await this.client.send('Debugger.setBreakpointOnFunctionCall', {objectId, condition}).catch((error: unknown) => {
			throw error instanceof ProtocolError ? new UserError('V8 allows such a function only one breakpoint, and it has one.') : error;
		});
		return {breakpointId, locations: []};
	}

	async #dropAstray(breakpoint: V8Breakpoint): Promise<void> {
		breakpoint.isAstray = true;
		for (const {intent} of breakpoint.sites) {
			this.breakpoints.noteRefused(intent, 'never runs: nothing refers to its function');
		}

		await this.client.send('Debugger.removeBreakpoint', {breakpointId: breakpoint.breakpointId});
	}

	async #resolved(breakpointId: string, location: Point): Promise<void> {
		const breakpoint = this.#byId.get(breakpointId);
		if (breakpoint?.points.some(point => pointKey(point) === pointKey(location))) {
			return;
		}

		const script = this.scripts.get(location.scriptId);
		this.#bound.add(pointKey(location));
		breakpoint?.points.push(location);
		this.resolved.emit(location);
		const sites = breakpoint ? await this.#fitting(breakpoint, script) : [];
		if (sites[0] && await hasLeftFunction(sites[0], location, script, this.scripts)) {
			await this.#dropAstray(breakpoint!);
			return;
		}

		for (const {intent, text, line} of sites) {
			const {generated} = script.locate(location);
			this.breakpoints.noteBound(intent, {
				client: this.client, text, line: line ?? generated.line, generated: line === undefined ? undefined : generated,
			});
		}
	}
}
