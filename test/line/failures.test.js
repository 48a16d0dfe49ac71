import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import test from 'ava';
import {bin} from '../helpers/process.js';
import {
	debug, onTerminal, project, Running,
} from '../helpers/tdbg.js';

const files = {'a.js': 'const n = 1;\nconsole.log(n);\n'};
const inShell = (script, ...words) => ['sh', '-c', script, process.execPath, bin, ...words];
const shell = async (t, script, options) => new Running(t, inShell(script), options).exit();

/** After this shell command no file can grow: as on a full disk, files can be made, but writes to them fail. */
const noRoom = 'ulimit -f 0;';

test.serial('a Node that dies before it connects ends the screen with its own words and status 2', async t => {
	const command = inShell('"$0" "$1" --node-arg=--nonsense a.js; echo "status $?"');
	const terminal = onTerminal(t, command, {cwd: project(t, files)});
	await terminal.shows(/status \d+\s*$/v);
	t.regex(terminal.text, /^\S*node: bad option: --nonsense\ntdbg: a\.js ended with status 9 .*\nstatus 2/sv);
});

test.serial('output that cannot be written ends tdbg with the cause, also when it is the last thing written', async t => {
	const cwd = project(t, files);
	const calls = ['--batch -e c a.js', 'tags -o - a.js'];
	const runs = await Promise.all(calls.map(async call => shell(t, `"$0" "$1" ${call} >/dev/full`, {cwd})));
	for (const run of runs) {
		t.like(run, {status: 2, stderr: 'tdbg: Cannot write the output: the disk is full.\n'});
	}
});

test.serial('with no room for saved state or a transcript, tdbg says so and debugs on', async t => {
	const script = String.raw`${noRoom} printf 'b 2\nc\nc\n' | "$0" "$1" --transcript t.txt a.js`;
	const {stdout, status} = await shell(t, script, {cwd: project(t, files)});
	const wanted = ['Cannot save history', 'Cannot save breakpoints', 'The transcript ends here', 'Program exited'];
	t.deepEqual([wanted.filter(text => !stdout.includes(text)), status], [[], 0]);
});

test.serial('a transcript that a full disk cuts short is not taken for a result, and replaces nothing', async t => {
	const cwd = project(t, {'a.js': 'console.log("long ".repeat(500));\n'});
	await debug(t, '--transcript t.txt a.js', 'continue', {cwd});
	const before = fs.readFileSync(path.join(cwd, 't.txt'), 'utf8');
	const {stdout, status} = await shell(t, 'ulimit -f 1; "$0" "$1" replay --update t.txt', {cwd});
	t.regex(stdout, /^failed {3}t\.txt: Cannot write .*: the file is too large\.$/mv);
	t.deepEqual([status, fs.readFileSync(path.join(cwd, 't.txt'), 'utf8')], [1, before]);
});

test.serial('a temporary folder with no room is named', async t => {
	const script = `${noRoom} "$0" "$1" --batch -e c -r x -- node a.js`;
	const {stderr, status} = await shell(t, script, {cwd: project(t, files)});
	t.regex(stderr, /^tdbg: Cannot make a folder in .*: the file is too large\. Set TMPDIR/v);
	t.is(status, 2);
});

test.serial('a trace whose file has no room says once where it ends, and lets the program finish', async t => {
	const run = await shell(t, '"$0" "$1" trace --into /dev/full a.js', {cwd: project(t, files)});
	t.like(run, {
		status: 2,
		stdout: '1\n',
		stderr: 'tdbg: The trace ends here. Cannot write /dev/full: the disk is full.\n',
	});
});
