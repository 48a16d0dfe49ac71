// What the debugger needs to know of a script's structure.
import {cached} from '../support/async.js';
import {lastUpTo} from '../support/search.js';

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
	How many functions out the one with the user's parameters is. It is 0 if no function is around the body, or if Babel
	gave it them.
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
	/** Each offset at which control can come in from outside: a call, or the return from an `await` or a `yield`. */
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
export class Nest<Item extends Span> {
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
		for (let index = lastUpTo(this.#items.length, at => this.#items[at]!.start, offset); index >= 0; index = this.#outers[index]!) {
			if (offset <= this.#items[index]!.end) {
				found.push(this.#items[index]!);
			}
		}

		return found;
	}
}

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

export class Outline {
	readonly #nests = new Map<Span[], Nest<Span>>();

	/** `firstStatement` is where the first statement that runs begins. */
	constructor(private readonly top: Part, readonly imports: Array<{at: number; specifier: string}> = [], readonly firstStatement?: number) {}

	/** The functions that an offset is in, or at the end of. The innermost is first. */
	functionsAround(offset: number): FunctionSpan[] {
		return this.#partsAt(offset).flatMap(({functions}) => this.#around(functions, offset));
	}

	/** The same for code that begins at the offset. A function that begins or ends there is not read for it. */
	functionsHolding(offset: number): FunctionSpan[] {
		const isInside = ({start, end}: Span): boolean => start < offset && offset < end;
		const within = (part: Part): FunctionSpan[] => [
			...this.#around(part.folds, offset).filter(fold => isInside(fold)).flatMap(fold => within(opened(fold))),
			...this.#around(part.functions, offset).filter(span => isInside(span)),
		];
		return within(this.top);
	}

	functionAt(offset: number): FunctionSpan | undefined {
		return this.functionsAround(offset).find(({end}) => offset < end);
	}

	/** Those of the function at the offset, and of the ones around it. */
	handlersAt(offset: number): Handler[] {
		return this.#partsAt(offset).flatMap(({handlers}) => handlers.filter(handler => contains(handler, offset)));
	}

	blindSpotsAt(offset: number): BlindSpot[] {
		return this.#partsAt(offset).flatMap(({blindSpots}) => blindSpots.filter(({start, end}) => start <= offset && offset < end && this.functionAt(start) === this.functionAt(offset)));
	}

	/** The declarations that code at `offset` can see, by name, as far as they are `wanted`. */
	declarationsAt(offset: number, wanted: (declaration: Declaration) => boolean = () => true): Map<string, Declaration> {
		const visible = this.#partsAt(offset).flatMap(({declarations}) => declarations.filter(declaration => contains(declaration.scope, offset) && wanted(declaration)));
		return new Map(visible.toSorted((a, b) => a.scope.start - b.scope.start || b.scope.end - a.scope.end || a.at - b.at).map(declaration => [declaration.name, declaration]));
	}

	/** Whether code at `offset` runs before the declaration has given its name a value. Unknown from inside another function. */
	isUninitialized({at, readyAt}: Declaration, offset: number): boolean {
		return readyAt !== undefined && offset < readyAt && !this.functionsAround(offset).some(span => span.start < offset && offset < span.end && !contains(span, at));
	}

	/** Whether the function can have been left and come back to, on its way from its start to `offset`. */
	mayResume(span: FunctionSpan, offset: number): boolean {
		return this.#partsAt(offset).some(({ways}) => ways.some(way => span.body < way && way <= offset && this.functionAt(way) === span));
	}

	/** Those of a function's body, or of the top level. */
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
		return spans.length === 0 ? [] : cached(this.#nests, spans, () => new Nest(spans)).around(offset) as Item[];
	}

	/** The innermost first. */
	#partsAt(offset: number, part = this.top): Part[] {
		return [...this.#around(part.folds, offset).flatMap(fold => this.#partsAt(offset, opened(fold))), part];
	}
}
