// The pieces of a compiled script. A bundle is large, so each function is cut up when it is first asked about.
import {cached} from '../../support/async.js';
import type {FunctionSpan, Outline} from '../outline.js';
import {optionsFor} from '../outliner.js';
import {Reader} from '../reader.js';
import {Pieces, type Piece, type Routine} from './pieces.js';

export class GeneratedCode {
	readonly #parts = new Map<FunctionSpan | undefined, Pieces>();

	constructor(readonly text: string, readonly outline: Outline, private readonly isModule: boolean) {}

	/** The piece that has the character at the offset. */
	at(offset: number): Piece | undefined {
		const span = this.#blockAround(offset);
		return cached(this.#parts, span, () => this.#read(span)).at(offset);
	}

	/** The piece to which one of V8's places belongs, if its function has been cut up. */
	atPlace(offset: number, isReturn: boolean | undefined): Piece | undefined {
		const pieces = this.#parts.get(this.#blockAround(offset));
		const ofClass = isReturn ? [pieces?.at(offset - 1), pieces?.at(offset + 1)] : [];
		if (ofClass[0]?.kind === 'class-end' || ofClass[1]?.kind === 'class') {
			return ofClass[0]?.kind === 'class-end' ? ofClass[0] : ofClass[1];
		}

		const [ending, inside] = [pieces?.returnEndingAt(offset), pieces?.at(offset)];
		// Without spaces between statements, the end of a `return` is also the start of the next one.
		const isNext = inside?.start === offset && inside.kind !== 'exit';
		const isEnding = isReturn ?? !isNext;
		return (isEnding ? ending : undefined) ?? inside;
	}

	/** The function that the offset is in, if that has been cut up. */
	routineAt(offset: number): Routine | undefined {
		const span = this.outline.functionAt(offset);
		const pieces = this.#parts.get(span) ?? this.#parts.get(this.#blockAround(offset));
		return span ? pieces?.routines.findLast(({end}) => end === span.end) : pieces?.routines[0];
	}

	/** The innermost function whose braces are around the offset. */
	#blockAround(offset: number): FunctionSpan | undefined {
		const {text} = this;
		return this.outline.functionsAround(offset).find(({body, end}) => body < offset && offset < end && text[body] === '{' && text[end - 1] === '}');
	}

	#read(span: FunctionSpan | undefined): Pieces {
		const {text: code} = this;
		const pieces = new Pieces(code);
		const reader = new Reader({
			code, options: optionsFor(this.isModule), skips: true, readsParameters: true,
		});
		try {
			if (span) {
				// A lowered function is noted as the user wrote it, so its head tells what it really is.
				const head = code.slice(span.start, span.body);
				const flags = span.lowered ? {async: head.startsWith('async'), generator: /^(?:async )?function ?\*/v.test(head)} : span;
				pieces.addStatement(reader.readBody(span.body, flags), pieces.open(span, span));
			} else {
				const routine = pieces.open({start: 0, end: code.length});
				reader.readScript(statement => {
					pieces.addStatement(statement, routine);
				});
			}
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
