// A recording of bundles that hold the user's code and a library's.
import {execFile} from 'node:child_process';
import path from 'node:path';
import {promisify} from 'node:util';
import test from 'ava';
import {debug, fixtures, project} from '../helpers/tdbg.js';

const devtools = ['source-map', 'eval', 'eval-source-map', 'eval-cheap-module-source-map'];
const files = {
	'package.json': '{"name": "shop"}',
	'node_modules/twice/index.js': 'export function twice(half) {\n\tconst sum = half + half;\n\treturn sum;\n}\n',
	'src/price.js': `import {twice} from 'twice';

export function charge(order, count) {
	const amount = twice(count);
	order.total = amount;
}
`,
	'src/index.js': `import {charge} from './price.js';

const order = {total: 0};
charge(order, 7);
console.log('probes', String(charge).includes('tdbg'));
`,
	'webpack.config.js': `module.exports = ${JSON.stringify(devtools)}.map(devtool => ({
		mode: 'development', target: 'node', devtool, output: {filename: devtool + '.js'},
	}));`,
};

let cwd;

test.before(async t => {
	cwd = project({teardown: remove => Object.assign(t.context, {remove})}, files);
	const run = async (tool, words) =>
		promisify(execFile)(path.join(fixtures, 'tools/node_modules/.bin', tool), words, {cwd});
	const esbuild = ['src/index.js', '--bundle', '--sourcemap', '--platform=node'];
	await Promise.all([
		run('webpack', []),
		run('esbuild', [...esbuild, '--outfile=dist/esbuild.js']),
		run('esbuild', [...esbuild, '--format=esm', '--minify-whitespace', '--outfile=dist/esbuild.mjs']),
	]);
});
test.after.always(t => {
	t.context.remove();
});

for (const bundle of [...devtools.map(devtool => `${devtool}.js`), 'esbuild.js', 'esbuild.mjs']) {
	test(`the bundle ${bundle} has a past in its sources, and none in its library`, async t => {
		const commands = 'why order.total;; [amount, order.total];; step back;; count;; present;; continue';
		const tdbg = await debug(t, `--record --no-stop -b src/index.js:5 dist/${bundle}`, commands, {cwd});
		t.deepEqual(tdbg.errors, []);
		t.deepEqual(tdbg.path, ['src/index.js:5', 'src/price.js:5', 'src/price.js:4', 'src/index.js:5']);
		t.deepEqual([tdbg.values, tdbg.starting('probes ')], [['[ 14, 0 ]', '7'], ['false']]);
	});
}

test('a package that is unskipped at a stop is recorded when vm or Node compiles it', async t => {
	const app = `debugger;
		const filename = require.resolve('held');
		const state = require('loaded');
		const code = require('node:fs').readFileSync(filename, 'utf8');
		require('node:vm').compileFunction(code, ['state'], {filename})(state);
		debugger;`;
	const folder = project(t, {
		'app.js': app,
		'node_modules/loaded/index.js': 'exports.first = 1;\n',
		'node_modules/held/index.js': 'state.second = 2;\n',
	});
	const commands = 'unskip node_modules;; continue;; why state.first;; present;; why state.second';
	const tdbg = await debug(t, '--record --no-stop app.js', commands, {cwd: folder});
	const pastStops = tdbg.stops.filter(stop => stop.endsWith('(past)'));
	t.deepEqual(pastStops, ['node_modules/loaded/index.js:1 (past)', 'node_modules/held/index.js:1 (past)']);
});
