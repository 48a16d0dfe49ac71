import test from 'ava';
import {
	debug, project, Running, runtime,
} from '../helpers/tdbg.js';

const crashes = [
	['commonjs.js', 'words', '[ \'too\', \'short\' ]'],
	['module.mjs', 'config', '{ port: 80 }'],
	['after-await.mjs', 'record', '{ id: 7 }'],
	['timer.js', 'attempt', '3'],
	['rejection.js', 'size', '5'],
	['reject.js', 'reason', '\'plain text\''],
	['library.js', 'count', '1'],
	['many.mjs', 'caught', '200'],
];

for (const [file, name, value] of crashes) {
	test.serial(`${file} stops at the throw with its locals, then ends as under Node`, async t => {
		const alone = await new Running(t, [runtime, `errors/${file}`]).exit();
		const tdbg = await debug(t, `--no-stop errors/${file}`, `p ${name};; continue`);
		t.deepEqual(tdbg.stops, ['throw (uncaught exception)']);
		t.deepEqual(tdbg.values, [value]);
		t.deepEqual([tdbg.stderr, tdbg.status], [alone.stderr, alone.status]);
	});
}

for (const file of ['commonjs.js', 'after-await.mjs']) {
	test.serial(`after the crash of ${file} the error is $error, variables list, and steps are refused`, async t => {
		const commands = '$error instanceof Error;; next;; var local';
		const {values, errors, lines} = await debug(t, `--no-stop errors/${file}`, commands);
		t.deepEqual(values, ['true']);
		t.regex(errors[0], /cannot step/v);
		t.regex(lines.at(-1), /^(?:words|record) = /v);
		t.true(lines.some(line => /^Uncaught (?:Type|Range)Error: /v.test(line)));
	});
}

test.serial('a stack overflow stops where it happened', async t => {
	const {stdout} = await debug(t, '--no-stop errors/overflow.js', 'where 1');
	// Whether the stack runs out at the call or on entering the function depends on the sizes of V8's frames.
	t.regex(stdout, /^Stopped at errors\/overflow.js:[12] in spiral \(uncaught exception\)$/mv);
});

test.serial('an error with none of the user\'s code on its stack says why it makes no stop', async t => {
	const cwd = project(t, {'app.js': 'require("fs").createReadStream("missing");\n'});
	const {lines, status} = await debug(t, '--no-stop app.js', 'where', {cwd});
	t.regex(lines[0], /^No stop, as none of your code is on the stack of Error: ENOENT/v);
	t.is(status, 1);
});

test.serial('when an awaited built-in rejects, the stop is at the await, with $error', async t => {
	const cwd = project(t, {
		'app.mjs': 'import fs from "node:fs/promises";\nconst name = "missing";\nawait fs.stat(name);\n',
	});
	const {stops, values, errors} = await debug(t, '--no-stop app.mjs', '$error.code;; name', {cwd});
	t.deepEqual([stops, values], [['app.mjs:3 (uncaught exception)'], ['\'ENOENT\'']]);
	t.regex(errors[0], /does not show its variables/v);
});

test.serial('a rejected readFile stops at its await if Node gives the error a stack, and else says why not', async t => {
	const cwd = project(t, {'app.mjs': 'import fs from "node:fs/promises";\n\nawait fs.readFile("missing");\n'});
	const alone = await new Running(t, [runtime, 'app.mjs'], {cwd}).exit();
	const {stops, lines} = await debug(t, '--no-stop app.mjs', 'where', {cwd});
	// Node 20, 22 and 24 give this error a stack that names the `await`. Node 26.10 gives it no stack, so nothing
	// leads back to the user's code. That may change within a major version, so the test asks Node itself.
	if (alone.stderr.includes('app.mjs:3')) {
		t.deepEqual(stops, ['app.mjs:3 (uncaught exception)']);
	} else {
		t.deepEqual(stops, []);
		t.regex(lines[0], /^No stop, as none of your code is on the stack of Error: ENOENT/v);
	}
});

test.serial('a syntax error in a required file names that file', async t => {
	const cwd = project(t, {'app.js': 'require("./lib.js");\n', 'lib.js': '\nlet a = ;\n'});
	const {stdout} = await debug(t, '--no-stop app.js', 'where', {cwd});
	t.regex(stdout, /^Uncaught SyntaxError: .*lib.js:2\)$/mv);
});

test.serial('a step into a throw stops at it', async t => {
	const {stops} = await debug(t, 'errors/commonjs.js', 'next');
	t.deepEqual(stops, ['call (entry)', 'throw (uncaught exception)']);
});

test.serial('errors that the program handles do not stop it', async t => {
	const {lines} = await debug(t, '--no-stop errors/handled.mjs', 'where');
	t.deepEqual(lines, ['survived', 'Program exited with code 0']);
});

test.serial('--no-post-mortem lets the program crash', async t => {
	const {stops, status} = await debug(t, '--no-stop --no-post-mortem errors/module.mjs', 'where');
	t.deepEqual([stops, status], [[], 1]);
});

