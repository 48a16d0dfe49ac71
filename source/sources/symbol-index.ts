import fs from 'node:fs';
import {UserError} from '../support/errors.js';
import {didYouMean} from '../support/text.js';
import {shortPath, relativePath} from './paths.js';
import type {Sources} from './sources.js';
import {fullNameOf, symbolsOf, type SourceSymbol} from './symbols.js';
import {decodeFile, type Position, type SourceText} from './text.js';

export type Definition = SourceSymbol & {file: string};

/** A larger file is a bundle, and is read only when it is named. */
const largestSearched = 500_000;
const maxCandidates = 6;

const isBefore = (a: Position, b: Position): boolean => a.line < b.line || (a.line === b.line && a.column <= b.column);

/** `Cart.prototype.total` and `Cart#total` are `Cart.total`. `Cart.#total` is a private method. */
function partsOf(name: string): {own: string; owner?: string} {
	const [own = '', owner] = name.replace(/(?<=[^.])#/v, '.').split('.').filter(word => word !== 'prototype').toReversed();
	return {own, owner};
}

/** Finds functions and classes in the program's source, loaded or not. */
export class SymbolIndex {
	readonly #parsed = new Map<string, {code: string; definitions: Definition[]}>();

	constructor(private readonly sources: Sources) {}

	async of(file: string): Promise<Definition[]> {
		const {text} = await this.sources.text(file);
		return this.#definitions(file, text);
	}

	/** The named ones of the user's files, nearest files first. `word` spares the parsing of files that lack it. */
	async * all(word = ''): AsyncGenerator<Definition[]> {
		for (const file of [...this.sources.typed.keys(), ...this.sources.files().filter(name => this.sources.owners.isProject(name) && !this.sources.typed.has(name))]) {
			// eslint-disable-next-line no-await-in-loop -- a project may have more files than can be open at once
			const code = await this.#searchable(file);
			yield code.includes(word) ? this.#definitions(file, code).filter(({name}) => name !== '') : [];
		}
	}

	/** The definitions that a name may mean. A plain function hides the methods of its name, and a method may be inherited. */
	async named(name: string, file?: string, tried: string[] = []): Promise<Definition[]> {
		const {own, owner} = partsOf(name);
		const matches: Definition[] = [];
		for await (const definitions of file ? [this.of(file)] : this.all(own)) {
			matches.push(...definitions.filter(definition => definition.name === own && (owner === undefined || definition.owner === owner)));
		}

		const [heir] = matches.length === 0 && owner ? await this.named(owner, file) : [];
		if (heir?.base && heir.base !== owner && !tried.includes(heir.base)) {
			return this.named(`${heir.base}.${own}`, undefined, [...tried, heir.base]);
		}

		const plain = matches.filter(definition => definition.owner === undefined);
		const likely = plain.length > 0 ? plain : matches;
		// In the REPL, a later definition replaces an earlier one.
		return likely.some(definition => this.sources.typed.has(definition.file)) ? likely.filter(definition => this.sources.typed.has(definition.file)).slice(-1) : likely;
	}

	/** The definitions of exactly that name in one version of a file. */
	namedIn(file: string, {text}: SourceText, name: string): Definition[] {
		return this.#definitions(file, text).filter(definition => fullNameOf(definition) === name);
	}

	/** Throws unless exactly one definition has the name, or exactly one in a file that is loaded. */
	async one(name: string, file?: string): Promise<Definition> {
		const matches = await this.named(name, file);
		const loaded = matches.filter(definition => this.sources.isLoaded(definition.file));
		const [first, second] = loaded.length === 1 ? loaded : matches;
		if (!first) {
			throw new UserError(`No function "${name}"${file ? ` in ${shortPath(file)}` : ''}.${didYouMean(name, await this.#names(name.includes('.'), file))}`);
		}

		if (second) {
			const places = matches.slice(0, maxCandidates).map(match => `${fullNameOf(match)} (${relativePath(match.file)}:${match.start.line})`);
			throw new UserError(`"${name}" matches ${places.join(', ')}${matches.length > maxCandidates ? ' and more' : ''}. Use Class.method, FILE:function or FILE:LINE.`);
		}

		return first;
	}

	/** The innermost function, or class, around a place. */
	async around(place: Position & {file: string}, isClass: boolean): Promise<Definition | undefined> {
		const definitions = await this.of(place.file).catch(() => []);
		return definitions.findLast(({kind, start, end}) => (kind === 'class') === isClass && isBefore(start, place) && isBefore(place, end));
	}

	async #names(withOwners: boolean, file: string | undefined): Promise<string[]> {
		const names: string[] = [];
		const deadline = performance.now() + 500;
		for await (const definitions of file ? [this.of(file)] : this.all()) {
			names.push(...definitions.map(definition => withOwners ? fullNameOf(definition) : definition.name));
			if (performance.now() > deadline) {
				break;
			}
		}

		return names;
	}

	/** A compiler's output would only repeat the names of its source. */
	async #searchable(file: string): Promise<string> {
		try {
			const {text} = this.sources.isLoaded(file) ? await this.sources.text(file) : {text: decodeFile(await fs.promises.readFile(file))};
			return text.length > largestSearched || /^\/\/# sourceMappingURL=/mv.test(text) ? '' : text;
		} catch {
			return '';
		}
	}

	#definitions(file: string, code: string): Definition[] {
		if (this.#parsed.get(file)?.code !== code) {
			this.#parsed.set(file, {code, definitions: symbolsOf(code, file).map(symbol => ({...symbol, file}))});
		}

		return this.#parsed.get(file)!.definitions;
	}
}
