// The pieces of a compiled script. A bundle is large, so each function is cut up when it is first asked about.
import {cached} from '../../support/async.js';
import {lastUpTo} from '../../support/search.js';
import type {FunctionSpan, Outline} from '../outline.js';
import {optionsFor} from '../outliner.js';
import {Reader, type FunctionFlags} from '../reader.js';
import {ignoreParseError} from '../input-syntax.js';
import {PieceCutter} from './piece-cutter.js';
import {Pieces, type Piece, type Routine} from './pieces.js';

/** A function's body or the top level. A long one is read in stretches, each from one of its `starts` to the next. */
type Body = {routine: Routine; starts: number[]; stretches: Array<Pieces | undefined>};

const stretchAt = ({starts}: Body, offset: number): number =>
	Math.max(0, lastUpTo(starts.length, index => starts[index]!, offset));

const exitAt = ({routine: {exit}}: Body, offset: number): Piece | undefined =>
	exit?.start === offset ? exit : undefined;

/** V8 puts the `return` of a function that it makes for a class just past the class, or just before its head. */
function classPieceNear(pieces: Pieces, offset: number): Piece | undefined {
	const before = pieces.at(offset - 1);
	if (before?.kind === 'class-end') {
		return before;
	}

	const after = pieces.at(offset + 1);
	return after?.kind === 'class' ? after : undefined;
}

/** An outline describes a lowered function as the user wrote it, so only its head tells what it really is. */
function flagsOf(span: FunctionSpan, code: string): FunctionFlags {
	if (!span.lowered) {
		return span;
	}

	const head = code.slice(span.start, span.body);
	return {async: head.startsWith('async'), generator: /^(?:async )?function ?\*/v.test(head)};
}

export class GeneratedCode {
	readonly #bodies = new Map<FunctionSpan | undefined, Body>();

	constructor(readonly text: string, readonly outline: Outline, private readonly isModule: boolean) {}

	/** The piece that has the character at the offset. */
	at(offset: number): Piece | undefined {
		const span = this.#blockAround(offset);
		const body = cached(this.#bodies, span, () => this.#open(span));
		const index = stretchAt(body, offset);
		body.stretches[index] ??= this.#read(span, body, index);
		return body.stretches[index].at(offset) ?? exitAt(body, offset);
	}

	/**
	The piece to which one of V8's places belongs, if its function has been cut up. `isReturn` is whether V8 says that
	the place is a return, where that is known.
	*/
	atPlace(offset: number, isReturn: boolean | undefined): Piece | undefined {
		const body = this.#bodies.get(this.#blockAround(offset));
		if (!body) {
			return undefined;
		}

		const pieces = body.stretches[stretchAt(body, offset)];
		const ofClass = isReturn && pieces ? classPieceNear(pieces, offset) : undefined;
		if (ofClass) {
			return ofClass;
		}

		const ending = pieces?.returnEndingAt(offset);
		const inside = pieces?.at(offset) ?? exitAt(body, offset);
		// Without spaces between statements, the end of a `return` is also the start of the next one.
		const isNext = inside?.start === offset && inside.kind !== 'exit';
		const isEnding = isReturn ?? !isNext;
		return (isEnding ? ending : undefined) ?? inside;
	}

	/** The function that the offset is in, if that has been cut up. */
	routineAt(offset: number): Routine | undefined {
		const span = this.outline.functionAt(offset);
		// An arrow function with no braces is cut up with the code around it.
		const outer = this.#bodies.get(this.#blockAround(offset));
		const routines = outer?.stretches[stretchAt(outer, offset)]?.routines;
		return this.#bodies.get(span)?.routine ?? routines?.findLast(({end, exit}) => end === span?.end && !exit);
	}

	/** The innermost function whose braces are around the offset. */
	#blockAround(offset: number): FunctionSpan | undefined {
		const {text} = this;
		return this.outline
			.functionsAround(offset)
			.find(({body, end}) => body < offset && offset < end && text[body] === '{' && text[end - 1] === '}');
	}

	#open(span: FunctionSpan | undefined): Body {
		const routine = new Pieces().open(span ?? {start: 0, end: this.text.length}, span);
		return {routine, starts: [span ? span.body + 1 : 0, ...this.outline.milestonesOf(span)], stretches: []};
	}

	#read(span: FunctionSpan | undefined, {routine, starts}: Body, index: number): Pieces {
		const {text: code} = this;
		const pieces = new Pieces([routine]);
		const cutter = new PieceCutter(pieces, code);
		const reader = new Reader({
			code, options: optionsFor(this.isModule), skips: true, readsParameters: true,
		});
		const stretch = {start: starts[index]!, end: starts[index + 1] ?? routine.exit?.start ?? code.length};
		try {
			reader.readStatements(stretch, span && flagsOf(span, code), statement => {
				cutter.addStatement(statement, routine);
			});
		} catch (error) {
			// What acorn cannot read has no pieces from there on.
			ignoreParseError(error);
		}

		pieces.close();
		return pieces;
	}
}
