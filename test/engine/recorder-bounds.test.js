// The recorder under strain: large values, a busy server's objects, and a stack that overflows.
import test from 'ava';
import {debug, project} from '../helpers/tdbg.js';

const liveMegabytes = `function liveMegabytes() {
	require('node:v8').setFlagsFromString('--expose-gc');
	require('node:vm').runInNewContext('gc')();
	return process.memoryUsage().heapUsed / 2 ** 20;
}`;

test.serial('record-memory bounds what is kept alive, however long the run, and the oldest moment says so', async t => {
	const cwd = project(t, {
		'main.js': `${liveMegabytes}
const view = {};
for (const turns of [100, 1000]) {
	for (let turn = 0; turn < turns; turn++) view.page = new Array(50_000).fill(turn);
	console.log('live', String(liveMegabytes()));
}
debugger;`,
	});
	const commands = 'set record-memory 16;; record on;; continue;; goto first;; step back';
	const tdbg = await debug(t, 'main.js', commands, {cwd});
	const sizes = tdbg.starting('live ').map(Number);
	// The arrays come to 40 MB, and then to 400 more. Node and tdbg have some of their own.
	t.is(sizes.length, 2);
	t.deepEqual(sizes.filter(size => size > 16 + 20), []);
	t.regex(tdbg.errors[0], /oldest.*"set record-memory"/v);
});

test.serial('a closure keeps alive only the variables that it uses', async t => {
	const cwd = project(t, {
		'main.js': `${liveMegabytes}
function make(id) {
	const large = new Array(50_000).fill(id);
	return () => id;
}
const readers = Array.from({length: 300}, (_, id) => make(id));
console.log('live', String(liveMegabytes()), readers.length);`,
	});
	const tdbg = await debug(t, 'main.js', 'set record-memory 16;; record on;; continue', {cwd});
	t.true(Number.parseFloat(tdbg.starting('live ')[0]) < 16 + 20);
});

test.serial('of a flood of a library\'s objects, those that are not kept are marked, and other arguments stay', async t => {
	const cwd = project(t, {
		'node_modules/feed/index.js': `class Request { constructor(id) { this.id = id; } }
module.exports = (count, handle) => { for (let id = 0; id < count; id++) handle(new Request(id), id); };`,
		'main.js': `require('feed')(20_000, (request, id) => {
	return id;
});
debugger;`,
	});
	const commands = 'hits 2 {id} {request.id} if id === 5;; hits 2 {id} {request.id} if id > 19_990';
	const tdbg = await debug(t, '--record --no-stop main.js', commands, {cwd});
	const [early, ...late] = tdbg.starting('@').map(row => row.replace(/^\d+ main.js:2 /v, ''));
	t.is(early, '5 5');
	t.is(late.length, 9);
	t.deepEqual(late.filter(row => !/^(\d+) (?:\1|\(not recorded\))$/v.test(row)), []);
	t.true(late.some(row => row.endsWith('(not recorded)')));
});

test.serial('a stack that overflows again and again leaves the past true', async t => {
	const cwd = project(t, {
		'main.js': `function down(depth) {
	const next = depth + 1;
	return down(next) + 1;
}
function main(label) {
	for (let turn = 0; turn < 30; turn++) {
		try { down(0); } catch {}
	}

	debugger;
}
main('kept');`,
	});
	const commands = 'set record-limit 1000;; record on;; continue;; step back;; p [label, turn];; '
		+ 'break 3;; continue back;; p next - depth';
	const {values} = await debug(t, 'main.js', commands, {cwd});
	t.deepEqual(values, ['[ \'kept\', 29 ]', '1']);
});
