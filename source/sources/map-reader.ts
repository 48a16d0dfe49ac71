// From the text of a source map to one whose sources are files.
import {AnyMap, decodedMappings} from '@jridgewell/trace-mapping';
import {SourceMap} from './source-map.js';

/** Throws if `json` is no source map. */
export function readSourceMap(json: string, url: string, fileOf: (url: string) => string): SourceMap {
	const map = new AnyMap(json.replace(/^\uFEFF/v, ''), url);
	// Mappings are decoded on first use, and damage should show now.
	decodedMappings(map);
	return new SourceMap(map, map.resolvedSources.map(source => fileOf(source)));
}
