import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import test from 'ava';
import {joinPatterns} from '../helpers/patterns.js';
import {debug, project, start} from '../helpers/tdbg.js';

test.serial('two workers that stop at once lose no stop', async t => {
	const commands = 'break threads/worker.js@work;; continue;; id;; next;; continue;; id;; continue';
	const {stops, values, stdout} = await debug(t, 'threads/workers.js', commands);
	t.deepEqual(stops.slice(1).map(stop => stop.replace(/[23]\]$/v, 'N]')), [
		'work (breakpoint 1) [thread N]',
		'post (step) [thread N]',
		'work (breakpoint 1) [thread N]',
	]);
	t.deepEqual(values.toSorted(), ['1', '2']);
	t.regex(stdout, /results \[ 10, 20 \]/v);
});

for (const way of ['fork', 'spawn', 'sync', 'cluster']) {
	test.serial(`a child by ${way} attaches by itself, and gets the breakpoints`, async t => {
		const commands = 'break threads/child.js@child;; continue;; way;; continue';
		const {stops, values, lines} = await debug(t, `threads/children.js ${way}`, commands);
		t.deepEqual([stops.at(-1), values], ['child (breakpoint 1) [thread 2]', [`'${way}'`]]);
		t.deepEqual(lines.slice(-2), [`child by ${way}`, 'Program exited with code 0']);
	});
}

test.serial('threads can be listed, stopped, switched to and resumed', async t => {
	const tdbg = start(t, '--no-stop threads/pair.js');
	await tdbg.send('thread list', joinPatterns(
		/--> 1 threads\/pair.js \(pid \d+\) stopped at threads\/pair.js:5 .*\n/v,
		/ {4}2 worker threads\/pair.js \(pid \d+\) running/v,
	));
	await tdbg.send('thread stop 2;; thread 2', /Stopped at threads\/pair.js:\d+ in <main> \(pause\) \[thread 2\]/v);
	await tdbg.send('isMainThread', /=> false/v);
	await tdbg.send('thread switch 1;; thread resume 2;; thread current', /Thread 2 is running\.\n--> 1 /v);
	await tdbg.send('thread resume 2;; thread 9', /No thread 9/v);
	t.deepEqual(tdbg.errors, ['Thread 2 is already running.', 'No thread 9. "thread list" shows them.']);
});

test.serial('an uncaught error in a worker stops there', async t => {
	const cwd = project(t, {
		'app.js': 'new (require("worker_threads").Worker)("./worker.mjs").on("error", () => {});\n',
		'worker.mjs': 'const job = 3;\njob.run();\n',
	});
	const {stops, values} = await debug(t, '--no-stop app.js', 'job', {cwd});
	t.deepEqual([stops, values], [['worker.mjs:2 (uncaught exception) [thread 2]'], ['3']]);
});

test.serial('a parent that kills its stopped child is explained', async t => {
	const cwd = project(t, {
		'app.js': `const child = require("child_process").fork("child.js");
process.on("SIGUSR2", () => child.kill("SIGKILL"));
setInterval(() => {}, 1e9);
`,
		'child.js': 'debugger;\n',
	});
	const tdbg = start(t, '--no-stop app.js', {cwd});
	const explanation = /Thread 2 ended while it was stopped. A test runner may kill/v;
	t.truthy(await tdbg.send('process.kill(process.ppid, "SIGUSR2")', explanation));
});

test.serial('a script that looks at a running thread and comes back can still continue', async t => {
	const cwd = project(t, {
		'app.js': `const {Worker, isMainThread} = require("worker_threads");
if (isMainThread) new Worker(__filename);
else debugger;
`,
	});
	const {lines} = await debug(t, 'app.js', 'c;; thread 1;; thread 2;; c', {cwd});
	t.is(lines.at(-1), 'Program exited with code 0');
});

const stoppedChild = {
	'app.js': `const child = require("child_process").fork("child.js");
child.on("exit", code => console.log("child ended", code));
`,
	'child.js': 'process.on("SIGTERM", () => process.exit(7));\nsetInterval(() => {}, 1e9);\ndebugger;\n',
};

test.serial('a stopped child that is sent a signal stays stopped, and handles it after continue', async t => {
	const tdbg = start(t, '--no-stop app.js', {cwd: project(t, stoppedChild)});
	await tdbg.send('process.pid', /=> \d+/v);
	const notice = /Thread 2 was sent SIGTERM\. Its handler will run after "continue"\./v;
	await tdbg.send('process.kill(process.pid, "SIGTERM")', notice);
	await tdbg.send('thread current', /stopped at child\.js:3/v);
	t.truthy(await tdbg.send('continue', /child ended 7/v));
});

test.serial('a stopped child that is sent a signal after a save is let go, so that its watcher can go on', async t => {
	const cwd = project(t, stoppedChild);
	const tdbg = start(t, '--no-stop app.js', {cwd});
	const [, pid] = await tdbg.send('process.pid', /=> (\d+)/v);
	fs.appendFileSync(path.join(cwd, 'child.js'), '\n');
	process.kill(Number(pid), 'SIGTERM');
	await tdbg.says(/child ended 7/v);
	t.deepEqual(tdbg.starting('child.js was saved'), [
		', and thread 2 was sent SIGTERM while it was stopped. tdbg has let it go, so that it can end.',
	]);
	t.notRegex(tdbg.stdout, /test runner/v);
});
