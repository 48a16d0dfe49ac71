// What the instrumenter, the recorder inside the program, and the debugger agree on.

/** Instrumented code calls each probe as a global `const`, whose name begins with this. */
export const probePrefix = 'tdbg$$';
/** The name of the recorder's script. */
export const recorderUrl = 'tdbg:recorder';

/** Each piece that is added to the user's code stands between these. */
export const additionMarks = {start: ' /*<tdbg*/', end: '/*tdbg>*/'};

/**
A record is the array that shadows the variables of one call, or of one turn of a loop. These are its first slots, and
the variables follow. `site` is the function's, or 0 for a loop's turn. `parent` is the record of the scope around it.
`caller` is the record that was current at `callSite`. `suspendedAt` is the site where the call last awaited.
*/
export const field = {
	site: 0, parent: 1, caller: 2, callSite: 3, receiver: 4, suspendedAt: 5,
} as const;
export const firstSlot = 6;

export type ScopeRecord = unknown[];

/** A record, or the number of a call whose variables are in the recorder's cells. */
export type FrameReference = ScopeRecord | number;

/** In place of a property's name, the key of a write that is an operation on the whole object, such as a `push`. */
export type Operation = {name: string};

/** The flags of the recorder's mode. */
export const mode = {
	/** No moments are kept. */
	noMoments: 1,
	/** No writes are logged either: the code that runs must have no side effect. */
	noWrites: 2,
	/** There are watchpoints, so each write is checked against them. */
	watching: 4,
	/** A watched value may have changed, and is to be tested at the next moment. */
	due: 8,
	/** The helper is told of each moment, for a trace. */
	tracing: 16,
} as const;

/** A place where a moment is kept: a statement, a part of a loop's head, or a function's start or end. */
export type SiteInfo = {
	/** Its offset in the code as it was before instrumenting. */
	at: number;
	/** Its line in the source, or 0 for a compiler's own code. */
	line: number;
	scope: number;
	/** Whether it is the first to run in its function. */
	opens?: boolean;
	/** A function's own site is no moment. */
	isFunction?: boolean;
	/** Of a function's own site: how many variables it has. */
	size?: number;
};

/** A variable and its slot. `readyAt` is the offset in the code from which its declaration has run. */
export type BindingInfo = {name: string; slot: number; readyAt?: number; isImport?: boolean; isParameter?: boolean};

export type ScopeInfo = {
	parent?: number;
	/** A `block` keeps its variables in the record around it. */
	kind: 'top' | 'function' | 'arrow' | 'turn' | 'block';
	bindings: BindingInfo[];
};

/** Each list is numbered through all the files of a thread. `places` has, for each write to a property, its name. */
export type Tables = {sites: SiteInfo[]; scopes: ScopeInfo[]; places: string[]};

/** A frame of the past by its number, or the static scope of a live frame, whose record goes with it. */
export type FrameOrScope = {frame: number} | {scope: number};

/** What `why` asks about: a variable, or a property or an entry of an object that goes with it. */
export type Subject = {kind: 'variable'; name: string} | {kind: 'property' | 'entry'};

export type Change = {before: string; after: string};

/** An expression, and the variables that it reads. */
export type FormulaText = {code: string; names: string[]};

/**
The moments that are kept. A moment's number counts from the start of the recording, and so is the same at every stop.
`hasLost` is whether there were older ones.
*/
export type Extent = {first: number; last: number; hasLost: boolean};

/** A condition, and a text in parts, for the helper to evaluate at a pass. */
export type PassTests = {condition?: FormulaText; parts: Array<string | FormulaText>};

/** Asks for at `most` so many passes through some sites, from the moment `from` on. */
export type PassRequest = {sites: Array<{site: number; tests?: PassTests}>; from: number; most: number};

/** A moment at which a site was reached. It has no `text` if the helper could not judge it. */
export type Pass = {moment: number; site: number; text?: string};

/** The search goes on at the moment `next`, if it has not reached the present. */
export type PassPage = {passes: Pass[]; next?: number};

