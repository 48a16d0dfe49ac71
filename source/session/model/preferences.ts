import type {Location} from './places.js';

/** What to print as the program runs. */
export type Trace = {
	lines: boolean;
	calls: boolean;
	exceptions: boolean;
	/** The one thread to trace. Without it, all are. */
	thread?: number;
	/** Keeps only the lines that match. */
	filter?: RegExp;
	/** A file to add the lines to, in place of printing them. */
	into?: string;
	/** Hears the first few values of each expression statement and declaration, in files recorded from now on. */
	values?: (statement: Location & {site: number}, text: string) => void;
};

/** The user's settings that bear on the session. */
export type Preferences = {
	asyncStacks: 'auto' | 'on' | 'off';
	/** Whether a step passes over a loop that stays on one line. */
	forceStep: boolean;
	/** Whether `debugger` statements and `breakpoint()` do nothing, as under `node`. */
	ignoresStatements?: boolean;
	records: boolean;
	/** How many statements a recording keeps at least. */
	recordLimit: number;
	/** How many megabytes a recording may keep alive in each thread. */
	recordMemory: number;
	/** Whether a recorded process is kept at its end, for a front end that stays to look at its past. */
	keepsEnd?: boolean;
	trace?: Trace;
	/** Milliseconds, or 0 for none. Without it, there is a limit only where Ctrl-C cannot reach. */
	evaluationLimit?: number;
	/** Whether somebody is there, to answer a question or to press Ctrl-C. */
	isAttended: boolean;
	/** How many of the console's results `__` keeps. */
	keptResults: number;
};

export const defaultPreferences: Readonly<Preferences> = {
	asyncStacks: 'auto',
	forceStep: false,
	records: false,
	recordLimit: 1_000_000,
	recordMemory: 256,
	isAttended: false,
	keptResults: 100,
};
