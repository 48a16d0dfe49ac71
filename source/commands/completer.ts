// Completions and previews for what is being typed. Neither runs anything that has a side effect.
import fs from 'node:fs';
import path from 'node:path';
import type {Session} from '../session/api.js';
import {isAlive} from '../session/model.js';
import {relativePath} from '../sources/paths.js';
import {fullNameOf} from '../sources/symbols.js';
import {nestingOf} from '../sources/unfinished-input.js';
import {loggedAs, logFailure} from '../support/log.js';
import {
	allNames, findCommand, subcommandWords, type CommandDescription,
} from './description.js';
import {summaryOf} from './evaluation.js';
import {expandHome} from './files.js';
import {depthChange, firstWord} from './grammar.js';
import type {Interpreter} from './interpreter.js';
import {CommandText} from './parser.js';

/** Each of `items` would replace the text from `start` to the cursor. */
export type Completions = {start: number; items: string[]};

/** The word before the cursor, and names that may or may not start with it. */
type Candidates = {word: string; names: string[]};

const maxItems = 300;
/** How many milliseconds the search for the names of functions may take. */
const symbolPatience = 300;
const longestName = 200;
const identifier = /^#?[a-zA-Z$_\u00AA-\uFFDC][\w$\u00AA-\uFFDC]*$/v;
const keywords = [
	...'async await class const else false function import instanceof'.split(' '),
	...'let new null return this throw true typeof undefined while'.split(' '),
];

/** A string, a spread, a dot, a name, or any other character. */
const codePiece = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`(?:\\.|[^`\\])*`|\.\.\.|\s*\??\.|[\w$#\u00AA-\uFFDC]+|./gsv;
/** A name, an opening bracket, a string or a dot. */
const chainPiece = /^(?:[\w$#\u00AA-\uFFDC\(\[\{]|["'`].|\s*\??\.$)/sv;

/** The chain of members and calls that some code ends with, such as `cart.items[0]`. */
export function chainBefore(code: string): string {
	const pieces = code.match(codePiece) ?? [];
	let start = pieces.length;
	let depth = 0;
	for (; start > 0; start--) {
		const piece = pieces[start - 1]!;
		depth -= depthChange(piece);
		if (depth < 0 || (depth === 0 && !chainPiece.test(piece))) {
			break;
		}
	}

	const chain = pieces.slice(start).join('');
	return pieces.slice(0, start).join('').endsWith('new ') ? `new ${chain}` : chain;
}

