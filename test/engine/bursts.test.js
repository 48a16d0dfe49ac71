import test from 'ava';
import {
	debug, project, Running, runtime,
} from '../helpers/tdbg.js';

const throwNotice = 'The program handles errors too fast';
const promiseNotice = 'The program makes promises too fast';
const unseenNotice = 'tdbg did not see this error thrown';

const rejections = 'for (let i = 0; i < 20000; i++) await Promise.reject(new Error("no")).catch(() => {});';
const awaits = 'for (let i = 0; i < 100000; i++) await (async () => i)();';
const turn = 'await new Promise(resolve => setTimeout(resolve));';

async function debugText(t, name, lines, commands) {
	const cwd = project(t, {[name]: lines.join('\n')});
	return debug(t, `--no-stop ${name}`, commands, {cwd});
}

test.serial('bursts in several threads give one notice, and a crash after them has its variables', async t => {
	const tdbg = await debugText(t, 'app.mjs', [
		'import {once} from "node:events";',
		'import {Worker, isMainThread} from "node:worker_threads";',
		'const checks = Array.from({length: 200}, (_, index) => eval("() => { throw new Error(" + index + "); }"));',
		'for (let i = 0; i < 20000; i++) try { checks[i % 200](); } catch {}',
		turn,
		rejections,
		'if (isMainThread) await once(new Worker(new URL(import.meta.url)), "exit");',
		'const fail = async count => { throw new Error("fatal"); }; // @throw',
		'if (isMainThread) await fail(7);',
	], 'p count');
	t.is(tdbg.starting(throwNotice).length, 1);
	t.deepEqual([tdbg.stops, tdbg.values], [['throw (uncaught exception)'], ['7']]);
});

test.serial('a crash inside a burst stops truly, with or without variables, and ends as under Node', async t => {
	const cwd = project(t, {
		'app.mjs': [
			'async function check(turn) {',
			'	throw new RangeError("turn " + turn); // @throw',
			'}',
			'for (let i = 0; i < 5000; i++) await check(i).catch(() => {});',
			'await check(-1);',
		].join('\n'),
	});
	const alone = await new Running(t, [runtime, 'app.mjs'], {cwd}).exit();
	const tdbg = await debug(t, '--no-stop app.mjs', '$error.message;; turn;; continue', {cwd});
	t.deepEqual(tdbg.stops, ['throw (uncaught exception)']);
	// During a burst tdbg pauses at throws only now and then, by the clock. It must say so if it has missed this one.
	const wasSeen = tdbg.starting(unseenNotice).length === 0;
	t.deepEqual(tdbg.values, wasSeen ? ['\'turn -1\'', '-1'] : ['\'turn -1\'']);
	t.deepEqual([tdbg.stderr, tdbg.status], [alone.stderr, alone.status]);
});

for (const value of ['"no"', 'new Error("no")']) {
	test.serial(`a crash with a reused ${value} never shows an earlier throw of it`, async t => {
		const tdbg = await debugText(t, 'app.mjs', [
			`const reused = ${value};`,
			'function check(turn) { throw reused; }',
			'for (let i = 0; i < 100; i++) try { check(i); } catch {}',
			'check(-1);',
		], 'turn');
		const wasSeen = tdbg.starting(unseenNotice).length === 0;
		t.deepEqual(tdbg.values, wasSeen ? ['-1'] : []);
	});
}

test.serial('an unhandled rejection with a plain value is not taken for a later one that was handled', async t => {
	const {stops} = await debugText(t, 'app.js', [
		'Promise.reject("lost"); // @lost',
		'Promise.reject("handled").catch(() => {});',
	], 'where');
	t.deepEqual(stops, ['lost (uncaught exception)']);
});

test.serial('a catch misses no throw of a burst', async t => {
	const tdbg = await debugText(t, 'app.mjs', [
		'for (let i = 0; i < 200; i++) try { throw i === 199 ? new TypeError("last") : new Error("no"); } catch {}',
	], 'catch TypeError;; p i');
	t.deepEqual([tdbg.values, tdbg.starting(throwNotice)], [['199'], []]);
});

test.serial('next passes over bursts of rejections and of awaits', async t => {
	const {path} = await debugText(t, 'app.mjs', [
		`async function reject() { ${rejections} }`,
		`async function wait() { ${awaits} }`,
		'function idle() {',
		'	return 1;',
		'}',
		'debugger; // @start',
		'await reject(); // @reject',
		'await wait(); // @wait',
		'console.log("end"); // @end',
	], 'break idle;; next;; next;; next');
	t.deepEqual(path, ['start', 'reject', 'wait', 'end']);
});

const timers = [
	'async function inner() {',
	'	setTimeout(function early() { // @setEarly',
	'		setTimeout(function late() { // @setLate',
	'			return 2; // @late',
	'		});',
	'	});',
	`	${awaits}`,
	'	return 1; // @inner',
	'}',
	'await inner(); // @await',
];
const visitTimers = 'break app.mjs@inner;; break app.mjs@setLate;; break app.mjs@late;; where;; c;; where;; c;; where';

test.serial('after a burst of promises awaiting callers show, forgotten ones do not, and recording goes on', async t => {
	const tdbg = await debugText(t, 'app.mjs', timers, visitTimers);
	t.is(tdbg.starting(promiseNotice).length, 1);
	t.deepEqual(tdbg.frames, [
		'#0 inner() at app.mjs:8',
		'#1 <main> at app.mjs:10 (async)',
		'#0 early() at app.mjs:3',
		'#0 late() at app.mjs:4',
		'#1 early at app.mjs:3 (async)',
	]);
});

test.serial('with asyncstacks on, a timer that is set straight after a burst of promises has its caller', async t => {
	const program = [awaits, 'setTimeout(() => { debugger; });'];
	const tdbg = await debugText(t, 'app.mjs', program, 'set asyncstacks on;; where');
	t.deepEqual(tdbg.starting(promiseNotice), []);
	t.deepEqual(tdbg.frames.slice(0, 2), ['#0 <anonymous>() at app.mjs:2', '#1 <main> at app.mjs:2 (async)']);
});

test.serial('even with asyncstacks on, a timer that was set before a long burst of promises has no caller', async t => {
	const tdbg = await debugText(t, 'app.mjs', timers, 'set asyncstacks on;; break app.mjs@setLate;; where');
	// V8 keeps a limited number of async stacks, and drops the oldest.
	t.deepEqual(tdbg.frames, ['#0 early() at app.mjs:3']);
	t.deepEqual(tdbg.starting(promiseNotice), []);
});

test.serial('the failures of a module loader at start-up do not cost a crash its variables', async t => {
	const tdbg = await debugText(t, 'app.mjs', [
		'import {createRequire} from "node:module";',
		'const require = createRequire(import.meta.url);',
		'for (let i = 0; i < 200; i++) try { require.resolve("./missing" + i); } catch {}',
		'(count => { throw new Error("fatal"); })(7);',
	], 'p count');
	t.deepEqual([tdbg.values, tdbg.starting(throwNotice)], [['7'], []]);
});
