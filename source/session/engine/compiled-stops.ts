// Finds the places of a compiled script at which V8 stops exactly when it would in the original.
//
// A *place* here is a position at which V8 can pause. A *piece* is a stretch of code that runs as a whole, and an
// `Alignment` pairs those of an original with those of the compiled code: see sources/compiled/. Throughout, a `source`
// is a piece of the original, and a `piece` is one of the compiled code.
import type {Protocol} from 'devtools-protocol';
import {ignoreRefusal, type InspectorClient} from '../../inspector/client.js';
import type {Alignment} from '../../sources/compiled/alignment.js';
import type {Piece} from '../../sources/compiled/pieces.js';
import type {Span} from '../../sources/outline.js';
import type {Point, Script} from '../../sources/script.js';
import type {Scripts} from '../../sources/scripts.js';
import type {Position} from '../../sources/text.js';
import {cached} from '../../support/async.js';
import {ignoreUserError} from '../../support/refusals.js';

/** Where plain JavaScript can stop in the original. Breakpoints at all the `points` together have that effect. */
export type CompiledStop = Position & {points: Point[]};

/** One of V8's places in the compiled code. Its line and column are those in the original that it stands for. */
type V8Place = Position & {
	/** In the compiled code. */
	offset: number;
	/** `call`, `return` or `debuggerStatement`. The start of a statement has none. */
	type: string | undefined;
	source: Piece;
};

/** Nothing if the original is lost, cannot be parsed or does not fit the map. */
export async function alignmentOf(scripts: Scripts, script: Script, file: string): Promise<Alignment | undefined> {
	await scripts.load(script);
	try {
		return script.align(file, await scripts.originalText(script, file));
	} catch (error) {
		ignoreUserError(error);
		return undefined;
	}
}

/** Aligns the user's files to which the code at a point may belong. */
export async function alignAround(scripts: Scripts, script: Script, point: Point): Promise<void> {
	const files = script.map?.filesAround(script.mapPositionOf(point)) ?? [];
	const wanted = files.filter(file => !script.isAligned(file) && scripts.sources.owners.of(file) === 'own');
	await Promise.all(wanted.map(async file => alignmentOf(scripts, script, file)));
}

const instances = new WeakMap<Alignment, CompiledStops>();

/** The stops of one original in one script. V8 is asked for the places of each piece once, when they are needed. */
export class CompiledStops {
	static of(client: InspectorClient, script: Script, alignment: Alignment): CompiledStops {
		const stops = instances.get(alignment) ?? new CompiledStops(client, script, alignment);
		instances.set(alignment, stops);
		return stops;
	}

	readonly #placesByPiece = new Map<Piece, Promise<V8Place[]>>();
	readonly #stopsBySource = new Map<Piece, Promise<CompiledStop[]>>();

	private constructor(
		private readonly client: InspectorClient,
		private readonly script: Script,
		private readonly alignment: Alignment,
	) {}

