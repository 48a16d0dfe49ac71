// Works out the places in one thread's scripts that stand for each of the user's breakpoints.
import type {InspectorClient} from '../../../inspector/client.js';
import {translate} from '../../../sources/names.js';
import {urlPattern} from '../../../sources/paths.js';
import type {Script} from '../../../sources/script.js';
import type {Scripts} from '../../../sources/scripts.js';
import type {SourceText} from '../../../sources/text.js';
import {isBeforeSuper} from '../../../sources/variables/before-super.js';
import {cached} from '../../../support/async.js';
import {escapeRegExp} from '../../../support/text.js';
import type {Intent} from '../../intent/intent.js';
import {objectIdIn} from '../live-functions.js';
import {testFor} from './conditions.js';
import {placeInText} from '../../intent/following.js';
import {placeIn} from './placement.js';

/** Which scripts V8 is to put a breakpoint in: those with a name, those with a text, or that of one function. */
export type Selector = {urlRegex: string} | {scriptHash: string} | {objectId: string};

export type Site = {
	intent: Intent;
	selector: Selector;
	lineNumber: number;
	columnNumber: number;
	/** The version of the file that it is for. */
	text: SourceText;
	/** The script that it is for. Without one, it is for any that is that text as it is written, loaded or not. */
	script?: Script;
	/** In a compiled script, the line of `text` that it stands for. */
	line?: number;
	/** Its condition, hit count and log, in the names of the generated code. */
	condition?: string;
};

export type Plan = {
	sites: Site[];
	/** Why a script that has the line has no site for it, if none has. */
	refusal?: string;
	/** Whether the file is loaded, but only in versions that lack the line. */
	isUnloadedLine?: boolean;
};

type Loaded = {script: Script; text: SourceText};

function breaksConstructor(script: Script, site: Pick<Site, 'lineNumber' | 'columnNumber' | 'condition'>): boolean {
	return site.condition !== undefined && script.text !== undefined && script.text.text.includes('super') && isBeforeSuper(script, site);
}

function harmless(plan: Plan): Plan {
	const refusal = 'cannot have a condition, a hit count or a log: before super() is called, testing one would make V8 break the constructor';
	return plan.sites.some(site => breaksConstructor(site.script!, site)) ? {sites: [], refusal} : plan;
}

export class SitePlanner {
	/** One script for each name and text. A list is replaced when it changes, and so tells whether a plan still holds. */
	readonly #scriptsByFile = new Map<string, Script[]>();
	readonly #hashesByUrl = new Map<string, Set<string>>();
	readonly #patterns = new Map<string, RegExp>();
	#reloads = 0;

	constructor(private readonly client: InspectorClient, private readonly scripts: Scripts) {
		scripts.matched.subscribe(({script, file}) => {
			this.#note(script, file);
		});
	}

	/** How often a name has been loaded again with another text. Plans from before that may no longer hold. */
	get reloads(): number {
		return this.#reloads;
	}

	scriptsOf(file: string): readonly Script[] | undefined {
		return this.#scriptsByFile.get(file);
	}

	async plan(intent: Intent): Promise<Plan> {
		const {id, file, line, column = 0, text, call} = intent;
		const asWritten = {
			intent, text, lineNumber: line - 1, columnNumber: column, condition: await testFor(id, intent, async code => code),
		};
		if (call) {
			return {sites: [{...asWritten, selector: {objectId: objectIdIn(this.client, call)!}}]};
		}

		const loads = await Promise.all((this.scriptsOf(file) ?? []).map(async script => ({script, text: await this.scripts.originalText(script, file)})));
		// A breakpoint by name goes into every script of that name, so it serves only while all of those are this very text.
		const pattern = this.#patternOf(file);
		const named = new Set(loads.filter(({script}) => pattern.test(script.info.url)));
		const isHarmful = ({script}: Loaded): boolean => breaksConstructor(script, asWritten);
		const servesByName = [...named].every(load => load.text === text && !load.script.map?.has(file) && !isHarmful(load));
		const plans = await Promise.all(loads.filter(load => !(servesByName && named.has(load))).map(async load => harmless(await this.#planIn(load, intent))));
		const sites = plans.flatMap(plan => plan.sites);
		const isPlaced = sites.length > 0 || (servesByName && named.size > 0);
		return {
			sites: servesByName ? [{...asWritten, selector: {urlRegex: pattern.source}}, ...sites] : sites,
			refusal: isPlaced ? undefined : plans.findLast(plan => plan.refusal)?.refusal,
			isUnloadedLine: !isPlaced && plans.length > 0 && plans.every(plan => plan.isUnloadedLine),
		};
	}

	async #planIn({script, text}: Loaded, intent: Intent): Promise<Plan> {
		const {client, scripts} = this;
		const {id, file} = intent;
		const place = placeInText(intent, text);
		if (!place) {
			return {sites: [], isUnloadedLine: true};
		}

		const {url, hash} = script.info;
		const selector = this.#hashesByUrl.get(url)!.size > 1 ? {scriptHash: hash} : {urlRegex: `^${escapeRegExp(url)}$`};
		const common = {
			intent, script, text, selector,
		};
		if (!script.map?.has(file)) {
			const condition = await testFor(id, intent, async code => code);
			return {
				sites: [{
					...common, lineNumber: place.line - 1, columnNumber: place.column ?? 0, condition,
				}],
			};
		}

		const placement = await placeIn(script, {file, ...place}, {client, scripts});
		if (placement.kind === 'none') {
			return {sites: [], refusal: `cannot stop: ${placement.cause}`};
		}

		const sites = await Promise.all(placement.points.map(async ({lineNumber, columnNumber = 0}) => {
			const point = {lineNumber, columnNumber};
			const condition = await testFor(id, intent, async code => translate(code, {scripts, script, point}));
			return {
				...common, ...point, condition, line: placement.line,
			};
		}));
		return {sites};
	}

	#patternOf(file: string): RegExp {
		const names = this.scripts.sources.namesOf(file);
		// eslint-disable-next-line require-unicode-regexp -- it is read as V8 reads it
		return cached(this.#patterns, names.join('\0'), () => new RegExp(names.map(name => urlPattern(name)).join('|')));
	}

	#note(script: Script, file: string): void {
		const {url, hash} = script.info;
		const hashes = cached(this.#hashesByUrl, url, () => new Set<string>());
		if (hashes.size > 0 && !hashes.has(hash) && this.scripts.isOwn(script)) {
			this.#reloads++;
		}

		hashes.add(hash);
		// Programs give `vm` one name for any number of scripts, and those are no files.
		if (hashes.size === 1 || file.includes('/')) {
			const others = (this.scriptsOf(file) ?? []).filter(({info}) => info.url !== url || info.hash !== hash);
			this.#scriptsByFile.set(file, [...others, script]);
		}
	}
}
