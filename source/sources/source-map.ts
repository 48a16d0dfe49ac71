import {
	allGeneratedPositionsFor, decodedMappings, originalPositionFor, traceSegment, GREATEST_LOWER_BOUND, LEAST_UPPER_BOUND, type TraceMap,
} from '@jridgewell/trace-mapping';
import type {Position} from './text.js';

export type FilePosition = Position & {file: string};

/** How far below a line without code the search for one goes. */
const maxLinesAhead = 500;

/** A source map whose sources are named by their files. */
export class SourceMap {
	readonly #map: TraceMap;
	readonly #fileBySource = new Map<string, string>();
	readonly #indexByFile = new Map<string, number>();

	/** `files` has the file of each of the map's sources. */
	constructor(map: TraceMap, files: string[]) {
		this.#map = map;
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
		const index = lines.findIndex(segments => segments.some(segment => segment.length > 1));
		return index === -1 ? undefined : {line: index + 1, column: lines[index]!.find(segment => segment.length > 1)![0]};
	}

	has(file: string): boolean {
		return this.#indexByFile.has(file);
	}

	contentOf(file: string): string | undefined {
		return this.#map.sourcesContent?.[this.#indexByFile.get(file) ?? -1] ?? undefined;
	}

	/** Nothing for code that the compiler added. */
	original({line, column}: Position): FilePosition | undefined {
		const found = originalPositionFor(this.#map, {line, column: Math.max(0, column), bias: GREATEST_LOWER_BOUND});
		return found.source === null ? undefined : {file: this.#fileBySource.get(found.source)!, line: found.line, column: found.column};
	}

	/** The name that the user wrote for the identifier at exactly this position, if the compiler changed it. */
	nameAt({line, column}: Position): string | undefined {
		const segment = line > 0 ? traceSegment(this.#map, line - 1, column) : undefined;
		return segment?.[0] === column && segment.length === 5 ? this.#map.names[segment[4]] : undefined;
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
}