	/** The stops of an original piece: where it begins, and what it has on its later lines. */
	async in(source: Piece): Promise<CompiledStop[]> {
		return cached(this.#stopsBySource, source, async () => this.#findStops(source));
	}

	/** Whether a step in plain JavaScript could end at a place like this one of V8's. */
	async hasStepAt(source: Piece, point: Point): Promise<boolean> {
		const offset = this.script.offsetOf(point);
		const piece = this.script.generatedCode!.atPlace(offset, point.type === 'return')!;
		const places = await this.#placesFor(source, piece);
		const place = places.find(candidate => candidate.offset === offset);
		if (!place) {
			// V8 may pause at a place that it does not list, and that one counts. One that it lists was left out above.
			const listed = await this.#placesByPiece.get(piece)!;
			return listed.every(other => other.offset !== offset);
		}

		const starts = this.alignment.startsOf(source);
		const isStart = starts.includes(piece);
		if (isStart && source.kind !== 'branch' && place === places[0]) {
			return true;
		}

		if (place.type !== 'call') {
			return this.#isInPlainJavaScript(place, isStart ? places : []);
		}

		// A compiler adds calls of its own. A state machine fetches the result of an `await` by one, and `import()` may
		// become a callback that calls `require`.
		const fetchesAwaited = this.script.textAt(point, 'sent()'.length) === 'sent()';
		const isInAddedCallback = starts.every(({routine}) => routine !== piece.routine);
		return !fetchesAwaited && !isInAddedCallback && source.calls.some(call => this.#lineOf(call) === place.line);
	}

	async #findStops(source: Piece): Promise<CompiledStop[]> {
		const placesInEach = async (pieces: Piece[]): Promise<V8Place[][]> =>
			Promise.all(pieces.map(async piece => this.#placesFor(source, piece)));
		const [inStarts, inParts] = await Promise.all([
			placesInEach(this.alignment.startsOf(source)),
			placesInEach(this.alignment.partsOf(source)),
		]);
		// A branch has no place of its own in plain JavaScript, only those of its calls.
		const beginnings = source.kind === 'branch' ? [] : inStarts.flatMap(places => places.slice(0, 1));
		const laterStops = inParts
			.flat()
			.filter(place => !beginnings.includes(place) && this.#isInPlainJavaScript(place, inStarts[0] ?? []))
			.map(place => this.#stopAt([place]));
		return beginnings.length > 0 ? [this.#stopAt(beginnings), ...laterStops] : laterStops;
	}

	/**
	Whether plain JavaScript has a place like this one, which is not the first of its piece. `inStart` are the places of
	the compiled piece with which its source begins.
	*/
	#isInPlainJavaScript(place: V8Place, inStart: V8Place[]): boolean {
		const {source, type, line} = place;
		if (type === 'return') {
			return source.kind === 'return' && this.alignment.original.text.offsetOf(place) === source.end;
		}

		if (type !== 'call') {
			return source.kind !== 'branch' && inStart.includes(place);
		}

		// For a line, V8 takes the first place to run from there on. That may be a call among the arguments, on a later
		// line, and then this line has no place.
		const callsFromHere = source.calls.filter(call => this.#lineOf(call) >= line);
		const [firstToRun] = callsFromHere.toSorted((a, b) => a.end - b.end);
		return firstToRun !== undefined && this.#lineOf(firstToRun) === line;
	}

	/** The line on which a span of the original begins. */
	#lineOf({start}: Span): number {
		return this.alignment.original.text.positionOf(start).line;
	}

	/** One stop made of all the places. The first gives its position. */
	#stopAt(places: V8Place[]): CompiledStop {
		const {line, column} = places[0]!;
		return {line, column, points: places.map(place => this.#pointFor(place))};
	}

	/**
	Where to ask for a breakpoint so that it lands on the place. V8 puts one in the innermost function that has its
	position, at the next place there. So at the edge of a function it is asked for one character sooner.
	*/
	#pointFor({offset, type}: V8Place): Point {
		const functions = this.script.outline.functionsAround(offset);
		const isAtStart = functions.some(({start}) => start === offset);
		const isAtArrowEnd = type === 'return'
			&& functions.some(({body, end}) => end === offset && this.#isExpressionBody(body, end));
		const {lineNumber, columnNumber} = this.script.pointAt(isAtStart || isAtArrowEnd ? offset - 1 : offset);
		return {lineNumber, columnNumber};
	}

	#isExpressionBody(body: number, end: number): boolean {
		const {text} = this.script.text!;
		return text[body] !== '{' || text[end - 1] !== '}';
	}

	/** The places in a compiled piece that stand for `source`, and run when it does. */
	async #placesFor(source: Piece, piece: Piece): Promise<V8Place[]> {
		const places = await cached(this.#placesByPiece, piece, async () => this.#placesIn(piece));
		return places.filter(place => place.source === source && !this.#runsOutOfTurn(place, piece));
	}

	/** A minifier joins statements with commas into one value to return. Some of its places then run out of turn. */
	#runsOutOfTurn({offset, type, source}: V8Place, {start, kind, outer}: Piece): boolean {
		if (type === 'return') {
			return kind === 'return' && (source.kind === 'binding' || source.kind === 'statement');
		}

		// V8 puts the place that begins an arrow function's body at the last of its operands.
		const isInArrow = outer?.kind === 'return' && !this.script.text!.text.startsWith('return', outer.start);
		return kind === 'operand' && isInArrow && type === undefined && offset === start;
	}

	/** The places in a compiled piece that can get a breakpoint, and that stand for something in the original. */
	async #placesIn(piece: Piece): Promise<V8Place[]> {
		const {script} = this;
		const locations = await this.#askForLocations(piece);
		const returns = locations.filter(({type}) => type === 'return');
		const returnOffsets = new Set(returns.map(location => script.offsetOf(location)));
		const places: V8Place[] = [];
		for (const location of locations) {
			const {type} = location;
			const offset = script.offsetOf(location);
			const origin = script.originAt({...location, type: type ?? 'statement'});
			const isInPiece = script.generatedCode!.atPlace(offset, type === 'return') === piece;
			// Of two places at one position, V8 gives a breakpoint only to the first: the end of the `return` before.
			const isShadowed = type !== 'return' && returnOffsets.has(offset);
			if (isInPiece && !isShadowed && origin?.kind === 'written') {
				places.push({
					...origin.position, offset, type, source: origin.source,
				});
			}
		}

		return places;
	}

	async #askForLocations(piece: Piece): Promise<Protocol.Debugger.BreakLocation[]> {
		const {script} = this;
		// V8 looks in the innermost function at the start, which must not be one that the piece begins with.
		const beginsWithFunction = script.outline.functionAt(piece.start)?.start === piece.start;
		const request = {
			start: script.pointAt(beginsWithFunction ? piece.start - 1 : piece.start),
			end: script.pointAt(piece.end + 1),
			// V8 does not count the functions that it makes for a class as the innermost at their own places.
			restrictToFunction: !piece.isInClass,
		};
		const reply = await this.client.send('Debugger.getPossibleBreakpoints', request).catch(ignoreRefusal);
		return reply?.locations ?? [];
	}
}
