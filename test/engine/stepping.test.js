import test from 'ava';
import {debug, project, runtimeMajor} from '../helpers/tdbg.js';

test.serial('next goes line by line, over calls and loads', async t => {
	const {path} = await debug(t, 'shop.js', 'next;; next;; next;; next;; next');
	t.deepEqual(path, ['first', 'new', 'tea', 'jam', 'call', 'last']);
});

test.serial('step goes into calls and required files, and passes over console.log', async t => {
	const commands = 'step;; next;; until shop.js@tea;; step;; until shop.js@log;; step;; step';
	const {path} = await debug(t, 'shop.js', commands);
	t.deepEqual(path, ['first', 'export', 'new', 'tea', 'add', 'log', 'done', 'last']);
});

test.serial('a count repeats a step, and a breakpoint on the way ends it', async t => {
	const {stops} = await debug(t, 'shop.js', 'next 2;; break cart.js@total;; next 5');
	t.deepEqual(stops, ['first (entry)', 'tea (step)', 'total (breakpoint 1)']);
});

test.serial('next goes round a loop, and a bare until leaves it', async t => {
	const {path} = await debug(t, 'shop.js', 'continue cart.js@total;; next;; next;; next;; next;; until');
	t.deepEqual(path.slice(1), ['total', 'loop', 'sum', 'loop', 'sum', 'return']);
});

test.serial('finish shows the return value in the caller', async t => {
	const tdbg = await debug(t, 'shop.js', 'continue cart.js@sum;; finish');
	t.is(tdbg.stops.at(-1), 'log (finish)');
	t.deepEqual(tdbg.starting('Returned '), ['27']);
});

test.serial('finish and next start from the selected frame', async t => {
	const finish = await debug(t, 'shop.js', 'continue cart.js@sum;; up;; finish');
	const next = await debug(t, 'shop.js', 'continue cart.js@sum;; up;; next');
	t.deepEqual([finish.path.at(-1), next.path.at(-1)], ['last', 'log']);
});

test.serial('finish is refused in the outermost frame, and the stop is kept', async t => {
	const {errors, path} = await debug(t, 'shop.js', 'finish;; next');
	t.regex(errors[0], /no caller/v);
	t.deepEqual(path, ['first', 'new']);
});

test.serial('next follows one call across its awaits, whatever else runs', async t => {
	const {path} = await debug(t, 'stepping/async.js', 'continue stepping/async.js@one;; next;; next');
	t.deepEqual(path.slice(1), ['one', 'two', 'clear']);
});

test.serial('step goes into an async function, across its await and back to its caller', async t => {
	const {path} = await debug(t, 'stepping/async.js', 'continue stepping/async.js@one;; step;; step;; step');
	t.deepEqual(path.slice(1), ['one', 'sleep', 'price', 'two']);
});

test.serial('finish waits for an async function, and shows what it resolves to', async t => {
	const tdbg = await debug(t, 'stepping/async.js', 'continue stepping/async.js@sleep;; finish');
	t.is(tdbg.stops.at(-1), 'two (finish)');
	t.deepEqual(tdbg.starting('Returned '), ['3']);
});

test.serial('step reaches callbacks through native code, a library and a timer, and stops in none of those', async t => {
	const {path} = await debug(t, 'stepping/callbacks.js', `next${';; step'.repeat(11)}`);
	t.deepEqual(path.slice(1), [
		'map',
		'double',
		'double',
		'log',
		'each',
		'letter',
		'letter end',
		'letter',
		'letter end',
		'timer',
		'later',
		'later end',
	]);
});

test.serial('next at the end of the last callback runs the program out', async t => {
	const {lines} = await debug(t, 'stepping/callbacks.js', 'continue stepping/callbacks.js@later;; next;; next');
	t.is(lines.at(-1), 'Program exited with code 0');
});

test.serial('next at a yield goes to the consumer, though the generator is never resumed', async t => {
	const {path} = await debug(t, 'stepping/generator.js', 'continue stepping/generator.js@one;; next');
	t.deepEqual(path.slice(1), ['one', 'log']);
});

test.serial('a return through a loop or a finally does not lose the step', async t => {
	const commands = 'continue stepping/returns.js@found;; next;; step;; next;; next';
	const {path} = await debug(t, 'stepping/returns.js', commands);
	t.deepEqual(path.slice(1), ['found', 'guarded', 'try', 'finally', 'fibonacci']);
});

test.serial('finish has the value of a return through a loop or a finally', async t => {
	const tdbg = await debug(t, 'stepping/returns.js', 'step;; finish;; step;; finish');
	t.deepEqual(tdbg.path, ['find', 'for', 'guarded', 'try', 'fibonacci']);
	t.deepEqual(tdbg.starting('Returned '), ['20', '\'kept\'']);
});

