import {followLine} from '../../sources/drift.js';
import {displayPath} from '../../sources/paths.js';
import type {Sources} from '../../sources/sources.js';
import type {SymbolIndex} from '../../sources/symbol-index.js';
import {SourceText} from '../../sources/text.js';
import {UserError} from '../../support/errors.js';
import {plural} from '../../support/text.js';
import type {Breakpoint, Place, Traits} from '../model.js';
import type {LiveFunction} from '../values/functions.js';
import {readCondition, readTraits, traitsOf} from './traits.js';

/** `call` is for a function that has no file to bind in, such as one of Node's. Such a breakpoint ends with the run. */
export type Request = Place & Traits & {call?: LiveFunction; enabled?: boolean};

/** What the user asked for. It outlives scripts, threads and runs, and is bound again to each. */
export type Intent = Request & {
	id: number;
	enabled: boolean;
	hits: number;
	/** The line where it bound in this run. */
	bound?: number;
	/** The text that `line` counts in. */
	text: SourceText;
};

/** The id of the breakpoint behind "run to a line", which is in no list. */
export const goalId = 0;

export type BreakpointsHost = {
	/** Makes every thread agree with the list. */
	bind: () => Promise<void>;
	changed: () => void;
	notify: (text: string) => void;
};

/** A log point may be hit thousands of times a second, and its count need not be shown as often. */
const countDelay = 100;

export function placeText({file, line}: Place): string {
	return `${displayPath(file)}:${line}`;
}

function viewOf(intent: Intent): Breakpoint {
	const {id, file, line, column, enabled, hits, bound} = intent;
	return {
		...traitsOf(intent), id, file, column, enabled, hits, line: bound ?? line, pending: bound === undefined,
	};
}

/** A function's breakpoint is the same as one on its first line. */
function keyOf(intent: Intent): string {
	return JSON.stringify([intent.file, viewOf(intent).line, intent.symbol ? undefined : intent.column, traitsOf({...intent, symbol: undefined})]);
}

/** The user's breakpoints. */
export class Breakpoints {
	#intents: Intent[] = [];
	#lastId = 0;
	#adding: Intent | undefined;
	#isCountDue = false;

	constructor(private readonly sources: Sources, private readonly symbols: SymbolIndex, private readonly host: BreakpointsHost) {}

	get intents(): readonly Intent[] {
		return this.#intents;
	}

	list(): Breakpoint[] {
		return this.#intents.filter(({id}) => id !== goalId).map(intent => viewOf(intent));
	}

	/** Asking twice for the same breakpoint enables the one that is there. */
	async add(request: Request): Promise<Breakpoint> {
		const intent = await this.#bindNew(readTraits(request), this.#lastId + 1);
		const twin = this.#intents.find(other => ![intent.id, goalId].includes(other.id) && keyOf(other) === keyOf(intent));
		if (twin) {
			twin.enabled = intent.enabled;
			await this.#keep(other => other !== intent);
			return viewOf(twin);
		}

		this.#lastId = intent.id;
		this.host.changed();
		return viewOf(intent);
	}

