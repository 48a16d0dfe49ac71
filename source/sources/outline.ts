// What the debugger needs to know of a script's structure.
export type Span = {start: number; end: number};

export type Declaration = {
	name: string;
	/** Where the name is written. */
	at: number;
	scope: Span;
	/** For `let`, `const` and `class`: the offset before which it has no value. */
	readyAt?: number;
};

/** A name, and the offset where it is written. */
export type Word = {text: string; at: number};

export type FunctionSpan = Span & {
	async: boolean;
	generator: boolean;
	body: number;
	parameters: Word[];
	name?: Word;
	/** The class, for a method. */
	owner?: Word;
	/** For an old target, the body of an async function becomes a generator, or a state machine, inside it. This is such a body. */
	lowered?: 'generator' | 'machine';
	/** How many functions out the one that the user wrote is. */
	layers: number;
};

/**
A place from which a function can return without V8 seeing it, because clean-up code runs in between:
a `return` inside `for...of` or `try...finally`, the head of such a loop, and any `finally` block.
*/
export type BlindSpot = Span & {kind: 'return' | 'head' | 'finally'; argument?: Span};

export type Outline = {
	functions: FunctionSpan[];
	imports: Array<{at: number; specifier: string}>;
	/** Where the first statement that runs begins. */
	firstStatement?: number;
	/** Each offset at which control can come into the script from outside: a call, or the return from an `await` or a `yield`. */
	ways: number[];
	declarations: Declaration[];
	blindSpots: BlindSpot[];
	/** For each `try`: what it covers, and where its handler starts. */
	handlers: Array<Span & {at: number}>;
};

export function contains({start, end}: Span, offset: number): boolean {
	return start <= offset && offset <= end;
}

/** The innermost function around an offset. The walk lists inner functions before outer ones. */
export function functionAt({functions}: Outline, offset: number): FunctionSpan | undefined {
	return functions.find(({start, end}) => start <= offset && offset < end);
}

export function blindSpotAt(outline: Outline, offset: number): BlindSpot | undefined {
	return outline.blindSpots.find(({start, end}) => start <= offset && offset < end && functionAt(outline, start) === functionAt(outline, offset));
}

/** The declarations that code at `offset` can see, by name. */
export function declarationsAt({declarations}: Outline, offset: number, wanted?: Set<string>): Map<string, Declaration> {
	const visible = declarations.filter(({scope, name}) => contains(scope, offset) && wanted?.has(name) !== false).toSorted((a, b) => a.scope.start - b.scope.start || b.scope.end - a.scope.end);
	return new Map(visible.map(declaration => [declaration.name, declaration]));
}

/** Whether code at `offset` runs before the declaration has given its name a value. Unknown from inside another function. */
export function isUninitialized({functions}: Pick<Outline, 'functions'>, {at, readyAt}: Declaration, offset: number): boolean {
	return readyAt !== undefined && offset < readyAt && !functions.some(span => span.start < offset && offset < span.end && !contains(span, at));
}