test.serial('finish in a recursion returns from this call, not a deeper one', async t => {
	const tdbg = await debug(t, 'stepping/returns.js', 'continue stepping/returns.js@base;; finish');
	t.is(tdbg.path.at(-1), 'fails');
	t.deepEqual(tdbg.starting('Returned '), ['6765']);
});

for (const command of ['next', 'finish']) {
	test.serial(`${command} over a throw lands in the handler`, async t => {
		const tdbg = await debug(t, 'stepping/returns.js', `continue stepping/returns.js@throw;; ${command}`);
		t.is(tdbg.path.at(-1), 'caught');
		t.deepEqual(tdbg.starting('Returned '), []);
	});
}

// V8 stops once in each turn at the head of a `for...of` or a `for await`. Up to Node 24 that is before the loop asks
// for an item. On Node 26 it is after the item has come, and so between a `yield` and the body.
const stopsAtHeadAfterItem = runtimeMajor >= 26;
const afterYield = stopsAtHeadAfterItem ? 'head' : 'body';

const escapes = [
	['throw', 'next', 'caught'],
	['throw', 'finish', 'caught'],
	['await', 'finish', 'caught'],
	['then', 'next', 'rejected'],
	['cleanup', 'next', 'closed'],
	['cleanup', 'finish', 'closed'],
	['yield', 'step', afterYield],
	['yield', 'finish', afterYield],
	['each', 'finish', 'done'],
];
for (const [from, command, to] of escapes) {
	test.serial(`${command} from @${from} does not run away, and lands at @${to}`, async t => {
		const {path} = await debug(t, 'stepping/escapes.js', `continue stepping/escapes.js@${from};; ${command}`);
		t.deepEqual(path.slice(1), [from, to]);
	});
}

const moduleStarts = [
	'const a = 1;\nfunction f() {\n\treturn a;\n}',
	'let a = 1;\nclass B {\n\tb() {}\n}',
	'export const a = await 1;\nexport function f() {}',
];
for (const first of moduleStarts) {
	test.serial(`a module that starts with ${first.replaceAll(/\s+/gv, ' ')} stops there, as the script and as an import`, async t => {
		const cwd = project(t, {'a.mjs': `${first}\n`, 'b.mjs': 'import "./a.mjs";\nconsole.log(1);\n'});
		const [script, imported] = await Promise.all([
			debug(t, 'a.mjs', 'where', {cwd}),
			debug(t, 'b.mjs', 'step', {cwd}),
		]);
		t.deepEqual([script.stops, imported.stops], [['a.mjs:1 (entry)'], ['b.mjs:1 (entry)', 'a.mjs:1 (step)']]);
	});
}

test.serial('a breakpoint stops a finish of an async function', async t => {
	const commands = 'continue stepping/async.js@one;; break stepping/async.js@price;; finish';
	const {stops} = await debug(t, 'stepping/async.js', commands);
	const toClear = 'continue stepping/async.js@one;; break stepping/async.js@clear;; finish';
	const inside = await debug(t, 'stepping/async.js', toClear);
	t.deepEqual([stops[2], inside.stops.at(-1)], ['price (breakpoint 1)', 'clear (breakpoint 1)']);
});

test.serial('a debugger statement stops once', async t => {
	const {stops} = await debug(t, 'stepping/debugger.js', 'continue;; next');
	t.deepEqual(stops.slice(1), ['statement (debugger statement)', 'after (step)']);
});

test.serial('a debugger statement that a stop is already at stops again, but only since Node 24', async t => {
	const cwd = project(t, {'app.js': 'debugger;\nMath.abs(1);\ndebugger;\n'});
	const {stops} = await debug(t, 'app.js', 'continue;; continue;; continue', {cwd});
	// Since Node 24, a step or a breakpoint pauses just before such a statement runs. V8 then mutes the statement, but
	// forgets that as soon as a breakpoint is removed, as the trap at the entry is. Older versions pause only once.
	const expected = runtimeMajor < 24
		? ['app.js:1 (entry)', 'app.js:3 (debugger statement)']
		: ['app.js:1 (entry)', 'app.js:1 (debugger statement)', 'app.js:3 (debugger statement)'];
	t.deepEqual(stops, expected);
});

test.serial('an ES module stops at its first statement', async t => {
	const {stops, stdout} = await debug(t, 'modules/alone.mjs', 'where');
	t.deepEqual(stops, ['first (entry)']);
	t.notRegex(stdout, /^b$/mv);
});

test.serial('an ES module stops before its own imports have run', async t => {
	const next = await debug(t, 'modules/main.mjs', 'next;; step;; finish;; next');
	const step = await debug(t, 'modules/main.mjs', 'step;; step');
	t.deepEqual(next.path, ['import', 'first', 'double', 'dynamic', 'last']);
	t.deepEqual(step.path, ['import', 'top', 'first']);
});

