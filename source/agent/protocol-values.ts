// The forms in which the debugger asks the helper about values, and in which it is answered.

export type ValueKind =
	| 'string' | 'number' | 'boolean' | 'nothing' | 'symbol'
	| 'function' | 'error' | 'object' | 'getter' | 'unavailable';

/** `compact` suits a narrow pane; `inspect` is `util.inspect` on one line. */
export type SummaryStyle = 'compact' | 'inspect';

/** A named value, with its children if they were asked for. */
export type Variable = {
	name: string;
	/** Identifies the variable from one stop to the next. */
	path: string;
	kind: ValueKind;
	text: string;
	expandable: boolean;
	/** JavaScript that reads the value in its frame, where there is any. */
	expression?: string;
	/** For the value of a Map entry: the start of the call that replaces it. */
	setter?: string;
	children?: Variable[];
	/** How many children were left out, after those given. */
	more?: number;
	/** How many elements or entries it has. */
	size?: number;
};

/** `from` counts a value's elements or entries, if it has any, and otherwise its properties. */
export type Page = {from: number; only?: 'indexed' | 'named'};

export type TreeRequest = {
	style: SummaryStyle;
	/** How many children to list under each path. */
	expanded: Record<string, number>;
	pages?: Record<string, Page>;
};

export type ScopeRequest = TreeRequest & {
	/** Names to leave out. */
	hidden: string[];
	/** If it is given, any other name is hidden too. */
	only?: string[];
	/** Names whose declarations have not run. Node 20 gives them as `undefined`. */
	uninitialized: string[];
	/** Pairs of a compiled name and the one that the user wrote. */
	renamed: Array<[string, string]>;
};

export type ScopeReply = {variables: Variable[]; more: number};

/** Without a `width` it is all on one line. `json` and `string` run the program's `toJSON`, getters and `toString`. */
export type PrintOptions = {depth: number; width?: number; as?: 'json' | 'string'};

/** How to run one input of the console. */
export type RunOptions = {
	/** The number of the input, if its value is to be `_`. */
	number?: number;
	/** What the relay knows it by, if the relay is to interrupt it. */
	token?: number;
	/** Milliseconds. */
	timeout?: number;
};

/** Two values as lines. They are cut if either is too large. */
export type Comparison = {before: string[]; after: string[]; isCut: boolean};

/** `owner` is the class that they come from, or empty for the value's own. */
export type NameGroup = {owner: string; role: 'properties' | 'private' | 'getters' | 'methods'; names: string[]};
