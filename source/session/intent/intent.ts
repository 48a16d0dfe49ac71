// One of the user's breakpoints: what was asked for, and what this run has made of it.
import type {InspectorClient} from '../../inspector/client.js';
import type {SourceText} from '../../sources/text.js';
import {
	traitsOf, type Breakpoint, type BreakpointRequest, type Place,
} from '../model.js';
import {placeInText, type Followed} from './following.js';

/** A place where a thread has a breakpoint. `line` counts in `text`, and `generated` is where a compiler put it. */
export type Binding = {client: InspectorClient; text: SourceText; line: number; generated?: Place};

/** What this run has made of a breakpoint. */
type Progress = {
	hits: number;
	/** The line where it bound, and the version of the file in which that was seen. */
	bound?: number;
	boundIn?: SourceText;
	/** Those of living threads. */
	bindings: Binding[];
	/** How many threads that had it have ended, and the binding of the last. */
	ended?: {threads: number; last: Omit<Binding, 'client'>};
	/** Why code that has its line has no place for it, as in "never runs: ...". */
	refusal?: string;
	/** Whether its file is loaded, but only in versions that lack its line. */
	isUnloadedLine?: boolean;
};

/** What the user asked for. It outlives scripts, threads and runs, and is bound again to each. */
export type Intent = BreakpointRequest & Followed & Progress & {id: number; enabled: boolean};

/** The id of the breakpoint behind "run to a line", which is in no list. */
export const goalId = 0;

export function noProgress(): Progress {
	return {
		hits: 0, bound: undefined, boundIn: undefined, bindings: [], ended: undefined, refusal: undefined, isUnloadedLine: false,
	};
}

export const lineOf = ({bound, line}: Intent): number => bound ?? line;

export function viewOf(intent: Intent): Breakpoint {
	const {id, file, column, enabled, hits, bound, refusal} = intent;
	return Object.assign(traitsOf(intent), {
		id, file, column, enabled, hits, line: lineOf(intent), pending: bound === undefined,
	}, refusal === undefined ? undefined : {refusal});
}

export function viewIn(intent: Intent, text: SourceText): Breakpoint {
	const line = text === intent.text ? lineOf(intent) : intent.bindings.find(binding => binding.text === text)?.line ?? placeInText(intent, text)?.line;
	return Object.assign(viewOf(intent), line === undefined ? {isElsewhere: true} : {line});
}

/** A function's breakpoint is the same as one on its first line. */
export function areTwins(a: Intent, b: Intent): boolean {
	const keyOf = (intent: Intent): string => JSON.stringify([intent.symbol ? undefined : intent.column, traitsOf({...intent, symbol: undefined})]);
	return a.file === b.file && lineOf(a) === lineOf(b) && keyOf(a) === keyOf(b);
}