	/** `bind` gives it to the thread whose frame it means. */
	async addWatch(given: NonNullable<Traits['watch']>, bind: (id: number, expression: string) => Promise<void>): Promise<Breakpoint> {
		const watch = {...given, expression: readCondition(given.expression)};
		await bind(this.#lastId + 1, watch.expression);
		const intent: Intent = {
			file: '', line: 0, watch, id: ++this.#lastId, enabled: true, hits: 0, bound: 0, text: new SourceText(''),
		};
		this.#intents.push(intent);
		await this.#keep(() => true);
		return viewOf(intent);
	}

	async setGoal(request: Request): Promise<void> {
		await this.clearGoal();
		await this.#bindNew(request, goalId);
	}

	async clearGoal(): Promise<void> {
		if (this.#intents.some(({id}) => id === goalId)) {
			await this.#keep(({id}) => id !== goalId);
		}
	}

	async remove(ids: number[]): Promise<void> {
		const doomed = new Set(ids.map(id => this.#find(id)));
		await this.#keep(intent => !doomed.has(intent));
	}

	async update(ids: number[], change: Partial<Pick<Intent, 'enabled' | 'condition'>>): Promise<void> {
		const read = readTraits(change);
		for (const intent of ids.map(id => this.#find(id))) {
			Object.assign(intent, read);
		}

		await this.#keep(() => true);
	}

	/** A thread bound the breakpoint. */
	noteBound(intent: Intent, line: number): void {
		if (intent.bound !== undefined) {
			return;
		}

		intent.bound = line;
		if (intent !== this.#adding && intent.id !== goalId) {
			this.host.changed();
			if (line !== intent.line && !intent.symbol) {
				this.host.notify(`Line ${intent.line} cannot stop, so breakpoint ${intent.id} moved to ${placeText(viewOf(intent))}.`);
			}
		}
	}

	noteUnreachable(intent: Intent, why: string): void {
		if (intent.bound === undefined) {
			intent.bound = intent.line;
			this.host.changed();
			this.host.notify(`${placeText(intent)} ${why}.`);
		}
	}

	noteHits(intent: Intent, count: number): void {
		intent.hits += count;
		if (intent.log === undefined) {
			this.host.changed();
		} else if (!this.#isCountDue) {
			this.#isCountDue = true;
			setTimeout(() => {
				this.#isCountDue = false;
				this.host.changed();
			}, countDelay).unref();
		}
	}

	/** In the REPL, a breakpoint goes with its function to each new definition. */
	async followDefinitions(names: string[]): Promise<void> {
		const stale = this.#intents.filter(({symbol, file}) => symbol && names.includes(symbol.split('.')[0]!) && this.sources.typed.has(file));
		if (stale.length > 0) {
			await Promise.all(stale.map(async intent => Object.assign(intent, await this.#definitionOf(intent.symbol), {bound: undefined})));
			await this.#keep(() => true);
		}
	}

	/** Forgets what the last run did, and follows each line through the edits made since. */
	async reset(): Promise<void> {
		await Promise.all(this.#intents.map(async intent => {
			const text = await this.sources.text(intent.file).catch(() => intent.text);
			const moved = text.text === intent.text.text ? {} : await this.follow(intent, intent.text.lines, intent.bound ?? intent.line);
			Object.assign(intent, {text, bound: intent.watch && 0, hits: 0}, moved);
		}));
		this.host.changed();
	}

	/** False for one that has no file to be found in again. */
	isLasting(id: number): boolean {
		return id !== goalId && this.#intents.some(intent => intent.id === id && !intent.call && !intent.watch && !this.sources.typed.has(intent.file));
	}

	dropShortLived(): void {
		this.#intents = this.#intents.filter(({id, watch}) => watch?.anywhere ?? this.isLasting(id));
	}

	/** Where a breakpoint is in its file now. It was at `line` of `lines`. */
	async follow({file, symbol, column}: Request, lines: readonly string[], line: number): Promise<Pick<Request, 'line' | 'column' | 'symbol'>> {
		const text = await this.sources.text(file);
		const moved = followLine(lines, text.lines, line);
		return await this.#definitionOf(symbol, file) ?? {line: moved, symbol: undefined, column: symbol ?? text.lines[moved - 1]?.trim() !== lines[line - 1]?.trim() ? undefined : column};
	}

	async #definitionOf(symbol: string | undefined, file?: string): Promise<Place | undefined> {
		const [first, second] = symbol ? await this.symbols.named(symbol, file) : [];
		return first?.entry && !second ? {file: first.file, ...first.entry} : undefined;
	}

	#find(id: number): Intent {
		const intent = this.#intents.find(candidate => candidate.id === id && id !== goalId);
		if (!intent) {
			throw new UserError(`No breakpoint ${id}. "break" lists them.`);
		}

		return intent;
	}

	async #keep(test: (intent: Intent) => boolean): Promise<void> {
		this.#intents = this.#intents.filter(intent => test(intent));
		await this.host.bind();
		this.host.changed();
	}

	async #bindNew(request: Request, id: number): Promise<Intent> {
		const text = await this.sources.text(request.file);
		if (request.line < 1 || request.line > text.lines.length) {
			throw new UserError(`${displayPath(request.file)} has ${plural(text.lines.length, 'line')}, so there is no line ${request.line}.`);
		}

		const {length} = text.lines[request.line - 1]!;
		if (request.column !== undefined && request.column >= Math.max(1, length)) {
			throw new UserError(`${placeText(request)} has ${plural(length, 'character')}, so there is no column ${request.column + 1}.`);
		}

		const line = text.firstCodeLine(request.line);
		if (line === undefined) {
			throw new UserError(`${displayPath(request.file)} has no code at or after line ${request.line}.`);
		}

		const intent: Intent = {
			...request, line, column: line === request.line ? request.column : undefined, id, enabled: request.enabled ?? true, hits: 0, text,
		};
		this.#adding = intent;
		this.#intents.push(intent);
		try {
			await this.host.bind();
		} catch (error) {
			this.#intents = this.#intents.filter(other => other !== intent);
			throw error;
		} finally {
			this.#adding = undefined;
		}

		return intent;
	}
}