/** A request to move among the recorded moments. */
export type TravelRequest = {
	style: 'step' | 'next' | 'finish' | 'continue';
	direction: 1 | -1;
	times: number;
	/** The frame to step in. */
	frame: number;
	/** The sites that have breakpoints. */
	stops: number[];
	/** Those among them whose conditions are safe to test here. A condition that fails is left to the debugger. */
	conditions: Array<[site: number, formula: FormulaText]>;
	/** The moments at which breakpoints with a hit count stop. */
	countedStops: number[];
	/** Setting out from the present: the line that the live frame is on. */
	line?: number;
};

/** Where a move among the recorded moments has ended. */
export type TravelResult = {
	/** Innermost first. None if it is the present. */
	frames: Array<{site: number; functionSite: number; async: boolean}>;
	/** Its number. */
	moment: number;
	/** How many moments lie between it and the present, and how many are kept. */
	back: number;
	length: number;
	/** Why it went no further than it did. */
	edge?: 'start' | 'oldest' | 'uncalled';
	watch?: Change & {id: number};
	change?: Change;
	/** How a value came, if no assignment brought it. */
	origin?: 'argument' | 'literal';
};

export type WatchRequest = {
	id: number;
	/** An expression. */
	code: string;
	/** The variables that it reads. */
	names: string[];
	/** The properties that it reads. */
	keys: string[];
	hasCalls: boolean;
	/** Whether it is a condition, to be tested in whichever frame runs. */
	anywhere: boolean;
};

export type TraceRequest = {
	lines: boolean;
	calls: boolean;
	displays: Array<Pick<WatchRequest, 'id' | 'code' | 'names'>>;
};

/** One line of a trace. `text` is the displays of a line, the arguments of a call, or a value. */
export type Traced = [
	kind: 'line' | 'call' | 'return' | 'value',
	site: number,
	depth: number,
	text: string,
	functionSite?: number,
];

/** The values that something has had, oldest first. One that `isAhead` was written after the moment in view. */
export type ValueHistory = {list: Array<{site: number; text: string; isAhead: boolean}>; more: number};

/** The helper's methods for a recording. */
export type RecordingHelper = {
	startRecorder(code: string, statements: number, megabytes: number): void;
	addTables(tables: Tables): void;
	/** While the program is stopped, what is evaluated is no part of its history. */
	setStopped(isStopped: boolean): void;
	stopRecorder(): void;
	travel(journey: TravelRequest): TravelResult;
	/** Goes to the statement that a moment is within. `line` is as in a `TravelRequest`. Nothing if it is not kept. */
	goTo(moment: number | 'first' | 'last', line: number | undefined): TravelResult | undefined;
	toPresent(): void;
	extent(): Extent;
	/** It may leave the cursor anywhere. `standAt` puts that back. */
	findPasses(request: PassRequest): PassPage;
	/** Puts the cursor at exactly this moment, or without one at the present. */
	standAt(moment: number | undefined): TravelResult;
	/** Puts the cursor at the present, and gives the frames of the last recorded statement, which can then be read. */
	standAtEnd(): TravelResult;
	/** What a value looks like in the text of a log point. */
	logPartText(value: unknown): string;
	/** Puts deep copies of some variables of a past frame in `tdbg$.past.copies`, and gives their index there. */
	copyFrame(frame: number, names: string[]): number;
	/** Goes to the last write. Nothing if there is none. */
	why(subject: Subject, where: FrameOrScope, record: unknown, holderAndKey: unknown): TravelResult | undefined;
	changes(subject: Subject, where: FrameOrScope, record: unknown, holderAndKey: unknown): ValueHistory;
	/** Adds a watchpoint. Without `where`, the debugger samples it by stepping. */
	watch(request: WatchRequest, where: FrameOrScope | undefined, record: unknown): void;
	/** Turns these watchpoints on, and all others off. */
	enableWatches(ids: number[]): void;
	/** The change of a watched value for which the thread has paused, if any. It is given only once. */
	takeWatchChange(): (Change & {id: number}) | undefined;
	setTrace(request: TraceRequest | undefined): void;
};
