import {ignoreRefusal, type InspectorClient} from '../../../inspector/client.js';
import type {Point} from '../pause.js';

/** A set of traps: breakpoints that the debugger sets for itself, and that the user never sees. */
export class Traps {
	readonly #ids = new Set<string>();

	constructor(private readonly client: InspectorClient) {}

	get size(): number {
		return this.#ids.size;
	}

	/** Whether any of the breakpoints that V8 has hit is one of these traps. */
	caught(hits: string[]): boolean {
		return hits.some(id => this.#ids.has(id));
	}

	/** V8 refuses a trap where it cannot pause, or has a breakpoint already. Such a point is left out. */
	async set(points: Point[], condition?: string): Promise<void> {
		await Promise.all(points.map(async ({scriptId, lineNumber, columnNumber}) => {
			const location = {scriptId, lineNumber, columnNumber};
			const reply = await this.client.send('Debugger.setBreakpoint', {location, condition}).catch(ignoreRefusal);
			if (reply) {
				this.#ids.add(reply.breakpointId);
			}
		}));
	}

	async clear(): Promise<void> {
		const ids = [...this.#ids];
		this.#ids.clear();
		await Promise.all(ids.map(async breakpointId => this.client.send('Debugger.removeBreakpoint', {breakpointId})));
	}

	/** The places at which V8 can pause in the function around `start`, from there on. */
	async placesFrom(start: Point): Promise<Array<Point & {type?: string}>> {
		const reply = await this.client
			.send('Debugger.getPossibleBreakpoints', {start, restrictToFunction: true})
			.catch(ignoreRefusal);
		return reply?.locations ?? [];
	}
}
