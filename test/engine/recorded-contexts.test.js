// A recording of code that passes `vm`, and what a recorded program can find out about its own code.
import {spawnSync} from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import test from 'ava';
import {environment} from '../helpers/process.js';
import {
	debug, project, runtime, runtimeMajor,
} from '../helpers/tdbg.js';

const counter = `const state = {count: 0, seen: []};
function add(step) {
	state.count += step;
	state.seen.push(label);
}
add(1);
add(2);
report(state, add);
`;

/** How each loader of `load(code, filename, context)` compiles a module, which takes `report` as a parameter. */
const loaders = {
	'a function, as in Jest 30':
		'vm.compileFunction(code, ["report"], {filename, parsingContext: context})(report)',
	'a wrapped script, as in Jest 29':
		String.raw`new vm.Script('({"name":function(report){' + code + '\n}});', {filename, columnOffset: -26})`
		+ '.runInContext(context).name(report)',
	'an async wrapper, as in Vitest':
		String.raw`vm.runInContext("'use strict';async (report)=>{{\n" + code + '\n}}', context, `
		+ '{filename, lineOffset: -1})(report)',
};

const hostOf = (load, report = 'debugger;') => `const vm = require('node:vm');
const filename = require.resolve('./counter.js');
const code = require('node:fs').readFileSync(filename, 'utf8');
for (const label of ['first', 'second']) {
	const context = vm.createContext({label});
	const report = (state, add) => {
		${report}
	};
	${load};
}
`;

const end = 'Program exited with code 0\n';

function runPlain(cwd, words, env) {
	const {stdout, stderr, status} = spawnSync(runtime, words, {cwd, env: environment(env), encoding: 'utf8'});
	return {stdout, stderr, status};
}

/** Runs a program plain and recorded. Gives what it printed each time, without tdbg's own lines. */
async function bothWays(t, files, {flags = '', env = {}} = {}) {
	const cwd = project(t, files);
	const [main] = Object.keys(files);
	const variables = {...env, NODE_OPTIONS: flags};
	const recorded = await debug(t, `--record --no-stop ${main}`, 'continue;; continue', {cwd, env: variables});
	return {cwd, recorded, plain: runPlain(cwd, [main], variables)};
}

for (const [name, load] of Object.entries(loaders)) {
	test(`code that vm compiles as ${name} has a past in each context, with that context's globals`, async t => {
		const cwd = project(t, {'host.js': hostOf(load), 'counter.js': counter});
		const commands = 'continue;; continue;; hits counter.js:3 {label} {step} {state.count};; why state.count;; '
			+ 'p [label, step, state.count, state.seen instanceof Array];; '
			+ 'break counter.js:7;; continue back;; continue back;; p [label, state.count]';
		const tdbg = await debug(t, '--record host.js', commands, {cwd});
		const passes = tdbg.starting('@').map(row => row.replace(/^\d+ counter.js:3 /v, ''));
		t.deepEqual(passes, ['first 1 0', 'first 2 1', 'second 1 0', 'second 2 1']);
		t.deepEqual(tdbg.values, ['[ \'second\', 2, 1, true ]', '[ \'first\', 1 ]']);
		t.deepEqual(tdbg.path.slice(-3), ['counter.js:3', 'counter.js:7', 'counter.js:7']);
	});

	test(`code that vm compiles as ${name} shows no probe in its text, its globals or its stacks`, async t => {
		const names = 'vm.runInContext("Object.getOwnPropertyNames(this).join()", context)';
		const toString = 'vm.runInContext("Function.prototype.toString.toString()", context)';
		const caller = String.raw`new Error().stack.split("\n", 3)[2]`;
		const report = `console.log(String(add), ${names}, ${toString}, ${caller});`;
		const files = {'host.js': hostOf(load, report), 'counter.js': counter.replaceAll(';\n', '; ')};
		const {plain, recorded} = await bothWays(t, files);
		t.regex(plain.stdout, /counter.js:\d+:\d+/v);
		t.is(recorded.stdout, plain.stdout + end);
	});
}

test('an ES module of vm is recorded', async t => {
	const load = 'context.report = report; '
		+ 'const module = new vm.SourceTextModule(code, {identifier: filename, context}); '
		+ 'module.link(Object).then(() => module.evaluate())';
	const cwd = project(t, {'host.js': hostOf(load), 'counter.js': counter});
	const env = {NODE_OPTIONS: '--experimental-vm-modules'};
	const tdbg = await debug(t, '--record host.js', 'continue;; why state.count;; p [step, state.count]', {cwd, env});
	t.deepEqual([tdbg.stops.at(-1), tdbg.values], ['counter.js:3 (past)', ['[ 2, 1 ]']]);
});

