// What the instrumenter and the recorder inside the program agree on: the numbered places in recorded code, and the
// tables that say what they mean.

/** Instrumented code calls each probe as a global `const`, whose name begins with this. */
export const probePrefix = 'tdbg$$';
/** The name of the recorder's script. */
export const recorderUrl = 'tdbg:recorder';

/** Each piece that is added to the user's code stands between these. */
export const additionMarks = {start: ' /*<tdbg*/', end: '/*tdbg>*/'};

/**
V8 quotes code in some errors, and for an assignment it quotes only the target. So an expression that must be wrapped is
assigned to a variable whose name spells out the plain quotation, which `mendError` puts back. The name is this prefix,
a number, a `$`, and the quotation, with `$` and four hex digits for each character that is no letter or digit.
*/
export const quotationPrefix = 'tdbg$quote';

/** Whether an error's message has such a name in it, or the text of a function with its probes. */
export function quotesProbe(message: string): boolean {
	// V8 cuts a long function short, and may leave only the last character of a mark.
	const traces = [quotationPrefix, additionMarks.start, '<omitted>.../}'];
	return traces.some(trace => message.includes(trace));
}

/**
The kinds of site. Each pass through a site logs an *event*: the values that are listed here, and then a header.

The kinds from `element` on have no site in the code. The recorder logs them by itself, with the kind for a site.
*/
export const kind = {
	/** Logs nothing. It tells the recorder of a call that may be of a built-in mutator, or of unrecorded code. */
	call: 0,
	/** A moment: a statement, a part of a loop's head, or a function's closing brace. */
	statement: 1,
	/** The same in a function that can be suspended: [its own record]. */
	resumableStatement: 2,
	/** A call begins: [the record around its function, `this`, some of its arguments]. */
	entry: 3,
	/** A call returns: [the value, the call's token]. */
	exit: 4,
	/** Before an `await` or a `yield`: [the call's own record, the operand]. */
	suspension: 5,
	/** After one: [the call's own record]. */
	resumption: 6,
	/** The body of a `for...of` has ended, so the head is about to ask the iterator. */
	turn: 7,
	/** A `catch` begins: [the error]. */
	caught: 8,
	/** A write to a variable that only its own call can reach: [the new value]. */
	local: 9,
	/** A write to a variable in a record: [the record, the old value, the new one]. */
	shared: 10,
	/** A write to a property of a fixed name: [the object, the old value, the new one]. */
	property: 11,
	/** A write to any other property: [the object, the key, the old value, the new one]. */
	keyed: 12,
	/** A literal has made an object: [the object, its values]. */
	literal: 13,
	/** As `keyed`. */
	element: 14,
	/** A write to a Map or a Set: [the collection, the key, the old value, the new one]. */
	collected: 15,
	/** [the array, its old length, the value] */
	pushed: 16,
	popped: 17,
	shifted: 18,
	/** [the array, its old length, the first index, the removed values, the added ones] */
	spliced: 19,
	/** A built-in has changed several parts of an object: [the object, those parts before, the same after]. */
	rewritten: 20,
	/** What an object was like at this point: [the object, a snapshot]. */
	seen: 21,
	/** An object changed while unrecorded code ran: [the object, a snapshot before, one after, an `Excursion`]. */
	changed: 22,
	/** Unrecorded code can reach an object from now on, and no snapshot was taken: [the object]. */
	exposed: 23,
	/** [the error] */
	thrown: 24,
	/** What the user has typed at a stop begins to run, or has run: [whether it begins]. */
	typed: 25,
} as const;

/** The lower numbers are those of the kinds. */
export const firstSite = 32;
/** An event's header has its site in the low bits, and in the rest the low bits of its call's token. */
export const siteBits = 22;
export const mostSites = 2 ** siteBits;

/**
A call keeps its variables in numbered *slots*. So does a *record*: the array that shadows those which closures use.
These are the first slots of both. `parent` is the record of the scope around. `token` is a record's way to the call
that made it. A call that can be suspended has all its slots in a record of its own.
*/
export const field = {parent: 0, token: 1, receiver: 2} as const;
export const firstSlot = 3;
/** How many arguments an `entry` can have. */
export const mostEntryArguments = 4;

export type ScopeRecord = unknown[];

/** What the instrumenter knows of a call. Its probe is given a root value, from which `path` leads to the callee. */
export type CallInfo = {
	/** The callee as it is written, cut short. */
	text: string;
	/** Absent if the probe is not given a root. */
	path?: string[];
	/** How many arguments are written, and which of them are spread. */
	count: number;
	spreads?: number[];
	/** Whether the callee, if it cannot be found, is taken for a method such as `forEach`. */
	looksBuiltIn?: boolean;
};

export type SiteInfo = {
	kind: number;
	/** Its offset in the code as it was before instrumenting. */
	at: number;
	scope: number;
	/** For a moment or an entry: its line in the source, or 0 for a compiler's own code. */
	line?: number;
	/** Of a write to a variable. */
	slot?: number;
	/** Of a property that is written, or of a function. */
	name?: string;
	/** Of an object literal, if they are all fixed. */
	keys?: string[];
	call?: CallInfo;
	/** Of an entry: how many arguments it logs. */
	count?: number;
	/** The site of a moment that an entry stands for too, or that a turn or a resumption goes back to. */
	first?: number;
	/** Whether it is in a parameter list or a field's initialiser, where the call's token is not at hand. */
	isBare?: boolean;
	/** Whether the write only gives a variable its first value as a call begins. */
	isPrologue?: boolean;
	/** Whether the write is that of a class declaration, which has no moment of its own. */
	declaresClass?: boolean;
};

export type BindingInfo = {
	name: string;
	slot: number;
	/** Whether the slot is in the scope's record, and not in the call. */
	isShared?: boolean;
	/** The offset in the code from which its declaration has run. */
	readyAt?: number;
	isParameter?: boolean;
	/** Whether no code assigns it again. */
	isFixed?: boolean;
	/** Whether code can write it unseen, as a direct `eval` can. */
	isUnsure?: boolean;
	/** For an import: the name that its module exports it by. Its slot has a function that reads it. */
	imported?: string;
	isFromPackage?: boolean;
	/** The names by which its module exports it, if it can be assigned. */
	exported?: string[];
};

export type ScopeInfo = {
	parent?: number;
	/** A `block` keeps its shared variables in the record around it. A `turn` has a record for each turn of a loop. */
	kind: 'top' | 'function' | 'arrow' | 'turn' | 'block';
	bindings: BindingInfo[];
	/** The site of the entry of its function, or of its file. */
	entry: number;
	/** The slot of the call that has this scope's record, if it has one. */
	record?: number;
	/** Of a function or a file. */
	isResumable?: boolean;
	/** Of a function: the names that it takes from outside. */
	reads?: string[];
};

/** Each list is numbered through all the files of a thread. */
export type Tables = {sites: SiteInfo[]; scopes: ScopeInfo[]};

const mutators = 'push pop shift unshift splice sort reverse fill copyWithin set add delete clear';

/** The methods that change their receiver, besides the setters of Dates and the writers of Buffers and DataViews. */
export const mutatorNames: ReadonlySet<unknown> = new Set(mutators.split(' '));
