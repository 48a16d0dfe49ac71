import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import test from 'ava';
import {joinPatterns} from '../helpers/patterns.js';
import {
	debug, fixtures, project, run, screen,
} from '../helpers/tdbg.js';

const app = `const total = 6 * 7;
console.log(\`# pid \${process.pid} at \${new Date().toISOString()} in \${__dirname}\`);
debugger;
console.log(total);
`;
const read = (...parts) => fs.readFileSync(path.join(...parts), 'utf8');

test.serial('the transcripts of tdbg\'s own commands, and of each released format, replay the same', async t => {
	const names = fs.readdirSync(`${fixtures}/transcripts`).filter(name => name.endsWith('.txt'));
	const files = [...names.map(name => `transcripts/${name}`), 'saved/1/transcript.txt'];
	const tdbg = await run(t, ['replay', ...files]);
	t.deepEqual([tdbg.lines, tdbg.status], [files.map(file => `same     ${file}`), 0]);
});

test.serial('a transcript has no pid, time or path; replay shows a change, and --update takes it and keeps the comments', async t => {
	const cwd = project(t, {'app.js': app, 'runs/.keep': ''});
	await debug(t, '--transcript runs/a.txt app.js', 'continue;; p {\n\ttotal,\n};; continue', {cwd});
	const first = read(cwd, 'runs/a.txt');
	t.regex(first, joinPatterns(
		/^# tdbg transcript 1\n\$ cd \.\.\n\$ tdbg app.js\n/v,
		/Stopped at app.js:1 .*\n.*\n/v,
		/\(tdbg\) continue\n\\# pid <pid> at <time> in \.\n/v,
	));
	const noted = first.replace('(tdbg) p', '# The answer\n(tdbg) p');
	fs.writeFileSync(path.join(cwd, 'runs/a.txt'), `\uFEFF${noted.replaceAll('\n', ' \r\n')}\r\n`);
	fs.writeFileSync(path.join(cwd, 'app.js'), app.replace('6 * 7', '6 * 9'));
	const replayed = await run(t, ['replay', `${cwd}/runs/a.txt`]);
	t.deepEqual(replayed.starting('- '), [' > 1 | const total = 6 * 7;', '=> { total: 42 }', '42']);
	t.deepEqual(replayed.starting('+ ').slice(1), ['=> { total: 54 }', '54']);
	t.is(replayed.status, 1);
	const updated = await run(t, ['replay', '--update', 'runs/a.txt'], {cwd});
	t.deepEqual([read(cwd, 'runs/a.txt'), updated.status], [noted.replaceAll('42', '54').replace('6 * 7', '6 * 9'), 0]);
});

test.serial('a run in the full screen replays, with what its init file set up, and without what was called off', async t => {
	const cwd = project(t, {'app.js': app, init: 'display total\nbreak app.js:4\n'});
	const terminal = await screen(t, '--transcript run.txt app.js', {cwd, env: {TDBGRC: 'init'}});
	terminal.type('c');
	await terminal.shows(/debugger statement/v);
	terminal.type('q');
	await terminal.shows(/Quit, and end/v);
	terminal.type('ncc');
	await terminal.shows(/exited with code 0/v);
	terminal.type('q');
	await terminal.exit();
	t.deepEqual(read(cwd, 'run.txt').match(/^\(tdbg.*/gmv), [
		'(tdbg:init) break app.js:4',
		'(tdbg:init) display total',
		...Array.from({length: 3}, () => '(tdbg) continue'),
		'(tdbg) quit',
	]);
	t.like(await run(t, ['replay', 'run.txt'], {cwd}), {stdout: 'same     run.txt\n', status: 0});
});

test.serial('a file that is no transcript is neither replayed nor replaced, and an endless run is ended', async t => {
	const cwd = project(t, {
		'app.js': 'setInterval(() => {}, 1000);\n',
		'new.txt': '# tdbg transcript 99\n',
		'endless.txt': '# tdbg transcript 1\n$ tdbg --no-stop app.js\n',
	});
	const calls = [
		'replay app.js',
		'replay new.txt',
		'replay none.txt',
		'--transcript app.js app.js',
		'replay --update --timeout 1 endless.txt',
	];
	const [source, newer, missing, kept, endless] = await Promise.all(calls.map(async call => run(t, call, {cwd})));
	const cause = /no transcript|newer tdbg|no such file/v;
	const causes = [source, newer, missing, kept].map(({stderr, status}) => [cause.exec(stderr)?.[0], status]);
	t.deepEqual(causes, [['no transcript', 2], ['newer tdbg', 2], ['no such file', 2], ['no transcript', 2]]);
	t.like(endless, {
		stdout: 'failed   endless.txt: It was still running after 1 s. --timeout allows more.\n',
		status: 1,
	});
});

test.serial('matrix finds the first line that differs between runtimes', async t => {
	const cwd = project(t, {
		'app.js': 'const kind = process.env.KIND ?? "plain";\ndebugger;\nconsole.log("end");\n',
		other: `#!/bin/sh\nKIND=other exec '${process.execPath}' "$@"\n`,
	});
	fs.chmodSync(path.join(cwd, 'other'), 0o755);
	const both = ['matrix', '--runtime', process.execPath, '--runtime', './other'];
	const alike = await run(t, [...both, 'app.js'], {cwd});
	t.regex(alike.stdout, /baseline\n\.\/other +v[\d.]+ +0 +0 +2 +same\n$/v);
	const unlike = await run(t, [...both, '-e', 'continue;; p kind;; continue', 'app.js'], {cwd});
	t.regex(unlike.stdout, /differs at line 7\n\n.*after "p kind":\n.*\n.*\nv\S+ +=> 'plain'\nv\S+ +=> 'other'\n$/v);
	const wrong = await run(t, ['matrix', '--runtime', process.execPath, '--runtime', '/bin/true', 'app.js'], {cwd});
	t.is(alike.status, 0);
	t.is(unlike.status, 1);
	t.is(wrong.status, 2);
	t.is(wrong.stderr, 'tdbg: /bin/true is not Node: its --version gives no version.\n');
});

test.serial('--annotate marks each stop and each change of frame, as gdb does', async t => {
	const {lines} = await debug(t, '--annotate shop.js', 'continue cart.js:10;; up');
	const marks = lines.filter(line => line.startsWith('\u001A'));
	t.deepEqual(marks, ['shop.js:1', 'cart.js:10', 'shop.js:4'].map(place => `\u001A\u001A${fixtures}/${place}:`));
});
