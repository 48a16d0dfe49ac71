import {Serial} from '../support/async.js';

/** Lines from log points and from tracing. Each is told after the output that the program wrote before it. */
export class Logbook {
	readonly #serial = new Serial();
	#lines: string[] = [];

	constructor(private readonly drain: () => Promise<void>, private readonly tell: (lines: string[]) => void) {}

	add(text: string): void {
		if (this.#lines.push(text) === 1) {
			void this.#serial.run(async () => {
				await this.drain();
				const lines = this.#lines;
				this.#lines = [];
				this.tell(lines);
			});
		}
	}

	async flushed(): Promise<void> {
		await this.#serial.run(async () => undefined);
	}
}
