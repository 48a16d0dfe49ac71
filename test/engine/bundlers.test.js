import {execFile} from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import {promisify} from 'node:util';
import test from 'ava';
import {debug, fixtures, project} from '../helpers/tdbg.js';

const price = `export const unit = 6;

export default function price(count) {
	const total = count * unit;
	return total;
}
if (process.env.NODE_ENV === 'production') {
	console.log(unit);
	console.log(price);
}
`;
const index = 'import {\n\tdefault as price,\n} from \'./price.js\';\n\nconst sum = price(7);\nconsole.log(sum);\n';
const builds = {
	mapped: {devtool: 'source-map'},
	'in-context': {
		devtool: 'source-map', context: 'src', entry: './index.js', output: {devtoolNamespace: '@shop/server'},
	},
	'above-context': {devtool: 'nosources-source-map', context: 'other', entry: '../src/index.js'},
	'eval-mapped': {devtool: 'eval-source-map', context: 'src', entry: './index.js'},
	'eval-cheap': {devtool: 'eval-cheap-module-source-map'},
	eval: {devtool: 'eval'},
	'eval-numbered': {devtool: 'eval-source-map', mode: 'none'},
	'plain-paths': {devtool: 'source-map', output: {devtoolModuleFilenameTemplate: '[absolute-resource-path]'}},
};

let folder;

test.before(async t => {
	// The price.js at the top is a decoy: where webpack's context is src, a map calls src/price.js by that name.
	folder = project({teardown: remove => Object.assign(t.context, {remove})}, {
		'package.json': '{"name": "shop"}',
		'src/price.js': price,
		'src/index.js': index,
		'price.js': '// Another file\n',
		'other/keep': '',
		'webpack.config.js': `module.exports = Object.entries(${JSON.stringify(builds)}).map(([name, build]) => ({
			mode: 'development', target: 'node', ...build, context: __dirname + '/' + (build.context ?? ''),
			output: {...build.output, path: __dirname + '/dist', filename: name + '.js'},
		}));`,
	});
	await promisify(execFile)(path.join(fixtures, 'tools/node_modules/.bin/webpack'), [], {cwd: folder});
});
test.after.always(t => {
	t.context.remove();
});

