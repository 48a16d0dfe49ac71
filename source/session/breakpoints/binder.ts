import {ignoreDisconnect, ProtocolError, type InspectorClient} from '../../inspector/client.js';
import {translate} from '../../sources/names.js';
import {urlPattern} from '../../sources/paths.js';
import type {Script} from '../../sources/script.js';
import type {Scripts} from '../../sources/scripts.js';
import {Serial} from '../../support/async.js';
import {Emitter} from '../../support/emitter.js';
import {UserError} from '../../support/errors.js';
import {escapeRegExp} from '../../support/text.js';
import type {Holds} from '../holds.js';
import {isPassing, type StopReason} from '../model.js';
import {pointKey, type Pause, type Point} from '../pause.js';
import {goalId, type Breakpoints, type Intent} from './breakpoints.js';
import {
	reportingFaults, testFor, trialsFor, type Conditions,
} from './conditions.js';
import {placeIn} from './placement.js';
import type {Tally} from './tally.js';

/** One breakpoint of V8's. */
type Site = {
	intent: Intent;
	urlRegex: string;
	lineNumber: number;
	columnNumber: number;
	/** The compiled script that it is for. Without one, it is for the file as it is written. */
	script?: Script;
	/** The line of the original that it stands for, in a compiled script. */
	line?: number;
	/** Its condition, hit count and log, in the names of the generated code. */
	condition?: string;
	/** Whether the debugger tests the condition, rather than V8. */
	onTrial: boolean;
	/** How often its file has been instrumented, which moves its columns. */
	revision?: number;
	/** V8 has put it outside the function that it is for. */
	isAstray?: boolean;
};

/** One that V8 has, and where it has put it so far. */
type SetSite = Site & {points: Point[]};

function keyOf({intent, script, urlRegex, lineNumber, columnNumber, condition, onTrial, revision}: Site): string {
	return JSON.stringify([intent.id, urlRegex, script?.info.hash, lineNumber, columnNumber, condition, onTrial, revision]);
}

const trialKey = ({id, condition}: Intent): string => `${id} ${condition}`;

/** One reason for all the breakpoints at a place. The commands of each run, and the program stays if any of them says so. */
function combined(reasons: StopReason[]): StopReason | undefined {
	const hits = reasons.filter(reason => reason.kind === 'breakpoint');
	const first = hits.find(reason => !isPassing(reason)) ?? hits[0];
	const commands = hits.flatMap(hit => [hit.commands?.pre, hit.commands?.do]).filter(Boolean).join(';; ');
	return first ? {...first, commands: reasons.every(reason => isPassing(reason)) ? {do: commands} : {pre: commands}} : reasons[0];
}

/** Keeps one thread's V8 breakpoints in step with the user's. */
export class Binder {
	/** V8 has put a breakpoint there. */
	readonly resolved = new Emitter<Point>();
	readonly #serial = new Serial();
	readonly #sites = new Map<string, SetSite>();
	readonly #compiled: Script[] = [];
	readonly #trials = new Map<string, number>();
	readonly #bound = new Set<string>();
	#lastSite = 0;
	#isDue = false;

	constructor(
		private readonly client: InspectorClient,
		private readonly scripts: Scripts,
		private readonly breakpoints: Breakpoints,
		private readonly inside: {conditions: Conditions; holds: Holds; tally: Tally; revisionOf: (file: string) => number | undefined},
	) {
		client.on('Debugger.breakpointResolved', ({breakpointId, location}) => {
			// The reply that names the site may be in this same read.
			this.#serial.run(async () => this.#resolved(breakpointId, location)).catch(ignoreDisconnect);
		});
		scripts.added.subscribe(script => {
			if (script.info.sourceMapURL) {
				this.#compiled.push(script);
			}

			// It may have loaded through a link that the breakpoint does not know of.
			const isLinked = scripts.sources.remoteOf(script.file) !== script.file && breakpoints.intents.some(({file}) => file === script.file);
			// So may a file in its map, and then it is not held.
			if (!this.#isDue && (isLinked || (script.info.sourceMapURL && scripts.isOwn(script) && breakpoints.intents.length > 0))) {
				this.#isDue = true;
				this.bind().catch(ignoreDisconnect);
			}
		});
	}

