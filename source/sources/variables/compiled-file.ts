import {lastUpTo} from '../../support/search.js';
import {originalTree} from '../original-tree.js';
import type {Declaration} from '../outline.js';
import type {Script} from '../script.js';
import type {SourceText} from '../text.js';
import {readScopes} from './scope-reader.js';
import type {WrittenFile} from './written-scopes.js';

/** One entry of the source map: its two ends, and the name that the map gives it. */
export type Link = {at: number; offset: number; name: string | undefined};

/** The source of a regular expression for a name. */
export const identifier = String.raw`[a-zA-Z$_\u00AA-\uFFDC][\w$\u00AA-\uFFDC]*`;

/** How much of a file's code may follow the last place that the map has for it. */
const longestUnmapped = 1000;

/** What is left of a name without what compilers add to keep it apart: `level` for `level_1`, `_level` and `level2`. */
export function stemOf(name: string): string {
	return name.replace(/^[_$]+(?=.)/v, '').replace(/(?<=.)[_$]?\d+$/v, '');
}

/**
One original file as it lies in one compiled script. Throughout this folder, an `at` is an offset in the original, and
an `offset` is one in the script.
*/
export class CompiledFile {
	/** In the order of the script. */
	readonly links: Link[];
	readonly #linksByPlace = new Map<number, Link[]>();

	constructor(
		readonly script: Script,
		readonly file: string,
		readonly original: SourceText,
		readonly written: WrittenFile,
	) {
		this.links = script.map!.mappingsOf(file).map(mapping => ({
			at: original.offsetOf(mapping.original),
			offset: script.offsetOfMapped(mapping.generated),
			name: mapping.name,
		}));
		for (const link of this.links) {
			const others = this.#linksByPlace.get(link.at);
			if (others) {
				others.push(link);
			} else {
				this.#linksByPlace.set(link.at, [link]);
			}
		}
	}

	/** The script's text. */
	get code(): string {
		return this.script.text!.text;
	}

	/** Wherever exactly this place of the original went. */
	linksFrom(at: number): Link[] {
		return this.#linksByPlace.get(at) ?? [];
	}

	/** The last link at or before an offset. */
	linkBefore(offset: number): Link | undefined {
		return this.links[lastUpTo(this.links.length, index => this.links[index]!.offset, offset)];
	}

	/** A quick way to rule out most of a bundle: whether an offset is near the code of this file. */
	mayHold(offset: number): boolean {
		return offset >= (this.links[0]?.offset ?? 0) && offset <= (this.links.at(-1)?.offset ?? 0) + longestUnmapped;
	}

	/** The declaration that a compiled name means at an offset. */
	declarationOf(name: string, offset: number): Declaration | undefined {
		return this.script.outline.declarationsAt(offset, declaration => declaration.name === name).get(name);
	}

	/** Whether a compiler could have made `compiled` of `name` without a minifier. */
	resembles(compiled: string, name: string): boolean {
		return compiled === name || (stemOf(compiled) === stemOf(name) && !this.written.byName.has(compiled));
	}

	lineOf(at: number): number {
		return this.original.positionOf(at).line;
	}
}

const writtenFiles = new WeakMap<SourceText, WrittenFile | undefined>();
const compiledFiles = new WeakMap<Script, Map<string, CompiledFile>>();

/**
Nothing if the original is too long, or in a language that tdbg cannot parse. The script has its text and its map.
*/
export function compiledFileOf(script: Script, file: string, original: SourceText): CompiledFile | undefined {
	if (!writtenFiles.has(original)) {
		const tree = originalTree(original, file);
		writtenFiles.set(original, tree && readScopes(tree, file));
	}

	const written = writtenFiles.get(original);
	if (!written) {
		return undefined;
	}

	const files = compiledFiles.get(script) ?? new Map<string, CompiledFile>();
	compiledFiles.set(script, files);
	if (files.get(file)?.original !== original) {
		files.set(file, new CompiledFile(script, file, original, written));
	}

	return files.get(file);
}
