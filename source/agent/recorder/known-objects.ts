/**
For each site, the last object that was found to be safe there, so that it need not be examined again.

At a write, that is an object which has the property as plain data. Instrumented code then reads the old value by
itself, which V8 makes quick. At a call, it is the root of a callee that needs nothing logged, or a mutator's receiver.
*/
export class KnownObjects {
	/** The array itself stands for no object. */
	readonly bySite: unknown[] = [];
	readonly #writeSites: number[] = [];
	readonly #callSites: number[] = [];

	addSite(): void {
		this.bySite.push(this.bySite);
	}

	rememberWrite(site: number, object: unknown): void {
		if (this.bySite[site] === this.bySite) {
			this.#writeSites.push(site);
		}

		this.bySite[site] = object;
	}

	/** Gives whether it takes the place of another. */
	rememberCall(site: number, object: unknown): boolean {
		const isFirst = this.bySite[site] === this.bySite;
		if (isFirst) {
			this.#callSites.push(site);
		}

		this.bySite[site] = object;
		return !isFirst;
	}

	/** For when a property may have been deleted, frozen or given a getter. */
	forgetWrites(): void {
		while (this.#writeSites.length > 0) {
			this.bySite[this.#writeSites.pop()!] = this.bySite;
		}
	}

	forget(): void {
		this.forgetWrites();
		while (this.#callSites.length > 0) {
			this.bySite[this.#callSites.pop()!] = this.bySite;
		}
	}
}