for (const name of Object.keys(builds)) {
	test.serial(`a webpack bundle (${name}) stops in its sources, and shows none of webpack's frames`, async t => {
		const commands = 'continue;; continue;; total;; where;; info breakpoints 3';
		const call = `--no-stop -b src/price.js:1 -b src/index.js:5 -b src/price.js:5 dist/${name}.js`;
		const tdbg = await debug(t, call, `where;; ${commands}`, {cwd: folder});
		t.deepEqual(tdbg.errors, []);
		t.deepEqual(tdbg.path, ['src/price.js:1', 'src/index.js:5', 'src/price.js:5']);
		t.deepEqual(tdbg.values, ['42']);
		t.true(tdbg.lines.includes(' >  5 | \treturn total;'));
		t.true(tdbg.frames.includes('#0 price(count=7) at src/price.js:5'));
		t.deepEqual(tdbg.frames.filter(frame => /^#.*(?:dist|webpack)/v.test(frame)), []);
		t.regex(tdbg.stdout, /Bound at src\/price.js:5, compiled to \S+:\d+:\d+, in thread 1 \(pid \d+\)/v);
	});
}

test.serial('a frame in a sandbox whose process refuses all use can be looked into', async t => {
	const cwd = project(t, {
		'edge.js': '(path => {\n\tdebugger;\n})("/order");\n',
		'app.js': `const process = {getBuiltinModule() { throw new Error('Not supported'); }};
require('vm').runInNewContext(require('fs').readFileSync('edge.js', 'utf8'), \
{process, require: process.getBuiltinModule}, __dirname + '/edge.js');`,
	});
	const tdbg = await debug(t, 'app.js', 'continue;; path;; var local', {cwd});
	t.deepEqual([tdbg.errors, tdbg.values], [[], ['\'/order\'']]);
});

test.serial('a webpack bundle is debugged from its map where its sources are not on the disk', async t => {
	const cwd = project(t, {'package.json': '{}'});
	fs.cpSync(path.join(folder, 'dist'), path.join(cwd, 'dist'), {recursive: true});
	const tdbg = await debug(t, 'dist/mapped.js', 'break price.js:5;; continue;; total', {cwd});
	t.deepEqual([tdbg.path.at(-1), tdbg.values], ['src/price.js:5', ['42']]);
});

const code = 'const a = 1;\nconst b = a + 1;\nconsole.log(b);\n';
const mapped = (map, prefix = '') => ({
	'out.js': `${code}//# sourceMappingURL=out.js.map\n`,
	'out.js.map': prefix + JSON.stringify({
		version: 3, names: [], sources: ['in.js'], mappings: 'AAAA;AACA;AACA', ...map,
	}),
	'in.js': code,
});

test.serial('a map that begins with a guard line is read', async t => {
	const tdbg = await debug(t, 'out.js', 'break in.js:3;; continue;; b', {cwd: project(t, mapped({}, ')]}\'\n'))});
	t.is(tdbg.path[1], 'in.js:3');
});

const faults = {
	'it has no mappings': {mappings: ''},
	'one of its sources has no name': {sources: [null]},
	'it refers to a source that it does not list': {mappings: 'AAAA;ACCA;AACA'},
	'it maps to a place before the start of a file': {mappings: 'AAAA;AAFA;AACA'},
	'it is corrupt': {sections: [{offset: null}]},
};
for (const [fault, map] of Object.entries(faults)) {
	test.serial(`a map gives a notice and the generated code when ${fault}`, async t => {
		const tdbg = await debug(t, 'out.js', 'break out.js:3;; continue;; p b', {cwd: project(t, mapped(map))});
		t.deepEqual([tdbg.path, tdbg.values], [['out.js:1', 'out.js:3'], ['2']]);
		t.deepEqual(tdbg.starting('Cannot use '), [`the source map of out.js (${fault}). Showing the generated code.`]);
	});
}

test.serial('a map that lacks its source\'s text is not used once an edit has moved that', async t => {
	const cwd = project(t, {
		'app.ts': 'function twice(size: number) {\n\treturn size * 2;\n}\nconsole.log(twice(Number("21")));\n',
	});
	const tsc = path.join(fixtures, 'tools/node_modules/.bin/tsc');
	await promisify(execFile)(tsc, ['--noCheck', '--sourceMap', 'app.ts'], {cwd});
	const text = fs.readFileSync(path.join(cwd, 'app.ts'), 'utf8');
	const afterSaving = async edited => {
		fs.writeFileSync(path.join(cwd, 'app.ts'), edited);
		return debug(t, 'app.js', 'where', {cwd});
	};

	const [same, moved] = [await afterSaving(text), await afterSaving(`// one\n// two\n${text}`)];
	t.deepEqual([same.path, moved.path], [['app.ts:4'], ['app.js:4']]);
	t.regex(moved.stdout, /^Cannot use the source map of app.js \(app.ts has changed since it was built\)/mv);
});

test.serial('the empty map of a file of types alone gives no notice', async t => {
	const cwd = project(t, {
		...mapped({sources: ['in.ts'], mappings: ''}),
		'out.js': '"use strict";\n//# sourceMappingURL=out.js.map\n',
		'in.ts': 'export type A = 1;\n',
		'app.js': 'require("./out.js");\ndebugger;\n',
	});
	const tdbg = await debug(t, 'app.js', 'continue', {cwd});
	t.deepEqual([tdbg.path.at(-1), tdbg.starting('Cannot use ')], ['app.js:2', []]);
});

test.serial('a step passes over what a map\'s ignoreList names, and a breakpoint still stops there', async t => {
	const cwd = project(t, {
		'out.js': 'debugger;\nhelp();\nhelp();\nfunction help() {\n\treturn 1;\n}\n//# sourceMappingURL=out.js.map\n',
		'out.js.map': JSON.stringify({
			version: 3,
			names: [],
			sources: ['in.js', 'vendor.js'],
			ignoreList: [1],
			mappings: 'AAAA;AACA;AACA;ACFA;CACC;AACD',
		}),
		'in.js': 'debugger;\nhelp();\nhelp();\n',
		'vendor.js': 'function help() {\n\treturn 1;\n}\n',
	});
	const tdbg = await debug(t, '--no-stop out.js', 'step;; step;; break vendor.js:2;; continue', {cwd});
	t.deepEqual(tdbg.path, ['in.js:1', 'in.js:2', 'in.js:3', 'vendor.js:2']);
});

const moduleKinds = [
	['CommonJS', 'cjs', 'module.exports =', 'require'],
	['an ES module', 'mjs', 'export default', 'import'],
];
for (const [kind, extension, exporting, importing] of moduleKinds) {
	test.serial(`under --preserve-symlinks, a breakpoint on the real path stops the top level of ${kind}`, async t => {
		const cwd = project(t, {
			[`packages/price/index.${extension}`]: `const unit = 6;\n${exporting} unit;\n`,
			[`node_modules/other/index.${extension}`]: `const unit = 1;\n${exporting} unit;\n`,
			'app.cjs': `${importing}('other/index.${extension}');\n${importing}('price/index.${extension}');\n`,
		});
		fs.symlinkSync('../packages/price', path.join(cwd, 'node_modules/price'));
		const commands = `break packages/price/index.${extension}:2;; continue;; unit;; continue`;
		const tdbg = await debug(t, '--node-arg=--preserve-symlinks app.cjs', commands, {cwd});
		t.deepEqual([tdbg.path.slice(1), tdbg.values], [[`packages/price/index.${extension}:2`], ['6']]);
	});
}