test('a text that is compiled again makes no further pause', async t => {
	const host = `const vm = require('node:vm');
		const filename = require.resolve('./one.js');
		for (let turn = 0; turn < 50; turn++) vm.compileFunction('let n = 1; n++;', [], {filename})();
		debugger;`;
	const cwd = project(t, {'host.js': host, 'one.js': 'let n = 1; n++;'});
	const env = {TDBG_LOG: path.join(cwd, 'log')};
	const tdbg = await debug(t, '--record host.js', 'continue;; hits one.js:1', {cwd, env});
	t.is(tdbg.starting('@').length, 50);
	t.true(fs.readFileSync(env.TDBG_LOG, 'utf8').split('"Debugger.paused"').length < 20);
});

test('whatever else a program hands to vm runs as it does alone', async t => {
	const host = String.raw`const vm = require('node:vm');
		const filename = __dirname + '/given.js';
		const attempt = task => {
			try { console.log(task()); } catch (error) { console.log(error.name, error.code); }
		};
		const context = {};
		attempt(() => vm.runInNewContext('var a = 1; function f() {} a + 1', context, filename));
		attempt(() => Object.keys(context));
		attempt(() => vm.runInThisContext('(function () { return 5; })()', {filename}));
		attempt(() => vm.runInThisContext('(1 +', {filename}));
		attempt(() => vm.compileFunction('let b = a; return b', [], {filename, contextExtensions: [{a: 3}]})());
		attempt(() => vm.compileFunction('return typeof module + a', ['a'], {filename})(1));
		attempt(() => vm.compileFunction('with (a) return b', ['a'], {filename})({b: 4}));
		attempt(() => vm.compileFunction('return 1', [5], {filename}));
		attempt(() => vm.compileFunction('return 1', [], {filename, parsingContext: {}}));
		attempt(() => vm.compileFunction('return 1', [], null));
		attempt(() => new vm.Script({toString: () => '7'}, {filename, lineOffset: 2}).runInThisContext());
		const script = new vm.Script('(function (a) { let b = a; b++; return b; })', {filename});
		attempt(() => [script.runInThisContext()(1), script.runInNewContext()(2), script.runInNewContext()(3)]);
		const frozen = vm.createContext({}, {codeGeneration: {strings: false}});
		vm.runInContext('Object.freeze(Function.prototype)', frozen);
		attempt(() => script.runInContext(frozen)(4));
		attempt(() => script.runInContext({}));`;
	const {plain, recorded} = await bothWays(t, {'host.js': host});
	t.is(plain.stdout.split('\n').length, 15);
	const withoutNotices = recorded.stdout.replaceAll(/^given.js is not recorded: .*\n/gmv, '');
	t.is(withoutNotices, plain.stdout + end);
});

test('bytecode that the program keeps has no probes, and fits the plain code', async t => {
	const host = `const vm = require('node:vm');
		const filename = __dirname + '/given.js';
		const code = '(function (a) { let b = a; b++; return b; })';
		const later = new vm.Script(code, {filename}).createCachedData();
		const {cachedData} = new vm.Script(code, {filename, produceCachedData: true});
		for (const data of [later, cachedData]) {
			const script = new vm.Script(code, {filename, cachedData: data});
			console.log('data', data.includes('tdbg$'), script.cachedDataRejected, script.runInThisContext()(1));
		}`;
	const {recorded} = await bothWays(t, {'host.js': host});
	t.deepEqual(recorded.starting('data '), ['false false 2', 'false false 2']);
	t.regex(recorded.stdout, /given.js is not recorded: the program keeps its bytecode/v);
});

test('no probe stays in Node\'s compile cache', async t => {
	const cwd = project(t, {'app.js': 'let n = 1;\nn++;\nimport("./part.mjs");\n', 'part.mjs': 'let m = 1;\nm++;\n'});
	const env = {NODE_COMPILE_CACHE: path.join(cwd, 'cache')};
	fs.mkdirSync(env.NODE_COMPILE_CACHE);
	const {status} = await debug(t, '--record app.js', 'continue', {cwd, env});
	const entries = fs.readdirSync(env.NODE_COMPILE_CACHE, {recursive: true, withFileTypes: true});
	const files = entries.filter(entry => entry.isFile()).map(({parentPath, name}) => path.join(parentPath, name));
	t.deepEqual([status, files.filter(file => fs.readFileSync(file).includes('tdbg$$'))], [0, []]);
	t.is(entries.length > 0, runtimeMajor >= 22);
});

