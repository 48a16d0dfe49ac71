// A profile, in the terms of the user's source. Times are in microseconds.
import type {Place} from './places.js';

/** A function. Node's own, and V8's, have no `place`. */
export type Callee = {key: string; name: string; place?: Place; origin?: string};

export type CallNode = Callee & {self: number; total: number; children: CallNode[]};

export type ProfileRow = Callee & {self: number; total: number; calls?: number};

export type Profile = {
	/** Most self time first. */
	rows: ProfileRow[];
	tree: CallNode;
	/** The self time of each line of each file. */
	heat: Record<string, Record<number, number>>;
	countsCalls: boolean;
	/** The functions that had a breakpoint. V8 gives their time to their callers. */
	unseen: Callee[];
};
