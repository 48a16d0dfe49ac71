// `tdbg tags`: writes an index of the definitions in source files, for Vim or Emacs.
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {readText, writeNamed} from '../commands/files.js';
import {makeBlocking} from '../platform/blocking.js';
import {projectFiles} from '../sources/project-files.js';
import {declarationsIn, symbolsIn} from '../sources/symbols.js';
import {SourceText, type Position} from '../sources/text.js';
import {parseSource} from '../sources/babel-tree.js';
import {messageOf, UserError} from '../support/errors.js';
import {plural, printable} from '../support/text.js';
import {
	forEmacs, forVim, isTagsText, type Tag,
} from './tag-formats.js';

type Flags = {emacs?: boolean; out?: string};

type Definition = Pick<Tag, 'name' | 'kind' | 'owner'> & {start: Position; end: Position};

/** A tags file parts its fields and its lines by control characters. */
const fitsInTagsFile = (text: string): boolean => !/\p{Cc}/v.test(text);

/** The functions and classes of a file, with their members, and then its other declarations. */
function definitionsIn(source: SourceText, file: string): Definition[] {
	const tree = parseSource(source.text, path.relative('.', file), {lenient: true});
	const symbols = symbolsIn(tree, source.text);
	const unowned = new Set(symbols.filter(({owner}) => !owner).map(({name}) => name));
	const others = declarationsIn(tree).filter(({name}) => !unowned.has(name));
	return [...symbols, ...others].filter(({name}) => name !== '' && fitsInTagsFile(name));
}

/** The line that has the name. Decorators, and other variables of the same declaration, may come before it. */
function lineOfName({name, start, end}: Definition, {lines}: SourceText): number {
	const index = lines.slice(start.line - 1, end.line).findIndex(text => text.includes(name));
	return start.line + Math.max(0, index);
}

/** A member is found both by its own name and with its owner's. Bare, "constructor" would name every class. */
function namesOf({name, owner}: Definition): string[] {
	const names = owner ? [name, `${owner}.${name}`] : [name];
	return names.filter(each => each !== 'constructor');
}

/** For each text that a line has, the first line that has it. */
function firstLinesByText({lines}: SourceText): Map<string, number> {
	const firstLines = new Map<string, number>();
	for (const [index, text] of lines.entries()) {
		if (!firstLines.has(text)) {
			firstLines.set(text, index + 1);
		}
	}

	return firstLines;
}

/** `listedPath` is what the tags file calls the file. */
function tagsOf(file: string, listedPath: string): Tag[] {
	if (!fitsInTagsFile(listedPath)) {
		throw new UserError(`A tags file cannot name ${listedPath}.`);
	}

	const source = new SourceText(readText(file));
	const firstLines = firstLinesByText(source);
	return definitionsIn(source, file).flatMap(definition => {
		const line = lineOfName(definition, source);
		const text = source.lines[line - 1]!;
		const tag = {
			kind: definition.kind,
			owner: definition.owner,
			file: listedPath,
			line,
			text,
			offset: source.offsetOf({line, column: 0}),
			isFirstWithText: firstLines.get(text) === line,
		};
		return namesOf(definition).map(name => ({...tag, name}));
	});
}

/**
The tags of each file, by its path from `base`. A file that is named must parse. One that is found in a folder is
passed over, with a message.
*/
function tagsByFile(paths: string[], base: string): Map<string, Tag[]> {
	const byFile = new Map<string, Tag[]>();
	const add = (file: string): void => {
		const listedPath = path.relative(base, file);
		byFile.set(listedPath, tagsOf(file, listedPath));
	};

	for (const given of paths) {
		if (!fs.statSync(given, {throwIfNoEntry: false})?.isDirectory()) {
			add(given);
			continue;
		}

		for (const file of projectFiles(given, Infinity)) {
			try {
				add(file);
			} catch (error) {
				process.stderr.write(`tdbg: ${printable(messageOf(error))} It is left out.\n`);
			}
		}
	}

	return byFile;
}

function checkReplaceable(file: string): void {
	const text = fs.statSync(file, {throwIfNoEntry: false})?.isFile() ? readText(file) : '';
	if (text !== '' && !isTagsText(text)) {
		throw new UserError(`${file} is no tags file, so it is left as it is. --out names another.`);
	}
}

export function tags(paths: string[], {emacs, out = emacs ? 'TAGS' : 'tags'}: Flags): number {
	const isPrinted = out === '-';
	checkReplaceable(out);
	// An editor reads the paths in a tags file from the folder of that file.
	const base = isPrinted ? '.' : path.dirname(out);
	const byFile = tagsByFile(paths.length > 0 ? paths : ['.'], base);
	const all = [...byFile.values()].flat();
	const text = emacs ? [...byFile].map(([file, ofFile]) => forEmacs(file, ofFile)).join('') : forVim(all);
	makeBlocking(process.stdout);
	if (isPrinted) {
		process.stdout.write(text);
	} else {
		writeNamed(out, text);
		const counts = `${plural(all.length, 'tag')} from ${plural(byFile.size, 'file')}`;
		process.stdout.write(`Wrote ${counts} to ${printable(out)}\n`);
	}

	return 0;
}
