import type {InspectorClient} from '../../inspector/client.js';
import {counterpartOf} from '../../sources/drift.js';
import {shortPath} from '../../sources/paths.js';
import type {Sources} from '../../sources/sources.js';
import type {Definition, SymbolIndex} from '../../sources/symbol-index.js';
import {SourceText} from '../../sources/text.js';
import {Serial} from '../../support/async.js';
import {UserError} from '../../support/errors.js';
import {ignoreUserError} from '../../support/refusals.js';
import {plural} from '../../support/text.js';
import {
	placeText, traitsOf, type Breakpoint, type BreakpointRequest, type LastingBreakpoint, type Place, type Traits,
} from '../model.js';
import {moveTo, placeAfterEdit, placeInText} from './following.js';
import {
	areTwins, goalId, lineOf, noProgress, viewIn, viewOf, type Binding, type Intent,
} from './intent.js';
import {readCondition, readTraits} from './traits.js';

export type BreakpointsHost = {
	/** Makes every thread agree with the list. */
	bind: () => Promise<void>;
	changed: () => void;
	notify: (text: string) => void;
};

/** A log point may be hit thousands of times a second, and its count need not be shown as often. */
const countDelay = 100;
const mostTold = 5;

function entryOf([first, second]: Definition[]): Place | undefined {
	return first?.entry && !second ? {file: first.file, ...first.entry} : undefined;
}

/** The user's breakpoints. */
export class Breakpoints {
	#intents: Intent[] = [];
	#lastId = 0;
	/** A breakpoint gets its number only once it has bound, so they are added one at a time. */
	readonly #additions = new Serial();
	#adding: Intent | undefined;
	#isCountDue = false;

	constructor(private readonly sources: Sources, private readonly symbols: SymbolIndex, private readonly host: BreakpointsHost) {}

	get intents(): readonly Intent[] {
		return this.#intents;
	}

	get count(): number {
		return this.#intents.length;
	}

	list(): Breakpoint[] {
		return this.#intents.filter(({id}) => id !== goalId).map(intent => viewOf(intent));
	}

