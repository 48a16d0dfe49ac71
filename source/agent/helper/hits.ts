// Hit counts and log points. V8 calls these from a breakpoint's condition, without pausing.
import {passesHitTest, type HitTest} from '../protocol.js';
import {post} from './outbox.js';
import {headline, summarize} from './summary.js';

const longestValue = 10_000;

const counts = new Map<number, number>();
/** The counts as the debugger last took them. */
const told = new Map<number, number>();

/** Counts a hit of a breakpoint, and says whether the count passes its test. */
export function hit(id: number, test: HitTest['test'], count: number): boolean {
	const hits = (counts.get(id) ?? 0) + 1;
	counts.set(id, hits);
	return passesHitTest(hits, test, count);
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

export function logPartText(part: unknown): string {
	return typeof part === 'string' ? part.slice(0, longestValue) : summarize(part, 'inspect');
}

/** Sends the line of a log point. Gives true if the program should pause for the debugger to catch up. */
export function log(id: number, ...parts: unknown[]): boolean {
	return post([id, parts.map(part => logPartText(part)).join('')]);
}
