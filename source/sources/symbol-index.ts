import fs from 'node:fs';
import {UserError} from '../support/errors.js';
import {loggedAs} from '../support/log.js';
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
	const words = name.replace(/(?<=[^.])#/v, '.').split('.').filter(word => word !== 'prototype');
	return {own: words.at(-1) ?? '', owner: words.at(-2)};
}

function ambiguityError(name: string, matches: Definition[]): UserError {
	const places = matches
		.slice(0, maxCandidates)
		.map(match => `${fullNameOf(match)} (${relativePath(match.file)}:${match.start.line})`);
	const list = places.join(', ') + (matches.length > maxCandidates ? ' and more' : '');
	return new UserError(`"${name}" matches ${list}. Use Class.method, FILE:function or FILE:LINE.`);
}

/** Finds functions and classes in the program's source, loaded or not. */
export class SymbolIndex {
	readonly #parsed = new Map<string, {code: string; definitions: Definition[]}>();

	constructor(private readonly sources: Sources) {}

	async of(file: string): Promise<Definition[]> {
		const {text} = await this.sources.text(file);
		return this.#definitions(file, text);
	}

	/** The named definitions of each of the user's files, nearest files first. A file without `word` is not parsed. */
	async * all(word = ''): AsyncGenerator<Definition[]> {
		const {typed, owners} = this.sources;
		const files = this.sources.files().filter(file => owners.isProject(file) && !typed.has(file));
		for (const file of [...typed.keys(), ...files]) {
			// eslint-disable-next-line no-await-in-loop -- a project may have more files than can be open at once
			const code = await this.#searchable(file);
			yield code.includes(word) ? this.#definitions(file, code).filter(({name}) => name !== '') : [];
		}
	}

	/**
	The definitions that a name may mean. A plain function hides the methods of its name. A method may be inherited:
	`tried` are the base classes that have been searched for it.
	*/
	async named(name: string, file?: string, tried: string[] = []): Promise<Definition[]> {
		const {own, owner} = partsOf(name);
		const isMatch = (definition: Definition): boolean =>
			definition.name === own && (owner === undefined || definition.owner === owner);
		const matches: Definition[] = [];
		for await (const definitions of this.#search(file, own)) {
			matches.push(...definitions.filter(definition => isMatch(definition)));
		}

		if (matches.length === 0 && owner) {
			const [ownerClass] = await this.named(owner, file);
			const base = ownerClass?.base;
			if (base && base !== owner && !tried.includes(base)) {
				return this.named(`${base}.${own}`, undefined, [...tried, base]);
			}
		}

		const plain = matches.filter(definition => definition.owner === undefined);
		const likely = plain.length > 0 ? plain : matches;
		// In the REPL, a later definition replaces an earlier one.
		const lastTyped = likely.findLast(definition => this.sources.typed.has(definition.file));
		return lastTyped ? [lastTyped] : likely;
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
			const where = file ? ` in ${shortPath(file)}` : '';
			const known = await this.#names(name.includes('.'), file);
			throw new UserError(`No function "${name}"${where}.${didYouMean(name, known)}`);
		}

		if (second) {
			throw ambiguityError(name, matches);
		}

		return first;
	}

	/** The innermost function, or class, around a place. */
	async around(place: Position & {file: string}, isClass: boolean): Promise<Definition | undefined> {
		const definitions = await this.of(place.file).catch(loggedAs('finding the function around a place'));
		return definitions?.findLast(({kind, start, end}) =>
			(kind === 'class') === isClass && isBefore(start, place) && isBefore(place, end));
	}

	/** The definitions of one file, or else those of the user's files that have `word`. */
	async * #search(file: string | undefined, word?: string): AsyncGenerator<Definition[]> {
		if (file) {
			yield this.of(file);
		} else {
			yield * this.all(word);
		}
	}

	/** The names to suggest in place of an unknown one: as many as can be found in half a second. */
	async #names(withOwners: boolean, file: string | undefined): Promise<string[]> {
		const names: string[] = [];
		const deadline = performance.now() + 500;
		for await (const definitions of this.#search(file)) {
			names.push(...definitions.map(definition => withOwners ? fullNameOf(definition) : definition.name));
			if (performance.now() > deadline) {
				break;
			}
		}

		return names;
	}

	/** A file's text, or none if it is a bundle or a compiler's output, which would only repeat its source's names. */
	async #searchable(file: string): Promise<string> {
		const text = await this.#read(file).catch(loggedAs('reading a file to search it for functions')) ?? '';
		return text.length > largestSearched || /^\/\/# sourceMappingURL=/mv.test(text) ? '' : text;
	}

	async #read(file: string): Promise<string> {
		if (this.sources.isLoaded(file)) {
			const {text} = await this.sources.text(file);
			return text;
		}

		return decodeFile(await fs.promises.readFile(file));
	}

	#definitions(file: string, code: string): Definition[] {
		if (this.#parsed.get(file)?.code !== code) {
			this.#parsed.set(file, {code, definitions: symbolsOf(code, file).map(symbol => ({...symbol, file}))});
		}

		return this.#parsed.get(file)!.definitions;
	}
}