test.serial('skip keeps steps out of a file, and unskip lets them into a package', async t => {
	const skipped = await debug(t, 'shop.js', 'skip cart.js;; step;; step;; step;; unskip cart.js;; step');
	const commands = 'unskip each;; continue stepping/callbacks.js@log;; next;; step';
	const unskipped = await debug(t, 'stepping/callbacks.js', commands);
	t.deepEqual(skipped.path, ['first', 'new', 'tea', 'jam', 'add']);
	t.regex(unskipped.stdout, /^Stopped at node_modules\/each\/index.js:\d+ in each \(step\)/mv);
});

test.serial('a breakpoint in node_modules stops, and stepping goes on in that file', async t => {
	const commands = 'break node_modules/each/index.js@visit;; continue;; next;; step';
	const {path} = await debug(t, 'stepping/callbacks.js', commands);
	t.deepEqual(path.slice(1), ['visit', 'call', 'letter']);
});

test.serial('a step that has to wait says so', async t => {
	const cwd = project(t, {'app.js': 'setTimeout(() => {\n\tconsole.log(1);\n}, 3500);\n'});
	const {stdout} = await debug(t, 'app.js', 'next', {cwd});
	t.regex(stdout, /^Still stepping.*\nStopped at app.js:2 in <anonymous> \(step\)/mv);
});

const filesWithoutStatements = [
	['empty.js', ''],
	['empty.mjs', ''],
	['functions.js', 'function a() {\n\treturn 1;\n}\n'],
	['functions.mjs', 'export function a() {\n\treturn 1;\n}\n'],
];
for (const [name, text] of filesWithoutStatements) {
	test.serial(`${name}, with no statement to run, still stops at its entry`, async t => {
		const {stops, status} = await debug(t, name, 'continue', {cwd: project(t, {[name]: text})});
		t.regex(stops.join(','), /^\S+ \(entry\)$/v);
		t.is(status, 0);
	});
}

const generators = `function * inner() {
	Math.abs(1); // @first
	yield 'a'; // @a
	yield 'b'; // @b
}
function * outer() {
	yield * inner(); // @delegate
}
`;

for (const use of ['const all = [...inner()];', 'const [one] = inner();', 'new Set(inner());']) {
	test.serial(`step goes to the first line of the generator in ${use}`, async t => {
		const {path} = await debug(t, 'app.js', 'step', {cwd: project(t, {'app.js': generators + use})});
		t.is(path.at(-1), 'first');
	});
}

test.serial('a step passes through yield* in both directions', async t => {
	const cwd = project(t, {
		'app.js': `${generators}for (const item of outer()) { // @head\n\tMath.abs(item); // @body\n}\n`,
	});
	const {path} = await debug(t, 'app.js', 's;; s;; n;; n;; n;; s;; s;; s', {cwd});
	const expected = stopsAtHeadAfterItem
		? ['head', 'delegate', 'first', 'a', 'head', 'body', 'b', 'head', 'body']
		: ['head', 'delegate', 'first', 'a', 'body', 'head', 'b', 'body', 'head'];
	t.deepEqual(path, expected);
});

for (const head of ['const item of list()', 'const {length} of list()', 'const key in list()']) {
	test.serial(`a program that starts with for (${head}) stops before the call`, async t => {
		const cwd = project(t, {
			'app.js': `for (${head}) {}\nfunction list() {\n\tglobalThis.wasCalled = true;\n\treturn ['a'];\n}\n`,
		});
		const {values} = await debug(t, 'app.js', 'p globalThis.wasCalled', {cwd});
		t.deepEqual(values, ['undefined']);
	});
}

for (const file of ['app.js', 'app.mjs']) {
	test.serial(`a large ${file} steps, names its frames and knows what is not initialised`, async t => {
		const padding = Array.from({length: 8000}, (_, index) => `function pad${index}() { return /}/; }\n`).join('');
		const code = `Math.abs(1);
new Object(twice(2));
function twice(size) {
	const more = size * 2;
	return more;
}
${padding}`;
		const cwd = project(t, {[file]: code});
		const {stops, frames, errors} = await debug(t, file, 'next;; step;; where;; more;; finish', {cwd});
		t.deepEqual(stops.map(stop => /:\d+/v.exec(stop)[0]), [':1', ':2', ':4', ':2']);
		t.is(frames[0], `#0 twice(size=2) at ${file}:4`);
		t.regex(errors[0], /more is not initialized yet/v);
	});
}

test.serial('a step across an await passes over a generator that runs meanwhile', async t => {
	const code = `${generators}async function main() {
	await Promise.resolve(); // @wait
	Math.abs(2); // @after
}
queueMicrotask(() => [...inner()]);
main();
`;
	const {path} = await debug(t, '--no-stop -b app.js@wait app.js', 'step', {cwd: project(t, {'app.js': code})});
	t.deepEqual(path, ['wait', 'after']);
});
