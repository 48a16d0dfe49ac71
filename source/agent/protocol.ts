// What the debugger and the code inside the program agree on.
import type {MessagePort} from 'node:worker_threads';
import type {OutputBatch} from './protocol-output.js';
import type {OriginHelper} from './protocol-origins.js';
import type {PastHelper, RecorderHelper} from './protocol-recording.js';
import type {TextsHelper} from './protocol-texts.js';
import type {TestsHelper} from './protocol-tests.js';
import type {
	Comparison, NameGroup, PrintOptions, ScopeReply, ScopeRequest, TreeRequest, Variable,
} from './protocol-values.js';
import type {LookupRequest} from './protocol-variables.js';

export type * from './protocol-values.js';

/** The environment variable that names the debugger's socket. */
export const socketVariable = 'TDBG_SOCKET';

/** The name of the helper's script, and of its context. */
export const helperUrl = 'tdbg:helper';

/**
Gives the code of an expression whose common globals are variables around it. In a context of `vm`, each use of a global
would go through Node's own code.
*/
export function withQuickGlobals(expression: string): string {
	const names = 'Array, ArrayBuffer, Date, Infinity, Int32Array, Map, Math, Number, Object, Reflect, Set, String';
	return `(({${names}}) => ${expression})(globalThis)`;
}

/** The script name of the code around console input, and the start of the names of the modules that it makes. */
export const consoleUrl = 'tdbg:console';

/** The global `let` by which code in the program's frames reaches the helper. */
export const bridgeName = 'tdbg$';

/** The function by which log points reach the debugger. It is a global of the helper's context alone. */
export const logBinding = 'tdbg:log';

/** The function by which the helper reports a `PromiseRate`. */
export const promiseRateBinding = 'tdbg:promise-rate';

/** `high` is too many to record who scheduled each. After a rest the rate is `unknown`, and is being measured again. */
export type PromiseRate = 'high' | 'unknown';

/** The key of the relay's shared memory among the environment data of the process's threads. */
export const sharedKey = 'tdbg:shared';

/** The event of `process` that lets the REPL end once it has nothing left to do. */
export const replEnd = 'tdbg:end';

/** The hidden property of `process` whose value is the helper. */
export const helperKey = 'tdbg:helper';

/**
An expression for a function that loads a built-in module, from any context. The console's own `require` serves in a
`vm` context, and on a Node too old for `getBuiltinModule`.
*/
export const builtIns = '(globalThis.process?.getBuiltinModule ?? require)';
export const helperExpression = `${builtIns}('process')[${JSON.stringify(helperKey)}]`;
/** Takes the helper out of a program that will run on. */
export const leaveExpression = `${helperExpression}?.call('leave', [])`;

/** The argument with which a program starts a tdbg of its own. */
export const summonedFlag = '--summoned';
/** Follows that if the tdbg is only to print a trace. */
export const printingFlag = '--printing';
/** The descriptor at which such a tdbg finds a socket to the program's relay. */
export const summonerDescriptor = 3;

/** How a relay reaches its debugger: at a socket, or by starting one. */
export type DebuggerContact =
	| {socket: string}
	| {summon: string[]; environment: NodeJS.ProcessEnv; onlyPrints: boolean};

export type RelayData = {contact: DebuggerContact; shared: Int32Array; hello: Hello; port: MessagePort};

/** What the main thread tells its relay. `data` is in base64. */
export type FromMain =
	| {type: 'leave'; code: number}
	| {type: 'output'; stream: 'stdout' | 'stderr'; data: string};

/**
The indexes in the memory that the main thread and its relay share. `capture` is 1 while the program's output goes to
the debugger. `evaluation` has the token of the console input that is running. `rejoining` is described below.
*/
export const slot = {
	phase: 0, capture: 1, evaluation: 2, rejoining: 3,
} as const;

/** The steps by which the relay comes back to a crashed process, once Node has printed its report. */
export const rejoining = {away: 0, reported: 1, back: 2} as const;

/** The status that a process is about to end with, and whether Node has yet to print its report of a crash. */
export type LastMoment = {code: number; isReportDue: boolean};

/** The relay's first message. */
export type Hello = {
	pid: number;
	/** Empty if Node is waiting for a debugger, and has not read it yet. */
	argv: string[];
	/** Node's own flags, from the command line and the environment. */
	flags: string;
	/** Absent where there is no relay, and the hello was made up from what the inspector tells. */
	hasRelay?: true;
};

/** The debugger's word that breakpoints are in, and the program may start. */
export type Release = {
	/** Standard streams to write synchronously, as they would be on a terminal or a file. */
	blocking: Array<'stdout' | 'stderr'>;
};

/** The steps of the relay, which the main thread waits on through shared memory. */
export const phase = {
	/** The main thread is still loading modules, which the debugger must not break into. */
	preparing: -1,
	connecting: 0,
	/** The relay has said hello, and the program waits for the debugger to set its breakpoints. */
	awaitingRelease: 1,
	released: 2,
	/** The debugger has left, or never came. */
	gone: 3,
	/** The main thread will send the relay no more, so the relay's thread may end. */
	dismissed: 4,
} as const;

/** Moves the phase on, never back, and wakes the thread that waits for it. */
export function advance(shared: Int32Array, next: number): void {
	if (Atomics.load(shared, slot.phase) < next) {
		Atomics.store(shared, slot.phase, next);
		Atomics.notify(shared, slot.phase);
	}
}

/** When a breakpoint stops, by the count of its hits. */
export type HitTest = {test: '=' | '>=' | '%'; count: number};

export function passesHitTest(hits: number, test: HitTest['test'], count: number): boolean {
	if (test === '%') {
		return hits % count === 0;
	}

	return test === '>=' ? hits >= count : hits === count;
}

