// The `tdbg` command. It runs the chunks that scripts/pack.js makes, each from its bytecode, when it is first imported.
// Another version of V8 refuses that bytecode, and compiles the text.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import {pathToFileURL} from 'node:url';
import {Script} from 'node:vm';

type Importer = (name: string) => Promise<unknown>;
/** A script has no `require`, `import.meta.url` or `import()` of its own, so a chunk is given these. */
type Chunk = (load: NodeJS.Require, url: string, importModule: Importer, importChunk: Importer) => Promise<unknown>;
type Span = [start: number, length: number];

/** Where each chunk is in the two files. The build fills it in. */
declare const chunkIndex: Record<string, {code: Span; cache: Span; lineOffset: number}>;

/** The name that the bytecode has. */
const scriptName = 'tdbg:bundle.js';
const filename = path.join(__dirname, 'bundle.js');
const url = pathToFileURL(filename).href;
// Both stay open, so that an upgrade under a running tdbg cannot give it chunks of another build.
const codeFile = fs.openSync(filename, 'r');
const cacheFile = fs.openSync(path.join(__dirname, 'bundle.cache'), 'r');
const loaded = new Map<string, Promise<unknown>>();

function read(file: number, [start, length]: Span): ArrayBufferLike {
	const bytes = Buffer.allocUnsafeSlow(length);
	fs.readSync(file, bytes, 0, length, start);
	return bytes.buffer;
}

async function run(name: string): Promise<unknown> {
	const {code, cache, lineOffset} = chunkIndex[name]!;
	const text = Buffer.from(read(codeFile, code)).toString('latin1');
	const cachedData = Buffer.from(read(cacheFile, cache));
	const script = new Script(text, {filename: scriptName, lineOffset, cachedData});
	const chunk = script.runInThisContext() as Chunk;
	return chunk(require, url, async specifier => import(specifier), importChunk);
}

async function importChunk(name: string): Promise<unknown> {
	if (!loaded.has(name)) {
		loaded.set(name, run(name));
	}

	return loaded.get(name);
}

// eslint-disable-next-line unicorn/prefer-top-level-await -- this file is built as CommonJS
void importChunk('./cli.js');
