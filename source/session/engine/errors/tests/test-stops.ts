/** When the threads of a session have stood at failed tests. A runner may time one thread from another. */
export class TestStops {
	readonly #stopped = new Set<unknown>();
	#lastEnd = Number.NEGATIVE_INFINITY;

	/** `thread` is only compared. */
	begin(thread: unknown): void {
		this.#stopped.add(thread);
	}

	end(thread: unknown): void {
		if (this.#stopped.delete(thread)) {
			this.#lastEnd = performance.now();
		}
	}

	wasAnyWithin(milliseconds: number): boolean {
		return this.#stopped.size > 0 || performance.now() - this.#lastEnd < milliseconds;
	}
}

const bySession = new WeakMap<WeakKey, TestStops>();

/** `session` is any object that all the threads of one session share. */
export function testStopsOf(session: WeakKey): TestStops {
	const stops = bySession.get(session) ?? new TestStops();
	bySession.set(session, stops);
	return stops;
}