/** A line of a stack trace. Lines and columns count from 1. `scriptId` or `hash` tells a file's versions apart. */
export type StackEntry = {name: string; url: string; line: number; column: number; scriptId?: string; hash?: string};

/** What the helper knows of an error that is about to end the program. */
export type FatalError = {
	name: string;
	message: string;
	stack: string;
	/** Whether Node has already put the stack through source maps. */
	stackIsOriginal: boolean;
	/** The note that the debugger stored at the throw, if it saw it. */
	note?: string;
	/** Whether the program already stopped for this error. */
	seen: boolean;
};

/** How far the debugger has let throws pass unseen. `changes` grows whenever that begins or ends. */
export type ThrottleState = {changes: number; isBackingOff: boolean};

/** What the debugger stores at a throw. `changes` is that of the `ThrottleState` at the time. */
export type ThrowNote = {text: string; seen: boolean; isRejection: boolean; changes: number};

/** The methods of the helper, which looks at values from inside the program. */
export type Helper = RecorderHelper & PastHelper & OriginHelper & TextsHelper & TestsHelper & {
	/** Scope objects are copies made at the stop. `fresh` may have newer values, by name. */
	scopes(
		request: ScopeRequest | LookupRequest,
		receiver: unknown,
		fresh: unknown,
		...scopes: unknown[]
	): ScopeReply[];
	summarize(request: TreeRequest & {name: string; path: string}, value: unknown): Variable;
	print(options: PrintOptions, value: unknown): string;
	/** Takes the two values in an array. */
	compare(pair: unknown): Comparison;
	/** What a failed assertion expected, and what it got. */
	compareAsserted(error: unknown): Comparison | undefined;
	/** As much of a value as a clipboard takes. */
	whole(value: unknown): string;
	/** A return value on one line. An async function's may already be inside its promise. */
	returnText(isAsync: boolean, value: unknown): string;
	/** The shortest text for each of the named variables. */
	briefs(names: string[], scope: unknown): string[];
	/** An error's name and message. */
	headline(value: unknown): string;
	/** The same, or `Uncaught` and any other value. */
	failureHeadline(thrown: unknown): string;
	/** The names of the variables in the scopes. */
	names(...scopes: unknown[]): string[];
	/** The names of the value's members that complete the prefix. */
	namesStarting(prefix: string, value: unknown): string[];
	/** The names of a value's members, in groups. For a class, `instances` has what it gives them. */
	memberNames(value: unknown): {own: NameGroup[]; instances?: NameGroup[]};
	/** The value as plain data, or neither field if it is too large. */
	copy(value: unknown): {value?: unknown; bigint?: string};
	/** The milliseconds that the last input took. */
	lastDuration(): number;
	/** Puts a private field's value in the bridge's `lent`, and gives its index there. */
	lendField(name: string, object: unknown): number | undefined;
	items(value: unknown): {texts: string[]; more: number};
	constants(value: unknown): Array<[name: string, text: string]>;
	/** The lines of an error's stack that name the program's code. */
	stackLines(error: unknown): string[];
	/** Keeps a value past the stop, and gives its index in the bridge's `pinned`. */
	pin(value: unknown): number;
	/** Gives the console these modules of Node's by their names. */
	provideModules(modules: string[]): void;
	/** Sets how many results of the console `__` keeps. */
	keepResults(count: number): void;
	/** Sends the lines of logs and traces that are waiting for a batch to fill. */
	flushOutbox(): void;
	/** Begins to note what the thread prints. It `hasStarted` if any of the program's code may have run. */
	watchOutput(hasStarted: boolean): void;
	dropOutputBefore(moment: number): void;
	readOutput(from: number, most: number): OutputBatch;
	/** Makes the thread pause as it ends. */
	pauseAtEnd(): void;
	/** Makes the process pause after the last of its code, its `exit` listeners included. */
	watchForLastMoment(): void;
	describeLastMoment(): LastMoment;
	/** At the last moment of a crash: makes the process pause again when Node has printed its report. */
	pauseAfterReport(): void;
	/** At the last moment: stops the process's workers, and closes its ports and connections. */
	closeAsIfEnded(): void;
	/** Makes the thread pause when the running code and its promise callbacks are over, or takes that back. */
	pauseAfterBurst(isWanted: boolean): void;
	/** While this is on, the helper reports by the `promiseRateBinding`. */
	watchPromiseRate(isWanted: boolean): void;
	takeHits(): Array<[id: number, hits: number]>;
	/** The name of each class that the value is an instance of. */
	classes(value: unknown): string[];
	/** Whether it has been asked about this error before. */
	isRepeat(error: unknown): boolean;
	/** Whether the program has a listener that takes uncaught errors. */
	handlesUncaught(): boolean;
	/** Tells the recording of a throw, or of a rejection, which is none. It comes before any other use of the error. */
	noteThrow(error: unknown, isRejection: boolean): void;
	/** Saves the scopes of a throw, in case its error turns out to be fatal. */
	saveThrow(note: ThrowNote, error: unknown, ...objects: unknown[]): void;
	/** Describes the error that is ending the program. For a rejection, `rejected` is an array of its reason. */
	describeFatalError(backOff: ThrottleState, rejected: unknown): FatalError;
	/** The async functions that wait for the running one, nearest first. */
	awaiters(): StackEntry[];
	/**
	Fits V8's optimiser to debugging, if its flags may be changed.
	Says whether it is then safe to optimise a function that was debugged.
	*/
	tuneOptimiser(mayChange: boolean): boolean;
	/** Gives the ws:// URL of the process's own inspector. */
	openInspector(): string;
	readFile(path: string): string | undefined;
	/** Undoes all that the helper has done to the program. */
	leave(): void;
};
