import {Buffer} from 'node:buffer';
import {
	AnyMap, decodedMappings, encodedMap, presortedDecodedMap, traceSegment, type SourceMapSegment, type TraceMap,
} from '@jridgewell/trace-mapping';
import type {Protocol} from 'devtools-protocol';
import type {Point} from '../sources/script.js';
import {SourceText} from '../sources/text.js';
import type {AdditionKind} from './additions.js';
import {instrument, type Instrumented, type InstrumentOptions} from './instrument.js';

type RecordingOptions = InstrumentOptions & {
	/** The source map that the code names, and the URL that it names it by. */
	map?: {json: string; reference: string};
};

const offsetIn = (text: SourceText, {lineNumber, columnNumber = 0}: Point): number =>
	text.offsetOf({line: lineNumber + 1, column: columnNumber});

/** One file that runs instrumented: its two texts, and the way between them. */
export class RecordedFile {
	/** The code without probes. */
	readonly plain: SourceText;
	/** What V8 is to compile. */
	readonly running: SourceText;
	readonly instrumented: Instrumented;
	/** Once V8 has compiled it. */
	scriptId: string | undefined;
	url: string | undefined;
	readonly mapReference: string | undefined;
	readonly #map: TraceMap | undefined;

	/** Throws if the code cannot be instrumented. */
	constructor(
		readonly file: string,
		code: string,
		{map, ...options}: RecordingOptions,
		readonly firstSite = options.counts.sites,
	) {
		this.plain = new SourceText(code);
		this.#map = map && new AnyMap(map.json);
		this.mapReference = map?.reference;
		this.instrumented = instrument(code, options, offset => this.#lineOf(offset));
		this.running = new SourceText(this.instrumented.code);
		if (this.#map) {
			const mapUrl = this.#composedMapUrl(this.#map, this.running);
			this.running = new SourceText(`${this.instrumented.code}\n//# sourceMappingURL=${mapUrl}`);
		}
	}

	/** The offset in the plain code for one in the running code. */
	plainOffset(offset: number): number {
		return Math.min(this.instrumented.additions.toPlain(offset).offset, this.plain.text.length);
	}

	/** With the `kind` of the addition that it is in, if it is in one. */
	toPlain<Located extends Point>(point: Located): {point: Located; kind?: AdditionKind; isWhole?: boolean} {
		const {offset, ...addition} = this.instrumented.additions.toPlain(offsetIn(this.running, point));
		const isBeforeText = point.lineNumber < 0 || (point.columnNumber ?? 0) < 0;
		if (isBeforeText) {
			return {point, ...addition};
		}

		const {line, column} = this.plain.positionOf(Math.min(offset, this.plain.text.length));
		return {point: {...point, lineNumber: line - 1, columnNumber: column}, ...addition};
	}

	toRunning<Located extends Point>(point: Located): Located {
		const offset = offsetIn(this.plain, point);
		const {line, column} = this.running.positionOf(this.instrumented.additions.toInstrumented(offset));
		return {...point, lineNumber: line - 1, columnNumber: column};
	}

	/** Where a site is in the plain code. */
	pointOf(site: number): Protocol.Debugger.Location {
		const {line, column} = this.plain.positionOf(this.instrumented.tables.sites[site - this.firstSite]!.at);
		return {scriptId: this.scriptId!, lineNumber: line - 1, columnNumber: column};
	}

	/** False for a statement of a compiler's own, which only follows one of the source's. */
	isWritten(site: number): boolean {
		const {lineNumber, columnNumber} = this.pointOf(site);
		return !this.#map || traceSegment(this.#map, lineNumber, columnNumber!)?.[0] === columnNumber;
	}

	/** The line in the source for an offset of the plain code, or 0 for a compiler's own code. */
	#lineOf(offset: number): number {
		const {line, column} = this.plain.positionOf(offset);
		return this.#map ? (traceSegment(this.#map, line - 1, column)?.[2] ?? -1) + 1 : line;
	}

	/** A map from the instrumented code to the source. Node reads it for stack traces, if source maps are on. */
	#composedMapUrl(map: TraceMap, instrumented: SourceText): string {
		const {additions} = this.instrumented;
		const mappings = decodedMappings(map).map((segments, index) => segments.map(([column, ...rest]) => {
			const plainOffset = this.plain.offsetOf({line: index + 1, column});
			const offset = additions.toInstrumented(plainOffset, {withProbes: true});
			return [instrumented.positionOf(offset).column, ...rest] as SourceMapSegment;
		}));
		const {sources, sourceRoot, names} = map;
		const composed = encodedMap(presortedDecodedMap({
			version: 3, sources, sourceRoot, names, mappings, sourcesContent: map.sourcesContent,
		}));
		return `data:application/json;base64,${Buffer.from(JSON.stringify(composed)).toString('base64')}`;
	}
}
