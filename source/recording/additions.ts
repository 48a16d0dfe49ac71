import {additionMarks} from '../agent/protocol-sites.js';
import {lastUpTo} from '../support/search.js';

/** A `probe` is code of its own. An `opener` and a `closer` stand around some of the user's. */
export type AdditionKind = 'probe' | 'opener' | 'closer';

/** An addition whose text is known. */
export type Draft = {
	/** Its offset in the plain code. */
	at: number;
	kind: AdditionKind;
	text: string;
	/** Whether it is a statement of its own. */
	isWhole: boolean;
};

/** An addition that has been made. `start` is its offset in the instrumented code. */
type Addition = Omit<Draft, 'text'> & {start: number; length: number};

/** A function is asked for its text once the whole file has been visited. */
export type AddedText = string | (() => string);

/** Text that is added to code. Nothing is taken away and no line end is added, so lines keep their numbers. */
export class Additions {
	readonly #asked: Array<{at: number; kind: AdditionKind; text: AddedText}> = [];
	readonly #made: Addition[] = [];

	/** Those at one offset stand in the order that they were added. */
	add(at: number, kind: AdditionKind, text: AddedText): void {
		this.#asked.push({at, kind, text});
	}

	/** Gives all that have been added, in the order of the code. */
	takeDrafts(): Draft[] {
		return this.#asked.splice(0).toSorted((a, b) => a.at - b.at).map(({at, kind, text: asked}) => {
			const text = typeof asked === 'string' ? asked : asked();
			return {
				at, kind, text, isWhole: /^[;\{]/v.test(text),
			};
		});
	}

	/** Gives the code with the drafts in it. Offsets can be converted from then on. */
	apply(code: string, drafts: Draft[]): string {
		const parts: string[] = [];
		let from = 0;
		let shift = 0;
		for (const {at, kind, text, isWhole} of drafts) {
			const marked = additionMarks.start + text + additionMarks.end;
			parts.push(code.slice(from, at), marked);
			this.#made.push({
				at, start: at + shift, length: marked.length, kind, isWhole,
			});
			from = at;
			shift += marked.length;
		}

		return parts.join('') + code.slice(from);
	}

	/** With the `kind` of the addition that the offset is in, if it is in one. */
	toPlain(offset: number): {offset: number; kind?: AdditionKind; isWhole?: boolean} {
		const last = this.#made[lastUpTo(this.#made.length, index => this.#made[index]!.start, offset)];
		if (!last) {
			return {offset};
		}

		const end = last.start + last.length;
		if (offset < end) {
			return {offset: last.at, kind: last.kind, isWhole: last.isWhole};
		}

		return {offset: last.at + offset - end};
	}

	/**
	Where the code at a plain offset now begins: before what is wrapped around it, and after its probes unless it is
	taken `withProbes`.
	*/
	toInstrumented(offset: number, {withProbes = false} = {}): number {
		let index = lastUpTo(this.#made.length, at => this.#made[at]!.at, offset);
		const passed = new Set(withProbes ? ['opener', 'probe'] : ['opener']);
		while (this.#made[index]?.at === offset && passed.has(this.#made[index]!.kind)) {
			index--;
		}

		const last = this.#made[index];
		return last ? last.start + last.length + offset - last.at : offset;
	}
}
