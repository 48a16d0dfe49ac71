/** A call such as `shift` or `splice` that moved an array's later elements. */
type Move = {address: number; start: number; count: number; others: Int32Array};

/**
Which key of an array's history each index stands for, at some address. An element keeps its key when it is moved, so a
`shift` is a change of one key and not of all. In the present each index is its own key. Other keys are negative.
*/
export class Layout {
	/** Latest first. */
	readonly moves: Move[] = [];
	readonly #keys: Int32Array;
	/** Where index 0 is among the keys. */
	#head: number;
	/** How many of the moves are undone. */
	#undone = 0;
	#nextKey: number;

	/** `room` is how many elements all the moves take and give. */
	constructor(presentLength: number, longest: number, room: number) {
		this.#head = room;
		this.#keys = new Int32Array(longest + (2 * room) + 1).map((_, place) => {
			const index = place - room;
			return index >= 0 && index < presentLength ? index : -1 - place;
		});
		this.#nextKey = -1 - this.#keys.length;
	}

	keyOf(index: number): number {
		return this.#keys[this.#head + index] ?? index;
	}

	/** Undoes a move that comes before all those that are known so far. */
	undo(address: number, start: number, added: number, removed: number): void {
		const others = new Int32Array(removed).map(() => this.#nextKey--);
		this.moves.push({
			address, start, count: added, others,
		});
		this.#swap(this.moves[this.#undone++]!);
	}

	seek(address: number): void {
		while (this.#undone > 0 && this.moves[this.#undone - 1]!.address < address) {
			this.#swap(this.moves[--this.#undone]!);
		}

		while (this.#undone < this.moves.length && this.moves[this.#undone]!.address >= address) {
			this.#swap(this.moves[this.#undone++]!);
		}
	}

	/** Puts a move's other keys in the place of those that it has there. To do so again is to undo it. */
	#swap(move: Move): void {
		const {start, count, others} = move;
		const head = this.#head + count - others.length;
		move.others = this.#keys.slice(this.#head + start, this.#head + start + count);
		move.count = others.length;
		this.#keys.copyWithin(head, this.#head, this.#head + start);
		this.#keys.set(others, head + start);
		this.#head = head;
	}
}
