// Completions and previews for what is being typed. Neither runs anything that has a side effect.
import fs from 'node:fs';
import path from 'node:path';
import type {Session} from '../session/api.js';
import {isAlive} from '../session/model.js';
import {relativePath} from '../sources/paths.js';
import {fullNameOf} from '../sources/symbols.js';
import {nestingOf} from '../sources/typing.js';
import {
	findCommand, fullName, mainName, type Command,
} from './command.js';
import {expandHome} from './files.js';
import {firstWord} from './grammar.js';
import type {Interpreter} from './interpreter.js';

/** Each of `items` would replace the text from `start` to the cursor. */
export type Completions = {start: number; items: string[]};

const maxItems = 300;
const symbolPatience = 300;
const identifier = /^#?[a-zA-Z$_\u00AA-\uFFDC][\w$\u00AA-\uFFDC]*$/v;
const keywords = 'async await class const else false function import instanceof let new null return this throw true typeof undefined while'.split(' ');

/** The chain of members and calls that some code ends with, such as `cart.items[0]`. */
export function chainBefore(code: string): string {
	const pieces = code.match(/"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`(?:\\.|[^`\\])*`|\.\.\.|\s*\??\.|[\w$#\u00AA-\uFFDC]+|./gsv) ?? [];
	let [start, depth] = [pieces.length, 0];
	for (; start > 0; start--) {
		const piece = pieces[start - 1]!;
		depth += Number(')]}'.includes(piece)) - Number('([{'.includes(piece));
		if (depth < 0 || (depth === 0 && !/^(?:[\w$#\u00AA-\uFFDC\(\[\{]|["'`].|\s*\??\.$)/sv.test(piece))) {
			break;
		}
	}

	return (pieces.slice(0, start).join('').endsWith('new ') ? 'new ' : '') + pieces.slice(start).join('');
}

/** V8 cannot interrupt a built-in, so a call such as `Array(1e9).fill(0)` must not be tried unasked. */
const mayBeHuge = (code: string): boolean => /[\(`]|\dn/v.test(code) && /\d{6}|\de\+?\d|\d_\d|0x[\da-f]{5}|\*\*|<<|\d\s*\*\s*\d{3}|Infinity|MAX_/iv.test(code);

function filesStarting(prefix: string): string[] {
	const folder = prefix.slice(0, prefix.lastIndexOf('/') + 1);
	try {
		return fs.readdirSync(expandHome(folder || '.'), {withFileTypes: true})
			.filter(({name}) => !name.startsWith('.') || prefix.slice(folder.length).startsWith('.'))
			.map(entry => folder + entry.name + (entry.isDirectory() ? '/' : ''));
	} catch {
		return [];
	}
}

export class Completer {
	constructor(private readonly session: Session, private readonly interpreter: Interpreter) {}

	/** `before` is the input up to the cursor. */
	async complete(before: string): Promise<Completions> {
		const text = before.slice(/^.*(?:;;|\s(?:pre|do):)/sv.exec(before)?.[0].length ?? 0).trimStart();
		const {word, candidates} = await this.#candidates(text).catch(() => ({word: '', candidates: []}));
		return {start: before.length - word.length, items: [...new Set(candidates)].filter(item => item.startsWith(word)).slice(0, maxItems)};
	}

	/** The value that the input would have, on one line. */
	async preview(input: string): Promise<string | undefined> {
		const parsed = this.interpreter.parse(input);
		const code = parsed.kind === 'code' ? input : (parsed.kind === 'command' && ['p', 'pp'].includes(mainName(parsed.command)) ? firstWord(input)[1] : '');
		const result = code.trim() && this.#canAsk && !mayBeHuge(code) ? await this.session.console.peek(code).catch(() => undefined) : undefined;
		const value = await result?.summarize({
			style: 'inspect', expanded: {}, name: '', path: '',
		}).catch(() => undefined);
		return value && ![code.trim(), 'undefined'].includes(value.text) ? value.text : undefined;
	}

	get #canAsk(): boolean {
		return isAlive(this.session.state) && !this.session.console.evaluations.isBusy;
	}

	async #candidates(text: string): Promise<{word: string; candidates: string[]}> {
		const {commands} = this.interpreter.setup;
		const names = commands.flatMap(command => command.names.map(name => fullName(name))).filter(name => /^\w./v.test(name)).toSorted();
		const [first, rest] = firstWord(text);
		if (!/\s/v.test(text)) {
			const {word, candidates} = await this.#inCode(text);
			return {word, candidates: word === text ? [...candidates.filter(name => !(name in globalThis)), ...names, ...candidates] : candidates};
		}

		const command = /^[^\w\s.\/~"'\(\[\{]/v.test(rest) ? undefined : findCommand(commands, first);
		if (!command || /\sif\s|\{[^\}]*$/v.test(text) || (first === 'var' && rest.includes('='))) {
			return this.#inCode(text);
		}

		const word = /\S*$/v.exec(text)![0];
		const before = text.slice(0, text.length - word.length).trim().split(/\s+/v).slice(1);
		const own = before.length === 0 ? Object.keys(command.subcommands ?? {}).map(key => key.split(' ')[0]!) : [];
		if (command.completes === 'code' && !own.some(name => name.startsWith(word))) {
			return this.#inCode(text);
		}

		return {word, candidates: [...own, ...await this.#arguments(command, before, word, names)]};
	}

	async #arguments({completes}: Command, before: string[], word: string, names: string[]): Promise<string[]> {
		if (typeof completes === 'function') {
			return completes(before, this.interpreter.setup);
		}

		if (completes === 'command') {
			return before.length === 0 ? names : Object.keys(findCommand(this.interpreter.setup.commands, before[0]!)?.subcommands ?? {}).map(key => key.split(' ')[0]!);
		}

		const kind = before.length > 0 ? undefined : completes;
		return kind === 'location' ? this.#locations(word) : (kind === 'file' ? filesStarting(word) : []);
	}

	async #locations(word: string): Promise<string[]> {
		const {sources, symbols} = this.session;
		const [, file] = /^(.+):/v.exec(word) ?? [];
		if (file) {
			const definitions = await symbols.of(sources.named(file));
			return definitions.filter(({name}) => name).map(definition => `${file}:${fullNameOf(definition)}`);
		}

		const names: string[] = [];
		const deadline = performance.now() + symbolPatience;
		for await (const definitions of /^\d/v.test(word) ? [] : symbols.all(word.split('.')[0])) {
			names.push(...definitions.flatMap(definition => word ? [fullNameOf(definition), definition.name] : [fullNameOf(definition)]));
			if (performance.now() > deadline) {
				break;
			}
		}

		const files = sources.files().filter(name => sources.owners.isProject(name));
		return [...files.map(name => `${relativePath(name)}:`), ...(word ? files.map(name => `${path.basename(name)}:`) : []), ...names];
	}

	async #inCode(text: string): Promise<{word: string; candidates: string[]}> {
		const {console} = this.session;
		const word = /#?[\w$\u00AA-\uFFDC]*$/v.exec(text.slice(-200))![0];
		const head = text.slice(0, text.length - word.length);
		if (!this.#canAsk || nestingOf(text).quote || /^\d/v.test(word) || /\b(?:let|const|var|function|class)\s+$/v.test(head)) {
			return {word, candidates: []};
		}

		const isMember = /(?<!\.\.)\.$/v.test(head);
		const chain = isMember ? chainBefore(head.replace(/\s*\??\.$/v, '')) : '';
		const names = isMember ? (mayBeHuge(chain) ? [] : await console.namesOf(chain, word)) : [...await console.namesInScope(word), ...keywords];
		const offered = names.filter(name => identifier.test(name) && (word.startsWith('_') || !name.startsWith('__')));
		return {word, candidates: offered.toSorted((a, b) => Number(a.startsWith('_')) - Number(b.startsWith('_')))};
	}
}
