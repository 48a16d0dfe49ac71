import {Buffer} from 'node:buffer';
import {execFileSync} from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import test from 'ava';
import {bin} from '../helpers/process.js';
import {
	ended, onTerminal, project, screen,
} from '../helpers/tdbg.js';

const counter = {'app.js': `let count = 0;\n${'count = Math.abs(count + 1);\n'.repeat(60)}`};

/** Runs a shell script that starts tdbg, and reports the terminal's modes before and after. */
function inShell(t, script, options) {
	const comparison = '[ "$before" = "$(stty -g)" ] && echo "same modes"';
	const whole = `before=$(stty -g); ${script}; echo "status $?"; ${comparison}`;
	return onTerminal(t, ['sh', '-c', whole, process.execPath, bin], options);
}

function isRestored({emulator, isOnAlternateScreen, raw}) {
	const hasCursor = raw.lastIndexOf('\u001B[?25h') > raw.lastIndexOf('\u001B[?25l');
	return !isOnAlternateScreen && !emulator.modes.bracketedPasteMode && emulator.modes.wraparoundMode && hasCursor;
}

test.serial('keys that arrive together, or during a step, are all applied in order', async t => {
	const tdbg = await screen(t, 'app.js', {cwd: project(t, counter), ready: /./v});
	await tdbg.press(`${'n'.repeat(30)}jjbc:count\r`, '=> 31');
	t.regex(tdbg.rows[0], /app.js:33 .* breakpoint 1/v);
});

test.serial('a key that is split over two reads is one key', async t => {
	const tdbg = await screen(t, 'app.js', {cwd: project(t, counter)});
	await tdbg.press('n\u001B[2', 'app.js:2 ');
	await tdbg.press('1~', 'app.js:3 ');
	t.regex(tdbg.rows[1], /^━ 1 Source/v);
});

test.serial('a paste is text, never shortcuts', async t => {
	const tdbg = await screen(t, 'shop.js');
	await tdbg.press('\u001B[200~"ncq" +\r"y"\u001B[201~', '(tdbg) "ncq" +');
	await tdbg.press('\r', '=> \'ncqy\'');
	t.regex(tdbg.rows[0], /entry/v);
});

