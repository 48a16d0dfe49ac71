import type {Sources} from '../../sources/sources.js';
import type {SymbolIndex} from '../../sources/symbol-index.js';
import type {SourceText} from '../../sources/text.js';
import {TaskQueue} from '../../support/async.js';
import {UserError} from '../../support/errors.js';
import {ignoreUserError} from '../../support/refusals.js';
import {
	traitsOf, type Breakpoint, type BreakpointRequest, type RestorableBreakpoint, type Traits,
} from '../model.js';
import {EditFollower, type NewPlace, type OldLines} from './edits.js';
import {
	areDuplicates, goalId, isGoal, lineOf, newBreakpoint, newWatchpoint, viewIn, viewOf, type Intent,
} from './intent.js';
import {BreakpointProgress} from './progress.js';
import {readCondition, readTraits} from './traits.js';

export type BreakpointsHost = {
	/** Makes every thread agree with the list. */
	bind: () => Promise<void>;
	/** Tells the front end that the list has changed. */
	changed: () => void;
	notify: (text: string) => void;
};

/** The list of the user's breakpoints and watchpoints. */
export class Breakpoints {
	/** Where the engine reports what a run has made of each. */
	readonly progress: BreakpointProgress;
	readonly #edits: EditFollower;
	#intents: Intent[] = [];
	#lastId = 0;
	/** A breakpoint keeps its number only if it turns out to be valid and new, so they are added one at a time. */
	readonly #additions = new TaskQueue();
	/** The breakpoint that is being bound for the first time. Whoever adds it tells the user where it went. */
	#adding: Intent | undefined;

	constructor(private readonly sources: Sources, symbols: SymbolIndex, private readonly host: BreakpointsHost) {
		const intents = (): Intent[] => this.#intents;
		this.#edits = new EditFollower(sources, symbols, intents);
		this.progress = new BreakpointProgress({
			intents,
			isShown: intent => intent !== this.#adding && !isGoal(intent),
			changed: host.changed,
			notify: host.notify,
		});
	}

	/** For the engine. The goal is among them. */
	get intents(): readonly Intent[] {
		return this.#intents;
	}

	get count(): number {
		return this.#intents.length;
	}

	list(): Breakpoint[] {
		return this.#listed().map(intent => viewOf(intent));
	}

	/** As `list`, but those of one file are at their lines in one version of it, where it has them. */
	listIn(file: string, text: SourceText): Breakpoint[] {
		return this.#listed().map(intent => viewIn(intent, intent.file === file ? text : intent.text));
	}

	/** As `list`, but each is at its line in the text that the program last loaded, or is left out if it has none. */
	async listAsLoaded(): Promise<Breakpoint[]> {
		const placed = this.#listed().filter(({watch}) => !watch);
		const views = await Promise.all(placed.map(async intent => {
			const text = await this.sources.running(intent.file).catch(ignoreUserError);
			return viewIn(intent, text ?? intent.text);
		}));
		return views.filter(({isElsewhere}) => !isElsewhere);
	}

