import {added} from '../agent/protocol-recording.js';

/** A `probe` is code of its own. An `opener` and a `closer` stand around some of the user's. */
export type AdditionKind = 'probe' | 'opener' | 'closer';

/** `at` is its offset in the plain code, and `start` that in the instrumented. A whole one is a statement of its own. */
type Addition = {at: number; start: number; length: number; kind: AdditionKind; isWhole: boolean};

/** The last index that passes a test which only a first part of a list does, or -1. */
function lastPassing<Item>(list: Item[], test: (item: Item) => boolean): number {
	let [low, high] = [-1, list.length - 1];
	while (low < high) {
		const middle = Math.ceil((low + high) / 2);
		[low, high] = test(list[middle]!) ? [middle, high] : [low, middle - 1];
	}

	return low;
}

/** Text that is added to code. Nothing is taken away and no line end is added, so lines keep their numbers. */
export class Additions {
	readonly #asked: Array<{at: number; kind: AdditionKind; text: string | (() => string)}> = [];
	readonly #made: Addition[] = [];

	/** Those at one offset stand in the order that they were added. A function is asked for its text at the end. */
	add(at: number, kind: AdditionKind, text: string | (() => string)): void {
		this.#asked.push({at, kind, text});
	}

	apply(code: string): string {
		const parts: string[] = [];
		let [from, shift] = [0, 0];
		for (const {at, kind, text} of this.#asked.splice(0).toSorted((a, b) => a.at - b.at)) {
			const marked = added.start + (typeof text === 'string' ? text : text()) + added.end;
			parts.push(code.slice(from, at), marked);
			this.#made.push({
				at, start: at + shift, length: marked.length, kind, isWhole: /[;\{]/v.test(marked[added.start.length]!),
			});
			[from, shift] = [at, shift + marked.length];
		}

		return parts.join('') + code.slice(from);
	}

	/** With the `kind` of the addition that the offset is in, if it is in one. */
	toPlain(offset: number): {offset: number; kind?: AdditionKind; isWhole?: boolean} {
		const last = this.#made[lastPassing(this.#made, ({start}) => start <= offset)];
		if (!last) {
			return {offset};
		}

		return offset < last.start + last.length ? {offset: last.at, kind: last.kind, isWhole: last.isWhole} : {offset: last.at + offset - last.start - last.length};
	}

	/** Where the code at a plain offset now begins: after its probes, and before what is wrapped around it. */
	toInstrumented(offset: number, {withProbes = false} = {}): number {
		let index = lastPassing(this.#made, ({at}) => at <= offset);
		const passed = new Set(withProbes ? ['opener', 'probe'] : ['opener']);
		while (this.#made[index]?.at === offset && passed.has(this.#made[index]!.kind)) {
			index--;
		}

		const last = this.#made[index];
		return last ? last.start + last.length + offset - last.at : offset;
	}
}
