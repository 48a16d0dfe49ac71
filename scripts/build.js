// Bundles tdbg into dist/. One bundle starts in a fraction of the time that its hundreds of modules would take to load.
import fs from 'node:fs';
import path from 'node:path';
import {fileURLToPath} from 'node:url';
import {build} from 'esbuild';
import {pack} from './pack.js';
import {standInsPlugin} from './stand-ins.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const inDist = name => path.join(root, 'dist', name);
const agentScripts = ['preload', 'relay', 'api', 'summon', 'post-mortem', 'repl', 'in-terminal', 'shim', 'probe'];
const common = {
	absWorkingDir: root, bundle: true, platform: 'node', target: 'node20', logLevel: 'error',
};

/** The tdbg bundle, in a chunk for each part that is imported late. Gives their index. */
async function bundle() {
	const {outputFiles} = await build({
		...common,
		entryPoints: ['cli.tsx'],
		format: 'esm',
		splitting: true,
		outdir: 'dist',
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
	const {code, cache, index} = pack(outputFiles);
	fs.writeFileSync(inDist('bundle.js'), code);
	fs.writeFileSync(inDist('bundle.cache'), cache);
	return index;
}

fs.rmSync(inDist(''), {recursive: true, force: true});
fs.mkdirSync(inDist('agent'), {recursive: true});
fs.copyFileSync(path.join(root, 'source/agent/public.d.cts'), inDist('agent/api.d.cts'));
fs.copyFileSync(path.join(root, 'source/commands/plugins/api.d.ts'), inDist('plugin.d.ts'));
fs.copyFileSync(path.join(root, 'source/agent/shim.sh'), inDist('agent/shim.sh'));
fs.chmodSync(inDist('agent/shim.sh'), 0o755);

const commonJs = {
	...common, outdir: 'dist', outExtension: {'.js': '.cjs'}, format: 'cjs',
};
const [index] = await Promise.all([
	bundle(),
	build({
		...commonJs,
		entryPoints: {
			...Object.fromEntries(agentScripts.map(name => [`agent/${name}`, `source/agent/${name}.ts`])),
			'agent/recorder': 'source/agent/recorder/index.ts',
			'agent/helper': 'source/agent/helper/index.ts',
			'string-width': 'string-width',
		},
		external: ['#agent/summon.cjs', 'internal/process/signal'],
	}),
]);

// Last, so that its presence means a whole build.
await build({
	...commonJs, entryPoints: {cli: 'source/cli/loader.ts'}, banner: {js: '#!/usr/bin/env node'}, define: {chunkIndex: JSON.stringify(index)},
});
fs.chmodSync(inDist('cli.cjs'), 0o755);
