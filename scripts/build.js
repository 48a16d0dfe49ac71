// Bundles tdbg into dist/. One bundle starts in a fraction of the time that its hundreds of modules would take to load.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import {fileURLToPath} from 'node:url';
import v8 from 'node:v8';
import {Script} from 'node:vm';
import {build} from 'esbuild';
import {standInsPlugin} from './stand-ins.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const inDist = name => path.join(root, 'dist', name);
const common = {
	absWorkingDir: root, bundle: true, platform: 'node', target: 'node20', logLevel: 'error',
};

/** The tdbg bundle, as one function that source/cli/loader.ts calls. */
async function bundle() {
	const {outputFiles: [{text}]} = await build({
		...common,
		entryPoints: ['cli.tsx'],
		format: 'esm',
		write: false,
		minify: true,
		define: {
			// At build time, so that nothing set for React reaches the program's environment.
			'process.env.NODE_ENV': '"production"',
			// Yoga would load all of Node's HTTP client to read its own data URL.
			fetch: 'undefined',
			'import.meta.url': 'bundleUrl',
		},
		plugins: [standInsPlugin(root)],
	});
	// In ASCII alone, V8 keeps the text at one byte a character. esbuild leaves the rest only in regular expressions and comments.
	const code = text.replace(/^#!.*/v, '').replaceAll(/[\u0080-\uFFFF]/gv, character => String.raw`\u${character.codePointAt(0).toString(16).padStart(4, '0')}`);
	const wrapped = `(async function (require, bundleUrl, importModule) {"use strict";${code}\n})`;
	fs.writeFileSync(inDist('bundle.js'), wrapped);

	// Without this V8 would compile each function only when it is first called, and cache none of them.
	v8.setFlagsFromString('--no-lazy');
	const script = new Script(Buffer.from(wrapped).toString('latin1'));
	v8.setFlagsFromString('--lazy');
	fs.writeFileSync(inDist('bundle.cache'), script.createCachedData());
}

fs.rmSync(inDist(''), {recursive: true, force: true});
fs.mkdirSync(inDist('agent'), {recursive: true});
fs.copyFileSync(path.join(root, 'source/agent/public.d.cts'), inDist('agent/api.d.cts'));
fs.copyFileSync(path.join(root, 'source/commands/plugins/api.d.ts'), inDist('plugin.d.ts'));

const commonJs = {
	...common, outdir: 'dist', outExtension: {'.js': '.cjs'}, format: 'cjs',
};
await Promise.all([
	bundle(),
	build({
		...commonJs,
		entryPoints: {
			...Object.fromEntries(['preload', 'relay', 'api', 'summon', 'post-mortem', 'repl'].map(name => [`agent/${name}`, `source/agent/${name}.ts`])),
			'agent/recorder': 'source/agent/recorder/index.ts',
			'agent/helper': 'source/agent/helper/index.ts',
			'string-width': 'string-width',
		},
		external: ['#agent/summon.cjs'],
	}),
]);

// Last, so that its presence means a whole build.
await build({...commonJs, entryPoints: {cli: 'source/cli/loader.ts'}, banner: {js: '#!/usr/bin/env node'}});
fs.chmodSync(inDist('cli.cjs'), 0o755);
