import {Buffer} from 'node:buffer';
import {
	AnyMap, decodedMappings, encodedMap, presortedDecodedMap, traceSegment, type SourceMapSegment, type TraceMap,
} from '@jridgewell/trace-mapping';
import type {Protocol} from 'devtools-protocol';
import type {Point} from '../sources/script.js';
import {SourceText} from '../sources/text.js';
import type {AdditionKind} from './additions.js';
import {instrument, type Instrumented, type InstrumentOptions} from './instrument.js';

/** One file that runs instrumented: its two texts, and the way between them. */
export class RecordedFile {
	readonly plain: SourceText;
	/** What V8 is to compile. */
	readonly running: SourceText;
	readonly instrumented: Instrumented;
	/** Once V8 has compiled it. */
	scriptId: string | undefined;
	url: string | undefined;
	readonly mapReference: string | undefined;
	readonly #map: TraceMap | undefined;

	/** Throws if it cannot be instrumented. `map` is the source map that the code names, and the name. */
	constructor(readonly file: string, code: string, {map, ...options}: InstrumentOptions & {map?: {json: string; reference: string}}, readonly firstSite = options.counts.sites) {
		this.plain = new SourceText(code);
		this.#map = map && new AnyMap(map.json);
		this.mapReference = map?.reference;
		this.instrumented = instrument(code, options, offset => this.#lineOf(offset));
		const bare = new SourceText(this.instrumented.code);
		this.running = this.#map ? new SourceText(`${bare.text}\n//# sourceMappingURL=${this.#composed(this.#map, bare)}`) : bare;
	}

	plainOffset(offset: number): number {
		return Math.min(this.instrumented.additions.toPlain(offset).offset, this.plain.text.length);
	}

	/** With the `kind` of the addition that it is in, if it is in one. */
	toPlain<Located extends Point>(point: Located): {point: Located; kind?: AdditionKind; isWhole?: boolean} {
		const {offset, ...addition} = this.instrumented.additions.toPlain(this.running.offsetOf({line: point.lineNumber + 1, column: point.columnNumber ?? 0}));
		const {line, column} = this.plain.positionOf(Math.min(offset, this.plain.text.length));
		return {point: point.lineNumber < 0 || (point.columnNumber ?? 0) < 0 ? point : {...point, lineNumber: line - 1, columnNumber: column}, ...addition};
	}

	toRunning<Located extends Point>(point: Located): Located {
		const offset = this.plain.offsetOf({line: point.lineNumber + 1, column: point.columnNumber ?? 0});
		const {line, column} = this.running.positionOf(this.instrumented.additions.toInstrumented(offset));
		return {...point, lineNumber: line - 1, columnNumber: column};
	}

	pointOf(site: number): Protocol.Debugger.Location {
		const {line, column} = this.plain.positionOf(this.instrumented.tables.sites[site - this.firstSite]!.at);
		return {scriptId: this.scriptId!, lineNumber: line - 1, columnNumber: column};
	}

	/** False for a statement of a compiler's own, which only follows one of the source's. */
	isWritten(site: number): boolean {
		const {lineNumber, columnNumber} = this.pointOf(site);
		return !this.#map || traceSegment(this.#map, lineNumber, columnNumber!)?.[0] === columnNumber;
	}

	#lineOf(offset: number): number {
		const {line, column} = this.plain.positionOf(offset);
		return this.#map ? (traceSegment(this.#map, line - 1, column)?.[2] ?? -1) + 1 : line;
	}

	/** Node reads this one for the stack traces of a program that has source maps on. */
	#composed(map: TraceMap, bare: SourceText): string {
		const mappings = decodedMappings(map).map((segments, index) => segments.map(([column, ...rest]) => {
			const offset = this.instrumented.additions.toInstrumented(this.plain.offsetOf({line: index + 1, column}), {withProbes: true});
			return [bare.positionOf(offset).column, ...rest] as SourceMapSegment;
		}));
		const {sources, sourceRoot, names} = map;
		const composed = encodedMap(presortedDecodedMap({
			version: 3, sources, sourceRoot, names, mappings, sourcesContent: map.sourcesContent,
		}));
		return `data:application/json;base64,${Buffer.from(JSON.stringify(composed)).toString('base64')}`;
	}
}
