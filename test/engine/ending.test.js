// The past of a program that has ended.
import {spawnSync} from 'node:child_process';
import {once} from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import process from 'node:process';
import test from 'ava';
import {
	debug, ended, isAlive, project, runtime, start,
} from '../helpers/tdbg.js';

const sums = `function double(n) {
	return n * 2; // @double
}
let total = 0; // @first
for (const n of [1, 2]) {
	total += double(n); // @add
}
`;

/** Leaves its pid in a file, as its output may be compared. */
const notePid = 'require("fs").writeFileSync("pid", String(process.pid));\n';
const pidIn = cwd => Number(fs.readFileSync(path.join(cwd, 'pid'), 'utf8'));
const endedText = 'The program has ended. Use "restart" to run it again.';

async function kept(t, text, commands, {file = 'app.js', flags = '--no-post-mortem'} = {}) {
	const cwd = project(t, {[file]: text});
	return debug(t, `--record --no-quit --no-stop ${flags} ${file}`, commands, {cwd});
}

for (const [name, end, status] of [
	['a natural end', 'total++; // @last', 0],
	['process.exit', 'process.exit(++total); // @last', 7],
	['an uncaught error', 'throw new Error(++total); // @last', 1],
]) {
	test.serial(`after ${name} the past can be asked about and walked, and leads back to the end`, async t => {
		const commands = 'p total;; changes total;; hits 2 {n};; why total;; p total;; present;; step back;; next 5;; '
			+ 'break 2;; continue back;; p n;; break;; delete 1;; continue;; next back;; goto first';
		const tdbg = await kept(t, `${sums}${end}\n`, commands);
		t.deepEqual(tdbg.errors, [endedText]);
		t.deepEqual(tdbg.starting('app.js:').map(row => row.split('= ')[1]), ['0', '2', '6', '7']);
		t.deepEqual(tdbg.starting('@').map(row => row.replace(/^\d+ /v, '')), ['app.js:2 1', 'app.js:2 2']);
		t.deepEqual(tdbg.path, ['last', 'last', 'double', 'last', 'first']);
		t.deepEqual(tdbg.values, ['6', '2']);
		t.true(tdbg.lines.includes('1 app.js:2'));
		t.deepEqual(tdbg.starting('Program exited with code '), Array.from({length: 4}, () => String(status)));
		t.is(tdbg.status, status);
	});
}

test.serial('after the end of TypeScript, names are those of the last statement that the user wrote', async t => {
	const tdbg = await kept(t, `${sums}export const last: number = total;\n`, 'why total;; p n', {file: 'app.ts'});
	t.deepEqual([tdbg.path, tdbg.values], [['add'], ['2']]);
});

const atExit = body => `process.on('exit', async () => { ${body} });`;

const endings = {
	'exit listeners that print and change the status': atExit('console.log("bye"); process.exitCode = 4;'),
	'promise callbacks after the exit listeners': atExit('await 1; await 2; console.log(3); process.exitCode = 5;'),
	'a rejection in an exit listener': atExit('await 1; throw new Error("late");'),
	'an exit listener that throws': 'process.on("exit", () => { throw new Error("late"); });',
	'process.exit in an exit listener': `${atExit('process.exit(9);')} process.exitCode = 2;`,
	'a patched process.emit': `const {emit} = process;
process.emit = function (name) {
	const wasHeard = emit.apply(this, arguments);
	if (name === 'exit') console.log('after');
	return wasHeard;
};`,
	'a status above 255': 'process.exit(300);',
	'a status given as text': 'process.exitCode = "12";',
	'an exit event that the program emits itself': 'process.emit("exit", 3); setTimeout(() => console.log("on"));',
	'an unhandled rejection': `Promise.reject(new Error("no")); ${atExit('await 1; console.log("never");')}`,
	'a crash in a timer, and a status from a listener': `${atExit('process.exitCode = 8;')} setTimeout(() => null.x);`,
	'a top-level await that never settles': 'await new Promise(() => {});',
};

for (const [name, end] of Object.entries(endings)) {
	test.serial(`a kept process has Node's own status and output, with ${name}`, async t => {
		const file = end.startsWith('await') ? 'app.mjs' : 'app.js';
		const tdbg = await kept(t, `${sums}${end}\n`, 'goto first', {file});
		const plain = spawnSync(runtime, [file], {cwd: tdbg.cwd, encoding: 'utf8'});
		t.is(tdbg.stdout.split('Stopped at')[0], `${plain.stdout}Program exited with code ${plain.status}\n`);
		// A recording shifts columns, and tdbg has a frame of its own below an `exit` listener that a crash calls.
		const withoutFrames = text => text.replaceAll(/^ +at .*\n|^.*\n *\^+\n/gmv, '');
		t.is(withoutFrames(tdbg.stderr), withoutFrames(plain.stderr));
		t.deepEqual(tdbg.path, ['first']);
		t.is(tdbg.status, plain.status);
	});
}

test.serial('"continue" from a crash gives Node\'s own report, once, and then the past', async t => {
	const tdbg = await kept(t, `${sums}null.x; // @last\n`, 'continue;; why total;; p [total, n]', {flags: '--nx'});
	t.is(tdbg.stderr, spawnSync(runtime, ['app.js'], {cwd: tdbg.cwd, encoding: 'utf8'}).stderr);
	t.deepEqual(tdbg.stops, ['last (uncaught exception)', 'add (past)']);
	t.deepEqual(tdbg.values, ['[ 2, 2 ]']);
});

