import type {
	Comparison, LiveFunction, NamedText, NameGroup, PrintOptions, TreeRequest, Variable,
} from '../model.js';

/** A reference to one of the program's values. It lasts until the program moves. No method runs the program's code. */
export type Value = {
	/** One row for it, with the children that the request opens. `path` begins the path of each. */
	summarize: (request: TreeRequest & {name: string; path: string}) => Promise<Variable>;
	/** Its text, on as many lines as it needs. */
	print: (options: PrintOptions) => Promise<string>;
	/** Its text on one line. */
	line: () => Promise<string>;
	/** For the clipboard: a string as it is, and anything else as `util.inspect` would write it. */
	whole: () => Promise<string>;
	/** The elements of a list, or the keys of an object. `more` were left out. */
	items: () => Promise<{texts: string[]; more: number}>;
	/** The names of its members. For a class, `instances` has what it gives them. */
	members: () => Promise<{own: NameGroup[]; instances?: NameGroup[]}>;
	namesStarting: (prefix: string) => Promise<string[]>;
	/** Its static fields, and the properties that are read-only or named in capitals. */
	constants: () => Promise<NamedText[]>;
	/** A copy, if it is a primitive or plain data. */
	copy: () => Promise<unknown>;
	/** For an array of two values: the two as lines to compare. */
	comparePair: () => Promise<Comparison>;
	/** Nothing if it is no function. A bound function or a proxy is taken for the function behind it. */
	asFunction: () => Promise<LiveFunction | undefined>;
	/** Keeps it until its thread ends, so that it can be a workspace. */
	pin: () => Promise<void>;
};

/** What an input gave. */
export type Evaluation = {
	value: Value;
	isAssignment: boolean;
	/** The milliseconds that it took inside the program. */
	duration: () => Promise<number>;
};

export type EvaluateOptions = {
	/** Whether its value becomes `_`. */
	isRemembered?: boolean;
	/** The file that the code comes from. */
	file?: string;
};

export type PeekOptions = {
	/** Whether the properties of the console's workspace are in scope. They are by default. */
	inWorkspace?: boolean;
};
