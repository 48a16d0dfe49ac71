// Bundles tdbg into dist/. One bundle starts in a fraction of the time that its hundreds of modules would take to load.
import fs from 'node:fs';
import path from 'node:path';
import {fileURLToPath} from 'node:url';
import {build} from 'esbuild';
import {standInsPlugin} from './stand-ins.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const common = {
	absWorkingDir: root, bundle: true, platform: 'node', target: 'node20', logLevel: 'error',
};

fs.rmSync(path.join(root, 'dist'), {recursive: true, force: true});
await Promise.all([
	build({
		...common,
		entryPoints: {...Object.fromEntries(['preload', 'relay', 'api', 'summon', 'post-mortem'].map(name => [name, `source/agent/${name}.ts`])), helper: 'source/agent/helper/index.ts'},
		external: ['#agent/summon.cjs'],
		outdir: 'dist/agent',
		outExtension: {'.js': '.cjs'},
		format: 'cjs',
	}),
	build({
		...common, entryPoints: {'string-width': 'string-width'}, outdir: 'dist', outExtension: {'.js': '.cjs'}, format: 'cjs',
	}),
	build({
		...common,
		entryPoints: ['cli.tsx'],
		outdir: 'dist',
		format: 'esm',
		splitting: true,
		minify: true,
		define: {
			// At build time, so that nothing set for React reaches the program's environment.
			'process.env.NODE_ENV': '"production"',
			// Yoga would load all of Node's HTTP client to read its own data URL.
			fetch: 'undefined',
		},
		banner: {js: 'import {createRequire as createBundleRequire} from "node:module"; const require = createBundleRequire(import.meta.url);'},
		plugins: [standInsPlugin(root)],
	}),
]);
fs.copyFileSync(path.join(root, 'source/agent/public.d.cts'), path.join(root, 'dist/agent/api.d.cts'));
fs.chmodSync(path.join(root, 'dist/cli.js'), 0o755);
