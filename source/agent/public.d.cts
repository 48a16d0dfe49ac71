export type BreakpointOptions = {
	/** Commands to run at the stop, before the user's. */
	pre?: string;
	/** Commands to run at the stop, after which the program goes on. */
	do?: string;
};

/** Stops in the caller. If tdbg is not attached yet, it opens on the program's terminal. */
export function breakpoint(options?: BreakpointOptions): void;