	/** Where the user's breakpoints are now. */
	get points(): Point[] {
		return [...this.#sites.values()].flatMap(({points, isAstray}) => isAstray ? [] : points);
	}

	async bind(): Promise<void> {
		await this.#serial.run(async () => {
			this.#isDue = false;
			const intents = this.breakpoints.intents.filter(({enabled, call, watch}) => enabled && !watch && (!call || call.thread.client === this.client));
			// From here on a script that may matter is held, and those before it have been reported.
			await this.inside.holds.follow(intents.filter(({call}) => !call).map(({file}) => file));
			if (intents.length > 0) {
				await Promise.all([this.inside.tally.prepare(intents), this.scripts.loadMaps()]);
			}

			const sites = await Promise.all(intents.map(async intent => this.#sitesOf(intent)));
			const wanted = new Map(sites.flat().map(site => [keyOf(site), site]));
			const stale = [...this.#sites].filter(([, site]) => !(wanted.get(keyOf(site))?.intent === site.intent && wanted.delete(keyOf(site))));
			await Promise.all([
				...stale.map(async ([breakpointId]) => {
					this.#sites.delete(breakpointId);
					await this.client.send('Debugger.removeBreakpoint', {breakpointId});
				}),
				...[...wanted.values()].map(async site => this.#set(site)),
			]);
		});
	}

	/** Whether a breakpoint has ever bound there. */
	hasBound(point: Point): boolean {
		return this.#bound.has(pointKey(point));
	}

	owns(hits: string[]): boolean {
		return hits.some(id => this.#sites.has(id));
	}

	/** Why the pause is a stop, if one of the user's breakpoints makes it so. */
	async judge(pause: Pause): Promise<StopReason | undefined> {
		if (pause.hits.length === 0) {
			return undefined;
		}

		await this.#serial.run(async () => undefined);
		const sites = pause.hits.flatMap(id => this.#sites.get(id) ?? []).filter(site => !site.isAstray && this.#fits(site, pause.scriptOf(pause.top)));
		const reasons = await Promise.all(sites.toSorted((a, b) => a.intent.id - b.intent.id).map(async site => this.#hit(site, pause)));
		return combined(reasons.filter(reason => reason !== undefined));
	}

	async #hit({intent, condition, onTrial}: Site, {top}: Pause): Promise<StopReason | undefined> {
		if (intent.id === goalId) {
			return {kind: 'step'};
		}

		const {holds = true, fault} = condition === undefined ? {} : await this.inside.conditions.judge(condition, top, onTrial);
		if (onTrial && !fault) {
			this.#trials.set(trialKey(intent), (this.#trials.get(trialKey(intent)) ?? 0) + 1);
			await this.bind();
		}

		// A log point pauses only for the debugger to catch up.
		if (!holds || (intent.log !== undefined && !fault)) {
			return undefined;
		}

		this.breakpoints.noteHits(intent, intent.hit ? 0 : 1);
		await (intent.temporary ? this.breakpoints.remove([intent.id]).catch(() => undefined) : undefined);
		return {
			kind: 'breakpoint', id: intent.id, fault, commands: fault ? undefined : {pre: intent.pre, do: intent.do},
		};
	}

	/** Compiled code often runs under its original's name, and a name may be loaded again with another text. */
	#fits(site: Site, script: Script): boolean {
		return site.script ? site.script.info.hash === script.info.hash : !script.map?.has(site.intent.file);
	}

	async #sitesOf(intent: Intent): Promise<Site[]> {
		const {id, file, line, column = 0, call} = intent;
		const onTrial = (this.#trials.get(trialKey(intent)) ?? 0) < trialsFor(intent);
		const compiled = call ? [] : this.#compiled.filter(script => script.map?.has(file));
		const sites = await Promise.all(compiled.map(async (script): Promise<Site[]> => {
			const placement = await placeIn(script, {file, line, column: intent.column}, {client: this.client, scripts: this.scripts});
			if (placement.kind === 'none') {
				this.breakpoints.noteUnreachable(intent, `cannot stop: ${placement.cause}`);
				return [];
			}

			return Promise.all(placement.points.map(async ({guard, lineNumber, columnNumber = 0}) => {
				const point = {lineNumber, columnNumber};
				const test = await testFor(id, intent, async code => translate(code, {scripts: this.scripts, script, point}));
				const condition = guard === undefined ? test : `if (${guard}) { ${test ?? 'true'} }`;
				return {
					intent, script, onTrial, ...point, urlRegex: `^${escapeRegExp(script.info.url)}$`, condition, line: placement.line,
				};
			}));
		}));
		const urlRegex = this.scripts.sources.namesOf(file).map(name => urlPattern(name)).join('|');
		const asWritten: Site = {
			intent, onTrial, condition: await testFor(id, intent, async code => code), urlRegex, revision: this.inside.revisionOf(file), lineNumber: line - 1, columnNumber: column,
		};
		return compiled.some(script => script.file === file) ? sites.flat() : [asWritten, ...sites.flat()];
	}

	async #set(site: Site): Promise<void> {
		const {intent, lineNumber, columnNumber, onTrial} = site;
		const condition = site.condition === undefined || onTrial ? undefined : reportingFaults(site.condition);
		if (intent.call) {
			await this.#setOnCall(site, intent.call.objectId, condition);
			return;
		}

		const {breakpointId, locations} = await this.client.send('Debugger.setBreakpointByUrl', {
			// V8 refuses two breakpoints with one description. The alternative makes each unique, and matches nothing.
			urlRegex: `${site.urlRegex}|$.${++this.#lastSite}`, lineNumber, columnNumber, condition,
		});
		this.#sites.set(breakpointId, {...site, points: []});
		await Promise.all(locations.map(async location => this.#resolved(breakpointId, location)));
	}

	async #setOnCall(site: Site, objectId: string, condition: string | undefined): Promise<void> {
		const {breakpointId} = await this.client.send('Debugger.setBreakpointOnFunctionCall', {objectId, condition}).catch((error: unknown) => {
			throw error instanceof ProtocolError ? new UserError('V8 allows such a function only one breakpoint, and it has one.') : error;
		});
		this.#sites.set(breakpointId, {...site, points: []});
		this.breakpoints.noteBound(site.intent, site.intent.line);
	}

	/** V8 drops a function that nothing names, and slides its breakpoints to the code after it. */
	async #hasLeftFunction(site: Site, script: Script, location: Point): Promise<boolean> {
		if (location.lineNumber === site.lineNumber || !this.scripts.isOwn(script)) {
			return false;
		}

		await this.scripts.loadText(script);
		const asked = script.offsetOf(site);
		const span = script.outline.functionAt(asked);
		return span !== undefined && span.body <= asked && span.end < script.offsetOf(location);
	}

	async #resolved(breakpointId: string, location: Point): Promise<void> {
		const site = this.#sites.get(breakpointId);
		const script = this.scripts.get(location.scriptId);
		this.#bound.add(pointKey(location));
		site?.points.push(location);
		this.resolved.emit(location);
		await this.scripts.loadMap(script);
		if (!site || !this.#fits(site, script)) {
			return;
		}

		const {intent} = site;
		if (await this.#hasLeftFunction(site, script, location)) {
			site.isAstray = true;
			this.breakpoints.noteUnreachable(intent, 'never runs: nothing refers to its function');
			await this.client.send('Debugger.removeBreakpoint', {breakpointId});
		} else {
			this.breakpoints.noteBound(intent, site.line ?? location.lineNumber + 1);
		}
	}
}