	/** Those that can be set again in a later run. A function's is where its function begins, not where it bound. */
	listRestorable(): RestorableBreakpoint[] {
		return this.#intents.filter(intent => this.#isRestorable(intent)).map(intent => {
			const {id, file, enabled, text} = intent;
			const line = intent.symbol ? intent.line : lineOf(intent);
			const column = line === intent.line ? intent.column : undefined;
			return {
				...traitsOf(intent), id, file, line, column, enabled, text,
			};
		});
	}

	/** Throws if the user has no breakpoint of that number. */
	numbered(id: number): Intent {
		const intent = this.#intents.find(candidate => candidate.id === id);
		if (!intent || isGoal(intent)) {
			throw new UserError(`No breakpoint ${id}. "break" lists them.`);
		}

		return intent;
	}

	/** The version of its file that a breakpoint's line counts in. */
	textOf(id: number): SourceText {
		return this.numbered(id).text;
	}

	/** Asking twice for the same breakpoint enables the one that is there. */
	async add(request: BreakpointRequest): Promise<Breakpoint> {
		const checked = readTraits(request);
		return this.#additions.run(async () => {
			// Only once it has bound is its line known, and so whether it is a duplicate.
			const intent = await this.#bindNew(checked, this.#lastId + 1);
			const existing = this.#listed().find(other => other !== intent && areDuplicates(other, intent));
			if (existing) {
				existing.enabled = intent.enabled;
				this.#drop(other => other === intent);
				await this.#publish();
				return viewOf(existing);
			}

			this.#lastId = intent.id;
			this.host.changed();
			return viewOf(intent);
		});
	}

	/** `bind` gives the watchpoint to the thread whose frame its expression means. If that throws, none is added. */
	async addWatch(
		given: NonNullable<Traits['watch']>,
		bind: (id: number, expression: string) => Promise<void>,
	): Promise<Breakpoint> {
		const watch = {...given, expression: readCondition(given.expression)};
		return this.#additions.run(async () => {
			await bind(this.#lastId + 1, watch.expression);
			const intent = newWatchpoint(++this.#lastId, watch);
			this.#intents.push(intent);
			await this.#publish();
			return viewOf(intent);
		});
	}

	async update(ids: number[], change: Partial<Pick<Intent, 'enabled' | 'condition'>>): Promise<void> {
		const checked = readTraits(change);
		const chosen = ids.map(id => this.numbered(id));
		for (const intent of chosen) {
			Object.assign(intent, checked);
		}

		await this.#publish();
	}

	async remove(ids: number[]): Promise<void> {
		const chosen = new Set(ids.map(id => this.numbered(id)));
		this.#drop(intent => chosen.has(intent));
		await this.#publish();
	}

	/** Sets the unlisted breakpoint behind "run to a line", in place of any earlier one. */
	async setGoal(request: BreakpointRequest): Promise<void> {
		await this.clearGoal();
		await this.#additions.run(async () => this.#bindNew(request, goalId));
	}

	async clearGoal(): Promise<void> {
		if (this.#intents.some(intent => isGoal(intent))) {
			this.#drop(isGoal);
			await this.#publish();
		}
	}

	/** Moves the breakpoints of a file to their lines in its newest text, and says so. */
	async followEdits(file: string): Promise<void> {
		const relocations = await this.#edits.moveToNewest(file);
		if (relocations.length === 0) {
			return;
		}

		this.host.changed();
		const notice = this.#edits.noticeOf(file, relocations);
		if (notice) {
			this.host.notify(notice);
		}
	}

	/** In the REPL, a breakpoint goes with its function to each new definition. `names` have just been defined. */
	async followDefinitions(names: string[]): Promise<void> {
		const stale = this.#edits.onTypedFunctions(names);
		if (stale.length > 0) {
			await Promise.all(stale.map(async intent => this.#edits.moveToDefinition(intent)));
			await this.#publish();
		}
	}

	/** Where a saved breakpoint belongs in `text`, now that its file has been edited. */
	follow(saved: BreakpointRequest, old: OldLines, text: SourceText): NewPlace {
		return this.#edits.placeOf(saved, old, text);
	}

	/** Drops those that mean nothing in another run. */
	dropShortLived(): void {
		this.#drop(intent => !intent.watch?.anywhere && !this.#isRestorable(intent));
	}

	/** Forgets what the last run did, and follows each line through the edits made since. */
	async reset(): Promise<void> {
		const files = new Set(this.#intents.map(({file}) => file));
		await Promise.all([...files].map(async file => this.#edits.moveToNewest(file)));
		this.progress.reset();
	}

	#listed(): Intent[] {
		return this.#intents.filter(intent => !isGoal(intent));
	}

	/** Whether it can be set again in a later run. For that it needs a file to be found in. */
	#isRestorable(intent: Intent): boolean {
		return !isGoal(intent) && !intent.call && !intent.watch && !this.sources.typed.has(intent.file);
	}

	#drop(isDropped: (intent: Intent) => boolean): void {
		this.#intents = this.#intents.filter(intent => !isDropped(intent));
	}

	/** Gives a change of the list to every thread, and then to the front end. */
	async #publish(): Promise<void> {
		await this.host.bind();
		this.host.changed();
	}

	async #bindNew(request: BreakpointRequest, id: number): Promise<Intent> {
		await this.followEdits(request.file);
		const text = request.text ?? await this.sources.newest(request.file);
		const intent = newBreakpoint(id, request, text);
		this.#adding = intent;
		this.#intents.push(intent);
		try {
			await this.host.bind();
		} catch (error) {
			this.#drop(other => other === intent);
			throw error;
		} finally {
			this.#adding = undefined;
		}

		return intent;
	}
}
