import {
	allGeneratedPositionsFor, decodedMappings, originalPositionFor, traceSegment, GREATEST_LOWER_BOUND,
	LEAST_UPPER_BOUND, type TraceMap,
} from '@jridgewell/trace-mapping';
import {cached} from '../support/async.js';
import {lastUpTo} from '../support/search.js';
import type {Position} from './text.js';

export type FilePosition = Position & {file: string};

/**
A place in a source, one place that it went to, and the name that the map gives it. Without an `endColumn` it covers
the rest of its line.
*/
export type Mapping = {
	original: Position;
	generated: Position;
	endColumn: number | undefined;
	name: string | undefined;
};

/** Neighbouring segments of one generated line that are all of one file. All three numbers are indexes. */
type Stretch = {line: number; from: number; to: number};

/** The generated end of a mapping, and the file at its other end. */
type MappedPlace = {file: string; generated: Position};

/** How far below a line without code the search for one goes. */
const maxLinesAhead = 500;

/** A source map whose sources are named by their files. */
export class SourceMap {
	readonly #map: TraceMap;
	readonly #files: string[];
	readonly #fileBySource = new Map<string, string>();
	readonly #indexByFile = new Map<string, number>();
	#stretches: Map<string, Stretch[]> | undefined;

	/** `files` has the file of each of the map's sources. */
	constructor(map: TraceMap, files: string[]) {
		this.#map = map;
		this.#files = files;
		for (const [index, source] of map.resolvedSources.entries()) {
			this.#fileBySource.set(source, files[index]!);
			this.#indexByFile.set(files[index]!, index);
		}
	}

	get files(): string[] {
		return [...this.#indexByFile.keys()];
	}

	/** Where the first code that the user wrote went. */
	get start(): Position | undefined {
		const lines = decodedMappings(this.#map);
		for (const [index, segments] of lines.entries()) {
			// A segment with only a column maps to no source.
			const first = segments.find(segment => segment.length > 1);
			if (first) {
				return {line: index + 1, column: first[0]};
			}
		}

		return undefined;
	}

	/** Where the first code of each file went, in the order of the generated code. */
	get beginnings(): Array<[string, Position]> {
		const lines = decodedMappings(this.#map);
		this.#stretches ??= this.#findStretches();
		return Array.from(this.#stretches, ([file, stretches]) => {
			const {line, from} = stretches[0]!;
			return [file, {line: line + 1, column: lines[line]![from]![0]}];
		});
	}

	has(file: string): boolean {
		return this.#indexByFile.has(file);
	}

	contentOf(file: string): string | undefined {
		return this.#map.sourcesContent?.[this.#indexByFile.get(file) ?? -1] ?? undefined;
	}

	/** Where the code at a generated position came from. Nothing for code that the compiler added. */
	original({line, column}: Position): FilePosition | undefined {
		const found = originalPositionFor(this.#map, {line, column: Math.max(0, column), bias: GREATEST_LOWER_BOUND});
		if (found.source === null) {
			return undefined;
		}

		return {file: this.#fileBySource.get(found.source)!, line: found.line, column: found.column};
	}

	/** The name that the user wrote for the identifier at exactly this position, if the compiler changed it. */
	nameAt({line, column}: Position): string | undefined {
		const segment = line > 0 ? traceSegment(this.#map, line - 1, column) : undefined;
		return segment?.[0] === column && segment.length === 5 ? this.#map.names[segment[4]] : undefined;
	}

	/** Whether a mapping begins at exactly this position. */
	hasMappingAt({line, column}: Position): boolean {
		return line > 0 && traceSegment(this.#map, line - 1, column)?.[0] === column;
	}

	/** All that the map says of one file, in the order of the generated code. */
	mappingsOf(file: string): Mapping[] {
		const lines = decodedMappings(this.#map);
		this.#stretches ??= this.#findStretches();
		return (this.#stretches.get(file) ?? []).flatMap(({line, from, to}) =>
			lines[line]!.slice(from, to).map((segment, index) => ({
				original: {line: segment[2]! + 1, column: segment[3]!},
				generated: {line: line + 1, column: segment[0]},
				endColumn: lines[line]![from + index + 1]?.[0],
				name: segment.length === 5 ? this.#map.names[segment[4]] : undefined,
			})));
	}

	/** The files of the nearest mappings on each side of a position. */
	filesAround(position: Position): string[] {
		const neighbours = [this.#nearest(position, -1), this.#nearest(position, 1)];
		return [...new Set(neighbours.flatMap(found => found?.file ?? []))];
	}

	/** The first mapping after a position. */
	firstFrom(position: Position): MappedPlace | undefined {
		return this.#nearest(position, 1);
	}

	/** Where the first code at or after a position went. */
	generated({file, line, column}: FilePosition): Position | undefined {
		const source = this.#map.resolvedSources[this.#indexByFile.get(file) ?? -1];
		if (source === undefined) {
			return undefined;
		}

		for (let ahead = 0; ahead < maxLinesAhead; ahead++) {
			const [first] = allGeneratedPositionsFor(this.#map, {
				source, line: line + ahead, column: ahead === 0 ? column : 0, bias: LEAST_UPPER_BOUND,
			});
			if (first) {
				return first;
			}
		}

		return undefined;
	}

	/** The first mapping after a position, or with a `direction` of -1 the last one at or before it. */
	#nearest({line, column}: Position, direction: 1 | -1): MappedPlace | undefined {
		const lines = decodedMappings(this.#map);
		for (let index = line - 1; Math.abs(index - line) < maxLinesAhead; index += direction) {
			const segments = lines[index] ?? [];
			// On any other line, the search begins at the end that is nearer to the position.
			const from = index === line - 1 ? column : -direction * Number.POSITIVE_INFINITY;
			const here = lastUpTo(segments.length, at => segments[at]![0], from);
			const segment = segments[direction === 1 ? here + 1 : here];
			if (segment && segment.length !== 1) {
				return {file: this.#files[segment[1]]!, generated: {line: index + 1, column: segment[0]}};
			}
		}

		return undefined;
	}

	#findStretches(): Map<string, Stretch[]> {
		const stretches = new Map<string, Stretch[]>();
		for (const [line, segments] of decodedMappings(this.#map).entries()) {
			for (let from = 0, to = 1; from < segments.length; to++) {
				const source = segments[from]![1];
				if (to < segments.length && segments[to]![1] === source) {
					continue;
				}

				if (source !== undefined) {
					cached(stretches, this.#files[source]!, () => []).push({line, from, to});
				}

				from = to;
			}
		}

		return stretches;
	}
}
