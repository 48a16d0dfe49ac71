// Works out a breakpoint's *bind points*: the places in one thread's scripts where V8 is to be asked to put it.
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
import {placeInText, type LineAndColumn} from '../../intent/versions.js';
import {objectIdIn} from '../live-functions.js';
import type {LoadedScripts} from './loaded-scripts.js';
import {placeIn} from './placement.js';
import {testFor} from './test-code.js';

/** Which scripts V8 is to put a breakpoint in: those with a name, those with a text, or that of one function. */
export type Selector = {urlRegex: string} | {scriptHash: string} | {objectId: string};

export type BindPoint = {
	intent: Intent;
	selector: Selector;
	lineNumber: number;
	columnNumber: number;
	/** The version of the file that it is for. */
	text: SourceText;
	/** The script that it is for. Without one, it is for any script whose code is `text` itself, loaded or not. */
	script?: Script;
	/** In a compiled script, the line of `text` that it stands for. */
	originalLine?: number;
	/** The code for its condition, hit count and log, if it has any. See test-code.ts. */
	test?: string;
};

export type Plan = {
	bindPoints: BindPoint[];
	/** If there is no bind point, why a script that has the line has no place for one. */
	refusal?: string;
	/** Whether the file is loaded, but only in versions that lack the line. */
	isUnloadedLine?: boolean;
};

/** A script, and the version of the breakpoint's file that it was made from. */
type Load = {script: Script; text: SourceText};

/** What the bind points of one breakpoint in one script have in common. */
type InScript = Load & Pick<BindPoint, 'intent' | 'selector'>;

const refusalBeforeSuper = 'cannot have a condition, a hit count or a log: '
	+ 'before super() is called, testing one would make V8 break the constructor';

/** An evaluation writes `this` back to its frame, which can break a later `super()`. */
function breaksConstructor(script: Script, point: Pick<BindPoint, 'lineNumber' | 'columnNumber' | 'test'>): boolean {
	if (point.test === undefined || !script.text) {
		return false;
	}

	return script.text.text.includes('super') && isBeforeSuper(script, point);
}

export class BindPointPlanner {
	readonly #patterns = new Map<string, RegExp>();

	constructor(
		private readonly client: InspectorClient,
		private readonly scripts: Scripts,
		private readonly loaded: LoadedScripts,
	) {}

	async plan(intent: Intent): Promise<Plan> {
		const {file, line, column = 0, text, call} = intent;
		const test = await testFor(intent);
		const asWritten = {
			intent, text, lineNumber: line - 1, columnNumber: column, test,
		};
		if (call) {
			const selector = {objectId: objectIdIn(this.client, call)!};
			return {bindPoints: [{...asWritten, selector}]};
		}

		// One bind point by the file's name serves scripts that are yet to load too. But V8 puts it in every script of
		// that name, so it can be used only while all of those are this very text. Any other script gets its own.
		const loads = await this.#loadsOf(file);
		const pattern = this.#patternOf(file);
		const named = new Set(loads.filter(({script}) => pattern.test(script.info.url)));
		const canGoByName = [...named].every(load =>
			load.text === text && !load.script.map?.has(file) && !breaksConstructor(load.script, asWritten));
		const others = canGoByName ? loads.filter(load => !named.has(load)) : loads;
		const plans = await Promise.all(others.map(async load => this.#planIn(load, intent)));

		const bindPoints = plans.flatMap(plan => plan.bindPoints);
		const isInSomeScript = bindPoints.length > 0 || (canGoByName && named.size > 0);
		if (canGoByName) {
			bindPoints.unshift({...asWritten, selector: {urlRegex: pattern.source}});
		}

		if (isInSomeScript) {
			return {bindPoints};
		}

		return {
			bindPoints,
			refusal: plans.findLast(plan => plan.refusal)?.refusal,
			isUnloadedLine: plans.length > 0 && plans.every(plan => plan.isUnloadedLine),
		};
	}

	async #loadsOf(file: string): Promise<Load[]> {
		const scripts = this.loaded.of(file) ?? [];
		return Promise.all(scripts.map(async script => {
			const text = await this.scripts.originalText(script, file);
			return {script, text};
		}));
	}

	async #planIn({script, text}: Load, intent: Intent): Promise<Plan> {
		const place = placeInText(intent, text);
		if (!place) {
			return {bindPoints: [], isUnloadedLine: true};
		}

		const common = {
			intent, script, text, selector: this.#selectorOf(script),
		};
		const isCompiled = script.map?.has(intent.file);
		const plan = isCompiled ? await this.#planCompiled(common, place) : await this.#planAsWritten(common, place);
		const isHarmful = plan.bindPoints.some(point => breaksConstructor(script, point));
		return isHarmful ? {bindPoints: [], refusal: refusalBeforeSuper} : plan;
	}

	async #planAsWritten(common: InScript, {line, column = 0}: LineAndColumn): Promise<Plan> {
		const test = await testFor(common.intent);
		const point = {lineNumber: line - 1, columnNumber: column};
		return {bindPoints: [{...common, ...point, test}]};
	}

	async #planCompiled(common: InScript, place: LineAndColumn): Promise<Plan> {
		const {client, scripts} = this;
		const {intent, script} = common;
		const placement = await placeIn(script, {file: intent.file, ...place}, {client, scripts});
		if (placement.kind === 'none') {
			return {bindPoints: [], refusal: `cannot stop: ${placement.cause}`};
		}

		const bindPoints = await Promise.all(placement.points.map(async ({lineNumber, columnNumber = 0}) => {
			const point = {lineNumber, columnNumber};
			const test = await testFor(intent, async code => translate(code, {scripts, script, point}));
			return {
				...common, ...point, test, originalLine: placement.line,
			};
		}));
		return {bindPoints};
	}

	/** Once a name has had two texts, only the hash of the text picks out the script. */
	#selectorOf({info: {url, hash}}: Script): Selector {
		return this.loaded.hasHadSeveralTexts(url) ? {scriptHash: hash} : {urlRegex: `^${escapeRegExp(url)}$`};
	}

	/** Matches each URL that V8 may know the file by. */
	#patternOf(file: string): RegExp {
		const names = this.scripts.sources.namesOf(file);
		return cached(this.#patterns, names.join('\0'), () => {
			const source = names.map(name => urlPattern(name)).join('|');
			// eslint-disable-next-line require-unicode-regexp -- it is read as V8 reads it
			return new RegExp(source);
		});
	}
}
