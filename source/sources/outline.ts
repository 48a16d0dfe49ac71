// What the debugger needs to know of a script's structure.
import {cached} from '../support/async.js';
import {lastUpTo} from '../support/search.js';

/** A stretch of a text, in offsets. */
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
	/**
	For an old target, the body of an async function becomes a generator or a state machine inside it,
	and the body of a loop whose variables are captured becomes a function. This is such a body.
	*/
	lowered?: 'generator' | 'machine' | 'loop';
	/**
	For a lowered body: how many functions out the one with the user's parameters is. It is 0 if no function is around
	the body, or if Babel gave the body those parameters.
	*/
	layers: number;
};

/**
A place from which a function can return without V8 seeing it, because clean-up code runs in between:
a `return` inside `for...of` or `try...finally`, the head of such a loop, and any `finally` block.
*/
export type BlindSpot = Span & {kind: 'return' | 'head' | 'finally'; argument?: Span};

/** For a `try`: what it covers, and where its handler starts. */
export type Handler = Span & {at: number};

/** A function of a large script, whose inside is read when it is first asked about. */
export type Fold = Span & {part?: Part; read: (fold: Fold) => Part};

/** What a stretch of code holds, outside its folds. */
export type Part = {
	functions: FunctionSpan[];
	/** The ways in: each offset that control can reach from outside, by a call or after an `await` or a `yield`. */
	ways: number[];
	declarations: Declaration[];
	blindSpots: BlindSpot[];
	handlers: Handler[];
	folds: Fold[];
	/**
	If it is long, the starts of a few of its outermost statements, evenly spread. Reading can begin at any of them.
	*/
	milestones: number[];
};

export function contains({start, end}: Span, offset: number): boolean {
	return start <= offset && offset <= end;
}

/** Spans that either nest or lie apart, made quick to search. */
export class SpanIndex<Item extends Span> {
	readonly #items: Item[];
	/** For each item, the index of the one around it, or -1. */
	readonly #outers: Int32Array;

	constructor(items: Item[]) {
		this.#items = items.toSorted((a, b) => a.start - b.start || b.end - a.end);
		this.#outers = new Int32Array(items.length);
		for (let index = 0; index < items.length; index++) {
			let outer = index - 1;
			while (outer >= 0 && this.#items[outer]!.end <= this.#items[index]!.start) {
				outer = this.#outers[outer]!;
			}

			this.#outers[index] = outer;
		}
	}

	/** The innermost first. */
	around(offset: number): Item[] {
		const found: Item[] = [];
		const lastBegun = lastUpTo(this.#items.length, at => this.#items[at]!.start, offset);
		for (let index = lastBegun; index >= 0; index = this.#outers[index]!) {
			if (offset <= this.#items[index]!.end) {
				found.push(this.#items[index]!);
			}
		}

		return found;
	}
}

const isStrictlyInside = ({start, end}: Span, offset: number): boolean => start < offset && offset < end;

/** Sorts declarations so that one which hides another comes after it. */
const outermostFirst = (a: Declaration, b: Declaration): number =>
	a.scope.start - b.scope.start || b.scope.end - a.scope.end || a.at - b.at;

function opened(fold: Fold): Part {
	fold.part ??= fold.read(fold);
	return fold.part;
}

function * partsWithin(part: Part): Generator<Part> {
	yield part;
	for (const fold of part.folds) {
		yield * partsWithin(opened(fold));
	}
}

/** A script's functions, declarations and handlers, by offset. `outlineOf` makes one. */
export class Outline {
	readonly #indexes = new Map<Span[], SpanIndex<Span>>();

	/** `firstStatement` is where the first statement that runs begins. */
	constructor(
		private readonly top: Part,
		readonly imports: Array<{at: number; specifier: string}> = [],
		readonly firstStatement?: number,
	) {}

	/** The functions that an offset is in, or at the end of. The innermost is first. */
	functionsAround(offset: number): FunctionSpan[] {
		return this.#partsAt(offset).flatMap(({functions}) => this.#around(functions, offset));
	}

	/** The functions that an offset is strictly inside, the innermost first. No other function is parsed for this. */
	functionsHolding(offset: number): FunctionSpan[] {
		const holding = <Item extends Span>(spans: Item[]): Item[] =>
			this.#around(spans, offset).filter(span => isStrictlyInside(span, offset));
		const within = (part: Part): FunctionSpan[] => [
			...holding(part.folds).flatMap(fold => within(opened(fold))),
			...holding(part.functions),
		];
		return within(this.top);
	}

	/** The innermost function that has the character at the offset. */
	functionAt(offset: number): FunctionSpan | undefined {
		return this.functionsAround(offset).find(({end}) => offset < end);
	}

	/** The `try` blocks around an offset: those of its function, and of the functions around that. */
	handlersAt(offset: number): Handler[] {
		return this.#partsAt(offset).flatMap(({handlers}) => handlers.filter(handler => contains(handler, offset)));
	}

	/** The blind spots that an offset is in, as far as they are its own function's. */
	blindSpotsAt(offset: number): BlindSpot[] {
		const isHere = ({start, end}: Span): boolean =>
			start <= offset && offset < end && this.functionAt(start) === this.functionAt(offset);
		return this.#partsAt(offset).flatMap(({blindSpots}) => blindSpots.filter(blindSpot => isHere(blindSpot)));
	}

	/** The declarations that code at `offset` can see, by name, as far as they are `wanted`. */
	declarationsAt(offset: number, wanted?: (declaration: Declaration) => boolean): Map<string, Declaration> {
		const visible = this.#partsAt(offset).flatMap(({declarations}) =>
			declarations.filter(declaration => contains(declaration.scope, offset) && (wanted?.(declaration) ?? true)));
		visible.sort(outermostFirst);
		return new Map(visible.map(declaration => [declaration.name, declaration]));
	}

	/**
	Whether code at `offset` runs before the declaration has given its name a value. It is false in an inner function,
	which may be called at any time.
	*/
	isUninitialized({at, readyAt}: Declaration, offset: number): boolean {
		if (readyAt === undefined || offset >= readyAt) {
			return false;
		}

		return !this.functionsAround(offset).some(span => isStrictlyInside(span, offset) && !contains(span, at));
	}

	/** Whether the function can have been left and come back to, on its way from its start to `offset`. */
	mayResume(span: FunctionSpan, offset: number): boolean {
		const isPassed = (way: number): boolean => span.body < way && way <= offset && this.functionAt(way) === span;
		return this.#partsAt(offset).some(({ways}) => ways.some(way => isPassed(way)));
	}

	/** The milestones of a function's body, or of the top level. See `Part`. */
	milestonesOf(span: FunctionSpan | undefined): number[] {
		// The innermost part at a function's opening brace is its own, unless the script was read whole.
		const {milestones} = span ? this.#partsAt(span.body)[0]! : this.top;
		return span && milestones === this.top.milestones ? [] : milestones;
	}

	/** Every way into the script. It reads the folds as it comes to them. */
	* ways(): Generator<number> {
		for (const {ways} of partsWithin(this.top)) {
			yield * ways;
		}
	}

	#around<Item extends Span>(spans: Item[], offset: number): Item[] {
		if (spans.length === 0) {
			return [];
		}

		return cached(this.#indexes, spans, () => new SpanIndex(spans)).around(offset) as Item[];
	}

	/** The parts that an offset is in, the innermost first. */
	#partsAt(offset: number, part = this.top): Part[] {
		return [...this.#around(part.folds, offset).flatMap(fold => this.#partsAt(offset, opened(fold))), part];
	}
}