/** V8 cannot interrupt a built-in, so a call such as `Array(1e9).fill(0)` must not be tried unasked. */
function mayBeHuge(code: string): boolean {
	const hasCallOrBigInt = /[\(`]|\dn/v.test(code);
	return hasCallOrBigInt && /\d{6}|\de\+?\d|\d_\d|0x[\da-f]{5}|\*\*|<<|\d\s*\*\s*\d{3}|Infinity|MAX_/iv.test(code);
}

/** The entries of the folder that a path is in. Hidden ones come only once their dot is typed. */
function filesBeside(prefix: string): string[] {
	const folder = prefix.slice(0, prefix.lastIndexOf('/') + 1);
	const showsHidden = prefix.slice(folder.length).startsWith('.');
	try {
		return fs.readdirSync(expandHome(folder || '.'), {withFileTypes: true})
			.filter(({name}) => showsHidden || !name.startsWith('.'))
			.map(entry => folder + entry.name + (entry.isDirectory() ? '/' : ''));
	} catch (error) {
		logFailure('listing files to complete', error);
		return [];
	}
}

export class Completer {
	constructor(
		private readonly session: Session,
		private readonly interpreter: Pick<Interpreter, 'setup' | 'meaningOf'>,
	) {}

	/** `before` is the input up to the cursor. */
	async complete(before: string): Promise<Completions> {
		const lastCommand = before.replace(/^.*(?:;;|\s(?:pre|do):)/sv, '').trimStart();
		const candidates = await this.#candidates(lastCommand).catch(loggedAs('completing an input'));
		const {word = '', names = []} = candidates ?? {};
		const items = [...new Set(names)].filter(name => name.startsWith(word));
		return {start: before.length - word.length, items: items.slice(0, maxItems)};
	}

	/** The value that the input would have, on one line. Nothing if that says no more than the input does. */
	async preview(input: string): Promise<string | undefined> {
		const code = this.#codeToPreview(new CommandText(input));
		if (!code.trim() || !this.#canAsk || mayBeHuge(code)) {
			return undefined;
		}

		try {
			const {text} = await summaryOf(await this.session.console.peek(code), 'inspect');
			return text === code.trim() || text === 'undefined' ? undefined : text;
		} catch (error) {
			logFailure('previewing an input', error);
			return undefined;
		}
	}

	get #canAsk(): boolean {
		return isAlive(this.session.state) && !this.session.console.evaluations.isBusy;
	}

	get #commandNames(): string[] {
		return allNames(this.interpreter.setup.commands).filter(name => /^\w./v.test(name)).toSorted();
	}

	#codeToPreview(input: CommandText): string {
		const meaning = this.interpreter.meaningOf(input);
		if (meaning.kind === 'code') {
			return meaning.code;
		}

		return meaning.kind === 'command' && meaning.command.isPreviewed ? input.rest : '';
	}

	async #candidates(text: string): Promise<Candidates> {
		if (!/\s/v.test(text)) {
			return this.#inFirstWord(text);
		}

		const [first, rest] = firstWord(text);
		const hasOperator = /^[^\w\s.\/~"'\(\[\{]/v.test(rest);
		const isInConditionOrBraces = /\sif\s|\{[^\}]*$/v.test(text);
		const isDeclaration = first === 'var' && rest.includes('=');
		const command = findCommand(this.interpreter.setup.commands, first);
		if (!command || hasOperator || isInConditionOrBraces || isDeclaration) {
			return this.#inCode(text);
		}

		const word = /\S*$/v.exec(text)![0];
		const before = text.slice(0, text.length - word.length).trim().split(/\s+/v).slice(1);
		const subcommands = before.length === 0 ? subcommandWords(command) : [];
		if (command.completes === 'code' && !subcommands.some(name => name.startsWith(word))) {
			return this.#inCode(text);
		}

		return {word, names: [...subcommands, ...await this.#arguments(command, before, word)]};
	}

	/** The program's own names come first, then commands, and then the globals that every program has. */
	async #inFirstWord(text: string): Promise<Candidates> {
		const {word, names} = await this.#inCode(text);
		if (word !== text) {
			return {word, names};
		}

		const own = names.filter(name => !(name in globalThis));
		return {word, names: [...own, ...this.#commandNames, ...names]};
	}

	/** `before` are the arguments that come before the `word` being typed. */
	async #arguments({completes}: CommandDescription, before: string[], word: string): Promise<string[]> {
		const {setup} = this.interpreter;
		if (typeof completes === 'function') {
			return completes(before, setup);
		}

		if (before.length > 0) {
			const named = completes === 'command' ? findCommand(setup.commands, before[0]!) : undefined;
			return named ? subcommandWords(named) : [];
		}

		if (completes === 'command') {
			return this.#commandNames;
		}

		if (completes === 'location') {
			return this.#locations(word);
		}

		return completes === 'file' ? filesBeside(word) : [];
	}

	async #locations(word: string): Promise<string[]> {
		const {sources, symbols} = this.session;
		const [, file] = /^(.+):/v.exec(word) ?? [];
		if (file) {
			const definitions = await symbols.of(sources.named(file));
			return definitions.filter(({name}) => name).map(definition => `${file}:${fullNameOf(definition)}`);
		}

		const functions = /^\d/v.test(word) ? [] : await this.#functionNames(word);
		const files = sources.files().filter(name => sources.owners.isProject(name));
		const paths = files.map(name => `${relativePath(name)}:`);
		const baseNames = word ? files.map(name => `${path.basename(name)}:`) : [];
		return [...paths, ...baseNames, ...functions];
	}

	/** Once something is typed, a method is offered without its class too. */
	async #functionNames(word: string): Promise<string[]> {
		const names: string[] = [];
		const deadline = performance.now() + symbolPatience;
		for await (const definitions of this.session.symbols.all(word.split('.')[0])) {
			for (const definition of definitions) {
				names.push(fullNameOf(definition));
				if (word) {
					names.push(definition.name);
				}
			}

			if (performance.now() > deadline) {
				break;
			}
		}

		return names;
	}

	async #inCode(text: string): Promise<Candidates> {
		const word = /#?[\w$\u00AA-\uFFDC]*$/v.exec(text.slice(-longestName))![0];
		const head = text.slice(0, text.length - word.length);
		const isNewName = /\b(?:let|const|var|function|class)\s+$/v.test(head);
		if (!this.#canAsk || nestingOf(text).quote || /^\d/v.test(word) || isNewName) {
			return {word, names: []};
		}

		const found = await this.#namesAfter(head, word);
		const names = found.filter(name => identifier.test(name) && (word.startsWith('_') || !name.startsWith('__')));
		const usual = names.filter(name => !name.startsWith('_'));
		const underscored = names.filter(name => name.startsWith('_'));
		return {word, names: [...usual, ...underscored]};
	}

	/** The members of what stands before a dot, or else the names in scope. */
	async #namesAfter(head: string, word: string): Promise<string[]> {
		const {console} = this.session;
		if (!/(?<!\.\.)\.$/v.test(head)) {
			return [...await console.namesInScope(word), ...keywords];
		}

		const chain = chainBefore(head.replace(/\s*\??\.$/v, ''));
		return mayBeHuge(chain) ? [] : console.namesOf(chain, word);
	}
}
