import {execFile} from 'node:child_process';
import fs from 'node:fs';
import {promisify} from 'node:util';
import test from 'ava';
import fc from 'fast-check';
import {root} from '../helpers/process.js';
import {programs} from '../helpers/programs.js';
import {
	debug, lineOf, project, run, runtime,
} from '../helpers/tdbg.js';

const objects = 'time/objects.cjs';
const recorded = async (t, file, commands, options) => debug(t, `--record --no-stop ${file}`, commands, options);
const alone = async (file, cwd) => promisify(execFile)(runtime, [file], {cwd}).catch(error => error);

test.serial('from a crash, why goes to the write, changes lists the values, and the report is Node\'s own', async t => {
	const commands = [
		'c',
		'why state.list',
		'p state.list',
		'changes state.count',
		'why state.count',
		'p total',
		'why total',
		'p total',
		'present',
		'p state.list',
		'c',
	].join(';; ');
	const tdbg = await recorded(t, objects, commands);
	t.deepEqual(tdbg.stops.slice(1, 5), ['crash (uncaught exception)', 'null (past)', 'count (past)', 'bump (past)']);
	t.deepEqual(tdbg.values, ['[ 1, 9, 4 ]', '4', '2', 'null']);
	t.regex(tdbg.stdout, /objects.cjs:1\b.*0\n.*objects.cjs:15\b.*2\n.*objects.cjs:15\b.*4\n/v);
	const {stderr} = await alone(objects, `${root}fixtures`);
	t.deepEqual(tdbg.stderr.split('\n').slice(0, 6), stderr.split('\n').slice(0, 6));
	t.is(tdbg.status, 1);
});

test.serial('the past refuses side effects, goes to breakpoints both ways, and leaves the present as it was', async t => {
	const commands = [
		'p 0',
		`b ${objects}@count`,
		'rc',
		'p state.list.push(7)',
		'p state.list',
		'rf',
		'rn',
		'rc',
		'p state.count',
		'c',
		'c',
		'p state.list',
		'del 1',
		'rs 999',
	].join(';; ');
	const tdbg = await recorded(t, objects, commands);
	t.deepEqual(tdbg.path.slice(0, 7), ['end', 'count', 'call', `${objects}:30`, 'count', 'count', 'end']);
	t.deepEqual(tdbg.values.slice(1), ['[ 3, 1, 2 ]', '0', '[ 1, 9, 4 ]']);
	t.regex(tdbg.errors[0], /side effects/v);
	t.regex(tdbg.stdout, /start of the recording/v);
});

test.serial('in the past, a generator is called by the head of its loop', async t => {
	const tdbg = await recorded(t, 'time/awaits.mjs', 'c;; b time/awaits.mjs@second;; rc;; bt');
	const frameLines = tdbg.frames.map(frame => Number(/\d+$/v.exec(frame)));
	t.deepEqual(frameLines, ['second', 'head'].map(name => lineOf('time/awaits.mjs', name)));
});

test.serial('the past has statics, globals, dates and reflected writes as they were, and an array as its comparator saw it', async t => {
	const cwd = project(t, {
		'main.js': `class User { static count = 0; static make() { User.count++; } set name(value) {} }
			const [user, box, date, list] = [new User(), {n: 1}, new Date(0), [3, 1, 2]];
			globalThis.level = 1;
			list.sort((a, b) => {
				return a - b; // @compare
			});
			User.make(), level++, date.setFullYear(2000), Reflect.set(box, 'n', 2), user.name = 'x';
			setTimeout(() => {
				debugger;
				return user;
			});`,
	});
	const commands = [
		'rf',
		'why user.name',
		'b main.js@compare',
		'rc',
		'p User',
		'p [User.count, level, globalThis.level, date.getTime(), box.n, user instanceof User]',
		'p list',
	].join(';; ');
	const tdbg = await recorded(t, 'main.js', commands, {cwd});
	t.deepEqual(tdbg.values, ['[class User] { count: 0 }', '[ 0, 1, 1, 0, 1, true ]', '[ 3, 1, 2 ]']);
	t.regex(tdbg.errors.join('\n'), /^No recorded code called.*\nNo recorded statement wrote user.name/v);
});

