// Makes the stack of an error in tdbg name source files, in place of positions in the minified bundle.
// The source map is read when it is first needed, so that it costs the start nothing.
import fs from 'node:fs';
import {SourceMap, type SourceMapPayload} from 'node:module';
import {inspect} from 'node:util';
import {causeOf} from './errors.js';

/** A line and a column of the bundle, under the name that scripts/pack.js gives it. */
const bundlePositions = /tdbg:bundle\.js:(\d+):(\d+)/gv;

let bundleMap: SourceMap | undefined;

function readMap(): SourceMap {
	// The build gives every module the URL of the bundle.
	const file = new URL('bundle.js.map', import.meta.url);
	// After an upgrade or a build under a running tdbg, the map describes another bundle, and would name wrong lines.
	if (fs.statSync(file).ctimeMs > performance.timeOrigin) {
		throw new Error('it has changed since tdbg started');
	}

	return new SourceMap(JSON.parse(fs.readFileSync(file, 'utf8')) as SourceMapPayload);
}

/** The `file:line` of a position in the bundle. All count from 1, as in a stack. */
function sourcePlace(map: SourceMap, line: number, column: number): string | undefined {
	const entry = map.findEntry(line - 1, column - 1);
	return 'originalSource' in entry ? `${entry.originalSource}:${entry.originalLine + 1}` : undefined;
}

/** The stack of what was thrown, with places such as `source/cli/debug.ts:12`. */
export function sourceStackOf(error: unknown): string {
	const stack = error instanceof Error && typeof error.stack === 'string' ? error.stack : inspect(error);
	if (stack.search(bundlePositions) === -1) {
		return stack;
	}

	try {
		bundleMap ??= readMap();
	} catch (mapError) {
		return `${stack}\n(The source map is of no use: ${causeOf(mapError)}.)`;
	}

	const map = bundleMap;
	return stack.replaceAll(bundlePositions, (position, line: string, column: string) =>
		sourcePlace(map, Number(line), Number(column)) ?? position);
}

/** The innermost `file:line` of tdbg's own code, in a stack from `sourceStackOf`. */
export function innermostOwnPlace(stack: string): string | undefined {
	return /^ +at (?:async |.* \()?((?:source\/\S+|cli\.tsx):\d+)\)?$/mv.exec(stack)?.[1];
}
