import {TaskQueue} from '../../support/async.js';
import {loggedAs} from '../../support/log.js';

type Sink = (lines: string[]) => void;

/** A line may still be being put together. It is left out if that gives nothing. */
type Entry = {line: string | Promise<string | undefined>; sink?: Sink};

/** Lines from log points and from tracing. Each is told after the output that the program wrote before it. */
export class Logbook {
	readonly #queue = new TaskQueue();
	#entries: Entry[] = [];

	/** `drain` delivers the output that the program has written so far. */
	constructor(private readonly drain: () => Promise<void>, private readonly tell: Sink) {}

	/** A line with a `sink` goes there, and is not told. */
	add(line: Entry['line'], sink?: Sink): void {
		const safeLine = typeof line === 'string' ? line : line.catch(loggedAs('making a line of a trace'));
		this.#entries.push({line: safeLine, sink});
		if (this.#entries.length === 1) {
			void this.#queue.run(async () => this.#flush());
		}
	}

	/** Resolves when every line so far has been told. */
	async flushed(): Promise<void> {
		await this.#queue.run(async () => undefined);
	}

	async #flush(): Promise<void> {
		await this.drain();
		const entries = this.#entries;
		this.#entries = [];
		const lines = await Promise.all(entries.map(async ({line}) => line));
		const told: string[] = [];
		const diverted: string[] = [];
		for (const [index, line] of lines.entries()) {
			if (line !== undefined) {
				(entries[index]!.sink ? diverted : told).push(line);
			}
		}

		if (told.length > 0) {
			this.tell(told);
		}

		entries.findLast(({sink}) => sink)?.sink!(diverted);
	}
}
