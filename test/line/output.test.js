import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import test from 'ava';
import {bin} from '../helpers/process.js';
import {
	debug, onTerminal, project, run,
} from '../helpers/tdbg.js';

const program = `function half(value) {
	const result = value / 2;
	return result;
}

process.stdout.write("no end");
half(8);
half(2);
`;

test.serial('line mode prints its exact lines', async t => {
	const commands = [
		'break 3',
		'display value > 5',
		'continue',
		'where',
		'up',
		'down',
		'var local',
		'p result * 2',
		'nope',
		'delete 1',
		'undisplay 1',
		'finish',
		'continue',
	].join(';; ');
	const {stdout} = await debug(t, 'app.js', commands, {cwd: project(t, {'app.js': program})});
	t.is(stdout.replaceAll(/^ {3}\d \| .*\n/gmv, ''), `Stopped at app.js:6 in <main> (entry)
 > 6 | process.stdout.write("no end");
Breakpoint 1 at app.js:3
1: value > 5 = <value is not defined>
no end
Stopped at app.js:3 in half (breakpoint 1)
 > 3 | \treturn result;
1: value > 5 = true
--> #0 half(value=8) at app.js:3
    #1 <main> at app.js:7
--> #1 <main> at app.js:7
 > 7 | half(8);
--> #0 half(value=8) at app.js:3
 > 3 | \treturn result;
value = 8
result = 4
=> 8
*** ReferenceError: nope is not defined
Deleted breakpoint 1
Stopped at app.js:8 in <main> (finish)
 > 8 | half(2);
Returned 4
Program exited with code 0
`);
});

test.serial('list goes forward, back, to a range and to another file', async t => {
	const cwd = project(t, {'app.js': 'Math.abs(1);\n'.repeat(25), 'other.js': 'a;\nb;\n'});
	const numbers = async commands => {
		const {lines} = await run(t, 'app.js', {cwd, input: commands});
		return lines.slice(11).map(line => /^ [ >] +(\d+) \|/v.exec(line)?.[1] ?? line).join(' ');
	};

	const toTheEnd = '11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 *** app.js has 25 lines, so there is no line 26.';
	t.is(await numbers('list\n\n\n'), toTheEnd);
	t.is(await numbers('list 13-14\nlist -\nlist other.js:1\n'), '13 14 3 4 5 6 7 8 9 10 11 12 1 2');
});

test.serial('commands come from stdin, where an empty line repeats a step', async t => {
	const {path: stops, status} = await run(t, 'shop.js', {input: 'n\r\n\r\np 1\n\nn'});
	t.deepEqual([stops, status], [['first', 'new', 'tea', 'jam'], 0]);
});

test.serial('input is JavaScript when it does not fit the command', async t => {
	const cwd = project(t, {'app.js': 'let n = 4, c = [1], p = 0;\ndebugger;\nn++;\nn++;\n'});
	const commands = 'n * 2;; c.length;; p n;; p = 7;; p p;; for (;;) break;; "a;;b";; {n};; n 2';
	const {values, stops} = await debug(t, '--no-stop app.js', commands, {cwd});
	t.deepEqual(values, ['8', '1', '4', '7', '7', 'undefined', '\'a;;b\'', '{ n: 4 }']);
	t.is(stops.at(-1), 'app.js:4 (step)');
});

test.serial('-e and -x run in the order given, and a script may be saved in any way', async t => {
	const cwd = project(t, {'app.js': program});
	fs.writeFileSync(path.join(cwd, 'wide'), '\uFEFF# A comment\r\n  p "é"  \r\n\r\n', 'utf16le');
	const {values} = await run(t, ['--batch', '-e', 'p 1', '-x', 'wide', '-e', 'p 3', 'app.js'], {cwd});
	t.deepEqual(values, ['1', '\'é\'', '3']);
});

test.serial('under --batch stdin is the program\'s', async t => {
	const {lines} = await debug(t, 'running/echo.js', 'continue', {input: 'hello\n'});
	t.is(lines.at(-2), 'read hello');
});

test.serial('the status is 1 if a command failed under --batch, unless the program ended', async t => {
	const scripts = ['next', 'frame 9', 'frame 9;; continue'];
	const runs = await Promise.all(scripts.map(async commands => debug(t, 'shop.js', commands)));
	t.deepEqual(runs.map(({status}) => status), [0, 1, 0]);
});

