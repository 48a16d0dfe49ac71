import {ignoreDisconnect, type InspectorClient} from '../../inspector/client.js';
import {translate} from '../../sources/names.js';
import {urlPattern} from '../../sources/paths.js';
import type {Script} from '../../sources/script.js';
import type {Scripts} from '../../sources/scripts.js';
import {Serial} from '../../support/async.js';
import {escapeRegExp} from '../../support/text.js';
import type {StopReason} from '../model.js';
import {pointKey, type Pause, type Point} from '../pause.js';
import {goalId, type Breakpoints, type Intent} from './breakpoints.js';
import {reportingFaults, trialsFor, type Conditions} from './conditions.js';

/** One breakpoint of V8's. */
type Site = {
	intent: Intent;
	urlRegex: string;
	lineNumber: number;
	columnNumber: number;
	/** The compiled script that it is for. Without one, it is for the file as it is written. */
	script?: Script;
	/** In the names of the generated code. */
	condition?: string;
	/** Whether the debugger tests the condition, rather than V8. */
	onTrial: boolean;
};

function keyOf({intent, script, urlRegex, lineNumber, columnNumber, condition, onTrial}: Site): string {
	return JSON.stringify([intent.id, urlRegex, script?.info.hash, lineNumber, columnNumber, condition, onTrial]);
}

/** Keeps one thread's V8 breakpoints in step with the user's. */
export class Binder {
	readonly #serial = new Serial();
	readonly #sites = new Map<string, Site>();
	readonly #compiled: Script[] = [];
	readonly #trials = new Map<string, number>();
	readonly #bound = new Set<string>();
	#lastSite = 0;

	constructor(
		private readonly client: InspectorClient,
		private readonly scripts: Scripts,
		private readonly breakpoints: Breakpoints,
		private readonly conditions: Conditions,
	) {
		client.on('Debugger.breakpointResolved', ({breakpointId, location}) => {
			// The reply that names the site may be in this same read.
			this.#serial.run(async () => this.#resolved(this.#sites.get(breakpointId), location)).catch(ignoreDisconnect);
		});
		scripts.added.subscribe(script => {
			if (script.info.sourceMapURL) {
				this.#compiled.push(script);
			}
		});
	}

	async bind(): Promise<void> {
		await this.#serial.run(async () => {
			const intents = this.breakpoints.intents.filter(intent => intent.enabled);
			if (intents.length > 0) {
				await Promise.all(this.#compiled.map(async script => this.scripts.loadMap(script)));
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
		const sites = pause.hits.flatMap(id => this.#sites.get(id) ?? []).filter(site => this.#fits(site, pause.scriptOf(pause.top)));
		const reasons = await Promise.all(sites.toSorted((a, b) => a.intent.id - b.intent.id).map(async site => this.#hit(site, pause)));
		return reasons.find(reason => reason?.kind === 'breakpoint') ?? reasons.find(Boolean);
	}

	async #hit({intent, condition, onTrial}: Site, {top}: Pause): Promise<StopReason | undefined> {
		if (intent.id === goalId) {
			return {kind: 'step'};
		}

		const {holds = true, fault} = condition === undefined ? {} : await (onTrial ? this.conditions.test(condition, top) : this.conditions.collect(top));
		if (onTrial && !fault) {
			this.#trials.set(intent.condition!, (this.#trials.get(intent.condition!) ?? 0) + 1);
			await this.bind();
		}

		if (!holds) {
			return undefined;
		}

		this.breakpoints.noteHit(intent);
		return {kind: 'breakpoint', id: intent.id, fault};
	}

	/** Compiled code often runs under its original's name, and a name may be loaded again with another text. */
	#fits(site: Site, script: Script): boolean {
		return site.script ? site.script.info.hash === script.info.hash : !script.map?.has(site.intent.file);
	}

	async #sitesOf(intent: Intent): Promise<Site[]> {
		const {file, line, column = 0, condition} = intent;
		const onTrial = condition !== undefined && (this.#trials.get(condition) ?? 0) < trialsFor(condition);
		const compiled = this.#compiled.filter(script => script.map?.has(file));
		const sites = await Promise.all(compiled.map(async (script): Promise<Site[]> => {
			const position = script.map!.generated({file, line, column});
			if (!position) {
				return [];
			}

			const point = {lineNumber: position.line - 1 + script.info.startLine, columnNumber: position.column};
			return [{
				intent, script, onTrial, ...point, urlRegex: `^${escapeRegExp(script.info.url)}$`, condition: condition && await translate(condition, {scripts: this.scripts, script, point}),
			}];
		}));
		const asWritten: Site = {
			intent, onTrial, condition, urlRegex: [...new Set([file, this.scripts.sources.remoteOf(file)])].map(name => urlPattern(name)).join('|'), lineNumber: line - 1, columnNumber: column,
		};
		return compiled.some(script => script.file === file) ? sites.flat() : [asWritten, ...sites.flat()];
	}

	async #set(site: Site): Promise<void> {
		const {lineNumber, columnNumber, condition, onTrial} = site;
		const {breakpointId, locations} = await this.client.send('Debugger.setBreakpointByUrl', {
			// V8 refuses two breakpoints with one description. The alternative makes each unique, and matches nothing.
			urlRegex: `${site.urlRegex}|$.${++this.#lastSite}`, lineNumber, columnNumber, condition: condition === undefined || onTrial ? undefined : reportingFaults(condition),
		});
		this.#sites.set(breakpointId, site);
		await Promise.all(locations.map(async location => this.#resolved(site, location)));
	}

	async #resolved(site: Site | undefined, location: Point): Promise<void> {
		const script = this.scripts.get(location.scriptId);
		this.#bound.add(pointKey(location));
		await this.scripts.loadMap(script);
		if (site && this.#fits(site, script)) {
			const {file, line} = script.locate(location);
			const {intent} = site;
			this.breakpoints.noteBound(intent, site.script ? (file === intent.file ? line : intent.line) : location.lineNumber + 1);
		}
	}
}
