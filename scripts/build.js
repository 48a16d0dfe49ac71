// Builds tdbg into dist/. One bundle starts in a fraction of the time that its hundreds of modules would take to load.
import fs from 'node:fs';
import path from 'node:path';
import {fileURLToPath} from 'node:url';
import {build} from 'esbuild';
import {bundleFiles} from './bundle.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const inDist = name => path.join(root, 'dist', name);
const agentScripts = [
	'preload',
	'relay',
	'api',
	'summon',
	'post-mortem',
	'repl',
	'in-terminal',
	'shim',
	'permission-check',
];
const common = {
	absWorkingDir: root, bundle: true, platform: 'node', target: 'node20', logLevel: 'error',
};
const commonJs = {
	...common, outdir: 'dist', outExtension: {'.js': '.cjs'}, format: 'cjs',
};

function copyPlainFiles() {
	fs.copyFileSync(path.join(root, 'source/agent/public.d.cts'), inDist('agent/api.d.cts'));
	fs.copyFileSync(path.join(root, 'source/commands/plugins/api.d.ts'), inDist('plugin.d.ts'));
	fs.copyFileSync(path.join(root, 'source/agent/shim.sh'), inDist('agent/shim.sh'));
	fs.chmodSync(inDist('agent/shim.sh'), 0o755);
}

/** Gives where each chunk is in the files. */
async function buildBundle() {
	const {files, index} = await bundleFiles(common);
	for (const [name, content] of Object.entries(files)) {
		fs.writeFileSync(inDist(name), content);
	}

	return index;
}

/** What runs inside the program, and string-width, which tdbg reads from disk only when a text needs it. */
async function buildSeparateScripts() {
	await build({
		...commonJs,
		entryPoints: {
			...Object.fromEntries(agentScripts.map(name => [`agent/${name}`, `source/agent/${name}.ts`])),
			'agent/recorder': 'source/agent/recorder/index.ts',
			'agent/helper': 'source/agent/helper/index.ts',
			'string-width': 'string-width',
		},
		external: ['#agent/summon.cjs', 'internal/process/signal'],
	});
}

async function buildCommand(chunkIndex) {
	await build({
		...commonJs,
		entryPoints: {cli: 'source/cli/loader.ts'},
		banner: {js: '#!/usr/bin/env node'},
		define: {chunkIndex: JSON.stringify(chunkIndex)},
	});
	fs.chmodSync(inDist('cli.cjs'), 0o755);
}

fs.rmSync(inDist(''), {recursive: true, force: true});
fs.mkdirSync(inDist('agent'), {recursive: true});
copyPlainFiles();
const [chunkIndex] = await Promise.all([buildBundle(), buildSeparateScripts()]);
// Last, so that its presence means a whole build.
await buildCommand(chunkIndex);