test.serial('a step never clears the screen, and writes few bytes', async t => {
	const tdbg = await screen(t, '--no-stop -b cart.js@sum shop.js', {columns: 120, rows: 40});
	await tdbg.shows('hit 1');
	const [length, bytes] = [tdbg.raw.length, tdbg.bytes];
	await tdbg.press('n', 'cart.js:11 ');
	t.true(tdbg.bytes - bytes <= 1500);
	t.notRegex(tdbg.raw.slice(length), /\[\d?J/v);
});

test.serial('source is coloured for the terminal\'s background', async t => {
	const open = async background => screen(t, 'shop.js', {background, ready: 'entry'});
	const [dark, light, unknown] = await Promise.all([open('rgb:1111/1111/1111'), open('rgb:ffff/ffff/ffff'), open()]);
	await Promise.all([dark, light].map(async tdbg => tdbg.shows(() => tdbg.cellOf('function').getFgColor() > 15)));
	t.not(dark.cellOf('function').getFgColor(), light.cellOf('function').getFgColor());
	t.is(unknown.cellOf('function').getFgColor(), 5);
	t.not(unknown.cellOf('\'tea\'').getFgColor(), unknown.cellOf('function').getFgColor());
});

test.serial('with NO_COLOR no colour is written, not even the program\'s', async t => {
	const tdbg = await screen(t, '--no-stop values/controls.js', {env: {NO_COLOR: '1'}});
	await tdbg.press('/x', '/x');
	t.notRegex(tdbg.raw.replaceAll('\u001B', '^'), /\^\[(?:\d+;)*[349]\d(?:;\d+)*m/v);
	t.regex(tdbg.text, /green/v);
});

test.serial('without UTF-8 only ASCII is written', async t => {
	const cwd = project(t, {'app.js': 'const word = "日本";\ndebugger;\n'});
	const tdbg = await screen(t, '--no-stop app.js', {cwd, env: {LANG: 'C'}});
	await tdbg.press('b?', 'Help');
	await tdbg.press('q', /^\*> {2}2 debugger/mv);
	t.is(Buffer.byteLength(tdbg.raw), tdbg.raw.length);
});

test.serial('with CI set it draws, and the program\'s environment is its own', async t => {
	const tdbg = await screen(t, 'shop.js', {env: {CI: 'true'}, columns: 120});
	await tdbg.press(':[process.env.CI, process.env.NODE_ENV, process.env.FORCE_COLOR]\r', '=> ');
	t.regex(tdbg.text, /=> \[ 'true', undefined, undefined \]/v);
});

test.serial('tabs, wide characters and odd bytes leave the wall straight', async t => {
	const source = Buffer.concat([
		Buffer.from(`\uFEFFconst wide = "${'日本語'.repeat(12)}";\r\n\t\tconst mark = "e\u0301\u200B";\t// x\r\n// `),
		Buffer.from([0xE9]),
		Buffer.from('\r\ndebugger;\r\n'),
	]);
	const tdbg = await screen(t, '--no-stop app.js', {cwd: project(t, {'app.js': source})});
	const column = tdbg.rows[1].indexOf('┬');
	t.deepEqual([2, 3, 4, 5].map(row => tdbg.cell(row, column).getChars()), ['│', '│', '│', '│']);
});

test.serial('control characters are shown as text, and output keeps its colours', async t => {
	const tdbg = await screen(t, '--no-stop values/controls.js', {columns: 120});
	await tdbg.shows(String.raw`green \x1B]0;taken\x07\x1B[5;5Hmoved \x1B]52`);
	await tdbg.press(':error\r', 'wiped');
	t.is(tdbg.cellOf(String.raw`green \x1B]0`).getFgColor(), 2);
	t.deepEqual(['\u001B]0;', '\u001B]52;', '\u001B[2J'].filter(sequence => tdbg.raw.includes(sequence)), []);
});

test.serial('under a flood of output, pause and quit still answer', async t => {
	const tdbg = await screen(t, '--no-stop running/flood.js', {ready: /flood +\d{5}/v, columns: 160});
	await tdbg.press('p', '● pause');
	await tdbg.press('c', 'running');
	tdbg.type('qy');
	t.is(await tdbg.exit(), 0);
});

test.serial('Ctrl-C pauses, and an idle program says so', async t => {
	const [busy, idle] = await Promise.all([
		screen(t, '--no-stop running/busy.js', {ready: 'spinning'}),
		screen(t, '--no-stop running/idle.js', {ready: /^ idle \d/mv}),
	]);
	await busy.press('\u0003', '● pause');
	await idle.press('p', '▷ idle');
	await idle.press(':state\r', /^ => /mv);
	t.regex(idle.text, /=> 'calm'/v);
});

test.serial('quit asks while the program lives, ends it, and gives the terminal back', async t => {
	const shell = inShell(t, '"$0" "$1" shop.js');
	await shell.shows('entry');
	const [, pid] = /pid (\d+)/v.exec(shell.text);
	await shell.press('q', '(y/n)');
	await shell.press('n', 'n next');
	await shell.press('qy', /status 0\nsame modes/v);
	t.true(isRestored(shell) && await ended(pid));
});

const signals = [['SIGTERM', 143], ['SIGHUP', 129], ['SIGQUIT', 131], ['SIGUSR2', 128 + os.constants.signals.SIGUSR2]];
for (const [signal, status] of signals) {
	test.serial(`${signal} gives the terminal back`, async t => {
		const shell = inShell(t, '"$0" "$1" shop.js');
		await shell.shows('entry');
		await shell.press(':process.ppid\r', /=> \d+/v);
		process.kill(Number(/=> (\d+)/v.exec(shell.text)[1]), signal);
		await shell.shows(`status ${status}\nsame modes`);
		t.true(isRestored(shell));
	});
}

test.serial('a crash of tdbg itself gives the terminal back, with a message and no stack trace', async t => {
	const cwd = project(t, {
		...counter,
		'fault.cjs': 'process.on("SIGUSR2", () => { throw new Error("planted"); });\n',
	});
	const shell = inShell(t, '"$0" -r ./fault.cjs "$1" app.js', {cwd});
	await shell.shows('entry');
	await shell.press(':process.kill(process.ppid, "SIGUSR2")\r', 'same modes');
	t.is(shell.text.trim(), 'tdbg: Internal error: planted\nstatus 70\nsame modes');
	t.true(isRestored(shell));
});

test.serial('a script that cannot start leaves only its message', async t => {
	const shell = inShell(t, '"$0" "$1" bad.js', {cwd: project(t, {'bad.js': 'if (\n'})});
	await shell.shows('same modes');
	t.regex(shell.text, /^tdbg: bad.js:\d: SyntaxError: .*\nstatus 2\n/v);
});

test.serial('Ctrl-Z gives the shell its terminal, and fg draws everything again', async t => {
	const shell = onTerminal(t, ['bash', '--norc', '-i'], {env: {PS1: 'shell> '}});
	await shell.press(`"${process.execPath}" "${bin}" shop.js\r`, 'entry');
	await shell.press('\u001A', /Stopped.*shell>/sv);
	t.false(shell.isOnAlternateScreen);
	shell.resize(100, 30);
	await shell.press('fg\r', () => shell.rows[29].includes('n next'));
	await shell.press('n', 'shop.js:9 ');
});

test.serial('e opens the editor at the cursor, and a restart runs the new text', async t => {
	const cwd = project(t, {...counter, edit: '#!/bin/sh\necho "editing $1"; read line; echo "$line" > "$2"\n'});
	fs.chmodSync(path.join(cwd, 'edit'), 0o755);
	const tdbg = await screen(t, 'app.js', {cwd, env: {EDITOR: './edit'}});
	await tdbg.press('jje', 'editing +3');
	t.false(tdbg.isOnAlternateScreen);
	await tdbg.press('let edited = (;\r', /let count = 0.*app.js has changed/sv);
	await tdbg.press('r', /cannot start.*let edited.*app.js:1: SyntaxError/sv);
	await tdbg.press('e', 'editing +1');
	await tdbg.press('let edited = 1;\r', 'has changed');
	await tdbg.press('r', /entry.*let edited = 1/sv);
});

test.serial('an editor does not outlive tdbg', async t => {
	const cwd = project(t, {...counter, edit: '#!/bin/sh\ntrap "" HUP; echo "editor $$."; exec sleep 600\n'});
	fs.chmodSync(path.join(cwd, 'edit'), 0o755);
	const tdbg = await screen(t, 'app.js', {cwd, env: {EDITOR: './edit'}});
	await tdbg.press('e', /editor \d+\./v);
	const pid = Number(/editor (\d+)/v.exec(tdbg.text)[1]);
	process.kill(tdbg.pty.pid, 'SIGTERM');
	t.true(await ended(pid));
});

test.serial('it works inside tmux', async t => {
	const socket = path.join(project(t), 'tmux');
	const command = `"${process.execPath}" "${bin}" shop.js`;
	const tdbg = onTerminal(t, ['tmux', '-u', '-S', socket, '-f', '/dev/null', 'new', command], {rows: 25});
	await tdbg.shows(/entry.*6 Console/sv);
	await tdbg.press('\u001B[21~', 'shop.js:9 ');
	const pane = execFileSync('tmux', ['-u', '-S', socket, 'capture-pane', '-p'], {encoding: 'utf8'});
	t.regex(pane, /^ ▶ {2}9 const cart/mv);
	tdbg.type('qy');
	t.is(await tdbg.exit(), 0);
});

test.serial('the program has a terminal: o shows it, and gives it the keyboard', async t => {
	const ready = /waiting for input.*terminal: true 80 columns\n Name\?/sv;
	const tdbg = await screen(t, '--no-stop -b running/ask.js@key running/ask.js', {ready});
	t.is(tdbg.cellOf('terminal: true 80').getFgColor(), 1);
	await tdbg.press('o', /^terminal: true 80 columns\nName\?.*Ctrl-G/sv);
	await tdbg.press('Adq\u007Fa\r', 'Name? Ada\nHello, Ada');
	await tdbg.press('\u0007', /1 Source.*Hello, Ada/sv);
	await tdbg.press('o\u0003', /breakpoint 1.*key "\\u0003"/sv);
});

test.serial('piped stdin reaches the program, and keys come from the terminal', async t => {
	const shell = inShell(t, 'echo piped | "$0" "$1" running/echo.js');
	await shell.shows('entry');
	await shell.press('c', /exited with code 0.*read piped/sv);
	await shell.press('q', /status 0\nsame modes/v);
	t.true(isRestored(shell));
});
