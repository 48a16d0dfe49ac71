// The `tdbg` command. It runs each chunk of the bundle when that is first wanted, from bytecode made at build time,
// so the program's Node boots while most of tdbg is still loading. Another version of V8 refuses the bytecode, and compiles.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import {pathToFileURL} from 'node:url';
import {Script} from 'node:vm';

type Span = [position: number, length: number];
type Import = (name: string) => Promise<unknown>;
type Chunk = (load: NodeJS.Require, url: string, importModule: Import, importChunk: Import) => Promise<unknown>;

/** Filled in by the build. */
declare const chunkIndex: Record<string, {code: Span; cache: Span}>;

const filename = path.join(__dirname, 'bundle.js');
const url = pathToFileURL(filename).href;
// They stay open, so that an upgrade cannot change them under a running tdbg.
const [codeFile, cacheFile] = [fs.openSync(filename, 'r'), fs.openSync(path.join(__dirname, 'bundle.cache'), 'r')];
const loaded = new Map<string, Promise<unknown>>();

function read(file: number, [position, length]: Span) {
	const bytes = Buffer.allocUnsafeSlow(length);
	fs.readSync(file, bytes, 0, length, position);
	return bytes;
}

async function run(name: string): Promise<unknown> {
	const {code, cache} = chunkIndex[name]!;
	const script = new Script(read(codeFile, code).toString('latin1'), {filename: `${filename}#${name}`, cachedData: read(cacheFile, cache)});
	return (script.runInThisContext() as Chunk)(require, url, async specifier => import(specifier), importChunk);
}

async function importChunk(name: string): Promise<unknown> {
	if (!loaded.has(name)) {
		loaded.set(name, run(name));
	}

	return loaded.get(name);
}

void importChunk('cli.js'); // eslint-disable-line unicorn/prefer-top-level-await -- it is built as CommonJS