test('stack traces, call sites and an assertion\'s text are those of the plain code', async t => {
	const app = String.raw`const assert = require('node:assert');
		const util = require('node:util');
		const own = stack => stack.split('\n').filter(line => line.includes(__filename)).join('\n');
		const box = {list: [], fail(value) { let n = 1; n++; return value.missing.deeper; }};
		class Maker { constructor() { this.made = 1; this.error = new Error('made'); } }
		try { box.list.push(1); [1].map(value => box.fail(value)); } catch (error) { console.log(own(error.stack)); }
		box.size = 1; console.log(own(new Maker().error.stack));
		try { box.size = 2; assert(box.size > 2); } catch (error) { console.log(error.message); }
		box.size = 3; console.log(util.getCallSites?.(1).map(site => [site.lineNumber, site.column]));
		Error.prepareStackTrace = (_, sites) => sites;
		box.size = 4; const sites = new Maker().error.stack;
		console.log(sites instanceof Array, sites[0].getColumnNumber(), sites[0].getEnclosingColumnNumber());`;
	const {plain, recorded} = await bothWays(t, {'app.js': app});
	t.regex(plain.stdout, /assert\(box.size > 2\)/v);
	t.true(recorded.stdout.includes(plain.stdout), `${recorded.stdout}\n${plain.stdout}`);
});

test('node:test reports a failed test at its plain place', async t => {
	const app = 'const test = require("node:test");\nlet n = 0;\n'
		+ 'n++; test("fails", () => { n++; throw new Error("no"); });';
	const {plain, recorded} = await bothWays(t, {'app.js': app}, {flags: '--test-reporter=tap'});
	const placesIn = ({stdout}) => stdout.match(/app\.js:\d+:\d+/gv);
	t.deepEqual(placesIn(plain).map(place => place.slice(7)), ['3:6', '3:39']);
	t.deepEqual(placesIn(recorded), placesIn(plain));
});

const crashes = {
	'a string': {'app.js': 'let n = 1;\n\tn++; throw "boom";\n'},
	'a plain object': {'app.js': 'process.on("exit", console.error);\nlet n = 1; n++; throw {code: n};\n'},
	'null, in a timer': {'app.js': 'setTimeout(() => { let n = 1; n++; throw null; });\n'},
	'an error that was made elsewhere': {'app.js': 'const error = new Error("no");\nlet n = 1; n++; throw error;\n'},
	'an import that is missing': {
		'app.mjs': 'await import("./user.mjs");\n', 'user.mjs': 'import {none} from "./part.mjs";\n', 'part.mjs': '',
	},
};

for (const [name, files] of Object.entries(crashes)) {
	test(`Node's report of a crash by ${name} is that of the plain code`, async t => {
		const {plain, recorded} = await bothWays(t, files);
		const withoutNodesFrames = text => text.replaceAll(/^ +at .*node:.*\n/gmv, '');
		t.regex(plain.stderr, /\^/v);
		t.deepEqual([withoutNodesFrames(recorded.stderr), recorded.status], [withoutNodesFrames(plain.stderr), 1]);
	});
}

const branches = 'exports.sign = n => {\n\tif (n < 0) {\n\t\treturn -1;\n\t}\n\n\treturn n ? 1 : 0;\n};\n';
const coverageNotice = /Code is not recorded while V8 measures its coverage/v;

test('under NODE_V8_COVERAGE the figures are those of a plain run, and a notice says why nothing is recorded', async t => {
	const cwd = project(t, {'app.js': 'require("./sign.js").sign(2);\n', 'sign.js': branches});
	const figuresIn = folder => fs.readdirSync(folder)
		.flatMap(name => JSON.parse(fs.readFileSync(path.join(folder, name), 'utf8')).result)
		.filter(({url}) => url.endsWith('/sign.js'))
		.map(({functions}) => functions);
	const [plain, recorded] = ['plain', 'recorded'].map(name => path.join(cwd, name));
	runPlain(cwd, ['app.js'], {NODE_V8_COVERAGE: plain});
	const tdbg = await debug(t, '--record app.js', 'continue', {cwd, env: {NODE_V8_COVERAGE: recorded}});
	t.regex(tdbg.stdout, coverageNotice);
	t.is(figuresIn(plain).length, 1);
	t.deepEqual(figuresIn(recorded), figuresIn(plain));
});

test('code that loads after the program has asked V8 for coverage runs as it is', async t => {
	const app = `const session = new (require('node:inspector').Session)();
		session.connect();
		session.post('Profiler.enable');
		session.post('Profiler.startPreciseCoverage', {callCount: true, detailed: true});
		require('./sign.js').sign(2);
		session.post('Profiler.takePreciseCoverage', (_, {result}) => {
			console.log(JSON.stringify(result.find(({url}) => url.endsWith('sign.js')).functions));
		});`;
	const {plain, recorded} = await bothWays(t, {'app.js': app, 'sign.js': branches});
	t.true(recorded.lines.includes(plain.stdout.trimEnd()));
	t.regex(recorded.stdout, coverageNotice);
	t.regex(recorded.stdout, /app.js got its probes before coverage began/v);
});
