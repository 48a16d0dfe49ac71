import {cached} from '../../support/async.js';
import type {FilePosition} from '../source-map.js';
import type {SourceText} from '../text.js';
import {Alignment} from './alignment.js';
import {evidenceOf, type Mapping} from './evidence.js';
import type {GeneratedCode} from './generated-code.js';
import {originalPieces} from './original-code.js';
import type {Piece} from './pieces.js';

/** What a place in a compiled script stands for. */
export type Origin =
	/** The place is the user's code, in the function of that name and first line. */
	| {kind: 'written'; position: FilePosition; source: Piece; routine: WrittenFunction; alignment: Alignment}
	/**
	The compiler added it to a function of the user's. `position` is that of the user's code near it. A constructor may
	be made only for fields, and have no `routine`.
	*/
	| {kind: 'added'; position: FilePosition; routine: WrittenFunction | undefined}
	/** The compiler added it to the top level of the script, or of a module in it. */
	| {kind: 'top'}
	/** It is in a function of the compiler's own. */
	| {kind: 'helper'};

export type WrittenFunction = {name: string | undefined; firstLine: number; isTopLevel: boolean};

/** Says what each place of a compiled script stands for. For the files that it has aligned, it beats the map alone. */
export class Origins {
	readonly #byFile = new Map<string, Alignment | undefined>();
	/** By generated function, the alignments of the files that the map leads to from it. */
	readonly #byRoutine = new Map<Piece['routine'], Set<Alignment>>();

	constructor(readonly code: GeneratedCode) {}

	has(file: string): boolean {
		return this.#byFile.has(file);
	}

	/** Nothing if the file cannot be parsed, or does not fit the map. */
	align(file: string, text: SourceText, mappings: () => Mapping[]): Alignment | undefined {
		if (this.#byFile.has(file)) {
			return this.#byFile.get(file);
		}

		const pieces = originalPieces(text, file);
		const evidence = pieces && evidenceOf(mappings(), {generated: this.code, original: pieces, text: text.text});
		const alignment = evidence && new Alignment(file, {text, pieces}, this.code, evidence);
		this.#byFile.set(file, alignment);
		for (const {routine} of evidence?.keys() ?? []) {
			cached(this.#byRoutine, routine, () => new Set()).add(alignment!);
		}

		return alignment;
	}

	/** `mapped` is what the map says of the place. Nothing is known of the code of other files. */
	at(offset: number, isReturn: boolean | undefined, mapped: FilePosition | undefined): Origin | undefined {
		const piece = this.code.atPlace(offset, isReturn);
		const routine = piece?.routine ?? this.code.routineAt(offset);
		const alignments = [...(routine && this.#byRoutine.get(routine)) ?? []];
		const pairing = piece && alignments.find(alignment => alignment.sourceOf(piece));
		if (pairing) {
			return written(pairing, piece, offset, mapped);
		}

		const isAligned = mapped ? this.#byFile.get(mapped.file) !== undefined : alignments.length > 0;
		if (!isAligned) {
			return undefined;
		}

		const span = this.code.outline.functionAt(offset);
		const owner = alignments.find(alignment => alignment.hasCodeIn(routine!));
		if (!owner) {
			return {kind: span ? 'helper' : 'top'};
		}

		const isMadeOfTopLevel = owner.originalOf(routine!) === owner.original.pieces.routines[0];
		if (!span || (isMadeOfTopLevel && !span.lowered)) {
			return {kind: 'top'};
		}

		// V8 stops only in pieces. A place between them is asked about for its function's sake.
		return piece && added(owner, piece);
	}
}

/** Code that the compiler added takes the position of the user's code before it, or else of its function's start. */
function added(alignment: Alignment, piece: Piece): Origin {
	const routine = alignment.originalOf(piece.routine);
	const others = piece.routine.pieces.filter(other => alignment.sourceOf(other));
	const near = others.findLast(other => other.start < piece.start) ?? (routine ? undefined : others[0]);
	const position = positionIn(alignment, near ? alignment.sourceOf(near)!.start : routine?.start ?? 0);
	return {kind: 'added', position, routine: routine && writtenFunction(alignment, routine)};
}

function positionIn({file, original}: Alignment, offset: number): FilePosition {
	return {file, ...original.text.positionOf(offset)};
}

function writtenFunction({original: {text, pieces}}: Alignment, routine: Piece['routine']): WrittenFunction {
	return {
		name: routine.name,
		firstLine: text.positionOf(routine.start).line,
		isTopLevel: routine === pieces.routines[0],
	};
}

/** The original of a place in a paired piece. The map's own position counts only if it agrees with the pairing. */
function written(alignment: Alignment, piece: Piece, offset: number, mapped: FilePosition | undefined): Origin {
	const {text, pieces} = alignment.original;
	const origin = (source: Piece, at: number): Origin => ({
		kind: 'written',
		source,
		alignment,
		position: positionIn(alignment, at),
		routine: writtenFunction(alignment, source.routine),
	});
	const main = alignment.sourceOf(piece)!;
	if (offset === piece.end && main.kind === 'return') {
		return origin(main, main.end);
	}

	// A helper's call may be put around the whole value, and be mapped to the part of it that needed the helper.
	const isPlainBinding = main.kind === 'binding' && main.unpacked === undefined;
	if (isPlainBinding && offset === piece.value && alignment.startsOf(main).includes(piece)) {
		return origin(main, main.value);
	}

	// An entry of a map may begin at the spaces before a token.
	const pointed = mapped?.file === alignment.file ? text.offsetOf(mapped) : -1;
	const at = pointed + /^[ \t]*/v.exec(text.text.slice(pointed, pointed + 200))![0].length;
	const source = pointed === -1 ? undefined : pieces.at(at);
	if (source && offset !== piece.end && alignment.holds(piece, source)) {
		return origin(source, source.kind === 'binding' ? Math.max(at, source.value) : at);
	}

	return origin(main, main.kind === 'binding' ? main.value : main.start);
}
