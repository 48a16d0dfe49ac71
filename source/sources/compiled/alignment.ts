// Pairs the pieces of one original file with those that a compiler made of them.
import type {SourceText} from '../text.js';
import {Weight, type Evidence} from './evidence.js';
import type {GeneratedCode} from './generated-code.js';
import type {Piece, Pieces, Routine} from './pieces.js';

/**
What a state machine, or the function that was a loop's body, has in place of the user's `break`, `continue` or bare
`return`.
*/
const loweredJump =
	/^return(?: [\w$]+\.(?:a\([23]\b|abrupt\()| (?:\d+|"(?:break|continue).*"|\{\s*v(?:alue)?: void 0\s*\});)/v;
/** What asks for the next turn of a lowered `for...of`. */
const turnTest = /\.done\b|\.length\b/v;
const turnCall = /^[\w$]+ = [\w$]+\.next\(\)/v;
/** How a state machine ends a `finally` block, which is no end of the function. */
const finallyEnd = /^return [\w$]+\.f\(|^return \[\s*7\b/v;

const areAllIn = (pieces: Iterable<Piece>, set: Set<Piece>): boolean => [...pieces].every(piece => set.has(piece));

/** In this class a `source` is always a piece of the original. */
export class Alignment {
	/** For a generated piece, the original that it stands for. The compiler's own pieces have none. */
	readonly #sources = new Map<Piece, Piece>();
	/** For an original piece, the generated ones that together run exactly when it begins. */
	readonly #starts = new Map<Piece, Piece[]>();
	/** For an original piece, all the generated ones that hold some of it, in their order. */
	readonly #parts = new Map<Piece, Piece[]>();
	/** For a generated function with some of the user's code, the function that the user wrote. */
	readonly #routines = new Map<Routine, Routine | undefined>();

	constructor(
		readonly file: string,
		readonly original: {text: SourceText; pieces: Pieces},
		private readonly generated: GeneratedCode,
		private readonly evidence: Evidence,
	) {
		this.#gatherParts();
		const all = original.pieces.all.filter(({kind}) => kind !== 'function' && kind !== 'exit');
		for (const source of all) {
			const jump = this.#loweredJumpOf(source);
			this.#pair(source, jump ? [jump] : this.#startsByEvidence(source));
		}

		for (const source of all.filter(piece => !this.#starts.has(piece) && !piece.isOptional)) {
			this.#pair(source, this.#startsByFaintEvidence(source));
		}

		for (const source of all.filter(({kind}) => kind === 'each-of')) {
			this.#pairLoweredTurns(source);
		}

		for (const source of all.filter(({kind}) => kind === 'class')) {
			this.#pair(source.partner!, this.startsOf(source).flatMap(({partner}) => partner ?? []));
		}

		for (const routine of original.pieces.routines.filter(({exit}) => exit)) {
			this.#pair(routine.exit!, this.#exitsOf(routine));
		}
	}

	/** The original that a generated piece stands for, or else the one that the piece around it does. */
	sourceOf(piece: Piece): Piece | undefined {
		return this.#sources.get(piece) ?? (piece.outer && this.sourceOf(piece.outer));
	}

	/** Whether the generated piece holds some of the original one. */
	holds(piece: Piece, source: Piece): boolean {
		return this.#sources.get(piece) === source || this.evidence.get(piece)?.get(source) === Weight.sure;
	}

	/** The generated pieces that together run exactly when the original one begins. */
	startsOf(source: Piece): Piece[] {
		return this.#starts.get(source) ?? [];
	}

	/** All the generated pieces that have some of the original one. */
	partsOf(source: Piece): Piece[] {
		const parts = new Set([...this.startsOf(source), ...this.#parts.get(source) ?? []]);
		return [...parts].filter(piece => this.holds(piece, source));
	}

	/** Whether a generated function has any of this file's code. */
	hasCodeIn(routine: Routine): boolean {
		return this.#routines.has(routine);
	}

	/** The function that the user wrote, for a generated one. */
	originalOf(routine: Routine): Routine | undefined {
		return this.#routines.get(routine);
	}

	/** Fills `#parts`, and lets each generated piece stand for the first original that it surely has some of. */
	#gatherParts(): void {
		for (const [piece, weights] of [...this.evidence].toSorted(([a], [b]) => a.start - b.start || b.end - a.end)) {
			for (const [source, weight] of weights) {
				const parts = this.#parts.get(source) ?? [];
				parts.push(piece);
				this.#parts.set(source, parts);
				if (weight === Weight.sure && !this.#sources.has(piece)) {
					this.#claim(piece, source);
				}
			}
		}
	}

	/** Lets a generated piece stand for an original. */
	#claim(piece: Piece, source: Piece): void {
		this.#sources.set(piece, source);
		// A field's value moves into the constructor, which is not thereby the code around the class.
		if (!this.#routines.get(piece.routine)) {
			this.#routines.set(piece.routine, source.isInClass ? undefined : source.routine);
		}
	}

	/** Notes where an original begins. */
	#pair(source: Piece, starts: Piece[]): void {
		if (starts.length > 0) {
			this.#starts.set(source, starts);
		}

		for (const piece of starts) {
			const rival = this.#sources.get(piece);
			// A piece stands for the first original that begins in it.
			if (!rival || !this.startsOf(rival).includes(piece)) {
				this.#claim(piece, source);
			}
		}
	}

	#weight(piece: Piece, source: Piece): number {
		return this.evidence.get(piece)?.get(source) ?? -1;
	}

	/** The first generated piece with good evidence for the original, and any copies of that. */
	#startsByEvidence(source: Piece): Piece[] {
		const parts = (this.#parts.get(source) ?? [])
			.filter(piece => this.#weight(piece, source) > Weight.faint && piece.kind !== 'exit');
		// A minifier joins statements under the keyword of any one of them.
		const isBorrowed = (piece: Piece): boolean => this.#weight(piece, source) === Weight.likely
			&& ![undefined, source].includes(this.#sources.get(piece))
			&& parts.some(other => this.#weight(other, source) === Weight.sure);
		let first = parts.find(piece => !isBorrowed(piece));
		if (!first) {
			return [];
		}

		while (first.outer && source.kind !== 'branch' && this.#beginsWith(first, source)) {
			first = first.outer;
		}

		return [first, ...this.#copiesOf(first, parts)];
	}

	/** Whether the piece around a part is where the original begins, as when a test for `null` was put before it. */
	#beginsWith({kind, outer}: Piece, source: Piece): boolean {
		const rival = this.#sources.get(outer!);
		return rival ? rival === source : kind === 'operand' || this.#weight(outer!, source) >= Weight.faint;
	}

	/** The other parts that are copies of the first, one for each function: a bundle may have a file twice. */
	#copiesOf(first: Piece, parts: Piece[]): Piece[] {
		const sources = new Set(this.evidence.get(first)?.keys());
		const isApart = ({routine}: Piece): boolean => routine.start >= first.routine.end;
		const isCopy = (piece: Piece): boolean =>
			piece.kind === first.kind
			&& areAllIn(this.evidence.get(piece)!.keys(), sources)
			&& piece.end - piece.start > (first.end - first.start) / 2;
		const copies = parts.filter(piece => isApart(piece) && isCopy(piece));
		return copies.filter((piece, index) => piece.routine !== copies[index - 1]?.routine);
	}

	/** A last resort: a piece of the same kind that the map merely points from, and that stands for nothing else. */
	#startsByFaintEvidence(source: Piece): Piece[] {
		const piece = this.#parts
			.get(source)
			?.find(part => !this.#sources.has(part) && !part.outer && part.kind === source.kind);
		return piece ? [piece] : [];
	}

	/** In a lowered function, a jump is seldom mapped. It is the first one after the statement before it. */
	#loweredJumpOf(source: Piece): Piece | undefined {
		if (source.kind !== 'jump' && !(source.kind === 'return' && source.value === source.start)) {
			return undefined;
		}

		const isPaired = (piece: Piece): boolean => !piece.outer && piece.kind !== 'branch' && this.#starts.has(piece);
		const previous = source.routine.pieces.findLast(piece => piece.start < source.start && isPaired(piece));
		const [before] = previous ? this.startsOf(previous) : [];
		if (!before || !/^(?:loop|machine)$/v.test(this.#loweringOf(before.routine) ?? '')) {
			return undefined;
		}

		// The labels of a `switch` are all tested ahead of its statements.
		const isLater = (other: Piece | undefined): boolean =>
			other !== undefined && other.start > source.start && other.kind !== 'branch';
		const isPast = (piece: Piece): boolean =>
			isLater(this.#sources.get(piece)) || this.#weight(piece, source) > Weight.faint;
		const isJump = (piece: Piece): boolean => !this.#sources.has(piece) && loweredJump.test(this.#textOf(piece));
		const later = before.routine.pieces.filter(piece => piece.start > before.start);
		const next = later.find(piece => isJump(piece) || isPast(piece));
		return next && isJump(next) ? next : undefined;
	}

	/** A step stops at the head of a `for...of` each time that it asks for a value, also when there is none left. */
	#pairLoweredTurns(source: Piece): void {
		const [iterable] = this.startsOf(source.partner!);
		if (this.startsOf(source)[0]?.kind === 'each-of') {
			return;
		}

		const later = iterable?.routine.pieces.filter(({start}) => start > iterable.start) ?? [];
		const test = later.find(piece => piece.kind === 'test' && turnTest.test(this.#textOf(piece)));
		// TypeScript asks before the loop and after each turn, and its test only looks at the answer.
		const call = test && turnCall.exec(this.#textOf(later[later.indexOf(test) - 1] ?? test))?.[0];
		let turns = test ? [test] : [];
		if (call) {
			turns = later.filter(piece => this.#textOf(piece).startsWith(call));
		}

		this.#starts.set(source, turns);
		for (const piece of turns) {
			this.#claim(piece, source);
		}
	}

	/** The generated pieces that run exactly when a function of the user's reaches its closing brace. */
	#exitsOf(source: Routine): Piece[] {
		// If a minifier has done away with an early `return`, what took it now runs on to the end.
		const isReturn = ({kind, outer}: Piece): boolean => outer ? isReturn(outer) : kind === 'return';
		const isLost = (piece: Piece): boolean => !this.startsOf(piece).some(start => isReturn(start));
		if (source.pieces.some(piece => piece.kind === 'return' && isLost(piece))) {
			return [];
		}

		const isLoopBody = (routine: Routine): boolean => this.#loweringOf(routine) === 'loop';
		// The default value of a parameter, which is a branch, stays outside a lowered body.
		const starts = source.pieces
			.filter(({isInClass, kind}) => !isInClass && kind !== 'branch' && kind !== 'decorator')
			.map(piece => this.startsOf(piece).filter(({routine}) => !isLoopBody(routine)));
		const mapped = this.#parts.get(source.exit!)?.filter(({kind}) => kind === 'exit').slice(0, 1);
		const inGeneratedBodies = starts.find(pieces => pieces.length > 0) ?? mapped ?? [];
		return inGeneratedBodies.flatMap(({routine}) => this.#endOf(routine) ?? []);
	}

	/** Where a generated function ends, if no `return` of the user's ends it. */
	#endOf(routine: Routine): Piece | undefined {
		// A state machine ends with a `return` of the compiler's own, and so does a lowered subclass's constructor.
		const last = routine.pieces.findLast(({outer}) => !outer);
		if (last?.kind === 'return' && !this.#sources.has(last) && !finallyEnd.test(this.#textOf(last))) {
			return last;
		}

		return this.#loweringOf(routine) === 'machine' ? undefined : routine.exit;
	}

	#loweringOf({end}: Routine): string | undefined {
		return this.generated.outline.functionAt(end - 1)?.lowered;
	}

	#textOf({start, end}: Piece): string {
		return this.generated.text.slice(start, Math.min(end, start + 300));
	}
}
