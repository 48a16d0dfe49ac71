// Bundles tdbg into dist/. One bundle starts in a fraction of the time that its hundreds of modules would take to load.
import fs from 'node:fs';
import path from 'node:path';
import {fileURLToPath} from 'node:url';
import {build} from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const common = {
	absWorkingDir: root, bundle: true, platform: 'node', target: 'node20', logLevel: 'error',
};

/** Swaps modules that are slow to load, and that tdbg needs little or nothing of. */
const slim = {
	name: 'slim',
	setup(builder) {
		const replacements = new Map([
			['highlight.js', `
				const core = require('highlight.js/lib/core');
				core.registerLanguage('javascript', require('highlight.js/lib/languages/javascript'));
				core.registerLanguage('typescript', require('highlight.js/lib/languages/typescript'));
				module.exports = core;`],
			['react-devtools-core', 'module.exports = {};'],
		]);
		builder.onResolve({filter: /^(?:highlight\.js|react-devtools-core)$/}, ({path: name, resolveDir}) => ({path: name, namespace: 'slim', pluginData: resolveDir}));
		builder.onLoad({filter: /./, namespace: 'slim'}, ({path: name, pluginData}) => ({contents: replacements.get(name), resolveDir: pluginData}));
	},
};

fs.rmSync(path.join(root, 'dist'), {recursive: true, force: true});
await Promise.all([
	build({
		...common,
		entryPoints: {preload: 'source/agent/preload.ts', relay: 'source/agent/relay.ts', helper: 'source/agent/helper/index.ts'},
		outdir: 'dist/agent',
		outExtension: {'.js': '.cjs'},
		format: 'cjs',
	}),
	build({
		...common,
		entryPoints: ['cli.tsx'],
		outdir: 'dist',
		format: 'esm',
		splitting: true,
		minifyWhitespace: true,
		minifySyntax: true,
		// At build time, so that nothing set for React reaches the program's environment.
		define: {'process.env.NODE_ENV': '"production"'},
		banner: {js: 'import {createRequire as createBundleRequire} from "node:module"; const require = createBundleRequire(import.meta.url);'},
		plugins: [slim],
	}),
]);
fs.chmodSync(path.join(root, 'dist/cli.js'), 0o755);
