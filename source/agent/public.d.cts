export type BreakpointOptions = {
	/** Commands to run at the stop, before the user's. */
	pre?: string;
	/** Commands to run at the stop, after which the program goes on. */
	do?: string;
};

/** Stops in the caller. If tdbg is not attached yet, it opens on the program's terminal. */
export function breakpoint(options?: BreakpointOptions): void;

export type TraceOptions = {
	/** Prints calls and returns, in place of lines. */
	calls?: boolean;
};

/** Runs `block`, and prints each line of your code that runs until it has returned, or its promise has settled. */
export function trace<Value>(block: () => Value, options?: TraceOptions): Value;
