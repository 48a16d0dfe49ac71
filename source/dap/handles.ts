import {UserError} from '../support/errors.js';

/** Things that the editor knows by a number, until the program moves. No number is used twice, and none is 0. */
export class Handles<Item> {
	readonly #items = new Map<number, Item>();
	#last = 0;

	/** `noun` is what a message calls an item. */
	constructor(private readonly noun: string) {}

	add(item: Item): number {
		this.#last++;
		this.#items.set(this.#last, item);
		return this.#last;
	}

	has(handle: number): boolean {
		return this.#items.has(handle);
	}

	get(handle: number): Item {
		if (!this.#items.has(handle)) {
			throw new UserError(`That ${this.noun} is gone: the program has moved on.`);
		}

		return this.#items.get(handle)!;
	}

	forget(isGone: (item: Item) => boolean): void {
		for (const [handle, item] of this.#items) {
			if (isGone(item)) {
				this.#items.delete(handle);
			}
		}
	}
}
