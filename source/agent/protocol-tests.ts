// What the debugger and the helper tell each other about failed tests.

/** Where an error was thrown, as keys that are only compared. `changes` is that of the `ThrottleState` at the time. */
export type TestThrow = {
	/** The place in the innermost of the user's frames. */
	place: string;
	/** The function of the outermost. It is often the test itself. */
	outermost: string;
	changes: number;
};

/** What is known of an error by which a runner has failed a test. */
export type TestFailure = {
	title?: string;
	message: string;
	stack: string;
	/** Whether the stack has been put through source maps. */
	stackIsOriginal: boolean;
	/** Absent unless the error was seen thrown through the user's code. */
	thrown?: {
		/** The text that describes the frames which were kept then. */
		note: string;
		/** The latest moment of the recording then, if there is one. */
		moment?: number;
		/** The variables that lead to an object which has changed since. */
		changed: string[];
		/** Whether they lead to more objects than could be checked. */
		isPartlyChecked: boolean;
	};
};

export type TestsHelper = {
	/** Says whether the frames of this throw are to be kept. They are not if it only passes an error up. */
	beginTestThrow(where: TestThrow, error: unknown): boolean;
	/** Keeps the frames of the throw that was last begun. */
	keepTestFrames(note: string, ...objects: unknown[]): void;
	/** The user has had a stop at this error, and needs no other when it fails its test. */
	markErrorShown(error: unknown): void;
	/**
	Takes a runner's verdict, and puts its objects in the bridge's `failure`. Gives nothing if the test or the error has
	had its stop. `changes` is as in a `TestThrow`.
	*/
	takeVerdict(changes: number, verdict: unknown): TestFailure | undefined;
	/** The verdict that was last taken has made a stop, or else the user has been told that it makes none. */
	settleVerdict(isStop: boolean): {wasTold: boolean};
	/** A stop at a failed test, which took so many milliseconds, is over. */
	endTestStop(duration: number): void;
};
