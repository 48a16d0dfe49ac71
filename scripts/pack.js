// Turns esbuild's chunks into what source/cli/loader.ts runs: each an async function, with its bytecode.
// Node 20 can cache the bytecode of a script, but not of a module.
import {Buffer} from 'node:buffer';
import path from 'node:path';
import v8 from 'node:v8';
import {Script} from 'node:vm';
import {parse} from 'acorn';
import {simple} from 'acorn-walk';
import MagicString from 'magic-string';

const loading = ({value}) => `importChunk(${JSON.stringify(path.basename(value))})`;

/** An export becomes a copy, so a chunk must not assign to one later. */
function asFunction(text) {
	const code = new MagicString(text);
	const exported = [];
	simple(parse(text, {ecmaVersion: 'latest', sourceType: 'module'}), {
		ImportDeclaration({start, end, specifiers, source}) {
			code.update(start, end, `const {${specifiers.map(({imported, local}) => `${imported.name}:${local.name}`)}}=await ${loading(source)};`);
		},
		ImportExpression({start, end, source}) {
			code.update(start, end, loading(source));
		},
		ExportNamedDeclaration({start, end, specifiers}) {
			code.update(start, end, ';');
			exported.push(...specifiers.map(specifier => `${specifier.exported.name}:${specifier.local.name}`));
		},
	});
	// In ASCII alone, V8 keeps the text at one byte a character. esbuild leaves the rest only in regular expressions and comments.
	const body = code.toString().replace(/^#!.*/v, '').replaceAll(/[\u0080-\uFFFF]/gv, character => String.raw`\u${character.codePointAt(0).toString(16).padStart(4, '0')}`);
	return Buffer.from(`(async function (require, bundleUrl, importModule, importChunk) {"use strict";${body}\nreturn {${exported}};});\n`);
}

function bytecodeOf(code) {
	// Without this V8 would compile each function only when it is first called, and cache none of them.
	v8.setFlagsFromString('--no-lazy');
	const script = new Script(code.toString('latin1'));
	v8.setFlagsFromString('--lazy');
	return script.createCachedData();
}

/** Gives all the code, all the bytecode, and where each chunk lies in the two. */
export function pack(chunks) {
	const codes = chunks.map(({text}) => asFunction(text));
	const caches = codes.map(code => bytecodeOf(code));
	const spanIn = (parts, index) => [Buffer.concat(parts.slice(0, index)).length, parts[index].length];
	return {
		code: Buffer.concat(codes),
		cache: Buffer.concat(caches),
		index: Object.fromEntries(chunks.map((chunk, index) => [path.basename(chunk.path), {code: spanIn(codes, index), cache: spanIn(caches, index)}])),
	};
}
