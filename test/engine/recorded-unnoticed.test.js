// A program runs under a recording as it does alone: it has the same errors, stack traces, ticks and getter calls.
import {spawnSync} from 'node:child_process';
import process from 'node:process';
import test from 'ava';
import {environment} from '../helpers/process.js';
import {programOf, tables} from '../helpers/shapes.js';
import {project, run, runtime} from '../helpers/tdbg.js';

/** Gives the lines that the first file prints, alone and recorded. tdbg's own are in the latter too. */
async function bothWays(t, files) {
	const cwd = project(t, files);
	const [main] = Object.keys(files);
	const recording = run(t, ['--batch', '--record', '--no-stop', '-e', 'continue;; continue', main], {cwd});
	const plain = spawnSync(runtime, [main], {cwd, env: environment(), encoding: 'utf8'});
	return {plain, recorded: await recording};
}

/** The cases that a program has reported, one to a line. */
const casesIn = ({stdout}) => stdout.split('\n').filter(line => line.endsWith(' ticks'));

/** V8 puts some errors at whichever part of an expression it ran last, so a probe can move them within their line. */
const withoutColumns = text => text.replaceAll(/(?<=main\.js:\d+):\d+/gv, '');

/** Every seventh case is tried, which meets each shape and each position. The slow run tries them all. */
async function tryTable(t, table) {
	const cases = table().filter((_, index) => process.env.TDBG_TEST_SLOW ?? index % 7 === 0);
	const {plain, recorded} = await bothWays(t, programOf(cases));
	t.is(casesIn(plain).length, cases.length);
	t.notRegex(recorded.stdout, /not recorded/v);
	return {expected: casesIn(plain), actual: casesIn(recorded)};
}

test('an error quotes the code that the user wrote, on the same line', async t => {
	const {expected, actual} = await tryTable(t, tables.quotations);
	t.deepEqual(actual.map(line => withoutColumns(line)), expected.map(line => withoutColumns(line)));
});

test('an error that V8 words otherwise under a recording still shows nothing of a probe', async t => {
	const {expected, actual} = await tryTable(t, tables.looseQuotations);
	t.is(actual.length, expected.length);
	t.deepEqual(actual.filter(line => /tdbg[$*>]/v.test(line)), []);
});

test('a function keeps the name that V8 gives it from the code around it', async t => {
	const {expected, actual} = await tryTable(t, tables.names);
	t.deepEqual(actual, expected);
});

test('a recording runs no getter, proxy trap, conversion or tick of its own', async t => {
	const {expected, actual} = await tryTable(t, tables.touches);
	t.deepEqual(actual, expected);
});

const faults = `const cart = {items: {}, load: id => ({id})};
const faults = [
	() => cart.items.push(1),
	() => cart.load(1).sort(),
	() => { for (const item of cart.load(2).ids = 5); },
	() => { const {total} = cart.sum ??= undefined; },
	() => new (cart.count++)(),
	(step = (cart.count += 1)()) => step,
	async () => { for await (const item of cart.items); },
	async () => (await cart).missing(),
	() => { for (const item of cart.load(3).sort(Math.max)); },
];
`;

const catchers = {
	'a callback of catch': 'Promise.resolve().then(fault).catch(error => console.log(error.stack))',
	'a library': 'require("catcher")(fault)',
};

for (const [catcher, code] of Object.entries(catchers)) {
	test(`an error that is caught by ${catcher} has its plain message and frame`, async t => {
		const tryEach = `(async () => { for (const fault of faults) await ${code}; })();`;
		const {plain, recorded} = await bothWays(t, {
			'main.js': `${faults}Error.stackTraceLimit = 1;\n${tryEach}`,
			'node_modules/catcher/index.js':
				'module.exports = async run => { try { await run(); } catch (error) { console.log(error.stack); } };',
		});
		t.is(plain.stdout.match(/^TypeError/gmv).length, 9);
		t.is(withoutColumns(recorded.stdout), `${withoutColumns(plain.stdout)}Program exited with code 0\n`);
	});
}

for (const [ending, code] of [['a throw', 'faults[0]()'], ['a rejection', 'faults[7]()']]) {
	test(`the crash report of ${ending} quotes the plain code`, async t => {
		const {plain, recorded} = await bothWays(t, {'main.js': `${faults}Error.stackTraceLimit = 2;\n${code};`});
		t.regex(plain.stderr, /is not a function/v);
		t.is(recorded.stderr, plain.stderr);
	});
}

test('an assertion with no message quotes its own text, whatever probes are in it', async t => {
	const main = `const assert = require('node:assert');
let count = 0;
const list = [];
const checks = [
	() => { assert(list.length); },
	() => { assert.ok(list.pop() ?? count++); },
	function () { count = 0; assert({count}.count &&
		[count]); },
	async () => { assert(list.includes(() => count, 1)); },
];
for (const check of checks) (async () => check())().catch(error => console.log(error.message));
`;
	const {plain, recorded} = await bothWays(t, {'main.js': main});
	t.regex(plain.stdout, /ok\(list\.pop\(\) \?\? count\+\+\)/v);
	t.is(recorded.stdout, `${plain.stdout}Program exited with code 0\n`);
});

async function printsTheSame(t, main, expected, files = {}) {
	const {plain, recorded} = await bothWays(t, {'main.js': main, ...files});
	t.regex(plain.stdout, expected);
	t.is(recorded.stdout, `${plain.stdout}Program exited with code 0\n`);
}

test('an error that has the text of a function in it has the plain text', async t => {
	const main = `const values = [
	() => {},
	(a, {b} = {}) => a + [() => b].length,
	a => b => a + b,
	async function named() { return '}'; /* } */ },
	{method() {}}.method,
	class Box { size = 1; grow() { this.size++; } },
	function () { const words = '${'long '.repeat(30)}'; return words; },
	function (${'a'.repeat(95)}) { return 1; },
];
const uses = [value => { 'use strict'; value.name = ''; }, value => structuredClone({value})];
for (const use of uses) for (const value of values) {
	try { use(value); } catch (error) { console.log(error.message, error.stack.includes(error.message)); }
}
`;
	await printsTheSame(t, main, /^a => b => a \+ b could not be cloned\. true$/mv);
});

test('in a burst of errors that a library catches, each stack quotes the plain code', async t => {
	const main = `const cart = {items: {}};
const catcher = require('catcher');
console.log(new Set(Array.from({length: 500}, () => catcher(() => cart.items.push(1)))));
`;
	const catcher = String.raw`module.exports = run => {
	try { run(); } catch (error) { return error.stack.split('\n')[0]; }
};`;
	await printsTheSame(t, main, /^Set\(1\)/v, {'node_modules/catcher/index.js': catcher});
});

test('a built-in can give an array a length of billions, and take it away', async t => {
	const main = `const lists = [[1], [2], [3]];
Object.defineProperty(lists[0], 'length', {value: 2 ** 32 - 2});
Object.defineProperties(lists[1], {length: {value: 2 ** 32 - 2}});
Object.assign(lists[2], {length: 3e6});
lists[2].splice(1);
console.log(lists.map(list => list.length));
`;
	await printsTheSame(t, main, /4294967294, 4294967294, 1/v);
});
