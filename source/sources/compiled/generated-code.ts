// The pieces of a compiled script. A bundle is large, so each function is cut up when it is first asked about.
import {cached} from '../../support/async.js';
import {lastUpTo} from '../../support/search.js';
import type {FunctionSpan, Outline} from '../outline.js';
import {optionsFor} from '../outliner.js';
import {Reader} from '../reader.js';
import {Pieces, type Piece, type Routine} from './pieces.js';

/** A function's body or the top level. A long one is read in stretches, each from one of its `starts` to the next. */
type Body = {routine: Routine; starts: number[]; stretches: Array<Pieces | undefined>};

const stretchAt = ({starts}: Body, offset: number): number =>
	Math.max(
		0,
		lastUpTo(starts.length, index => starts[index]!, offset),
	);

const exitAt = ({routine: {exit}}: Body, offset: number): Piece | undefined =>
	exit?.start === offset ? exit : undefined;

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

	/** The piece to which one of V8's places belongs, if its function has been cut up. */
	atPlace(offset: number, isReturn: boolean | undefined): Piece | undefined {
		const body = this.#bodies.get(this.#blockAround(offset));
		const pieces = body?.stretches[stretchAt(body, offset)];
		const ofClass = isReturn ? [pieces?.at(offset - 1), pieces?.at(offset + 1)] : [];
		if (ofClass[0]?.kind === 'class-end' || ofClass[1]?.kind === 'class') {
			return ofClass[0]?.kind === 'class-end' ? ofClass[0] : ofClass[1];
		}

		const [ending, inside] = [pieces?.returnEndingAt(offset), pieces?.at(offset) ?? (body && exitAt(body, offset))];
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
		const routine = new Pieces(this.text).open(span ?? {start: 0, end: this.text.length}, span);
		return {routine, starts: [span ? span.body + 1 : 0, ...this.outline.milestonesOf(span)], stretches: []};
	}

	#read(span: FunctionSpan | undefined, {routine, starts}: Body, index: number): Pieces {
		const {text: code} = this;
		const pieces = new Pieces(code);
		const reader = new Reader({
			code, options: optionsFor(this.isModule), skips: true, readsParameters: true,
		});
		// A lowered function is noted as the user wrote it, so its head tells what it really is.
		const head = span?.lowered ? code.slice(span.start, span.body) : undefined;
		const flags =
			head === undefined
				? span
				: {async: head.startsWith('async'), generator: /^(?:async )?function ?\*/v.test(head)};
		try {
			reader.readStatements(
				{start: starts[index]!, end: starts[index + 1] ?? routine.exit?.start ?? code.length},
				flags,
				statement => {
					pieces.addStatement(statement, routine);
				},
			);
		} catch (error) {
			// What acorn cannot read has no pieces from there on.
			if (!(error instanceof SyntaxError || error instanceof RangeError)) {
				throw error;
			}
		}

		pieces.close();
		return pieces;
	}
}
