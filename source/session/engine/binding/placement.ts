// Where in a compiled script a breakpoint on the original goes.
import {ignoreRefusal, type InspectorClient} from '../../../inspector/client.js';
import type {Alignment} from '../../../sources/compiled/alignment.js';
import type {Piece} from '../../../sources/compiled/pieces.js';
import type {Point, Script} from '../../../sources/script.js';
import type {Scripts} from '../../../sources/scripts.js';
import {alignmentOf, CompiledStops, type CompiledStop} from '../compiled-stops.js';
import type {Place} from '../../model.js';

export type Placement =
	/**
	Together the `points` run exactly when `line` of the original does. That is a later line if the one asked for has no code.
	*/
	| {kind: 'placed'; line: number; points: Point[]}
	/** The script has no place for the line. `cause` ends a sentence that begins "a.ts:3 cannot stop: ". */
	| {kind: 'none'; cause: string};

const noCode: Placement = {kind: 'none', cause: 'the compiler made no code of it'};

const placed = ({line, points}: CompiledStop): Placement => ({kind: 'placed', line, points});

/** Why code that plain JavaScript stops in has no place. */
async function refusalFor(source: Piece, alignment: Alignment, stops: CompiledStops): Promise<Placement> {
	if (alignment.startsOf(source).length === 0) {
		return noCode;
	}

	const {pieces, exit} = source.routine;
	const samples = await Promise.all([pieces[0], pieces.at(-1), exit].map(async piece => piece ? stops.in(piece) : []));
	const isDropped = exit !== undefined && samples.every(found => found.length === 0);
	return {
		kind: 'none',
		cause: isDropped
			? 'nothing refers to its function'
			: 'the compiled code has no place that runs only when it does',
	};
}

/** The first stop of a line, from a column on. Nothing if plain JavaScript has none there either. */
async function placeOnLine(
	alignment: Alignment,
	stops: CompiledStops,
	line: number,
	column: number,
): Promise<Placement | undefined> {
	const {text, pieces} = alignment.original;
	const [start, end] = [text.offsetOf({line, column}), text.offsetOf({line: line + 1, column: 0}) - 1];
	// What a loop's head does for each turn runs after the rest of the head or after the body, so V8 takes it only for
	// its very column.
	// So it is with a decorator here: a breakpoint on the head of a method is meant for the method.
	const isPassed = (source: Piece): boolean =>
		/^(?:each|update|decorator)/v.test(source.kind) && !(column > 0 && source.start <= start);
	const sources = pieces.touching({start, end}).filter(source => source.kind !== 'function' && !isPassed(source));
	const found = await Promise.all(sources.map(async source => stops.in(source)));
	const candidates = found.flatMap(some => some.find(stop => stop.line === line && stop.column >= column) ?? []);
	const [first] = candidates.toSorted((a, b) => a.column - b.column);
	const isMissed = (source: Piece, index: number): boolean =>
		source.start >= start && found[index]!.length === 0 && !(first && text.offsetOf(first) < source.start);
	const missed = sources.filter((source, index) => isMissed(source, index));
	const lost = missed.find(({isOptional}) => !isOptional);
	// As in plain JavaScript, a closing brace that cannot be reached stands for the last `return`.
	const exit = missed
		.filter(({kind}) => kind === 'exit')
		.find(({routine}) => routine.start < start && !(lost && lost.start < routine.end));
	const last = exit?.routine.pieces.findLast(({outer}) => !outer);
	const final = last && await stops.in(last);
	if (final?.length) {
		return placed(final.at(-1)!);
	}

	return lost ? refusalFor(lost, alignment, stops) : first && placed(first);
}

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
	const end = {...start, lineNumber: start.lineNumber + 20, columnNumber: 0};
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

/** The script's map has been read, and names the file. `place` counts in the text that the script was made from. */
export async function placeIn(
	script: Script,
	place: Place,
	{client, scripts}: {client: InspectorClient; scripts: Scripts},
): Promise<Placement> {
	const alignment = await alignmentOf(scripts, script, place.file);
	return alignment
		? placeByAlignment(alignment, CompiledStops.of(client, script, alignment), place)
		: placeByMap(script, client, place);
}
