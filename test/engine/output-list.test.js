// `info output`.
import {spawnSync} from 'node:child_process';
import test from 'ava';
import {
	debug, project, runtime, start,
} from '../helpers/tdbg.js';

async function recorded(t, files, commands) {
	return debug(t, '--record --no-stop --no-quit app.js', commands, {cwd: project(t, files)});
}

/** Each row without the number of its moment. */
const rowsOf = ({lines}) => lines.filter(line => /^(?:@\d+|-) /v.test(line)).map(row => row.replace(/^@\d+ /v, ''));

const library = String.raw`const fs = require('fs');
exports.say = text => console.log(text);
exports.direct = text => fs.writeSync(1, Buffer.from('..' + text + '\n..'), 2, text.length + 1);
exports.later = text => setTimeout(() => console.log(text));
`;

test.serial('each line is listed with the statement that printed it, however it did, or else with none', async t => {
	const tdbg = await recorded(t, {
		'node_modules/talk/index.js': library,
		'app.js': String.raw`const talk = require('talk');
console.log('one\ntwo');
console.error('three');
process.stdout.write('fo');
process.stdout.write(Buffer.from('ur é\r\n').subarray(0, 4));
process.stdout.write(Buffer.from('ur é\r\n').subarray(4));
talk.say('five');
talk.direct('six');
process.stdout.write('736576656e0a', 'hex');
talk.later('eight');
async function wait() {
	await new Promise(resolve => setTimeout(resolve, 5));
	console.log('nine');
}
wait();
`,
	}, 'info output');
	t.deepEqual(rowsOf(tdbg), [
		'app.js:2 one',
		'app.js:2 two',
		'app.js:3 three',
		'app.js:4 four é',
		'app.js:7 five',
		'app.js:8 six',
		'app.js:9 seven',
		'- eight',
		'app.js:13 nine',
	]);
});

test.serial('a row\'s moment leads to its statement, and a long list goes on by the command at its end', async t => {
	const text = 'for (let turn = 0; turn < 500; turn++) {\n\tconsole.log("turn", turn);\n}\ndebugger;';
	const cwd = project(t, {'app.js': text});
	const tdbg = start(t, '--record --no-stop app.js', {cwd});
	const [, more] = await tdbg.send('info output /[02468]$/', /turn 398\nThere are more\. To go on: (.*)\n/v);
	const [, moment] = await tdbg.send(more, /^(@\d+) app\.js:2 turn 400\n/mv);
	await tdbg.send(`goto ${moment};; p turn`, /=> \d+/v);
	t.deepEqual(tdbg.values, ['400']);
	t.is(rowsOf(tdbg).length, 250);
});

test.serial('a pattern is checked, and sees no colours; other controls are shown as text', async t => {
	const text = String.raw`console.log('\x1b[31mRed\x1b[39m alert \x1b]0;title\x07');
console.log('x'.repeat(5000));`;
	const commands = 'info output /^red a/i;; info output /y/;; i o /x/;; info output /(/';
	const tdbg = await recorded(t, {'app.js': text}, commands);
	const [red, long] = rowsOf(tdbg);
	t.regex(red, /^app\.js:1 Red alert \P{Cc}+title\P{Cc}+$/v);
	t.is(long, `app.js:2 ${'x'.repeat(4000)}... 1,000 more characters`);
	t.regex(tdbg.errors.join('\n'), /^Invalid regular expression.*Unterminated group$/v);
	t.true(tdbg.lines.includes('No line of output matches.'));
});

test.serial('output that is older than the recording is dropped, and the list says so', async t => {
	const text = `console.log('old');
for (let turn = 0; turn < 300000; turn++) {
	turn += 0;
}
console.log('new');`;
	const cwd = project(t, {'app.js': text});
	const tdbg = await debug(t, '--no-quit app.js', 'set record-limit 1000;; record on;; c;; info output', {cwd});
	t.deepEqual(rowsOf(tdbg), ['app.js:5 new']);
	t.true(tdbg.lines.includes('Older output is no longer kept.'));
});

test.serial('a worker has its own list, and without a recording there is none', async t => {
	const files = {
		'app.js': 'new (require("worker_threads").Worker)("./worker.js");',
		'worker.js': 'console.log("first");\nconsole.log("second");\ndebugger;',
	};
	const tdbg = await recorded(t, files, 'info output;; continue;; info output');
	t.deepEqual(rowsOf(tdbg), ['worker.js:1 first', 'worker.js:2 second', '- first', '- second']);

	const unrecorded = await debug(t, 'app.js', 'info output', {cwd: tdbg.cwd});
	t.regex(unrecorded.errors[0], /^Nothing is recorded/v);
});

test.serial('the program cannot tell that its output is noted', async t => {
	const text = String.raw`const fs = require('fs');
const {stdout} = process;
const order = [];
console.log(stdout.write.name, stdout.write.length, stdout.write instanceof Function);
console.log(Object.keys(stdout).includes('write'));
console.log(stdout.write('a\n', () => order.push('written')), fs.writeSync(1, 'b\n'));
for (const write of [() => stdout.write(1), () => stdout.write(null), () => fs.writeSync(1, 1)]) {
	try { write(); } catch (error) { console.log(error.code, error.stack.split('\n', 5)); }
}
process.nextTick(() => order.push('tick'));
Promise.resolve().then(() => order.push('promise'));
setImmediate(() => process.nextTick(() => { console.log(order); stdout.write(2); }));
`;
	const cwd = project(t, {'app.js': text});
	const tdbg = await debug(t, '--record --no-stop --no-post-mortem app.js', '', {cwd});
	const plain = spawnSync(runtime, ['app.js'], {cwd, encoding: 'utf8'});
	t.is(tdbg.stdout, `${plain.stdout}Program exited with code 1\n`);
	t.is(tdbg.stderr, plain.stderr);
});

test.serial('a pattern that would take for ever is given up, and a search goes through many batches', async t => {
	const text = 'console.log("a".repeat(60));\nconsole.log("\\n".repeat(12000) + "needle");';
	const tdbg = await recorded(t, {'app.js': text}, 'info output /(a+)+b/;; info output /needle/');
	t.deepEqual(tdbg.errors, ['The pattern takes too long to match. Try a simpler one.']);
	t.deepEqual(rowsOf(tdbg), ['app.js:2 needle']);
});
