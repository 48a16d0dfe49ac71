// Makes the three files that source/cli/loader.ts runs tdbg from: the code of all its chunks, their bytecode, and one
// source map for them all.
import {Buffer} from 'node:buffer';
import path from 'node:path';
import {
	decodedMappings, encodedMappings, presortedDecodedMap, TraceMap,
} from '@jridgewell/trace-mapping';
import {build} from 'esbuild';
import {asFunction, pack} from './pack.js';
import {standInsPlugin} from './stand-ins.js';

// eslint-disable-next-line require-unicode-regexp -- each half of a surrogate pair is escaped by itself
const notAscii = /[\u0080-\uFFFF]/g;

/** How many columns a character gains when it is written as `\uXXXX`. */
const growthByEscape = 5;

async function runEsbuild(commonOptions) {
	const {outputFiles} = await build({
		...commonOptions,
		entryPoints: ['cli.tsx'],
		// Only this format can be split into chunks.
		format: 'esm',
		splitting: true,
		// The maps' paths are relative to this, and so to the project's root.
		outdir: '.',
		write: false,
		sourcemap: 'external',
		sourcesContent: false,
		// Names are kept, for the stack and the message of an internal error.
		minifySyntax: true,
		minifyWhitespace: true,
		define: {
			// At build time, so that nothing set for React reaches the program's environment.
			'process.env.NODE_ENV': '"production"',
			// Yoga would load all of Node's HTTP client to read its own data URL.
			fetch: 'undefined',
			'import.meta.url': 'bundleUrl',
		},
		plugins: [standInsPlugin(commonOptions.absWorkingDir)],
	});
	const texts = new Map(outputFiles.map(file => [path.basename(file.path), file.text]));
	const names = [...texts.keys()].filter(name => name.endsWith('.js'));
	return names.map(name => ({name, code: asFunction(texts.get(name)), map: new TraceMap(texts.get(`${name}.map`))}));
}

/**
V8 keeps a text that is all ASCII at one byte a character. esbuild leaves other characters only in regular expressions
and comments, where an escape means the same.
*/
function inAscii(code) {
	const escapeOf = character => String.raw`\u${character.codePointAt(0).toString(16).padStart(4, '0')}`;
	return code.replaceAll(notAscii, character => escapeOf(character));
}

/** The segments of one line of the bundle, as `inAscii` leaves it, without the original columns and names. */
function lineSegments(segments, text) {
	const escapedColumns = [...text.matchAll(notAscii)].map(match => match.index);
	const kept = [];
	for (const [column, source, line] of segments) {
		const [, lastSource, lastLine] = kept.at(-1) ?? [];
		if (source !== lastSource || line !== lastLine) {
			const escapesBefore = escapedColumns.filter(escaped => escaped < column).length;
			kept.push([column + (escapesBefore * growthByEscape), source, line, 0]);
		}
	}

	return kept;
}

/** A source map that tells only files and lines, which is all that a stack needs, at a fraction of the size. */
function mapOfLines(chunks) {
	const sources = [...new Set(chunks.flatMap(({map}) => map.sources))];
	const mappings = chunks.flatMap(({code, map}) => {
		const renumbered = ([column, source, ...rest]) => [column, sources.indexOf(map.sources[source]), ...rest];
		// The first line of a chunk's function is the linker's.
		const segmentsByLine = [[], ...decodedMappings(map)];
		const lines = code.split('\n').slice(0, -1);
		return lines
			.map((text, index) => lineSegments(segmentsByLine[index] ?? [], text))
			.map(segments => segments.map(segment => renumbered(segment)));
	});
	const head = {version: 3, sources, names: []};
	return JSON.stringify({...head, mappings: encodedMappings(presortedDecodedMap({...head, mappings}))});
}

/** Gives the content of each file by its name, and the `index` that tells the loader where each chunk is. */
export async function bundleFiles(commonOptions) {
	const chunks = await runEsbuild(commonOptions);
	const {code, caches, index} = pack(chunks.map(({name, code}) => ({name, code: inAscii(code)})));
	const files = {'bundle.js': code, 'bundle.cache': Buffer.concat(caches), 'bundle.js.map': mapOfLines(chunks)};
	return {files, index};
}
