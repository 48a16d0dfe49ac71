// What the debugger asks of a recording, and how it is answered.
import type {Tables} from './protocol-sites.js';

/** The flags of the recorder's mode. With any of them, the probes take their slow path. */
export const mode = {
	/** Nothing is logged: the code that runs is no part of the program's history. */
	idle: 1,
	/**
	While idle: the helper is told of each call, to see whether it reads what has changed since the moment in view.
	*/
	auditing: 2,
	/** What the user has typed is running. Its writes are logged, but it has no moments. */
	typed: 4,
	/** A watched value may have changed, and is to be tested at the next moment. */
	due: 8,
	/** The helper is told of each moment, for a trace. */
	tracing: 16,
} as const;

/** A frame of the past by its number, or a live frame by its scope and its call's token. */
export type FrameOrCall = {frame: number} | {scope: number; token: number};

/** What `why` asks about: a variable, or a property or an entry of an object that goes with it. */
export type Subject = {kind: 'variable'; name: string} | {kind: 'property' | 'entry'};

export type Change = {before: string; after: string};

/** A moment, by its number, and its site. */
export type MomentPlace = {moment: number; site: number};

/**
How something came by a value. The moment is that of the statement which did it. For one that is `typed` at a stop, or
`unrecorded`, it is the last that began before.
*/
export type Cause = MomentPlace & Change & {
	how: 'write' | 'literal' | 'argument' | 'typed' | 'unrecorded';
	/** The call of unrecorded code that was handed the object. */
	callee?: string;
	/** The statement by which an unrecorded write had been made. Nothing stands for the present. */
	until?: MomentPlace;
	/** Whether it was made while the recording was off. */
	isInGap?: boolean;
	/** Whether the site is that of a class declaration. The moment is then the last before that. */
	isClass?: boolean;
};

/** The setting that has made the oldest moments go. */
export type Bound = 'record-limit' | 'record-memory';

/** An expression, and the variables that it reads. */
export type FormulaText = {code: string; names: string[]};

/**
The moments that are kept. A moment's number is its position in the log, and so is the same at every stop. `lostTo` is
present if there were older ones. It `hasGap` if the recording has been off for a time.
*/
export type Extent = {first: number; last: number; lostTo?: Bound; hasGap: boolean};

/** A condition, and a text in parts, for the helper to evaluate at a pass. */
export type PassTests = {condition?: FormulaText; parts: Array<string | FormulaText>};

/**
Asks for at `most` so many passes through some sites, from the moment `from` on. An entry's is its call's first moment.
*/
export type PassRequest = {sites: Array<{site: number; tests?: PassTests}>; from: number; most: number};

/** A moment at which a site was reached. It has no `text` if the helper could not judge it. */
export type Pass = {moment: number; site: number; text?: string};

/** The search goes on at the moment `next`, if it has not reached the present. */
export type PassPage = {passes: Pass[]; next?: number};

/** A call of the function at an `entry`. `ending` tells what it returned or threw. */
export type CallDescription = {entry: number; parameters: Array<{name: string; text: string}>; ending: string};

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
	edge?: 'start' | 'uncalled' | Bound;
	/** Whether the recording was off for a part of the way. */
	hasCrossedGap?: boolean;
	watch?: Change & {id: number};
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
export type ValueHistory = {list: Array<Cause & {isAhead: boolean}>; more: number};

/** The helper's methods for making a recording. */
export type RecorderHelper = {
	startRecorder(code: string, statements: number, megabytes: number): void;
	addTables(tables: Tables): void;
	/** While the program is stopped, what is evaluated is no part of its history. */
	setStopped(isStopped: boolean): void;
	/** While it is off the recorder keeps nothing, but still serves watchpoints and traces. */
	setOff(isOff: boolean): void;
	stopRecorder(): void;
	/** Adds a watchpoint. Without `where`, the debugger samples it by stepping. */
	watch(request: WatchRequest, where: FrameOrCall | undefined): void;
	/** Turns these watchpoints on, and all others off. */
	enableWatches(ids: number[]): void;
	/** The change of a watched value for which the thread has paused, if any. It is given only once. */
	takeWatchChange(): (Change & {id: number}) | undefined;
	setTrace(request: TraceRequest | undefined): void;
};

/** Its methods for the past. */
export type PastHelper = {
	/**
	Tells which scopes the recorded frames on V8's stack are in, innermost first. Errors have ended any other calls.
	*/
	noteLiveScopes(scopes: number[]): void;
	travel(journey: TravelRequest): TravelResult;
	/** Goes to the statement that a moment is within. `line` is as in a `TravelRequest`. Nothing if it is not kept. */
	goTo(moment: number | 'first' | 'last', line: number | undefined): TravelResult | undefined;
	toPresent(): void;
	extent(): Extent;
	/** These two may leave the cursor anywhere. `standAt` puts that back. */
	findPasses(request: PassRequest): PassPage;
	/** Each moment is the first of a call. */
	describeCalls(moments: number[]): CallDescription[];
	/** Puts the cursor at exactly this moment, or without one at the present. */
	standAt(moment: number | undefined): TravelResult;
	/** Puts the cursor at the present, and gives the frames of the last recorded statement, which can then be read. */
	standAtEnd(): TravelResult;
	/** What a value looks like in the text of a log point. */
	logPartText(value: unknown): string;
	/** Puts deep copies of some variables of a past frame in `tdbg$.past.copies`, and gives their index there. */
	copyFrame(frame: number, names: string[]): number;
	/**
	Runs code that is known to change nothing, and gives a function that it calls which reads what has changed since.
	*/
	audit(code: string): {functionName: string | undefined; name: string} | undefined;
	/** Nothing if no event tells. */
	why(subject: Subject, where: FrameOrCall, holderAndKey: unknown): Cause | undefined;
	/** Nothing unless the property is an accessor. `field` is the member of `this` that its getter returns. */
	accessorAt(holderAndKey: unknown): {field?: string} | undefined;
	changes(subject: Subject, where: FrameOrCall, holderAndKey: unknown): ValueHistory;
};
