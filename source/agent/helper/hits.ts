// Hit counts and log points. V8 calls these from a breakpoint's condition, without pausing.
import type {HitTest} from '../protocol.js';
import {post} from './outbox.js';
import {headline} from './remains.js';
import {summarize} from './summary.js';

const longestValue = 10_000;

const counts = new Map<number, number>();
const told = new Map<number, number>();

export function hit(id: number, test: HitTest['test'], count: number): boolean {
	const hits = (counts.get(id) ?? 0) + 1;
	counts.set(id, hits);
	return test === '%' ? hits % count === 0 : (test === '>=' ? hits >= count : hits === count);
}

/** The hits of each breakpoint since the last call. */
export function takeHits(): Array<[id: number, hits: number]> {
	return [...counts].map(([id, hits]) => {
		const fresh = hits - (told.get(id) ?? 0);
		told.set(id, hits);
		return [id, fresh];
	});
}

/** What stands in a log for an expression that threw. */
export const fault = (error: unknown): string => `<${headline(error)}>`;

/** True if the program should pause for the debugger to catch up. */
export function log(id: number, ...parts: unknown[]): boolean {
	return post([id, parts.map(value => typeof value === 'string' ? value.slice(0, longestValue) : summarize(value, 'inspect')).join('')]);
}
