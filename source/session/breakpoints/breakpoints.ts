import {followLine} from '../../sources/drift.js';
import {displayPath} from '../../sources/paths.js';
import type {Sources} from '../../sources/sources.js';
import {expressionFault} from '../../sources/syntax.js';
import type {SourceText} from '../../sources/text.js';
import {UserError} from '../../support/errors.js';
import {plural} from '../../support/text.js';
import type {Breakpoint, Place} from '../model.js';

/** What the user asked for. It outlives scripts, threads and runs, and is bound again to each. */
export type Intent = Place & {
	id: number;
	enabled: boolean;
	hits: number;
	condition?: string;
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

export function placeText({file, line}: Place): string {
	return `${displayPath(file)}:${line}`;
}

export function checkCondition(condition: string | undefined): void {
	const fault = condition === undefined ? undefined : expressionFault(condition);
	if (fault) {
		throw new UserError(`The condition is not valid JavaScript: ${fault}.`);
	}
}

function viewOf({id, file, line, column, enabled, hits, condition, bound}: Intent): Breakpoint {
	return {
		id, file, column, enabled, hits, condition, line: bound ?? line, pending: bound === undefined,
	};
}

/** The user's breakpoints. */
export class Breakpoints {
	#intents: Intent[] = [];
	#lastId = 0;
	#adding: Intent | undefined;

	constructor(private readonly sources: Sources, private readonly host: BreakpointsHost) {}

	get intents(): readonly Intent[] {
		return this.#intents;
	}

	list(): Breakpoint[] {
		return this.#intents.filter(({id}) => id !== goalId).map(intent => viewOf(intent));
	}

	/** Asking twice for the same breakpoint enables the one that is there. */
	async add(place: Place, condition?: string): Promise<Breakpoint> {
		checkCondition(condition);
		const intent = await this.#bindNew(place, this.#lastId + 1, condition);
		const {line} = viewOf(intent);
		const isSame = (other: Intent): boolean => other.file === intent.file && viewOf(other).line === line && other.column === intent.column && other.condition === condition;
		const twin = this.#intents.find(other => ![intent.id, goalId].includes(other.id) && isSame(other));
		if (twin) {
			twin.enabled = true;
			await this.#keep(other => other !== intent);
			return viewOf(twin);
		}

		this.#lastId = intent.id;
		this.host.changed();
		return viewOf(intent);
	}

	async setGoal(place: Place): Promise<void> {
		await this.clearGoal();
		await this.#bindNew(place, goalId);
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
		checkCondition(change.condition);
		for (const intent of ids.map(id => this.#find(id))) {
			Object.assign(intent, change);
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
			if (line !== intent.line) {
				this.host.notify(`Line ${intent.line} cannot stop, so breakpoint ${intent.id} moved to ${placeText(viewOf(intent))}.`);
			}
		}
	}

	noteHit(intent: Intent): void {
		intent.hits++;
		this.host.changed();
	}

	/** Forgets what the last run did, and follows each line through the edits made since. */
	async reset(): Promise<void> {
		await Promise.all(this.#intents.map(async intent => {
			const text = await this.sources.text(intent.file).catch(() => intent.text);
			const line = text.text === intent.text.text ? intent.line : followLine(intent.text.lines, text.lines, intent.bound ?? intent.line);
			Object.assign(intent, {
				text, line, bound: undefined, hits: 0,
			});
		}));
		this.host.changed();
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

	async #bindNew(place: Place, id: number, condition?: string): Promise<Intent> {
		const text = await this.sources.text(place.file);
		if (place.line < 1 || place.line > text.lines.length) {
			throw new UserError(`${displayPath(place.file)} has ${plural(text.lines.length, 'line')}, so there is no line ${place.line}.`);
		}

		const line = text.firstCodeLine(place.line);
		if (line === undefined) {
			throw new UserError(`${displayPath(place.file)} has no code at or after line ${place.line}.`);
		}

		const intent: Intent = {
			file: place.file, line, column: line === place.line ? place.column : undefined, id, enabled: true, hits: 0, condition, text,
		};
		this.#adding = intent;
		this.#intents.push(intent);
		await this.host.bind();
		this.#adding = undefined;
		return intent;
	}
}
