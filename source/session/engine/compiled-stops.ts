// Finds the places of a compiled script at which V8 stops exactly when it would in the original.
import {ignoreRefusal, type InspectorClient} from '../../inspector/client.js';
import type {Alignment} from '../../sources/compiled/alignment.js';
import type {Piece} from '../../sources/compiled/pieces.js';
import type {Span} from '../../sources/outline.js';
import type {Point, Script} from '../../sources/script.js';
import type {Scripts} from '../../sources/scripts.js';
import type {Position} from '../../sources/text.js';
import {cached} from '../../support/async.js';
import {UserError} from '../../support/errors.js';

/**
A place in the original where plain JavaScript can stop. A breakpoint at each of the `points` together stop there.
*/
export type CompiledStop = Position & {points: Point[]};

/** One of V8's places, and the position in the original that it stands for. */
type Place = Position & {offset: number; type: string | undefined; source: Piece};

/** Nothing if the original is lost, cannot be parsed or does not fit the map. */
export async function alignmentOf(scripts: Scripts, script: Script, file: string): Promise<Alignment | undefined> {
	await scripts.load(script);
	try {
		return script.align(file, await scripts.originalText(script, file));
	} catch (error) {
		if (error instanceof UserError) {
			return undefined;
		}

		throw error;
	}
}

/** Aligns the user's files to which the code at a point may belong. */
export async function alignAround(scripts: Scripts, script: Script, point: Point): Promise<void> {
	const files = script.map?.filesAround(script.mapPositionOf(point)) ?? [];
	const wanted = files.filter(file => !script.isAligned(file) && scripts.sources.owners.of(file) === 'own');
	await Promise.all(wanted.map(async file => alignmentOf(scripts, script, file)));
}

const instances = new WeakMap<Alignment, CompiledStops>();

export class CompiledStops {
	static of(client: InspectorClient, script: Script, alignment: Alignment): CompiledStops {
		const stops = instances.get(alignment) ?? new CompiledStops(client, script, alignment);
		instances.set(alignment, stops);
		return stops;
	}

	readonly #places = new Map<Piece, Promise<Place[]>>();
	readonly #stops = new Map<Piece, Promise<CompiledStop[]>>();

	private constructor(
		private readonly client: InspectorClient,
		private readonly script: Script,
		private readonly alignment: Alignment,
	) {}

