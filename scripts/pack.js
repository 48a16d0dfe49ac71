// Links esbuild's chunks without Node's module loader: each becomes an async function, with bytecode of its own.
//
// tdbg has this linker because the other forms make the first stop more than 10% slower. Node 20 cannot cache the
// bytecode of a module, and a single script must be read whole before the program can be started. With chunks, Node
// boots the program while the rest of tdbg loads. docs/speed.md has the figures.
import v8 from 'node:v8';
import {Script} from 'node:vm';
import {parse} from 'acorn';
import {simple} from 'acorn-walk';
import MagicString from 'magic-string';

/** Bytecode keeps the script's name, so that cannot be its path. source/support/stacks.ts looks for this one. */
const scriptName = 'tdbg:bundle.js';

/** The parameter that loads another chunk. It is as long as `import`, so that no column moves. */
const chunkLoader = '$chunk';

/**
A chunk as the text of a function. That has one line before the chunk's own, whose columns all stay as they were.
An export becomes a copy, so a chunk must not assign to one later.
*/
export function asFunction(text) {
	const code = new MagicString(text);
	const blankOut = ({start, end}) => code.update(start, end, ';'.padEnd(end - start));
	const imports = [];
	const exported = [];
	simple(parse(text, {ecmaVersion: 'latest', sourceType: 'module'}), {
		ImportDeclaration(node) {
			const names = node.specifiers.map(({imported, local}) => `${imported.name}:${local.name}`);
			imports.push(`const {${names}}=await ${chunkLoader}(${node.source.raw});`);
			blankOut(node);
		},
		ImportExpression({start}) {
			code.update(start, start + 'import'.length, chunkLoader);
		},
		ExportNamedDeclaration(node) {
			exported.push(...node.specifiers.map(specifier => `${specifier.exported.name}:${specifier.local.name}`));
			blankOut(node);
		},
	});
	const head = `(async function (require, bundleUrl, importModule, ${chunkLoader}) {"use strict";${imports.join('')}`;
	const body = code.toString().replace(/^#!.*/v, '');
	return `${head}\n${body}\nreturn {${exported}};});\n`;
}

function bytecodeOf(code, lineOffset) {
	// Without this V8 would compile each function only when it is first called, and cache none of them.
	v8.setFlagsFromString('--no-lazy');
	const script = new Script(code, {filename: scriptName, lineOffset});
	v8.setFlagsFromString('--lazy');
	return script.createCachedData();
}

/** Takes chunks whose `code` is a function in ASCII. Gives all the code, all the bytecode, and where each one lies. */
export function pack(chunks) {
	const index = {};
	const caches = [];
	let code = '';
	let cacheSize = 0;
	for (const chunk of chunks) {
		const lineOffset = code.split('\n').length - 1;
		const cache = bytecodeOf(chunk.code, lineOffset);
		const spans = {code: [code.length, chunk.code.length], cache: [cacheSize, cache.length]};
		index[`./${chunk.name}`] = {...spans, lineOffset};
		code += chunk.code;
		caches.push(cache);
		cacheSize += cache.length;
	}

	return {code, caches, index};
}
