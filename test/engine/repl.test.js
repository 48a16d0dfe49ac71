import test from 'ava';
import {project, run, start} from '../helpers/tdbg.js';

const repl = async (t, input, {call = 'repl', files} = {}) => run(t, call, {input, cwd: project(t, files)});

test.serial('the REPL reads a pipe: several lines, await, modules, and names that are commands elsewhere', async t => {
	const input = [
		'const n = await Promise.resolve(2)\n',
		'function twice(x) {\n\n  return x * n;\n}\n',
		'n\n',
		'twice(\n4)\n',
		'// a comment\n',
		'`a\nb`\n',
		'import {sep} from "path"\n',
		'os.EOL + sep\n',
		'console.log("said")\n',
		'{a: 1}\n',
		'null.x\n',
		'1 +\n',
	].join('');
	const {lines, status} = await repl(t, input);
	t.deepEqual(lines, [
		[
			'=> undefined',
			'=> undefined',
			'=> 2',
			'=> 8',
			String.raw`=> 'a\nb'`,
			'=> undefined',
			String.raw`=> '\n/'`,
			'said',
			'=> undefined',
			'=> { a: 1 }',
		],
		['*** TypeError: Cannot read properties of null (reading \'x\')', '*** SyntaxError: Unexpected end of input'],
	].flat());
	t.is(status, 0);
});

test.serial('a bare tdbg is the REPL, which waits for its timers, outlives their errors, and ends with its own status', async t => {
	const input = `set echo off
setTimeout(() => { throw new Error("late"); })
setTimeout(() => { console.log("last"); process.exitCode = 3; }, 20)
`;
	const {lines, stderr, status} = await repl(t, input, {call: []});
	t.deepEqual([lines.slice(1), status], [['last', 'Program exited with code 3'], 3]);
	t.regex(stderr, /^Uncaught Error: late\n +at .*repl-1:1/v);
});

test.serial('a function that is defined in the REPL takes a breakpoint, is stepped through, and keeps it when it is defined again', async t => {
	const input = `function add(a, b) {
  const sum = a + b;
  return sum;
}
break add
add(1, 2) * 10
where
a = 2
n
n
function add(a) {

  return -a;
}
add(5)
c
"rested"
`;
	const tdbg = await repl(t, input);
	t.deepEqual(tdbg.stops, ['repl-1:2 (breakpoint 1)', 'repl-1:3 (step)', 'repl-4:3 (breakpoint 1)']);
	t.deepEqual(tdbg.frames, ['#0 add(a=1, b=2) at repl-1:2', '#1 <main> at repl-2:1']);
	t.true(tdbg.lines.includes(' > 2 |   const sum = a + b;'));
	t.deepEqual(tdbg.values, ['undefined', '2', '40', 'undefined', '-5', '\'rested\'']);
});

test.serial('a step goes off the end of an input without showing the console\'s own code', async t => {
	const input = `async function late() {
  await 0;
  return 2;
}
break late
const got = await late()
n
n
got
q
`;
	const tdbg = await repl(t, input);
	t.deepEqual(tdbg.path, ['repl-1:2', 'repl-1:3']);
	t.is(tdbg.values.at(-1), '2');
	t.deepEqual(tdbg.errors, ['ReferenceError: q is not defined']);
});

test.serial('a stop in a timer comes back to the prompt', async t => {
	const tdbg = start(t, 'repl');
	await tdbg.send('void setTimeout(() => { const inside = 1; debugger; })', /debugger statement/v);
	await tdbg.send('inside;; continue;; 1 + 1', /=> 2/v);
	t.deepEqual(tdbg.values, ['undefined', '1', '2']);
});

test.serial('a file is fed in as if typed, and then stdin; load takes one whole', async t => {
	const files = {
		'typed.js': `#!/usr/bin/env node
const list = [1, 2]
  .map(x => x * 2);
if (list) {
  1;
}
else 2;
bad(
  ;
)
list
`,
		'lib/whole.js': 'const early = late();\nfunction late() {\n  return require("./near.json");\n}\n',
		'lib/near.json': '7',
	};
	const tdbg = await repl(t, 'load lib/whole.js\nearly\nbreak late\nlate()\nc\n', {call: 'repl typed.js', files});
	t.deepEqual(tdbg.lines.slice(0, 3), ['(tdbg) const list = [1, 2]', '   ...   .map(x => x * 2);', '=> undefined']);
	t.deepEqual(tdbg.values, ['undefined', '1', '[ 2, 4 ]', 'undefined', '7', '7']);
	t.deepEqual(tdbg.errors, ['SyntaxError: Unexpected token \';\'']);
	t.deepEqual(tdbg.stops, ['lib/whole.js:3 (breakpoint 1)']);
});

test.serial('SIGINT ends an endless input and a wait, and the REPL keeps its variables', async t => {
	const tdbg = start(t, 'repl');
	for (const endless of ['for (;;);', 'await new Promise(resolve => setTimeout(resolve, 1e7))']) {
		/* eslint-disable no-await-in-loop -- one after the other */
		await tdbg.send(`let kept = 1;; console.log("begun"); ${endless}`, /^begun/mv);
		tdbg.child.kill('SIGINT');
		await tdbg.says(/^\*\*\* Interrupted/mv);
		/* eslint-enable no-await-in-loop */
	}

	await tdbg.send('process.exit(kept + 3)');
	await tdbg.exit();
	t.deepEqual([tdbg.status, tdbg.errors.length], [4, 2]);
});

test.serial('a literal of thousands of lines from a pipe is one input', async t => {
	const {values} = await repl(t, `[\n${'  {name: "tea", count: 2},\n'.repeat(4000)}].length\n"next"\n`);
	t.deepEqual(values, ['4000', '\'next\'']);
});
