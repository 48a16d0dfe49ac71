// Finds where in a compiled script a breakpoint on a line of the original goes. It must stop exactly when plain
// JavaScript would stop on that line. If the script has no such place it is refused, since a false stop is worse.
import {ignoreRefusal, type InspectorClient} from '../../../inspector/client.js';
import type {Alignment} from '../../../sources/compiled/alignment.js';
import type {Piece} from '../../../sources/compiled/pieces.js';
import type {Span} from '../../../sources/outline.js';
import type {Point, Script} from '../../../sources/script.js';
import type {Scripts} from '../../../sources/scripts.js';
import {alignmentOf, CompiledStops, type CompiledStop} from '../compiled-stops.js';
import type {Place} from '../../model.js';

export type Placement =
	/** Together the `points` run exactly when `line` does. That is a later line if the one asked for has no code. */
	| {kind: 'placed'; line: number; points: Point[]}
	/** The script has no place for the line. `cause` ends a sentence that begins "a.ts:3 cannot stop: ". */
	| {kind: 'none'; cause: string};

/** How many generated lines are searched for one of V8's places, from where a source map points. */
const linesSearched = 20;

const noCode: Placement = {kind: 'none', cause: 'the compiler made no code of it'};

const placed = ({line, points}: CompiledStop): Placement => ({kind: 'placed', line, points});

/** Why a piece of the original, in which plain JavaScript would stop, has no place in the compiled code. */
async function refusalFor(source: Piece, alignment: Alignment, stops: CompiledStops): Promise<Placement> {
	if (alignment.startsOf(source).length === 0) {
		return noCode;
	}

	// V8 drops a function that nothing refers to, and then has no place at its start, at its end or between.
	const {pieces, exit} = source.routine;
	const samples = [pieces[0], pieces.at(-1), exit].filter(piece => piece !== undefined);
	const sampleStops = await Promise.all(samples.map(async piece => stops.in(piece)));
	const isDropped = exit !== undefined && sampleStops.flat().length === 0;
	if (isDropped) {
		return {kind: 'none', cause: 'nothing refers to its function'};
	}

	return {kind: 'none', cause: 'the compiled code has no place that runs only when it does'};
}

/**
The pieces of the original that a breakpoint on a stretch of a line may be meant for.

What a loop's head does for each turn runs after the rest of the head, or after the body, so V8 takes it only for its
very column. A decorator is treated alike, since a breakpoint on the head of a method is meant for the method.
*/
function piecesFor(stretch: Span, hasColumn: boolean, alignment: Alignment): Piece[] {
	return alignment.original.pieces.touching(stretch).filter(({kind, start}) => {
		const needsItsColumn = /^(?:each|update|decorator)/v.test(kind);
		const isAtColumn = hasColumn && start <= stretch.start;
		return kind !== 'function' && (!needsItsColumn || isAtColumn);
	});
}

/**
As in plain JavaScript, a closing brace that cannot be reached stands for its function's last `return`. This gives that
statement, if such a brace is among the `stopless` pieces of a stretch that begins at `start`.
*/
function statementForBrace(stopless: Piece[], start: number, lost: Piece | undefined): Piece | undefined {
	const brace = stopless.find(({kind, routine}) => {
		const followsLost = lost !== undefined && lost.start < routine.end;
		return kind === 'exit' && routine.start < start && !followsLost;
	});
	return brace?.routine.pieces.findLast(({outer}) => !outer);
}

/** The first stop of a line, from a column on. Nothing if plain JavaScript has none there either. */
async function placeOnLine(
	alignment: Alignment,
	stops: CompiledStops,
	line: number,
	column: number,
): Promise<Placement | undefined> {
	const {text} = alignment.original;
	const start = text.offsetOf({line, column});
	const end = text.offsetOf({line: line + 1, column: 0}) - 1;
	const sources = piecesFor({start, end}, column > 0, alignment);
	const stopsByPiece = await Promise.all(sources.map(async source => stops.in(source)));
	const isInStretch = (stop: CompiledStop): boolean => stop.line === line && stop.column >= column;
	const candidates = stopsByPiece.flatMap(pieceStops => pieceStops.find(stop => isInStretch(stop)) ?? []);
	const [first] = candidates.toSorted((a, b) => a.column - b.column);

	// A piece before the first stop may have none in the compiled code. If plain JavaScript would have stopped in that
	// piece, it is lost, and a later stop is no substitute.
	const firstOffset = first ? text.offsetOf(first) : Number.POSITIVE_INFINITY;
	const stopless = sources.filter((source, index) =>
		stopsByPiece[index]!.length === 0 && start <= source.start && source.start <= firstOffset);
	const lost = stopless.find(({isOptional}) => !isOptional);

	const lastStatement = statementForBrace(stopless, start, lost);
	const stopsForBrace = lastStatement ? await stops.in(lastStatement) : [];
	if (stopsForBrace.length > 0) {
		return placed(stopsForBrace.at(-1)!);
	}

	if (lost) {
		return refusalFor(lost, alignment, stops);
	}

	return first && placed(first);
}

/** For an original that tdbg can parse, and has paired with the compiled code piece by piece. */
async function placeByAlignment(
	alignment: Alignment,
	stops: CompiledStops,
	{line, column = 0}: Place,
): Promise<Placement> {
	for (let ahead = line; ahead <= alignment.original.text.lines.length; ahead++) {
		// eslint-disable-next-line no-await-in-loop -- a line matters only if none before it can stop
		const placement = await placeOnLine(alignment, stops, ahead, ahead === line ? column : 0);
		if (placement) {
			return placement;
		}
	}

	return {kind: 'none', cause: 'no code follows it'};
}

/** For an original in another language, only the map is left to go by. */
async function placeByMap(
	script: Script,
	client: InspectorClient,
	{file, line, column = 0}: Place,
): Promise<Placement> {
	const position = script.map!.generated({file, line, column});
	if (!position) {
		return noCode;
	}

	const start = script.pointAt(script.offsetOfMapped(position));
	const end = {...start, lineNumber: start.lineNumber + linesSearched, columnNumber: 0};
	const reply = await client.send('Debugger.getPossibleBreakpoints', {start, end}).catch(ignoreRefusal);
	const [place] = reply?.locations ?? [];
	const original = place && script.map!.original(script.mapPositionOf(place));
	if (original?.file !== file || original.line < line) {
		return {kind: 'none', cause: 'the source map leads to no place of it'};
	}

	// The breakpoint goes where the map points, from where V8 takes it to that place.
	return {
		kind: 'placed',
		line: original.line,
		points: [{lineNumber: start.lineNumber, columnNumber: start.columnNumber}],
	};
}

/** The script's map must be read, and name the file. `place` counts in the text that the script was made from. */
export async function placeIn(
	script: Script,
	place: Place,
	{client, scripts}: {client: InspectorClient; scripts: Scripts},
): Promise<Placement> {
	const alignment = await alignmentOf(scripts, script, place.file);
	if (!alignment) {
		return placeByMap(script, client, place);
	}

	return placeByAlignment(alignment, CompiledStops.of(client, script, alignment), place);
}
