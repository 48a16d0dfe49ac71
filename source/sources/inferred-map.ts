// Works out a source map for a module of webpack's `eval` devtool, which has none. Webpack itself changes only imports
// and exports, so the module can be matched with its file line by line.
import {TraceMap, type SourceMapSegment} from '@jridgewell/trace-mapping';
import {diffArrays} from 'diff';
import {counterpartOf, followLine} from './line-tracking.js';
import {SourceMap} from './source-map.js';
import type {SourceText} from './text.js';

/** The lines that webpack adds: for imports and exports, around a module that awaits at its top level, and so on. */
const addedByWebpack = new RegExp([
	String.raw`^\/\* (?:harmony (?!default)|unused harmony (?:re)?export|module decorator|provided dependency)`,
	String.raw`^__webpack_require__\.(?:[ard]|dn)\(`,
	String.raw`^(?:\(?Object\.\w+\(|var )__WEBPACK_DEFAULT_EXPORT__, `,
	'__webpack_async_(?:dependencies|result)__|^var __webpack_import_meta__',
	String.raw`^Object\(function webpackMissingModule\(\) [^\}]*\}\(\)\);$`,
	// What is left of a branch that can never run.
	String.raw`^\{\}$`,
].join('|'), 'v');
const importStatement = /import\s*(?:[\w$\s,*\{\}]+from\s*)?["'][^"']+["']/v;
const exportList = /export\s*(?:\{[^\}]*\}|\*[\w$ ]*?(?= from))(?:\s*from\s*["'][^"']+["'])?/v;
const removedByWebpack = new RegExp(String.raw`^[ \t]*(?:${importStatement.source}|${exportList.source});?`, 'gmv');
const token = /[\w$]+|[^\s\w$]/gv;

/** A line that is neither blank nor a comment, and its index in its text. */
type CodeLine = {index: number; text: string};

function codeLines(lines: readonly string[]): CodeLine[] {
	return lines.map((text, index) => ({index, text})).filter(({text}) => !/^\s*(?:\/\/.*)?$/v.test(text));
}

/** The lines of the module that came from the file. */
function moduleLines({lines}: SourceText): CodeLine[] {
	// Newer versions of webpack put a block around the module.
	const hasBlock = lines[0]!.startsWith('{') && lines.at(-1) === '}';
	const inner = hasBlock ? [` ${lines[0]!.slice(1)}`, ...lines.slice(1, -1)] : lines;
	const withoutNotes = inner.map(line => line.replace('// removed by dead control flow', ''));
	return codeLines(withoutNotes).filter(({text}) => !addedByWebpack.test(text.trimStart()));
}

/** The lines of the file that went into the module. */
function fileLines({lines}: SourceText): CodeLine[] {
	const blanked = lines.join('\n').replaceAll(removedByWebpack, statement => statement.replaceAll(/./gv, ' '));
	return codeLines(blanked.split('\n'));
}

/** Pairs the words and signs that two lines share. They `areAlike` if that is most of the shorter one. */
function segmentsOf(generated: CodeLine, original: CodeLine): {segments: SourceMapSegment[]; areAlike: boolean} {
	const made = [...generated.text.matchAll(token)];
	const written = [...original.text.matchAll(token)];
	const segments: SourceMapSegment[] = [];
	let inMade = 0;
	let inWritten = 0;
	let shared = 0;
	const pair = (offset: number): void => {
		const from = written[Math.min(inWritten + offset, written.length - 1)]!;
		segments.push([made[inMade + offset]!.index, 0, original.index, from.index]);
	};

	for (const {added, removed, count} of diffArrays(made.map(([text]) => text), written.map(([text]) => text))) {
		if (added) {
			inWritten += count;
		} else if (removed) {
			// Tokens that only the module has stand, all together, for the next one of the file.
			pair(0);
			inMade += count;
		} else {
			for (let offset = 0; offset < count; offset++) {
				pair(offset);
			}

			shared += count;
			inMade += count;
			inWritten += count;
		}
	}

	return {segments, areAlike: shared * 2 > Math.min(made.length, written.length)};
}

/** Nothing if any line of the module has no match, as when a loader has rewritten the file. */
export function inferSourceMap(running: SourceText, file: string, original: SourceText): SourceMap | undefined {
	const made = moduleLines(running);
	const written = fileLines(original);
	const madeTexts = made.map(({text}) => text);
	const writtenTexts = written.map(({text}) => text);
	const mappings = running.lines.map((): SourceMapSegment[] => []);
	// The number, among `written` and from 1, of the first line that is still free.
	let next = 1;
	for (const [index, line] of made.entries()) {
		const sure = counterpartOf(madeTexts, writtenTexts, index + 1);
		const likeliest = followLine(madeTexts, writtenTexts, index + 1);
		// Around a dead branch that webpack has dropped, a line is the next one, or else the likeliest.
		const firstFree = next;
		const candidates = [sure, firstFree, likeliest]
			.filter(number => number !== undefined)
			.filter(number => number >= firstFree && number <= written.length);
		// An imported name becomes a long expression, which may be most of its line.
		const isRewritten = /__webpack_|webpackMissing/iv.test(line.text);
		const found = candidates.find(number =>
			(number === sure && isRewritten) || segmentsOf(line, written[number - 1]!).areAlike);
		if (found === undefined) {
			return undefined;
		}

		next = found + 1;
		mappings[line.index] = segmentsOf(line, written[found - 1]!).segments;
	}

	const map = new TraceMap({
		version: 3, sources: ['/0'], sourcesContent: [original.text], names: [], mappings,
	});
	return new SourceMap(map, [file]);
}
