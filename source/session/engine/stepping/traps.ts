import {ignoreRefusal, type InspectorClient} from '../../../inspector/client.js';
import type {Point} from '../pause.js';

/** Breakpoints that the debugger sets for itself, and the user never sees. V8 refuses one where it cannot stop, or already has one. */
export class Traps {
	readonly #ids = new Set<string>();

	constructor(private readonly client: InspectorClient) {}

	get size(): number {
		return this.#ids.size;
	}

	caught(hits: string[]): boolean {
		return hits.some(id => this.#ids.has(id));
	}

	async set(points: Point[], condition?: string): Promise<void> {
		await Promise.all(points.map(async ({scriptId, lineNumber, columnNumber}) => {
			const reply = await this.client.send('Debugger.setBreakpoint', {location: {scriptId, lineNumber, columnNumber}, condition}).catch(ignoreRefusal);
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

	/** Where V8 can stop in the function around `start`, from there on. */
	async placesFrom(start: Point): Promise<Array<Point & {type?: string}>> {
		const reply = await this.client.send('Debugger.getPossibleBreakpoints', {start, restrictToFunction: true}).catch(ignoreRefusal);
		return reply?.locations ?? [];
	}
}