test.serial('a step off the end keeps the past, and nothing there can make the program go on or end again', async t => {
	const commands = 'next;; next;; continue;; step back;; kill;; thread resume 1;; present;; present;; step back';
	const tdbg = await kept(t, 'debugger;\nprocess.exitCode = 3; // @last\n', commands);
	t.deepEqual(tdbg.errors, [endedText, endedText, endedText, 'This is the present.']);
	t.is(tdbg.stops.at(-1), 'last (past)');
	t.is(tdbg.status, 3);
});

test.serial('after a signal, and under another process, tdbg says that the past is gone', async t => {
	const signalled = await kept(t, `${sums}process.kill(process.pid, 'SIGTERM');\nsetTimeout(() => {}, 5000);`, 'rs');
	t.regex(signalled.errors[0], /its recording with it: a signal leaves no process/v);

	const cwd = project(t, {'app.js': `${sums}process.exitCode = 3;`});
	const call = ['--record', '--no-quit', '--', 'sh', '-c', `${runtime} app.js; echo "status $?"; exit 4`];
	const waited = await debug(t, call, 'continue;; step back', {cwd});
	t.true(waited.lines.includes('status 3'));
	t.regex(waited.errors[0], /cannot keep a process that another one waits for/v);
	t.is(waited.status, 4);
});

test.serial('a child ends as it would, and its parent is kept', async t => {
	const cwd = project(t, {
		'child.js': `${sums}process.exitCode = 3;`,
		'app.js': `const {status} = require('child_process').spawnSync(process.execPath, ['child.js']);
status; // @last
`,
	});
	const tdbg = await debug(t, '--record --no-quit --no-stop app.js', 'step back;; p status', {cwd});
	t.deepEqual([tdbg.path, tdbg.values], [['last'], ['3']]);
});

test.serial('a kept process has closed its port and its connections, and stopped its workers', async t => {
	const text = `${notePid}const worker = new (require('worker_threads').Worker)(
	'setInterval(() => require("fs").appendFileSync("ticks", "."), 1)', {eval: true});
const server = require('net').createServer(() => process.exit(2));
require('fs').watchFile('ticks', {interval: 5}, ({size}) => size && !server.listening && server.listen(0, '127.0.0.1'));
server.once('listening', () => console.log('port', server.address().port));`;
	const cwd = project(t, {'app.js': text});
	const tdbg = start(t, '--record --no-quit --no-stop app.js', {cwd});
	const [, port] = await tdbg.says(/port (\d+)/v);
	await once(net.connect(Number(port), '127.0.0.1').resume(), 'close');
	await tdbg.says(/exited with code 2/v);
	await tdbg.send('step back', /\(past\)/v);
	const ticks = fs.readFileSync(path.join(cwd, 'ticks'), 'utf8');
	const server = net.createServer().listen(Number(port), '127.0.0.1');
	await once(server, 'listening');
	server.close();
	await tdbg.send('goto first;; present', /exited with code 2/v);
	t.is(fs.readFileSync(path.join(cwd, 'ticks'), 'utf8'), ticks);
	t.true(isAlive(pidIn(cwd)));
});

const waysOut = {
	restart: async tdbg => tdbg.send('restart', /exited/v),
	quit: async tdbg => tdbg.send('quit'),
	SIGHUP: tdbg => tdbg.child.kill('SIGHUP'),
	SIGKILL: tdbg => tdbg.child.kill('SIGKILL'),
	'a save under --watch': tdbg => fs.appendFileSync(path.join(tdbg.cwd, 'app.js'), '\n'),
};

for (const [name, leave] of Object.entries(waysOut)) {
	const end = name.startsWith('SIG') ? 'throw new Error("once");' : '';
	test.serial(`${name} lets a kept process go`, async t => {
		const cwd = project(t, {'app.js': `${notePid}${sums}${end}`});
		const flag = name.includes('--watch') ? '--watch' : '--no-quit';
		const tdbg = start(t, `--record --no-stop --no-post-mortem ${flag} app.js`, {cwd});
		await tdbg.says(/exited/v);
		await tdbg.send('step back', /\(past\)/v);
		const pid = pidIn(cwd);
		await leave(tdbg);
		t.true(await ended(pid));
		t.is(tdbg.stderr.split('Node.js v').length - 1, end ? 1 : 0);
		t.notRegex(tdbg.stderr, /debugger/v);
	});
}

test.serial('when a kept process is killed, the past closes and the status stays', async t => {
	const cwd = project(t, {'app.js': `${notePid}${sums}process.exit(3);`});
	const tdbg = start(t, '--record --no-stop --no-quit app.js', {cwd});
	await tdbg.send('step back', /\(past\)/v);
	process.kill(pidIn(cwd), 'SIGKILL');
	await tdbg.says(/the past is gone\.\nProgram exited with code 3/v);
	await tdbg.send('step back', /its recording with it/v);
	await tdbg.send('quit');
	await tdbg.exit();
	t.is(tdbg.status, 3);
});

test.serial('without a recording no process is kept', async t => {
	const cwd = project(t, {'app.js': `${notePid}${sums}`});
	const tdbg = start(t, '--no-stop --no-quit app.js', {cwd});
	await tdbg.says(/exited/v);
	t.false(isAlive(pidIn(cwd)));
	await tdbg.send('step back', /\*\*\* /v);
	t.deepEqual(tdbg.errors, [endedText]);
});
