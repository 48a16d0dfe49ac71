// How the debugger and the helper follow a value back through plain copies, for `origin`.
import type {Cause, MomentPlace, PastHelper} from './protocol-recording.js';

/** A key of an object literal with its value, or a spread. */
export type ObjectPart = {key: Source; value: Source} | {spread: Source};
export type ListPart = {value: Source} | {spread: Source};

/** A callee. `name` serves if its `source` cannot be read. */
export type Callee = {source?: Source; name?: string};

/** An expression, as far as it tells where a value comes from. */
export type Source =
	| {kind: 'variable'; name: string}
	| {kind: 'constant'; value: unknown}
	/** It makes its value. One that `isObject` makes a new object or a function. */
	| {kind: 'computed'; isObject?: boolean}
	/** It passes a value on in some way that is not followed. */
	| {kind: 'untraced'}
	| {kind: 'operation'; operator: string; operands: Source[]}
	| {kind: 'object'; parts: ObjectPart[]}
	| {kind: 'list'; parts: ListPart[]}
	| {kind: 'member' | 'entry'; holder: Source; key: Source}
	/** Any element of the holder. */
	| {kind: 'item'; holder: Source}
	| {kind: 'awaited'; operand: Source}
	/** It is `yes` if the value of `test` is as `when` says, and otherwise `no`. */
	| {kind: 'choice'; test: Source; when: 'truthy' | 'nullish' | 'undefined'; yes: Source; no: Source}
	| {kind: 'either'; options: Source[]}
	/** It is read inside the function that has been given an argument, as a default value is. */
	| {kind: 'inCallee'; source: Source}
	/**
	The call has this `index` among its statement's calls of the same name, which are `count` in all. `ifBuiltIn` is
	where its value comes from if the callee is the language's own.
	*/
	| {kind: 'call'; callee: Callee; index: number; count: number; ifBuiltIn: Source};

/** What a call in a statement gives to a parameter. With `isCallback`, a built-in such as `map` calls the callee. */
export type Passing = {callee: Callee; source: Source; isCallback?: boolean};

/** What the code of a link says: where its value comes from, or for an argument, what each of its calls passes. */
export type OriginCode = {source: Source} | {passings: Passing[]};

/** A statement that passed the value on. `code` is the site whose code tells from where. */
export type OriginLink = (Cause | (MomentPlace & {how: 'return'})) & {
	code: number;
	/** The name of the variable, or the key of the property. */
	key?: string;
	/** For an argument: the entry of its function, and whether recorded code called that. */
	entry?: number;
	isCalled?: boolean;
};

/**
Why a chain ends: its last statement computed the value, had it from an unrecorded call, had it in a way that is not
recorded, or had several sources with that same value.
*/
export type OriginEnd = 'computed' | 'call' | 'unrecorded' | 'ambiguous';

/** The next link, or why there is none. */
export type OriginStep = {link?: OriginLink; end?: OriginEnd};

export type OriginHelper = {
	/** Its arguments are those of `why`. */
	startOrigin(...question: Parameters<PastHelper['why']>): OriginStep;
	followOrigin(code: OriginCode): OriginStep;
};
