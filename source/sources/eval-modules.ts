// Webpack's `eval` devtools put each module of a bundle in a string, which the bundle hands to `eval`.
import fs from 'node:fs';
import {TraceMap, type SourceMapSegment} from '@jridgewell/trace-mapping';
import {diffArrays} from 'diff';
import {evalBanner, bannerReach} from '../agent/helper/maps.js';
import {codeOf} from '../support/errors.js';
import {counterpartOf, followLine} from './drift.js';
import {SourceMap} from './source-map.js';
import type {SourceText} from './text.js';

export const isEvalBundle = (code: string): boolean => evalBanner.test(code.slice(0, bannerReach));

export function isEvalBundleFile(file: string): boolean {
	try {
		const descriptor = fs.openSync(file, fs.constants.O_NONBLOCK);
		try {
			const head = new Uint8Array(bannerReach);
			fs.readSync(descriptor, head, 0, bannerReach, 0);
			return isEvalBundle(new TextDecoder().decode(head));
		} finally {
			fs.closeSync(descriptor);
		}
	} catch (error) {
		if (codeOf(error) === undefined) {
			throw error;
		}

		return false;
	}
}

/** Each module that has no source map: its name, and the line of the bundle that runs it, from 0. */
export function unmappedModulesIn({lines}: SourceText): Array<{name: string; lineNumber: number}> {
	return [...lines.entries()].flatMap(([lineNumber, line]) => {
		const isUnmapped = line.startsWith('eval(') && !line.includes('//# sourceMappingURL=data:');
		const name = isUnmapped ? /^\/\/# sourceURL=([^\\"]+)/v.exec(line.slice(line.lastIndexOf('//# sourceURL=')))?.[1] : undefined;
		return name ? [{name, lineNumber}] : [];
	});
}

/** The lines that webpack adds to a module: for its imports and exports, around one that awaits at its top level, and so on. */
const addedByWebpack = new RegExp([
	String.raw`^\/\* (?:harmony (?!default)|unused harmony (?:re)?export|module decorator|provided dependency)`,
	String.raw`^__webpack_require__\.(?:[ard]|dn)\(`,
	String.raw`^(?:\(?Object\.\w+\(|var )__WEBPACK_DEFAULT_EXPORT__, `,
	'__webpack_async_(?:dependencies|result)__|^var __webpack_import_meta__',
	String.raw`^Object\(function webpackMissingModule\(\) [^\}]*\}\(\)\);$`,
	// What is left of a branch that can never run.
	String.raw`^\{\}$`,
].join('|'), 'v');
const removedByWebpack = /^[ \t]*(?:import\s*(?:[\w$\s,*\{\}]+from\s*)?["'][^"']+["']|export\s*(?:\{[^\}]*\}|\*[\w$ ]*?(?= from))(?:\s*from\s*["'][^"']+["'])?);?/gmv;
const token = /[\w$]+|[^\s\w$]/gv;

type CodeLine = {index: number; text: string};

function codeLines(lines: readonly string[]): CodeLine[] {
	return lines.map((text, index) => ({index, text})).filter(({text}) => !/^\s*(?:\/\/.*)?$/v.test(text));
}

/** Newer versions of webpack put a block around the module. */
function moduleLines({lines}: SourceText): CodeLine[] {
	const hasBlock = lines[0]!.startsWith('{') && lines.at(-1) === '}';
	const inner = hasBlock ? [` ${lines[0]!.slice(1)}`, ...lines.slice(1, -1)] : lines;
	return codeLines(inner.map(line => line.replace('// removed by dead control flow', ''))).filter(({text}) => !addedByWebpack.test(text.trimStart()));
}

/** Pairs the words and signs that two lines share. They `areAlike` if that is most of the shorter one. */
function segmentsOf(generated: CodeLine, original: CodeLine): {segments: SourceMapSegment[]; areAlike: boolean} {
	const [made, written] = [[...generated.text.matchAll(token)], [...original.text.matchAll(token)]];
	const segments: SourceMapSegment[] = [];
	let [inMade, inWritten, shared] = [0, 0, 0];
	for (const {added, removed, count} of diffArrays(made.map(([text]) => text), written.map(([text]) => text))) {
		for (let offset = 0; offset < (added || removed ? Number(removed) : count); offset++) {
			const from = written[Math.min(inWritten + offset, written.length - 1)]!;
			segments.push([made[inMade + offset]!.index, 0, original.index, from.index]);
		}

		shared += added || removed ? 0 : count;
		inMade += added ? 0 : count;
		inWritten += removed ? 0 : count;
	}

	return {segments, areAlike: shared * 2 > Math.min(made.length, written.length)};
}

/**
A source map for a module that has none. Webpack itself changes only imports and exports, so the two texts can be matched.
Nothing if any line cannot be, as when a loader has rewritten the file.
*/
export function inferSourceMap(running: SourceText, file: string, original: SourceText): SourceMap | undefined {
	const made = moduleLines(running);
	const withoutImports = original.lines.join('\n').replaceAll(removedByWebpack, statement => statement.replaceAll(/./gv, ' '));
	const written = codeLines(withoutImports.split('\n'));
	const [madeTexts, writtenTexts] = [made.map(({text}) => text), written.map(({text}) => text)];
	const mappings = running.lines.map((): SourceMapSegment[] => []);
	let reached = 0;
	for (const [index, line] of made.entries()) {
		const sure = counterpartOf(madeTexts, writtenTexts, index + 1);
		// Around a dead branch that webpack has dropped, a line is the next one, or else the likeliest.
		const next = reached + 1;
		const candidates = [sure, next, followLine(madeTexts, writtenTexts, index + 1)]
			.filter(number => number !== undefined).filter(number => number >= next && number <= written.length);
		// An imported name becomes a long expression, which may be most of its line.
		const isRewritten = /__webpack_|webpackMissing/iv.test(line.text);
		const found = candidates.find(number => (number === sure && isRewritten) || segmentsOf(line, written[number - 1]!).areAlike);
		if (found === undefined) {
			return undefined;
		}

		reached = found;
		mappings[line.index] = segmentsOf(line, written[found - 1]!).segments;
	}

	return new SourceMap(new TraceMap({
		version: 3, sources: ['/0'], sourcesContent: [original.text], names: [], mappings,
	}), [file]);
}
