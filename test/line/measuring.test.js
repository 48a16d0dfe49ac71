import fs from 'node:fs';
import test from 'ava';
import {root} from '../helpers/process.js';
import {
	debug, project, run, runtime, Running, start,
} from '../helpers/tdbg.js';

const nested = `function inner(a) {
	return a + 1;
}
function outer(b) {
	console.log("in");
	return inner(b) * 2;
}
outer(1);
`;
const calls = [
	'Call a.js:4 outer(b=1)',
	'in',
	'Call a.js:1   inner(a=1)',
	'Return a.js:2   inner => 2',
	'Return a.js:6 outer => 4',
];

test.serial('tdbg trace prints lines or calls in order with the output, or into a file', async t => {
	const cwd = project(t, {'a.js': nested});
	const tool = async (...flags) => run(t, ['trace', ...flags, 'a.js'], {cwd}).then(({lines}) => lines);
	const lines = [
		'Trace a.js:8 outer(1);',
		'Trace a.js:5 console.log("in");',
		'Trace a.js:6 return inner(b) * 2;',
		'Trace a.js:2 return a + 1;',
	];
	t.deepEqual(await tool(), lines.toSpliced(2, 0, 'in'));
	t.deepEqual(await tool('--calls'), calls);
	t.deepEqual(await tool('--into', 'out.txt'), ['in']);
	t.is(fs.readFileSync(`${cwd}/out.txt`, 'utf8'), `${lines.join('\n')}\n`);
});

for (const flags of ['--record ', '']) {
	test.serial(`trace has exceptions, a filter and displays, ${flags ? 'with' : 'without'} a recording`, async t => {
		const commands = 'next;; display state.count;; trace line /push|Range/;; trace exception;; c';
		const tdbg = await debug(t, `${flags}time/objects.cjs`, commands);
		t.deepEqual(tdbg.starting('Trace time/objects.cjs:').map(line => line.replace(/ .*\/\/ /v, ' ')), [
			'32 state.count = 2',
			'32 state.count = 4',
			'22 state.count = 4',
		]);
		t.deepEqual(tdbg.starting('Exception '), ['time/objects.cjs:22 RangeError: too big']);
	});
}

test.serial('trace() from the package traces one block of a program that runs under node', async t => {
	const cwd = project(t, {'block.cjs': fs.readFileSync(`${root}fixtures/time/block.cjs`), 'node_modules/.keep': ''});
	fs.symlinkSync(root, `${cwd}/node_modules/tdbg`);
	const program = await new Running(t, [runtime, 'block.cjs'], {cwd}).exit();
	const traced = `${program.stdout}${program.stderr}`.split('\n').filter(line => line.includes('double'));
	t.deepEqual(traced.map(line => line.replaceAll(/ +/gv, ' ')), [
		'Call block.cjs:3 double(size=2)',
		'Return block.cjs:4 double => 4',
	]);
	t.true(program.lines.includes('4 6'));
	t.is(program.status, 0);
});

test.serial('tdbg profile counts calls exactly, survives process.exit, and writes a .cpuprofile', async t => {
	const out = `${project(t)}/out.cpuprofile`;
	const tdbg = await run(t, ['profile', '--out', out, 'time/busy.cjs']);
	t.regex(tdbg.stdout, /^ +[\d.]+ +[\d.]+ +[\d.]+ +5 +[\d.]+ +[\d.]+ +spin time\/busy.cjs:1$/mv);
	t.is(tdbg.status, 3);
	const {nodes, samples, timeDeltas, startTime} = JSON.parse(fs.readFileSync(out, 'utf8'));
	const names = new Map(nodes.map(({id, callFrame}) => [id, callFrame.functionName]));
	t.true(samples.every(id => names.has(id)) && samples.some(id => names.get(id) === 'spin'));
	t.deepEqual([timeDeltas.length, startTime > 0], [samples.length, true]);
});

test.serial('tdbg profile survives an interrupt, and can do without counts', async t => {
	const tdbg = start(t, 'profile --no-calls time/busy.cjs stay');
	await tdbg.says(/worked/v);
	tdbg.child.kill('SIGINT');
	await tdbg.exit();
	t.regex(tdbg.stdout, /^ +[\d.]+ +[\d.]+ +[\d.]+ +(?:spin|work) time\/busy.cjs:\d+$/mv);
	t.is(tdbg.status, 130);
});

test.serial('a profile leaves out what runs at a stop, and sees a function that was stepped through', async t => {
	const atStop = '(function dawdle() { for (let turn = 0; turn < 3e7; turn++); })()';
	const commands = [
		'where',
		'break spin',
		'profile start no-calls',
		'continue',
		atStop,
		'delete 1',
		'next',
		'break time/busy.cjs@worked',
		'continue',
		'profile stop',
	].join(';;');
	const tdbg = await debug(t, 'time/busy.cjs', commands);
	const table = tdbg.stdout.slice(tdbg.stdout.indexOf('cumul.'));
	t.regex(table, /^ +[\d.]+ +[\d.]+ +[\d.]+ +spin time\/busy.cjs:1$/mv);
	t.notRegex(table, /dawdle/v);
	t.regex(table, /counts as its caller's: .*<main> time\/busy.cjs:1\.$/mv);
});