test.serial('line mode leaves with the program, unless --no-quit', async t => {
	const input = 'continue\nwhere\nrestart\n';
	const [leaves, stays] = await Promise.all([run(t, 'shop.js', {input}), run(t, '--no-quit shop.js', {input})]);
	t.is(leaves.lines.at(-1), 'Program exited with code 0');
	t.deepEqual(stays.errors, ['The program has ended. Use "restart" to run it again.']);
	t.deepEqual(stays.path, ['first', 'first']);
});

test.serial('a mistyped command or argument names the way out', async t => {
	const commands = 'contineu;; brek 3;; break cart.js;; next two;; p 1 +;; help nxet;; display (';
	const {errors} = await debug(t, 'shop.js', commands);
	t.deepEqual(errors, [
		'ReferenceError: contineu is not defined. Did you mean continue?',
		'No command "brek". Did you mean break?',
		'Name a line or a function too, as in cart.js:1.',
		'Cannot read "two". Usage: next [back] [N]',
		'SyntaxError: Unexpected end of input',
		'No command "nxet". Did you mean next?',
		'SyntaxError: Unexpected end of input',
	]);
});

const breakUsage = 'break [LOCATION] [if EXPR] [hit N | >=N | %N] [pre: CMDS | do: CMDS], '
	+ 'where LOCATION is LINE, FILE:LINE or a function';
const wrongCalls = [
	['shpo.js', 'Cannot open shpo.js: no such file. Did you mean shop.js?'],
	['errors', 'Cannot run errors: it is a folder with no index.js, and no "main" in a package.json.'],
	['--bach shop.js', 'unknown option \'--bach\' (Did you mean --batch?)'],
	['-x nowhere shop.js', 'Cannot read nowhere: no such file.'],
	['-b crat.js:3 shop.js', '-b crat.js:3: No file matches "crat.js". Did you mean cart.js?'],
	['-b + shop.js', `-b +: Cannot read "+". Usage: ${breakUsage}`],
	['--runtime /no/node shop.js', 'Cannot run /no/node: no such file.'],
	['--wait shop.js', '--wait is for "tdbg serve".'],
	['--map nothing attach 1', '--map takes REMOTE=LOCAL, as in /app=., not "nothing".'],
];

for (const [call, cause] of wrongCalls) {
	test.serial(`tdbg ${call} is a wrong call`, async t => {
		const {stdout, stderr, status} = await run(t, call);
		t.deepEqual([stdout, stderr, status], ['', `tdbg: ${cause}\n`, 2]);
	});
}

for (const name of ['bad.js', 'bad.mjs']) {
	test.serial(`a syntax error in ${name} is named with its line`, async t => {
		const {stderr, status} = await run(t, name, {cwd: project(t, {[name]: 'const a = 1;\n\nconst b = ;\n'})});
		t.deepEqual([stderr, status], [`tdbg: ${name}:3: SyntaxError: Unexpected token ';'\n`, 2]);
	});
}

test.serial('on a terminal there is a prompt for each state, Ctrl-C pauses, and quit asks', async t => {
	const cwd = project(t, {'app.js': 'let go = false;\nprocess.stdout.write("spinning");\nwhile (!go);\nnull.x;\n'});
	const terminal = onTerminal(t, [process.execPath, bin, '--line', '--no-quit', 'app.js'], {cwd, rows: 50});
	await terminal.shows(/\(tdbg\)\s*$/v);
	await terminal.press('quit\r', 'end the program? (y/n)');
	await terminal.press('n\r', /n\n\(tdbg\)\s*$/v);
	await terminal.press('c\r', /^spinning/mv);
	await terminal.press('\u0003', /^Stopped at app.js:\d in <main> \(pause\).*\(tdbg\)\s*$/msv);
	await terminal.press('go = true;; c\r', /\(tdbg:post-mortem\)\s*$/v);
	await terminal.press('c\r', /Program exited with code 1\n\(tdbg:ended\)\s*$/v);
	terminal.type('\u0004');
	t.is(await terminal.exit(), 1);
});

test.serial('TERM=dumb chooses line mode, without escape sequences', async t => {
	const terminal = onTerminal(t, [process.execPath, bin, 'shop.js'], {env: {TERM: 'dumb'}});
	await terminal.shows('(tdbg)');
	await terminal.press('next\r', 'Stopped at shop.js:9');
	t.false(terminal.raw.includes('\u001B'));
});