const catches = [
	['ShopError', ['stock']],
	['TypeError', ['type']],
	['all', ['type', 'stock', 'read', 'late', 'awaited', 'listened']],
	['Error if $error.code', ['stock', 'read']],
	['all;; catch off', []],
];

for (const [what, places] of catches) {
	test.serial(`catch ${what} stops at ${places.join(', ') || 'nothing'}`, async t => {
		const commands = `catch ${what}${';; continue'.repeat(8)}`;
		const {stops, status} = await debug(t, '--no-stop errors/handled.mjs', commands);
		t.deepEqual([stops, status], [places.map(place => `${place} (exception)`), 0]);
	});
}

test.serial('a catch\'s condition that throws stops and says so', async t => {
	const {stdout, path} = await debug(t, '--no-stop errors/handled.mjs', 'catch all if $error.a.b;; where');
	t.regex(stdout, /condition of the catch failed: TypeError/v);
	t.deepEqual(path, ['type']);
});

test.serial('async callers show in the stack', async t => {
	const {frames} = await debug(t, 'stepping/async.js', 'break stepping/async.js@price;; continue;; where');
	t.deepEqual(frames.slice(0, 2), [
		'#0 fetchPrice(name=\'tea\') at stepping/async.js:9',
		'#1 main at stepping/async.js:13 (async)',
	]);
});

test.serial('whoever set a timer shows while a breakpoint is enabled, unless asyncstacks is off', async t => {
	const commands = 'break stepping/callbacks.js@later;; continue;; where';
	const scripts = [commands, `set async off;; ${commands}`];
	const [auto, off] = await Promise.all(scripts.map(async text => debug(t, 'stepping/callbacks.js', text)));
	t.deepEqual(auto.frames, [
		'#0 <anonymous>() at stepping/callbacks.js:11',
		'#1 <main> at stepping/callbacks.js:10 (async)',
	]);
	t.deepEqual(off.frames, auto.frames.slice(0, 1));
});

test.serial('steps follow an await while async stacks are recorded', async t => {
	const commands = 'break stepping/async.js@one;; continue;; step;; step;; step;; step;; finish';
	const {path} = await debug(t, 'stepping/async.js', commands);
	t.deepEqual(path.slice(1), ['one', 'sleep', 'price', 'two', 'sleep', 'clear']);
});

test.serial('async callers show after a crash too', async t => {
	const {frames} = await debug(t, '--no-stop errors/after-await.mjs', 'where');
	t.deepEqual(frames, ['#0 load(id=7) at errors/after-await.mjs:4', '#1 <main> at errors/after-await.mjs:8 (async)']);
});

test.serial('library frames fold, and up passes over them', async t => {
	const commands = 'continue stepping/callbacks.js@letter;; where;; up;; where /visit/';
	const {frames} = await debug(t, 'stepping/callbacks.js', commands);
	t.deepEqual(frames, [
		'#0 <anonymous>(letter=\'a\') at stepping/callbacks.js:8',
		'... 2 library frames (#1-#2) in each',
		'#3 <main> at stepping/callbacks.js:7',
		'#3 <main> at stepping/callbacks.js:7',
		'#1 visit at node_modules/each/index.js:3',
	]);
});

const redirects = {
	throw: 'throw new TypeError("no")',
	'failing built-in': 'JSON.parse("{")',
	rejection: 'Promise.reject(new Error("no")).catch(() => {})',
};

for (const [kind, code] of Object.entries(redirects)) {
	test.serial(`at a ${kind}, restart frame and return are refused in any frame, and the program goes on`, async t => {
		const cwd = project(t, {
			'app.js': `const fail = () => { ${code}; };\nconst call = () => fail();\ntry { call(); } catch {}\n`,
		});
		const commands = 'catch all;; restart frame;; return 1;; up;; restart frame;; return 1;; catch off;; continue';
		const {errors, status} = await debug(t, '--no-stop app.js', commands, {cwd});
		t.deepEqual(errors.map(text => /being thrown/v.test(text)), [true, true, true, true]);
		t.is(status, 0);
	});
}

test.serial('a frame restarts from the handler of its error', async t => {
	const cwd = project(t, {
		'app.js': `let calls = 0;
function run() {
try {
if (++calls < 2) throw 1;
} catch {
calls += 10;
}
}
run();
console.log(calls);
`,
	});
	const {lines} = await debug(t, '--no-stop app.js', 'catch all;; next;; restart frame;; continue', {cwd});
	t.deepEqual(lines.slice(-2), ['2', 'Program exited with code 0']);
});

test.serial('a frame that is known only from an error\'s stack says that its variables are lost', async t => {
	const {errors} = await debug(t, '--no-stop errors/overflow.js', 'var local;; nowhere');
	t.deepEqual(errors.map(text => text.includes('had gone before tdbg could keep its variables')), [true, true]);
});
