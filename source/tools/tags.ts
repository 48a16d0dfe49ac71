import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {makeBlocking} from '../platform/blocking.js';
import {readText, writeNamed} from '../commands/files.js';
import {projectFiles} from '../sources/project-files.js';
import {declarationsIn, symbolsIn} from '../sources/symbols.js';
import {SourceText} from '../sources/text.js';
import {parseSource} from '../sources/tree.js';
import {messageOf, UserError} from '../support/errors.js';
import {plural, printable} from '../support/text.js';

/** `text` is its line, and `offset` where that starts. `isFirst` says that no earlier line reads the same. */
type Tag = {name: string; kind: string; owner?: string; file: string; line: number; text: string; offset: number; isFirst: boolean};

const longestPattern = 200;

function tagsOf(file: string, name: string): Tag[] {
	const source = new SourceText(readText(file));
	const {lines} = source;
	const tree = parseSource(source.text, path.relative('.', file), {lenient: true});
	const symbols = symbolsIn(tree, source.text);
	const firsts = new Map([...lines.entries()].toReversed().map(([index, text]) => [text, index + 1]));
	const others = declarationsIn(tree).filter(other => !symbols.some(symbol => symbol.name === other.name && !symbol.owner));
	return [...symbols, ...others].filter(symbol => /^[^\p{Cc}]+$/v.test(symbol.name)).flatMap(symbol => {
		const {kind, owner, start, end} = symbol;
		// Decorators, and other variables of the same declaration, may come first.
		const line = start.line + Math.max(0, lines.slice(start.line - 1, end.line).findIndex(text => text.includes(symbol.name)));
		const text = lines[line - 1]!;
		const tag = {
			kind, owner, file: name, line, text, offset: source.offsetOf({line, column: 0}), isFirst: firsts.get(text) === line,
		};
		return [symbol.name, ...(owner ? [`${owner}.${symbol.name}`] : [])].filter(word => word !== 'constructor').map(word => ({...tag, name: word}));
	});
}

function forVim(list: Tag[]): string {
	const lines = list.map(({name, kind, owner, file, line, text, isFirst}) => {
		const address = isFirst && text.length <= longestPattern && /^[\t -~]*$/v.test(text) ? `/^${text.replaceAll(/[\/\\]/gv, String.raw`\$&`)}$/` : line;
		return Buffer.from(`${name}\t${file}\t${address};"\t${kind}\tline:${line}${owner ? `\tclass:${printable(owner)}` : ''}\n`);
	});
	// Vim searches by halves, in the order of bytes.
	return `!_TAG_FILE_FORMAT\t2\t//\n!_TAG_FILE_SORTED\t1\t//\n!_TAG_PROGRAM_NAME\ttdbg\t//\n${Buffer.concat(lines.toSorted((a, b) => a.compare(b))).toString()}`;
}

function forEmacs(file: string, list: Tag[]): string {
	const body = list.toSorted((a, b) => a.line - b.line)
		.map(({name, text, line, offset}) => `${text.slice(0, longestPattern).split(/(?!\t)\p{Cc}/v)[0]}\u007F${name}\u0001${line},${offset}\n`).join('');
	return `\f\n${file},${Buffer.byteLength(body)}\n${body}`;
}

function checkReplaceable(file: string): void {
	const text = fs.statSync(file, {throwIfNoEntry: false})?.isFile() ? readText(file) : '';
	if (!/^(?:$|!_TAG_|\f\n|[^\t\n]+\t[^\t\n]+\t[\d\/?])/v.test(text)) {
		throw new UserError(`${file} is no tags file, so it is left as it is. --out names another.`);
	}
}

/** A file that is named must parse. One that is found in a folder is passed over, with a message. */
export function tags(paths: string[], {emacs, out = emacs ? 'TAGS' : 'tags'}: {emacs?: boolean; out?: string}): number {
	const base = out === '-' ? '.' : path.dirname(out);
	const byFile = new Map<string, Tag[]>();
	checkReplaceable(out);
	for (const given of paths.length > 0 ? paths : ['.']) {
		const isFolder = fs.statSync(given, {throwIfNoEntry: false})?.isDirectory();
		for (const file of isFolder ? projectFiles(given, Infinity) : [given]) {
			const name = path.relative(base, file);
			try {
				if (/\p{Cc}/v.test(name)) {
					throw new UserError(`A tags file cannot name ${name}.`);
				}

				byFile.set(name, tagsOf(file, name));
			} catch (error) {
				if (!isFolder) {
					throw error;
				}

				process.stderr.write(`tdbg: ${printable(messageOf(error))} It is left out.\n`);
			}
		}
	}

	const all = [...byFile.values()].flat();
	const text = emacs ? [...byFile].map(([file, list]) => forEmacs(file, list)).join('') : forVim(all);
	makeBlocking(process.stdout);
	if (out !== '-') {
		writeNamed(out, text);
	}

	process.stdout.write(out === '-' ? text : `Wrote ${plural(all.length, 'tag')} from ${plural(byFile.size, 'file')} to ${printable(out)}\n`);
	return 0;
}