	/** Those that can be set again in a later run. A function's is where its function begins, not where it bound. */
	listLasting(): LastingBreakpoint[] {
		return this.#intents.filter(intent => this.#isLasting(intent)).map(intent => {
			const {id, file, enabled, text} = intent;
			const line = intent.symbol ? intent.line : lineOf(intent);
			const column = line === intent.line ? intent.column : undefined;
			return {
				...traitsOf(intent), id, file, line, column, enabled, text,
			};
		});
	}

	/** The version of its file that a breakpoint's line counts in. */
	textOf(id: number): SourceText {
		return this.numbered(id).text;
	}

	numbered(id: number): Intent {
		const intent = this.#intents.find(candidate => candidate.id === id && id !== goalId);
		if (!intent) {
			throw new UserError(`No breakpoint ${id}. "break" lists them.`);
		}

		return intent;
	}

	/** As `list`, but those of one file are at their lines in one version of it, where it has them. */
	listIn(file: string, text: SourceText): Breakpoint[] {
		return this.#intents.filter(({id}) => id !== goalId).map(intent => viewIn(intent, intent.file === file ? text : intent.text));
	}

	/** As `list`, but each is at its line in the text that the program last loaded. One that has no line there is left out. */
	async listAsLoaded(): Promise<Breakpoint[]> {
		const placed = this.#intents.filter(({id, watch}) => id !== goalId && !watch);
		const views = await Promise.all(placed.map(async intent => {
			const text = await this.sources.running(intent.file).catch(ignoreUserError);
			return viewIn(intent, text ?? intent.text);
		}));
		return views.filter(({isElsewhere}) => !isElsewhere);
	}

	/** Asking twice for the same breakpoint enables the one that is there. */
	async add(request: BreakpointRequest): Promise<Breakpoint> {
		const read = readTraits(request);
		return this.#additions.run(async () => {
			const intent = await this.#bindNew(read, this.#lastId + 1);
			const twin = this.#intents.find(other => other !== intent && other.id !== goalId && areTwins(other, intent));
			if (twin) {
				twin.enabled = intent.enabled;
				await this.#keep(other => other !== intent);
				return viewOf(twin);
			}

			this.#lastId = intent.id;
			this.host.changed();
			return viewOf(intent);
		});
	}

	/** `bind` gives it to the thread whose frame it means. */
	async addWatch(given: NonNullable<Traits['watch']>, bind: (id: number, expression: string) => Promise<void>): Promise<Breakpoint> {
		const watch = {...given, expression: readCondition(given.expression)};
		return this.#additions.run(async () => {
			await bind(this.#lastId + 1, watch.expression);
			const intent: Intent = {
				...noProgress(), file: '', line: 0, watch, id: ++this.#lastId, enabled: true, bound: 0, text: new SourceText(''), earlier: new WeakMap(),
			};
			this.#intents.push(intent);
			await this.#keep(() => true);
			return viewOf(intent);
		});
	}

	async setGoal(request: BreakpointRequest): Promise<void> {
		await this.clearGoal();
		await this.#additions.run(async () => this.#bindNew(request, goalId));
	}

	async clearGoal(): Promise<void> {
		if (this.#intents.some(({id}) => id === goalId)) {
			await this.#keep(({id}) => id !== goalId);
		}
	}

	async remove(ids: number[]): Promise<void> {
		const doomed = new Set(ids.map(id => this.numbered(id)));
		await this.#keep(intent => !doomed.has(intent));
	}

	async update(ids: number[], change: Partial<Pick<Intent, 'enabled' | 'condition'>>): Promise<void> {
		const read = readTraits(change);
		for (const intent of ids.map(id => this.numbered(id))) {
			Object.assign(intent, read);
		}

		await this.#keep(() => true);
	}

	noteBound(intent: Intent, binding: Binding): void {
		const {client, text, line, generated} = binding;
		const isSame = (other: Binding): boolean => other.client === client && other.text === text && other.generated?.file === generated?.file;
		intent.bindings = [...intent.bindings.filter(other => !isSame(other)), intent.bindings.find(other => isSame(other)) ?? binding];
		// What it did in the newest text counts for more than what it did in another.
		if (intent.boundIn === intent.text || (intent.boundIn && text !== intent.text)) {
			return;
		}

		const before = lineOf(intent);
		Object.assign(intent, {bound: counterpartOf(text.lines, intent.text.lines, line) ?? intent.line, boundIn: text, refusal: undefined});
		if (intent !== this.#adding && intent.id !== goalId) {
			this.host.changed();
			if (intent.bound !== before && intent.bound !== intent.line && !intent.symbol) {
				this.host.notify(`Line ${intent.line} cannot stop, so breakpoint ${intent.id} moved to ${placeText(viewOf(intent))}.`);
			}
		}
	}

	/** `why` ends a sentence that begins with the breakpoint's place. */
	noteRefused(intent: Intent, why: string): void {
		if (intent.refusal !== why) {
			Object.assign(intent, {
				bound: intent.line, boundIn: undefined, bindings: [], refusal: why,
			});
			this.host.changed();
			this.host.notify(`${placeText(intent)} ${why}.`);
		}
	}

	/** A thread has ended. */
	noteEnded(client: InspectorClient): void {
		for (const intent of this.#intents) {
			const last = intent.bindings.findLast(binding => binding.client === client);
			if (last) {
				intent.bindings = intent.bindings.filter(binding => binding.client !== client);
				intent.ended = {threads: (intent.ended?.threads ?? 0) + 1, last: {text: last.text, line: last.line, generated: last.generated}};
			}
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
		const {typed} = this.sources;
		const stale = this.#intents.filter(({symbol, file}) => symbol && names.includes(symbol.split('.')[0]!) && typed.has(file));
		if (stale.length > 0) {
			await Promise.all(stale.map(async intent => {
				const place = entryOf(await this.symbols.named(intent.symbol!));
				Object.assign(intent, place, {...noProgress(), hits: intent.hits, text: await this.sources.newest((place ?? intent).file)});
			}));
			await this.#keep(() => true);
		}
	}

	/** Moves the breakpoints of a file to their lines in its newest text, and says so. */
	async followEdits(file: string): Promise<void> {
		const moves = await this.#moveToNewest(file);
		if (moves.length === 0) {
			return;
		}

		this.host.changed();
		const told = moves.filter(({intent, from, isFound}) => intent.id !== goalId && (!isFound || lineOf(intent) !== from));
		const texts = told.map(({intent, isFound}) => `${intent.id} to line ${lineOf(intent)}${isFound ? '' : ' (its own line has changed or gone)'}`);
		if (texts.length > 0) {
			const rest = texts.length > mostTold ? `, and ${texts.length - mostTold} more` : '';
			const cause = this.#isSaved(file, told[0]!.intent.text) ? 'has changed' : 'runs as another text than it has on disk';
			this.host.notify(`${shortPath(file)} ${cause}. Moved breakpoint ${texts.slice(0, mostTold).join(', ')}${rest}.`);
		}
	}

	/** Forgets what the last run did, and follows each line through the edits made since. */
	async reset(): Promise<void> {
		await Promise.all([...new Set(this.#intents.map(({file}) => file))].map(async file => this.#moveToNewest(file)));
		for (const intent of this.#intents) {
			Object.assign(intent, noProgress(), {bound: intent.watch && 0});
		}

		this.host.changed();
	}

	dropShortLived(): void {
		this.#intents = this.#intents.filter(intent => intent.watch?.anywhere ?? this.#isLasting(intent));
	}

	/** Where a breakpoint is in `text`, after an edit. It was at `line` of `lines`. */
	follow(request: BreakpointRequest, {lines, line}: {lines: readonly string[]; line: number}, text: SourceText): Pick<BreakpointRequest, 'line' | 'column' | 'symbol'> {
		const {symbol, column} = request;
		const entry = this.#entryIn(request, text);
		return entry ? {...entry, symbol} : {...placeAfterEdit({line, column: symbol ? undefined : column}, lines, text.lines), symbol: undefined};
	}

	/** False for one that has no file to be found in again. */
	#isLasting({id, call, watch, file}: Intent): boolean {
		return id !== goalId && !call && !watch && !this.sources.typed.has(file);
	}

	async #moveToNewest(file: string): Promise<Array<{intent: Intent; from: number; isFound: boolean}>> {
		// A file that cannot be read keeps its breakpoints as they are.
		const text = await this.sources.newest(file).catch(ignoreUserError);
		const stale = this.#intents.filter(intent => intent.file === file && intent.text !== text && !intent.call && !intent.watch);
		if (!text || stale.length === 0) {
			return [];
		}

		// A line that is missing from a stale build has not gone.
		const isEdit = this.#isSaved(file, text);
		return stale.filter(intent => isEdit || placeInText(intent, text)).map(intent => {
			const from = lineOf(intent);
			const entry = this.#entryIn(intent, text);
			const isFound = moveTo(intent, text, from, entry);
			intent.column = intent.symbol && !entry ? undefined : intent.column;
			Object.assign(intent, {symbol: entry && intent.symbol, bound: intent.bound && intent.line, refusal: undefined});
			return {intent, from, isFound};
		});
	}

	/** False for the text of a build that is older than the file, and for one that a loader has rewritten. */
	#isSaved(file: string, text: SourceText): boolean {
		return (this.sources.versions.onDisk(file)?.text ?? text) === text;
	}

	/** For a function's breakpoint: where that function begins to run in a version of its file. */
	#entryIn({file, symbol}: BreakpointRequest, text: SourceText): Place | undefined {
		return symbol ? entryOf(this.symbols.namedIn(file, text, symbol)) : undefined;
	}

	async #keep(test: (intent: Intent) => boolean): Promise<void> {
		this.#intents = this.#intents.filter(intent => test(intent));
		await this.host.bind();
		this.host.changed();
	}

	async #bindNew(request: BreakpointRequest, id: number): Promise<Intent> {
		await this.followEdits(request.file);
		const text = request.text ?? await this.sources.newest(request.file);
		if (request.line < 1 || request.line > text.lines.length) {
			throw new UserError(`${shortPath(request.file)} has ${plural(text.lines.length, 'line')}, so there is no line ${request.line}.`);
		}

		const {length} = text.lines[request.line - 1]!;
		if (request.column !== undefined && request.column >= Math.max(1, length)) {
			throw new UserError(`${placeText(request)} has ${plural(length, 'character')}, so there is no column ${request.column + 1}.`);
		}

		const line = text.firstCodeLine(request.line);
		if (line === undefined) {
			throw new UserError(`${shortPath(request.file)} has no code at or after line ${request.line}.`);
		}

		const intent: Intent = {
			...request, ...noProgress(), line, column: line === request.line ? request.column : undefined, id, enabled: request.enabled ?? true, text, earlier: new WeakMap(),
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