test.serial('errors that quote the code read as without a recording', async t => {
	const cwd = project(t, {
		'main.js': `const assert = require("node:assert");
const box = {list: {}};
for (const task of [() => { box.size = 1; assert.ok(box.size > 1); }, () => box.list.push(1), () => box.list.pop()]) {
	try { task(); } catch (error) { console.log(error.message); }
}
`,
	});
	const [plain, tdbg] = await Promise.all([alone('main.js', cwd), recorded(t, 'main.js', '', {cwd})]);
	t.regex(plain.stdout, /box.list.push is not/v);
	t.deepEqual(tdbg.lines.slice(0, -1), plain.stdout.trimEnd().split('\n'));
});

test.serial('a bare return from an async generator takes as many ticks as without a recording', async t => {
	const cwd = project(t, {
		'main.js': `const seen = [];
async function * plain() { return; }
async function * guarded(isDone) {
	try {
		if (isDone) return
		yield 1;
	} finally {
		seen.push('finally');
	}
}
plain().next().then(() => seen.push('plain'));
guarded(true).next().then(() => seen.push('guarded'));
Promise.resolve().then(() => seen.push(1)).then(() => seen.push(2)).then(() => console.log('order', seen.join()));
`,
	});
	const {stdout} = await alone('main.js', cwd);
	const tdbg = await recorded(t, 'main.js', '', {cwd});
	t.deepEqual(tdbg.starting('order '), [stdout.slice('order '.length).trim()]);
});

test.serial('a write by a loop\'s head, or to a target in brackets, is recorded', async t => {
	const cwd = project(t, {
		'main.js': `const box = {};
let name;
for ((box.a) of [1, 2]) box.a; // @a
for (box.b in {key: 1}); // @b
for ([box.c, (name)] of [[3, 4]]); // @c
[(box.d), (name)] = [5, 6]; // @d
debugger; // @end
`,
	});
	const asked = ['a', 'b', 'c', 'd'].map(key => `why box.${key};; p box.${key};; present`).join(';; ');
	const tdbg = await recorded(t, 'main.js', `${asked};; why name;; p name`, {cwd});
	t.deepEqual(tdbg.path.filter(name => name !== 'end'), ['a', 'b', 'c', 'd', 'd']);
	t.deepEqual(tdbg.values, ['1', 'undefined', 'undefined', 'undefined', '4']);
});

test.serial('a variable outlives its hot loop, and continue back finds a condition among many hits', async t => {
	const cwd = project(t, {'main.js': 'let sum = 0;\nfor (let i = 0; i < 3e6; i++) {\n\tsum += i;\n}\ndebugger;\n'});
	const tdbg = await recorded(t, 'main.js', 'p sum;; b 3 if i === 2980000;; rc;; p i', {cwd});
	t.deepEqual(tdbg.values, ['4499998500000', '2980000']);
});

test.serial('TypeScript is recorded by its own lines', async t => {
	const tdbg = await recorded(t, 'time/typed.ts', 'why state.sum;; p state;; step;; p side');
	t.deepEqual(tdbg.path, ['end', 'sum', 'area']);
	t.deepEqual(tdbg.values, ['{ sum: 4, items: [ 1 ] }', '3']);
});

test.serial('the ring forgets the oldest statements and says so, and a file that cannot be recorded runs as it is', async t => {
	const cwd = project(t, {
		'main.js': `let sum = require("./old.js");
for (let turn = 0; turn < 50000; turn++) {
	sum += turn;
}
debugger;
console.log(sum);
`,
		'old.js': 'with ({a: 1}) module.exports = a;\n',
	});
	const commands = 'set record-limit 1000;; record on;; restart;; c;; p sum;; rc;; p turn > 40000 && turn < 49500';
	const tdbg = await debug(t, 'main.js', commands, {cwd});
	t.deepEqual(tdbg.values, ['1249975001', 'true']);
	t.regex(tdbg.stdout, /old.js is not recorded/v);
	t.regex(tdbg.stdout, /oldest.*record-limit/v);
});

