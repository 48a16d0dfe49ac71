// The log that TDBG_LOG asks for.
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import test from 'ava';
import {bin} from '../helpers/process.js';
import {
	debug, project, run, Running,
} from '../helpers/tdbg.js';

const app = {'app.js': 'const total = 6 * 7;\nconsole.log(total);\n'};
const env = {TDBG_LOG: 'log'};

/** Throws at a line that neither starts an entry nor continues one. */
function entriesIn(folder) {
	const texts = fs.readFileSync(path.join(folder, 'log'), 'utf8').trimEnd().split(/\n(?!\t)/v);
	return texts.map(entry => /^(?<time>\d{4}-\S+Z) (?<pid>\d+) (?<topic>\S+) (?<text>.*)$/sv.exec(entry).groups);
}

function messagesOf(entries, mark, arrow) {
	return entries
		.filter(({topic, text}) => topic === mark && text.startsWith(arrow) && !text.includes(' [cut: '))
		.map(({text}) => JSON.parse(text.slice(arrow.length)));
}

const methodsOf = messages => messages.map(({method}) => method);

test.serial('the log has each request, its reply and the events, and only the user can read it', async t => {
	const cwd = project(t, {...app, log: '2000-01-01T00:00:00.000Z 1 ignored an earlier run\n'});
	fs.chmodSync(path.join(cwd, 'log'), 0o644);
	const began = Date.now();
	const tdbg = await debug(t, 'app.js', 'next;; p total + 100;; continue', {cwd, env});
	t.like(tdbg, {values: ['142'], stderr: '', status: 0});

	const [earlier, ...entries] = entriesIn(cwd);
	t.is(earlier.text, 'an earlier run');
	// The search for init files may log their absence before the program connects.
	const firstOfProtocol = entries.find(({topic}) => topic !== 'ignored');
	t.like(firstOfProtocol, {pid: String(tdbg.child.pid), topic: '#1', text: 'opened, to a process'});
	t.true(Date.parse(entries[0].time) >= began);
	const received = messagesOf(entries, '#1', '<- ');
	const enabling = messagesOf(entries, '#1', '-> ').find(({method}) => method === 'Debugger.enable');
	t.truthy(received.find(({id}) => id === enabling.id).result.debuggerId);
	t.true(methodsOf(received).includes('Debugger.scriptParsed'));
	t.is(fs.statSync(path.join(cwd, 'log')).mode.toString(8), '100600');
});

test.serial('a worker has a mark of its own, and neither nudges nor the messages that carry its own are logged', async t => {
	const cwd = project(t, {
		'app.js': 'new (require("node:worker_threads").Worker)("./worker.js");\n',
		'worker.js': 'debugger;\n',
	});
	// An evaluation that takes this long is nudged.
	const slow = 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100)';
	const tdbg = await debug(t, 'app.js', `continue;; p ${slow};; continue`, {cwd, env});
	t.deepEqual(tdbg.values, ['\'timed-out\'']);

	const entries = entriesIn(cwd);
	t.regex(entries.find(({topic}) => topic === '#2').text, /^opened, to worker \d+ of #1$/v);
	t.true(methodsOf(messagesOf(entries, '#2', '-> ')).includes('Debugger.resume'));
	const idsAfter = arrow => entries
		.filter(({topic, text}) => topic === '#2' && text.startsWith(`${arrow} {"id":`))
		.map(({text}) => /\d+/v.exec(text)[0]);
	t.deepEqual(idsAfter('<-').filter(id => !idsAfter('->').includes(id)), []);
	const unwanted = /getIsolateId|sendMessageToWorker|receivedMessageFromWorker/v;
	t.deepEqual(entries.filter(({text}) => unwanted.test(text)), []);
});

test.serial('a huge message is cut, and the log says so', async t => {
	const cwd = project(t, {'app.js': `console.log(1);\n// ${'x'.repeat(100_000)}\n`});
	await debug(t, 'app.js', 'list;; continue', {cwd, env});
	const entries = entriesIn(cwd);
	t.true(entries.some(({text}) => /"scriptSource":.*x \[cut: 8\d{4} more characters\]$/v.test(text)));
	t.true(entries.every(({text}) => text.length < 20_100));
});

test.serial('a refusal that the user is not shown is logged, with the source files of its stack', async t => {
	// With this preload tdbg misspells a request, which V8 then refuses.
	const misspelling = `const {stringify} = JSON;
JSON.stringify = (...all) => stringify(...all)?.replace('"method":"Debugger.getPossible', '$&X');
`;
	const cwd = project(t, {...app, 'fault.cjs': misspelling});
	const words = [process.execPath, '-r', './fault.cjs', bin, '--batch', '-e', 'break 2;; next;; next', 'app.js'];
	await new Running(t, words, {cwd, env}).exit();
	const {text} = entriesIn(cwd).find(entry => entry.topic === 'ignored' && entry.text.includes('getPossibleX'));
	t.regex(text, /^a request that the inspector refused: ProtocolError: .*\(source\/inspector\/client\.ts:\d+\)/sv);
});

test.serial('a log that cannot be opened is refused before the program starts', async t => {
	const cwd = project(t, app);
	const tdbg = await debug(t, 'app.js', 'continue', {cwd, env: {TDBG_LOG: 'none/log'}});
	const stderr = 'tdbg: Cannot write the log none/log, which TDBG_LOG names: no such file.\n';
	t.like(tdbg, {status: 2, stdout: '', stderr});
});

test.serial('a full disk under the log does not harm the session', async t => {
	const cwd = project(t, app);
	const tdbg = await debug(t, 'app.js', 'next;; p total;; continue', {cwd, env: {TDBG_LOG: '/dev/full'}});
	t.like(tdbg, {values: ['42'], stderr: '', status: 0});
});

test.serial('the tdbgs that replay and matrix start add whole lines to the same log, from any folder', async t => {
	const cwd = project(t, {'inner/app.js': app['app.js']});
	await debug(t, '--transcript run.txt app.js', 'next;; continue', {cwd: path.join(cwd, 'inner')});
	const replay = await run(t, 'replay inner/run.txt', {cwd, env});
	const runtimes = ['--runtime', process.execPath, '--runtime', process.execPath];
	const matrix = await run(t, ['matrix', ...runtimes, 'inner/app.js'], {cwd, env});
	t.deepEqual([replay.status, matrix.status], [0, 0]);

	const entries = entriesIn(cwd);
	const pids = entries.filter(({text}) => text === 'opened, to a process').map(({pid}) => pid);
	t.is(new Set(pids).size, 3);
	t.true(messagesOf(entries, '#1', '<- ').length > 100);
	t.false(fs.existsSync(path.join(cwd, 'inner/log')));
});
