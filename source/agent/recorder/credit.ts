/** An allowance that grows with time, up to where it starts. A short run never uses it up. */
export class Credit {
	left: number;
	#refilledAt = 0;

	constructor(readonly most: number, private readonly perMillisecond: number) {
		this.left = most;
	}

	/** `now` is in milliseconds. */
	refill(now: number): void {
		this.left = Math.min(this.most, this.left + (Math.max(0, now - this.#refilledAt) * this.perMillisecond));
		this.#refilledAt = now;
	}
}
