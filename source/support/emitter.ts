/** A stream of events of one type, most often a discriminated union. */
export class Emitter<Event> {
	readonly #listeners = new Set<(event: Event) => void>();

	/** Returns the function that ends the subscription. */
	subscribe(listener: (event: Event) => void): () => void {
		this.#listeners.add(listener);
		return () => {
			this.#listeners.delete(listener);
		};
	}

	emit(event: Event): void {
		for (const listener of this.#listeners) {
			listener(event);
		}
	}

	/** Resolves once `condition` is met, testing it now and after each event. */
	async until(condition: () => boolean): Promise<void> {
		if (condition()) {
			return;
		}

		await new Promise<void>(resolve => {
			const unsubscribe = this.subscribe(() => {
				if (condition()) {
					unsubscribe();
					resolve();
				}
			});
		});
	}
}
