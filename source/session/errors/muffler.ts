import {ignoreDisconnect, type InspectorClient} from '../../inspector/client.js';
import {pointKey, type Point} from '../pause.js';
import {Traps} from '../stepping/traps.js';

const period = 1000;
const throwsPerPeriod = 20;
const hotPeriodsBeforeRest = 2;
const restTime = 8000;

/**
A pause for each handled throw would slow a program that throws in a loop. So a place that throws often is ignored
for a second: V8 does not pause for an exception where a breakpoint's condition is false. That still costs an evaluation
at each throw, so if it goes on, the thread gets a rest from pausing at handled throws at all.
*/
export class Muffler {
	isResting = false;
	readonly #traps: Traps;
	readonly #counts = new Map<string, number>();
	#hotPeriods = 0;
	#isTiming = false;

	/** `rearm` is called when a period or a rest is over, and is to call `clear`. */
	constructor(client: InspectorClient, private readonly rearm: () => Promise<void>) {
		this.#traps = new Traps(client);
	}

	async note(point: Point): Promise<void> {
		const count = (this.#counts.get(pointKey(point)) ?? 0) + 1;
		this.#counts.set(pointKey(point), count);
		if (!this.#isTiming) {
			this.#turnAfter(period);
		}

		if (count === throwsPerPeriod) {
			await this.#traps.set([point], 'false');
		}
	}

	async clear(): Promise<void> {
		this.#counts.clear();
		await this.#traps.clear();
	}

	#turnAfter(milliseconds: number): void {
		this.#isTiming = true;
		setTimeout(this.#turn, milliseconds).unref();
	}

	readonly #turn = (): void => {
		this.#hotPeriods = this.#traps.size > 0 && !this.isResting ? this.#hotPeriods + 1 : 0;
		this.isResting = this.#hotPeriods >= hotPeriodsBeforeRest;
		this.#isTiming = false;
		if (this.#hotPeriods > 0) {
			this.#turnAfter(this.isResting ? restTime : period);
		}

		this.rearm().catch(ignoreDisconnect);
	};
}
