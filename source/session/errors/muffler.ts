import {ignoreDisconnect, type InspectorClient} from '../../inspector/client.js';
import {pointKey, type Point} from '../pause.js';
import {Traps} from '../stepping/traps.js';

const period = 1000;
const throwsPerPeriod = 20;

/**
A pause for each handled throw would slow a program that throws in a loop. So a place that throws often is ignored
for a second: V8 does not pause for an exception where a breakpoint's condition is false.
*/
export class Muffler {
	readonly #traps: Traps;
	readonly #counts = new Map<string, number>();
	#timer: NodeJS.Timeout | undefined;

	constructor(client: InspectorClient) {
		this.#traps = new Traps(client);
	}

	async note(point: Point): Promise<void> {
		const count = (this.#counts.get(pointKey(point)) ?? 0) + 1;
		this.#counts.set(pointKey(point), count);
		this.#timer ??= setTimeout(() => {
			this.clear().catch(ignoreDisconnect);
		}, period).unref();
		if (count === throwsPerPeriod) {
			await this.#traps.set([point], 'false');
		}
	}

	async clear(): Promise<void> {
		clearTimeout(this.#timer);
		this.#timer = undefined;
		this.#counts.clear();
		await this.#traps.clear();
	}
}