	/** The stops of an original piece: where it begins, and what it has on its later lines. */
	async in(source: Piece): Promise<CompiledStop[]> {
		return cached(this.#stops, source, async () => {
			const [starts, parts] = await Promise.all([this.alignment.startsOf(source), this.alignment.partsOf(source)]
				.map(async pieces => Promise.all(pieces.map(async piece => this.#placesFor(source, piece)))));
			const firsts = starts!.flatMap(places => places.slice(0, 1));
			const [first] = firsts;
			// A branch has no place of its own in plain JavaScript, only those of its calls.
			const beginning = first && source.kind !== 'branch' ? [this.#stopAt(first, firsts)] : [];
			const later = parts!
				.flat()
				.filter(place => !(beginning.length > 0 && firsts.includes(place)) && this.#isPlain(place, starts![0] ?? []));
			return [...beginning, ...later.map(place => this.#stopAt(place, [place]))];
		});
	}

	/** Whether a step in plain JavaScript could end at a place like this one of V8's. */
	async hasStepAt(source: Piece, point: Point): Promise<boolean> {
		const offset = this.script.offsetOf(point);
		const piece = this.script.generatedCode!.atPlace(offset, point.type === 'return')!;
		const places = await this.#placesFor(source, piece);
		const place = places.find(candidate => candidate.offset === offset);
		const starts = this.alignment.startsOf(source);
		const isStart = starts.includes(piece);
		if (!place) {
			// V8 may not list a place at all. One that it does list runs out of turn.
			const listed = await this.#places.get(piece)!;
			return listed.every(other => other.offset !== offset);
		}

		if (isStart && source.kind !== 'branch' && place === places[0]) {
			return true;
		}

		if (place.type !== 'call') {
			return this.#isPlain(place, isStart ? places : []);
		}

		// A state machine fetches the result of an `await` by a call, and `import()` may become a callback that calls
		// `require`.
		const isCompilers =
			this.script.textAt(point, 6) === 'sent()' || starts.every(({routine}) => routine !== piece.routine);
		return !isCompilers && source.calls.some(call => this.#lineOf(call) === place.line);
	}

	/** Whether plain JavaScript has a place like this one, which is not the first of its piece. */
	#isPlain(place: Place, ofStart: Place[]): boolean {
		const {source, type, line} = place;
		if (type === 'return') {
			return source.kind === 'return' && this.#offsetOf(place) === source.end;
		}

		// For a line, V8 takes the first place to run from there on. That may be a call among the arguments, on a later
		// line.
		const [first] = source.calls.filter(call => this.#lineOf(call) >= line).toSorted((a, b) => a.end - b.end);
		const hasCall = first !== undefined && this.#lineOf(first) === line;
		return type === 'call' ? hasCall : source.kind !== 'branch' && ofStart.includes(place);
	}

	#lineOf({start}: Span): number {
		return this.alignment.original.text.positionOf(start).line;
	}

	#offsetOf(position: Position): number {
		return this.alignment.original.text.offsetOf(position);
	}

	#stopAt({line, column}: Position, places: Place[]): CompiledStop {
		return {line, column, points: places.map(place => this.#pointFor(place))};
	}

	/** V8 puts a breakpoint in the innermost function that has its position, at the next place there. */
	#pointFor({offset, type}: Place): Point {
		const functions = this.script.outline.functionsAround(offset);
		const isAtEdge = functions.some(({start, end, body}) =>
			start === offset || (type === 'return' && end === offset && this.#isExpressionBody(body, end)));
		const {lineNumber, columnNumber} = this.script.pointAt(isAtEdge ? offset - 1 : offset);
		return {lineNumber, columnNumber};
	}

	#isExpressionBody(body: number, end: number): boolean {
		const {text} = this.script.text!;
		return text[body] !== '{' || text[end - 1] !== '}';
	}

	async #placesFor(source: Piece, piece: Piece): Promise<Place[]> {
		const places = await cached(this.#places, piece, async () => this.#askForPlaces(piece));
		return places.filter(place => place.source === source && !this.#isOutOfTurn(place, piece));
	}

	/** A minifier joins statements with commas into one value to return. Some of its places then run at another time. */
	#isOutOfTurn({offset, type, source}: Place, {start, kind, outer}: Piece): boolean {
		if (type === 'return') {
			return kind === 'return' && (source.kind === 'binding' || source.kind === 'statement');
		}

		// V8 puts the place that begins an arrow function's body at the last of its operands.
		const isInArrow = outer?.kind === 'return' && !this.script.text!.text.startsWith('return', outer.start);
		return kind === 'operand' && isInArrow && type === undefined && offset === start;
	}

	async #askForPlaces(piece: Piece): Promise<Place[]> {
		const {script} = this;
		const isAtFunction = script.outline.functionAt(piece.start)?.start === piece.start;
		// V8 does not count the functions that it makes for a class as the innermost at their own places.
		const reply = await this.client
			.send('Debugger.getPossibleBreakpoints', {
				start: script.pointAt(piece.start - Number(isAtFunction)),
				end: script.pointAt(piece.end + 1),
				restrictToFunction: !piece.isInClass,
			})
			.catch(ignoreRefusal);
		const locations = reply?.locations ?? [];
		// Of two places at one position, V8 gives a breakpoint only to the first: the end of the `return` before.
		const returns = new Set(locations.filter(({type}) => type === 'return').map(point => script.offsetOf(point)));
		return locations.flatMap((location): Place[] => {
			const [offset, {type}] = [script.offsetOf(location), location];
			const origin = script.originAt({...location, type: type ?? 'statement'});
			const isOfPiece =
				script.generatedCode!.atPlace(offset, type === 'return') === piece
				&& (type === 'return' || !returns.has(offset));
			return isOfPiece && origin?.kind === 'written'
				? [{
					...origin.position, offset, type, source: origin.source,
				}]
				: [];
		});
	}
}
