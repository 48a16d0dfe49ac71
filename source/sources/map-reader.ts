// From the text of a source map to one whose sources are files.
import path from 'node:path';
import {
	AnyMap, decodedMappings, TraceMap, type EncodedSourceMap, type SectionedSourceMapInput, type SourceMapSegment,
} from '@jridgewell/trace-mapping';
import {isBundlerName} from './bundler-names.js';
import {SourceMap} from './source-map.js';
import {readText} from './text.js';

/** A map that cannot be used. The message says why, as in "it has no mappings". */
export class MapError extends Error {}

export type ReadMap = {
	map: SourceMap;
	/** The files that the map's `ignoreList` marks as not the user's. */
	ignored: string[];
	hasMappings: boolean;
};

/** Gives the file for a source's URL, or for a bundler's name of it. */
type FileOf = (name: string, content: string | undefined) => string;

type RawMap = Partial<EncodedSourceMap> & {sections?: Array<{map: RawMap}>};

/** A line that servers put before a map, so that a browser cannot run it as a script. */
const antiScriptLine = /^\uFEFF?(?:\)\]\}.*)?/v;

/** The URL of each source, or its bundler's name for it. */
function namesOfSources({sources = [], sourceRoot}: RawMap, url: string): Array<string | undefined> {
	const {resolvedSources} = new TraceMap({
		version: 3, sources, sourceRoot, names: [], mappings: [],
	}, url);
	const root = sourceRoot ? sourceRoot.replace(/(?<!\/)$/v, '/') : '';
	return sources.map((source, index) => {
		if (!source) {
			return undefined;
		}

		// A URL resolver would drop a `../` after a bundler's namespace, and would give a path the script's scheme.
		const asWritten = [source, root + source].find(name => isBundlerName(name));
		return asWritten ?? (isBundlerName(url) && path.isAbsolute(source) ? source : resolvedSources[index]);
	});
}

/** Renames each source of a map, and of its sections, to the place of its file in `files`. */
function numberSources(raw: RawMap, url: string, fileOf: FileOf, files: Array<string | undefined>): void {
	for (const {map} of raw.sections ?? []) {
		numberSources(map, url, fileOf, files);
	}

	raw.sourcesContent = raw.sourcesContent?.map(content => typeof content === 'string' ? content : null);
	raw.sources = namesOfSources(raw, url).map((name, index) => {
		const content = raw.sourcesContent?.[index] ?? undefined;
		files.push(name && fileOf(name, content));
		return `/${files.length - 1}`;
	});
	raw.sourceRoot = undefined;
	raw.names ??= [];
	raw.mappings ??= '';
}

/**
A bundler may list a file twice, once for each way that it compiled it. Gives, for each source, the index of the one
that is to stand for it. One with another text than the file's is something made from the file, and gets a name of its
own in `files`.
*/
function mergeRepeats(map: TraceMap, files: Array<string | undefined>): number[] {
	const contentAt = (index: number): string | undefined => map.sourcesContent?.[index] ?? undefined;
	const targets = [...files.keys()];
	const indexesByFile = new Map<string, number[]>();
	for (const [index, file] of files.entries()) {
		if (file) {
			indexesByFile.set(file, [...indexesByFile.get(file) ?? [], index]);
		}
	}

	const repeated = [...indexesByFile].filter(([, indexes]) => indexes.length > 1);
	for (const [file, indexes] of repeated) {
		const onDisk = readText(file);
		const main = indexes.find(index => contentAt(index) === onDisk) ?? indexes[0]!;
		for (const index of indexes.filter(other => other !== main)) {
			targets[index] = contentAt(index) === contentAt(main) ? main : index;
			files[index] = `${file}?${index}`;
		}
	}

	return targets;
}

/** Checks each mapping, and points it to the source that stands for its own. Gives whether there is any. */
function settleMappings(lines: SourceMapSegment[][], files: Array<string | undefined>, targets: number[]): boolean {
	let hasMappings = false;
	for (const segments of lines) {
		for (const segment of segments) {
			if (segment.length === 1) {
				continue;
			}

			const source = segment[1];
			if (!(source in files)) {
				throw new MapError('it refers to a source that it does not list');
			}

			if (segment[2] < 0 || segment[3] < 0) {
				throw new MapError('it maps to a place before the start of a file');
			}

			if (files[source] === undefined) {
				throw new MapError('one of its sources has no name');
			}

			segment[1] = targets[source]!;
			hasMappings = true;
		}
	}

	return hasMappings;
}

function parse(json: string, url: string, fileOf: FileOf): {map: TraceMap; files: Array<string | undefined>} {
	try {
		const raw = JSON.parse(json.replace(antiScriptLine, '')) as RawMap;
		const listed: Array<string | undefined> = [];
		numberSources(raw, url, fileOf, listed);
		const map = new AnyMap(raw as SectionedSourceMapInput);
		// Mappings are decoded on first use, and damage should show now.
		decodedMappings(map);
		return {map, files: map.resolvedSources.map(source => listed[Number(source.slice(1))])};
	} catch (error) {
		throw new MapError('it is corrupt', {cause: error});
	}
}

/** `url` is what the map's sources are relative to. Throws a `MapError` for a map that cannot be trusted. */
export function readSourceMap(json: string, url: string, fileOf: FileOf): ReadMap {
	const {map, files} = parse(json, url, fileOf);
	const targets = mergeRepeats(map, files);
	const hasMappings = settleMappings(decodedMappings(map) as SourceMapSegment[][], files, targets);
	const ignoreList = Array.isArray(map.ignoreList) ? map.ignoreList : [];
	return {
		map: new SourceMap(map, files.map((file, index) => file ?? `<source ${index}>`)),
		ignored: ignoreList.flatMap(index => files[index] ?? []),
		hasMappings,
	};
}
