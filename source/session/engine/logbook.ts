import {Serial} from '../../support/async.js';

type Sink = (lines: string[]) => void;

/** Lines from log points and from tracing. Each is told after the output that the program wrote before it. */
export class Logbook {
	readonly #serial = new Serial();
	#entries: Array<{line: string | Promise<string | undefined>; sink?: Sink}> = [];

	constructor(private readonly drain: () => Promise<void>, private readonly tell: Sink) {}

	/** A line with a `sink` goes there instead. */
	add(line: string | Promise<string | undefined>, sink?: Sink): void {
		if (this.#entries.push({line: typeof line === 'string' ? line : line.catch(() => undefined), sink}) === 1) {
			void this.#serial.run(async () => this.#flush());
		}
	}

	async flushed(): Promise<void> {
		await this.#serial.run(async () => undefined);
	}

	async #flush(): Promise<void> {
		await this.drain();
		const entries = this.#entries;
		this.#entries = [];
		const lines = await Promise.all(entries.map(async ({line}) => line));
		const [told, diverted] = [false, true].map(hasSink => lines.filter((line, index): line is string => line !== undefined && (entries[index]!.sink !== undefined) === hasSink));
		if (told!.length > 0) {
			this.tell(told!);
		}

		entries.findLast(({sink}) => sink)?.sink!(diverted!);
	}
}
