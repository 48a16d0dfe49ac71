// What the decoder makes of the log, in typed arrays, since there are millions of each thing.

/** How a run has ended. */
export const ending = {
	none: 0, returned: 1, suspended: 2, unwound: 3, inGap: 4,
} as const;

/** The moments, oldest first. */
export class Moments {
	length = 0;
	readonly addresses: Int32Array;
	/** The site, or the complement of that where the call only goes on with its statement. */
	readonly codes: Int32Array;
	readonly runs: Int32Array;

	constructor(capacity: number) {
		this.addresses = new Int32Array(capacity);
		this.codes = new Int32Array(capacity);
		this.runs = new Int32Array(capacity);
	}
}

/**
A *run* is a call from its entry, or from where it resumes, until it ends or is suspended. They count from 1, so that 0
is none. A *call* is known by the number of its first run.
*/
export class Runs {
	length = 1;
	readonly calls: Int32Array;
	readonly starts: Int32Array;
	/** The run that was under way as it began, with the site and the latest moment that that then had. */
	readonly callers: Int32Array;
	readonly callerSites: Int32Array;
	readonly callerMoments: Int32Array;
	/** The address of its last event, and how it ended. */
	readonly lastEvents: Int32Array;
	readonly endings: Uint8Array;
	/** The run before it of the same call. */
	readonly previous: Int32Array;

	// The rest are by call.
	readonly entries: Int32Array;
	readonly tokens: Int32Array;
	/** The address of its entry, or -1 if that is not kept. */
	readonly entryEvents: Int32Array;
	readonly sites: Int32Array;
	readonly lastRuns: Int32Array;
	/** Its first and its last moment, each plus 1. */
	readonly firstMoments: Int32Array;
	readonly lastMoments: Int32Array;
	/** The number of its last write to a local variable. */
	readonly lastWrites: Int32Array;

	constructor(capacity: number) {
		const column = (): Int32Array => new Int32Array(capacity);
		this.calls = column();
		this.starts = column();
		this.callers = column();
		this.callerSites = column();
		this.callerMoments = column();
		this.lastEvents = column();
		this.endings = new Uint8Array(capacity);
		this.previous = column();
		this.entries = column();
		this.tokens = column();
		this.entryEvents = column();
		this.sites = column();
		this.lastRuns = column();
		this.firstMoments = column();
		this.lastMoments = column();
		this.lastWrites = column();
	}
}

/** The events that write or observe something, oldest first. They count from 1. */
export class Writes {
	length = 1;
	readonly addresses: Int32Array;
	/** The one before it that is of the same call's variables, or of the same object. */
	readonly previous: Int32Array;

	constructor(capacity: number) {
		this.addresses = new Int32Array(capacity);
		this.previous = new Int32Array(capacity);
	}
}
