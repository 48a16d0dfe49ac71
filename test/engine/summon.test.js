import fs from 'node:fs';
import path from 'node:path';
import test from 'ava';
import {root} from '../helpers/process.js';
import {
	debug, fixtures, onTerminal, project, Running, runtime,
} from '../helpers/tdbg.js';

/** A project with tdbg installed in it. */
function installed(t) {
	const cwd = project(t, {'node_modules/.keep': ''});
	fs.symlinkSync(root, path.join(cwd, 'node_modules/tdbg'));
	for (const folder of ['summon', 'errors']) {
		fs.cpSync(path.join(fixtures, folder), cwd, {recursive: true});
	}

	return cwd;
}

test.serial('breakpoint() opens tdbg in the caller, and the program\'s output and status survive', async t => {
	const terminal = onTerminal(t, [runtime, 'stop.js'], {cwd: installed(t)});
	await terminal.shows(/stop.js:5 {2}greet.*name +'Ada'/sv);
	await terminal.press(':name = "Eve"\r\u0007n', 'stop.js:6 ');
	await terminal.press('n', /^ hello Eve/mv);
	await terminal.press('c', /name +\*?'Bob'/v);
	terminal.type('c');
	t.is(await terminal.exit(), 4);
	t.is(terminal.text.trim(), 'before\nhello Eve\nbefore\nhello Bob');
});

test.serial('quitting lets the program run on, and the next call opens tdbg again', async t => {
	const terminal = onTerminal(t, [runtime, 'stop.js'], {cwd: installed(t)});
	await terminal.shows(/name +'Ada'/v);
	await terminal.press('qy', /name +'Bob'/v);
	terminal.type('qy');
	t.is(await terminal.exit(), 4);
	t.is(terminal.text.trim(), 'before\nhello Ada\nbefore\nhello Bob');
});

for (const [mode, options] of [['the screen', '{}'], ['line mode', '{"do": "p 1"}']]) {
	test.serial(`${mode} leaves the keyboard to the program while it runs`, async t => {
		const terminal = onTerminal(t, [runtime, 'ask.mjs', options], {cwd: installed(t)});
		if (options === '{}') {
			await terminal.shows('debugger statement');
			terminal.type('c');
		}

		await terminal.shows(text => text.includes('Name?') && !terminal.isOnAlternateScreen);
		await terminal.press('Quentin sends 1234567890\r', /Stopped at ask.mjs:8|^ tdbg {2}ask.mjs:8/mv);
		await terminal.press(options === '{}' ? ':name\r' : 'name\r', /=> '/v);
		t.regex(terminal.text, /=> 'Quentin sends 1234567890'/v);
	});
}

test.serial('breakpoint() can be imported by an ES module', async t => {
	const terminal = onTerminal(t, [runtime, 'stop.mjs'], {cwd: installed(t)});
	await terminal.shows(/stop.mjs:4 .*answer +42/sv);
	terminal.type('c');
	t.is(await terminal.exit(), 0);
});

test.serial('pre runs commands at the stop, and do runs them and goes on', async t => {
	const cwd = installed(t);
	const pre = onTerminal(t, [runtime, 'stop.js', '{"pre": "p name.length;; up"}'], {cwd});
	await pre.shows(/stop.js:10 .*=> 3/sv);
	const goes = onTerminal(t, [runtime, 'stop.js', '{"do": "p name"}'], {cwd, rows: 50});
	t.is(await goes.exit(), 4);
	t.regex(goes.text, /=> 'Ada'\n.*hello Ada.*=> 'Bob'\n.*hello Bob/sv);
});

test.serial('under tdbg it is a plain stop', async t => {
	const cwd = installed(t);
	const plain = await debug(t, '--no-stop stop.js', 'continue;; name;; step', {cwd});
	const goes = await debug(t, ['--no-stop', 'stop.js', '{"do": "p name"}'], 'continue;; p 1', {cwd});
	t.deepEqual([plain.stops.slice(1), plain.values], [['stop (debugger statement)', 'after (step)'], ['\'Ada\'']]);
	t.deepEqual([goes.values, goes.status], [['\'Ada\'', '\'Bob\''], 4]);
});

test.serial('with no terminal it warns once and goes on', async t => {
	const {stdout, stderr, status} = await new Running(t, [runtime, 'stop.js'], {cwd: installed(t)}).exit();
	t.is(stdout, 'before\nhello Ada\nbefore\nhello Bob\n');
	t.is(stderr, 'tdbg: breakpoint() is ignored: there is no terminal.\n');
	t.is(status, 4);
});

test.serial('importing it loads one file, and starts nothing', async t => {
	const script = 'require("tdbg"); '
		+ 'console.log(Object.keys(require.cache).length, process.moduleLoadList.includes("NativeModule inspector"))';
	const {stdout} = await new Running(t, [runtime, '-e', script], {cwd: installed(t)}).exit();
	t.is(stdout, '1 false\n');
});

for (const [file, local] of [['commonjs.js', /words +\['too'/v], ['after-await.mjs', /record +\{id: 7\}/v]]) {
	test.serial(`tdbg/post-mortem opens on the crash of ${file}, with its locals`, async t => {
		const terminal = onTerminal(t, [runtime, '--import', 'tdbg/post-mortem', file], {cwd: installed(t)});
		await terminal.shows('uncaught exception');
		t.regex(terminal.text, local);
		terminal.type('c');
		t.is(await terminal.exit(), 1);
		t.regex(terminal.text, /^(?:Type|Range)Error: .*^Node.js v/msv);
	});
}

test.serial('tdbg/post-mortem shows nothing without a crash', async t => {
	const terminal = onTerminal(t, [runtime, '--import', 'tdbg/post-mortem', 'handled.mjs'], {cwd: installed(t)});
	t.is(await terminal.exit(), 0);
	t.is(terminal.raw, 'survived\r\n');
});
