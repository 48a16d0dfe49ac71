import path from 'node:path';
import type {ThrowExcerpt} from '../../../agent/protocol-texts.js';
import type {FatalError} from '../../../agent/protocol.js';
import type {ProbeFilter} from '../../../recording/probe-filter.js';
import type {Scripts} from '../../../sources/scripts.js';

function excerptText(name: string, lineNumber: number, line: string, column: number): string {
	const indent = line.slice(0, column).replaceAll(/[^\t]/gv, ' ');
	return `${name}:${lineNumber}\n${line}\n${indent}^\n`;
}

/** The start of the report that Node would make of a fatal throw, if the code had no probes. */
export async function excerptOf(fatal: FatalError, filter: ProbeFilter, scripts: Scripts): Promise<ThrowExcerpt> {
	// Without a note, V8 did not pause at this throw, and the last one that it did pause at is another.
	const point = fatal.note === undefined ? undefined : filter.lastUncaughtThrow;
	if (!point) {
		return {isKnown: false};
	}

	if (!filter.of(point.scriptId)) {
		return {isKnown: true};
	}

	const script = scripts.get(point.scriptId);
	await scripts.load(script);
	const original = fatal.stackIsOriginal ? script.map?.original(script.mapPositionOf(point)) : undefined;
	if (original) {
		const {file, line, column} = original;
		const {lines} = await scripts.originalText(script, file);
		return {isKnown: true, text: `${excerptText(file, line, lines[line - 1] ?? '', column)}\n`};
	}

	// V8 reports every file by its URL, but Node has given it only an ES module by that.
	const {url, isModule} = script.info;
	const name = isModule === true || !path.isAbsolute(script.file) ? url : scripts.sources.remoteOf(script.file);
	const {column} = script.text!.positionOf(script.offsetOf(point));
	return {isKnown: true, text: excerptText(name, point.lineNumber + 1, script.lineAt(point), column)};
}
