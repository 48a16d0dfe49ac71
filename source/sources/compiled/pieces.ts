// A *piece* is a stretch of code that runs as a whole or not at all. An original and the code generated from it are
// both cut into pieces, by piece-cutter.ts, and an `Alignment` then pairs the two.
import {lastUpTo} from '../../support/search.js';
import {SpanIndex, type Span} from '../outline.js';

/** What has pieces of its own: a function, or a whole file. */
export type Routine = Span & {
	/** In the order of the text, without those of the functions inside it. */
	pieces: Piece[];
	/** The closing brace, where it returns if it has not before. */
	exit?: Piece;
	name?: string;
};

export type PieceKind =
	| 'statement'
	/** A `return` statement, or the expression that is an arrow function's body. */
	| 'return'
	/** A `break` or a `continue`. */
	| 'jump'
	/** The head of an `if` or a `switch`, or a loop's condition. */
	| 'test'
	/** A variable or a field, with its value. */
	| 'binding'
	/** The last part of the head of a `for`. */
	| 'update'
	/** What a `for...of` or a `for...in` assigns to. */
	| 'each-of' | 'each-in'
	/** What follows a comma, and so runs whenever the piece around it does. */
	| 'operand'
	/**
	What may be skipped while the piece around it runs: a side of `?:`, the right of `&&`, a default value, a `case`'s
	label.
	*/
	| 'branch'
	| 'decorator'
	| 'exit'
	/** V8 stops at the head and at the end of a class, in the functions that it makes for the class. */
	| 'class' | 'class-end'
	/** Keeps a function's own text apart from the piece around it. */
	| 'function';

export type Piece = Span & {
	kind: PieceKind;
	routine: Routine;
	/** Where the code that it evaluates begins, after a keyword or a name. */
	value: number;
	/** For an operand or a branch, the piece around it. */
	outer?: Piece;
	/** For the variable of a `for...of`, what it loops over. For the head of a class, its end. */
	partner?: Piece;
	/** Whether plain JavaScript may well have no place to stop in it. */
	isOptional: boolean;
	/**
	If it binds by destructuring, where the value begins that it takes apart. Its own `value` is then the first name.
	*/
	unpacked?: number;
	/** Whether it is part of a class but of none of its methods. */
	isInClass: boolean;
	/** Its calls: where V8 stops for each, and where the arguments end. */
	calls: Span[];
};

/** Where in the code a new piece is. */
export type Surroundings = {
	routine: Routine;
	/** The innermost piece around it. */
	piece?: Piece;
	isInClass: boolean;
};

/** The pieces of some code, and of the functions in it. */
export class Pieces {
	readonly all: Piece[] = [];
	/** Where each import of another module's values is, and what it names. */
	readonly imports: Array<{at: number; specifier: string}> = [];
	readonly #returnsByEnd = new Map<number, Piece>();
	#index: SpanIndex<Piece> | undefined;

	/** `routines` were opened elsewhere, and get pieces here: a long function is cut up in several stretches. */
	constructor(readonly routines: Routine[] = []) {}

	/** Gives the routine to which the statements of a file, or of a function whose `body` it is, are then added. */
	open(span: Span, body?: Span): Routine {
		const routine: Routine = {start: span.start, end: span.end, pieces: []};
		this.routines.push(routine);
		if (body) {
			routine.exit = this.add('exit', {start: body.end - 1, end: body.end}, {routine, isInClass: false});
		}

		return routine;
	}

	/** `value` is where the code that the piece evaluates begins. */
	add(kind: PieceKind, {start, end}: Span, {routine, piece: outer, isInClass}: Surroundings, value = start): Piece {
		const isPart = kind === 'operand' || kind === 'branch';
		const isOptional = isPart || kind === 'exit' || kind.startsWith('class');
		const piece: Piece = {
			kind, start, end, value, routine, outer: isPart ? outer : undefined, isOptional, isInClass, calls: [],
		};
		this.all.push(piece);
		if (kind !== 'function' && kind !== 'exit') {
			routine.pieces.push(piece);
		}

		if (kind === 'return') {
			this.#returnsByEnd.set(end, piece);
		}

		return piece;
	}

	/** Sorts the pieces once all have been added. They can be searched from then on. */
	close(): void {
		for (const pieces of [this.all, ...this.routines.map(routine => routine.pieces)]) {
			pieces.sort((a, b) => a.start - b.start || b.end - a.end);
		}

		this.#index = new SpanIndex(this.all);
	}

	/** The innermost piece that has the character at the offset. */
	at(offset: number): Piece | undefined {
		const piece = this.#index!.around(offset).find(({end}) => offset < end);
		return piece?.kind === 'function' ? undefined : piece;
	}

	/** The pieces that have some of the span, and the functions that do. */
	touching({start, end}: Span): Piece[] {
		const indexAfter = (offset: number): number =>
			lastUpTo(this.all.length, index => this.all[index]!.start, offset) + 1;
		return [...this.#index!.around(start).toReversed(), ...this.all.slice(indexAfter(start), indexAfter(end))];
	}

	/** V8 has a place to stop just past each `return`, where the value is known. */
	returnEndingAt(offset: number): Piece | undefined {
		return this.#returnsByEnd.get(offset);
	}
}
