// How the debugger and the helper follow a value back through plain copies, for `origin`.
import type {Cause, MomentPlace, PastHelper} from './protocol-recording.js';

/** An expression that only reads a value from somewhere. */
export type Source =
	| {kind: 'variable'; name: string}
	| {kind: 'constant'; value: unknown}
	| {kind: 'member' | 'entry'; holder: Source; key: Source}
	/** Whichever element or entry of the holder has the value. */
	| {kind: 'item'; holder: Source}
	/** `name` serves if the callee cannot be read. */
	| {kind: 'call'; callee?: Source; name?: string};

/** What a value may have been copied from. For an argument, that is so only if the `callee` is the function at `entry`. */
export type OriginCandidate = {source: Source; callee?: {source?: Source; name?: string}; entry?: number};

/** A statement that passed the value on. `code` is the site whose code tells from where. */
export type OriginLink = (Cause | (MomentPlace & {how: 'return'})) & {
	code: number;
	/** The name of the variable, or the key of the property. */
	key?: string;
	/** For an argument: the entry of its function, and whether recorded code called that. */
	entry?: number;
	isCalled?: boolean;
};

/** The next link, or why there is none: the last one computed the value, or had it from unrecorded code. */
export type OriginStep = {link?: OriginLink; end?: 'computed' | 'call' | 'unrecorded'};

export type OriginHelper = {
	/** Its arguments are those of `why`. */
	startOrigin(...question: Parameters<PastHelper['why']>): OriginStep;
	followOrigin(candidates: OriginCandidate[]): OriginStep;
};