test.serial('a call keeps its variables, its receiver and its watchpoint while the ring goes round many times', async t => {
	const cwd = project(t, {
		'main.js': `function leaf(n) { return n & 1; }
			function fail() { throw new Error('swallowed'); }
			function deep(n) { return n > 0 ? deep(n - 1) + leaf(n) : churn(); }
			function churn() { let sum = 0; for (let n = 0; n < 1e6; n++) sum += leaf(n); return sum; }
			const job = {name: 'job', run(given) {
				let mine = 'early';
				debugger;
				new Promise(fail).catch(leaf);
				const sum = deep(5000);
				mine = 'late'; // @late
				return sum; // @return
			}};
			job.run([7]);`,
	});
	const commands = 'watch mine + this.name;; c;; rn;; p [mine, given, this.name, sum];; rs;; bt';
	const tdbg = await recorded(t, 'main.js', commands, {cwd});
	t.deepEqual(tdbg.stops.slice(1, 3), ['return (watchpoint 1)', 'late (past)']);
	t.deepEqual(tdbg.starting('New value = '), ['\'latejob\'']);
	t.deepEqual(tdbg.values, ['[ \'early\', [ 7 ], \'job\', 502500 ]']);
	const calls = tdbg.frames.map(frame => /#\d (.*) at /v.exec(frame)[1]);
	t.deepEqual(calls, ['leaf(n=5000)', 'deep(n=5000)', 'run(given=Array(1))', '<main>']);
});

for (const flags of ['--record ', '']) {
	test.serial(`a watchpoint and "break if" stop after the change, ${flags ? 'with' : 'without'} a recording`, async t => {
		const commands = [
			`until ${lineOf(objects, 'tally')}`,
			'watch state.count',
			'c',
			'c',
			'del 1',
			'break if state.list.length > 3',
			'c',
			'p state.list',
		].join(';; ');
		const tdbg = await debug(t, `${flags}${objects}`, commands);
		t.deepEqual(tdbg.stops.slice(2), [
			`${objects}:16 (watchpoint 1)`,
			`${objects}:16 (watchpoint 1)`,
			'set (breakpoint 2)',
		]);
		t.deepEqual(tdbg.starting('Old value = '), ['0', '2']);
		t.deepEqual(tdbg.starting('New value = '), ['2', '4']);
		t.deepEqual(tdbg.values, ['[ 3, 1, 2, 4 ]']);
		t.is(tdbg.stdout.includes('--record makes it fast'), !flags);
	});
}

test.serial('a watchpoint sees a mutator\'s call on an object that it reads through, also after that is replaced', async t => {
	const cwd = project(t, {
		'main.js': `const box = {list: [1]};
debugger;
box.list = [2];
[].push(1);
box.list.push(3);
box.list.shift();
box.done = true;
`,
	});
	const tdbg = await recorded(t, 'main.js', 'watch box.list.length;; c;; del 1;; watch box.list[0];; c', {cwd});
	t.deepEqual(tdbg.stops.slice(1), ['main.js:6 (watchpoint 1)', 'main.js:7 (watchpoint 2)']);
});

test.serial('continue back stops where a watched value changed', async t => {
	const tdbg = await recorded(t, objects, 'watch state.count;; rc;; rc');
	t.deepEqual(tdbg.stops, ['end (debugger statement)', 'count (past)', 'count (past)']);
	t.deepEqual(tdbg.starting('New value = '), ['4', '2']);
});

test.serial('generated programs give the same result recorded as plain', async t => {
	const sources = fc.sample(programs, {seed: 20_261, numRuns: 150});
	const cwd = project(t, {
		'main.js': String.raw`const results = [];
${sources.map(source => `results.push((${source})());`).join('\n')}
Promise.all(results).then(all => console.log(all.join('\n')));
`,
	});
	const [plain, tdbg] = await Promise.all([alone('main.js', cwd), recorded(t, 'main.js', '', {cwd})]);
	t.true(new Set(plain.stdout.split('\n')).size > 100);
	t.deepEqual(tdbg.lines.slice(0, -1), plain.stdout.trimEnd().split('\n'));
});

test.serial('real packages give the same result recorded as plain, with their own names and texts', async t => {
	const stackWithoutColumns = String.raw`error.stack.replaceAll(/:\d+\)/g, ')')`;
	const packages = `${root}fixtures/tools/node_modules`;
	const cwd = project(t, {
		'acorn.js': fs.readFileSync(`${packages}/acorn/dist/acorn.js`),
		'yaml.js': fs.readFileSync(`${packages}/js-yaml/dist/js-yaml.js`),
		'json5.js': fs.readFileSync(`${packages}/json5/dist/index.js`),
		'main.js': String.raw`const [acorn, yaml, json5] = ['acorn', 'yaml', 'json5'].map(name => require('./' + name));
			const tree = JSON.parse(JSON.stringify(acorn.parse(String(acorn.getLineInfo), {ecmaVersion: 2020})));
			console.log(json5.stringify(json5.parse(json5.stringify(yaml.load(yaml.dump(tree))))));
			try { acorn.parse('1 +', {ecmaVersion: 2020}); } catch (error) { console.log(${stackWithoutColumns}); }`,
	});
	const [plain, tdbg] = await Promise.all([alone('main.js', cwd), recorded(t, 'main.js', '', {cwd})]);
	t.regex(plain.stdout, /FunctionDeclaration.*\nSyntaxError.*\n +at .*raise/v);
	t.deepEqual(tdbg.lines.slice(0, -1), plain.stdout.trimEnd().split('\n'));
});

test.serial('a worker has a recording of its own', async t => {
	const cwd = project(t, {
		'main.js': 'new (require("node:worker_threads").Worker)("./worker.js");\n',
		'worker.js': 'let size = 1;\nsize *= 5; // @grow\nconst other = 0;\ndebugger;\n',
	});
	const tdbg = await recorded(t, 'main.js', 'why size;; p size', {cwd});
	t.is(tdbg.path.at(-1), 'grow');
	t.deepEqual(tdbg.values, ['1']);
});

test.serial('without a recording, going back says how to get one', async t => {
	const tdbg = await run(t, ['--batch', '-e', 'step back;; why state;; p 1', objects]);
	t.deepEqual(tdbg.errors.map(error => error.includes('--record')), [true, true]);
	t.deepEqual(tdbg.values, ['1']);
});

test.serial('before its declaration, a variable has no value, and changes lists those ahead', async t => {
	const cwd = project(t, {'main.js': 'const first = 1;\nlet box = {n: 0};\nbox = 2;\nconsole.log(first, box);\n'});
	const commands = 'continue 4;; why first;; box.n;; changes box;; changes nothing';
	const {lines, errors} = await debug(t, '--record main.js', commands, {cwd});
	t.deepEqual(lines.filter(line => line.endsWith('(later)')), [
		'main.js:2  box = { n: 0 } (later)',
		'main.js:3  box = 2 (later)',
	]);
	t.deepEqual(errors, [
		'ReferenceError: box is not initialized yet: its declaration at line 2 has not run.',
		'ReferenceError: nothing is not defined',
	]);
});

test.serial('a watchpoint can be set on a getter that throws until its object is initialized', async t => {
	const cwd = project(t, {
		'app.js': `const db = {get link() { if (!this.open) throw new Error('Db not initialized'); return 5; }};
debugger;
db.open = true;
console.log('done');
`,
	});
	const tdbg = await debug(t, '--no-stop app.js', 'where;; watch db.link;; continue', {cwd});
	t.deepEqual(tdbg.starting('Watchpoint 1: '), ['db.link = <no value>']);
	t.deepEqual(tdbg.starting('New value = '), ['5']);
});
