import {Emitter} from '../support/emitter.js';

/** What the user has typed, oldest first. */
export class History {
	/** Gives an entry that is to be saved, or nothing if the list only changed. */
	readonly changed = new Emitter<string | void>();
	#entries: string[] = [];

	constructor(private readonly size: () => number) {}

	get entries(): string[] {
		return this.#entries;
	}

	add(input: string, {isSaved = true} = {}): void {
		const text = input.trim();
		if (text && text !== this.#entries.at(-1)) {
			this.#entries = lastOf([...this.#entries, text], this.size());
			this.changed.emit(isSaved ? text : undefined);
		}
	}

	replace(entries: string[]): void {
		this.#entries = lastOf(entries, this.size());
		this.changed.emit();
	}
}

export function lastOf<Item>(items: Item[], count: number): Item[] {
	return items.slice(Math.max(0, items.length - count));
}
