// Makes the three files that source/cli/loader.ts runs tdbg from: one script, its bytecode, and its source map.
//
// It is a script and not a module because Node 20 can cache only a script's bytecode. esbuild wraps each module that
// is imported late in a function, so it still runs only when it is wanted. docs/speed.md compares the other forms.
import v8 from 'node:v8';
import {Script} from 'node:vm';
import {
	decodedMappings, encodedMappings, presortedDecodedMap, TraceMap,
} from '@jridgewell/trace-mapping';
import {build} from 'esbuild';
import {standInsPlugin} from './stand-ins.js';

// eslint-disable-next-line require-unicode-regexp -- each half of a surrogate pair is escaped by itself
const notAscii = /[\u0080-\uFFFF]/g;

/** How many columns a character gains when it is written as `\uXXXX`. */
const growthByEscape = 5;

async function runEsbuild(commonOptions) {
	const {outputFiles: [map, code]} = await build({
		...commonOptions,
		entryPoints: ['cli.tsx'],
		// Only this format allows the top-level `await` of cli.tsx and of Ink. No `import` or `export` is left in the
		// output, so it can be the body of the function that the loader calls.
		format: 'esm',
		banner: {js: '(async function (require, bundleUrl, importModule) {"use strict";'},
		// Bytecode keeps the script's name, so that cannot be its path. source/support/stacks.ts looks for this one.
		footer: {js: '});\n//# sourceURL=tdbg:bundle.js'},
		// The map's paths are relative to this, and so to the project's root.
		outfile: 'bundle.js',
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
	return {code: code.text, map: new TraceMap(map.text)};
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
function mapOfLines(map, code) {
	const lines = code.split('\n');
	const mappings = decodedMappings(map).map((segments, index) => lineSegments(segments, lines[index]));
	const head = {version: 3, sources: map.sources, names: []};
	return JSON.stringify({...head, mappings: encodedMappings(presortedDecodedMap({...head, mappings}))});
}

function bytecodeOf(code) {
	// Without this V8 would compile each function only when it is first called, and cache none of them.
	v8.setFlagsFromString('--no-lazy');
	const script = new Script(code);
	v8.setFlagsFromString('--lazy');
	return script.createCachedData();
}

/** Gives the content of each file, by its name. */
export async function bundleFiles(commonOptions) {
	const {code, map} = await runEsbuild(commonOptions);
	const script = inAscii(code);
	return {
		'bundle.js': script,
		'bundle.cache': bytecodeOf(script),
		'bundle.js.map': mapOfLines(map, code),
	};
}
