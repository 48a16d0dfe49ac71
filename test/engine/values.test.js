import {Buffer} from 'node:buffer';
import test from 'ava';
import {debug, project} from '../helpers/tdbg.js';

test.serial('every kind of value reads well', async t => {
	const {lines} = await debug(t, '--no-stop values/kinds.js', 'where;; var local');
	t.deepEqual(lines.slice(lines.findIndex(line => line.startsWith('account ='))), [
		'account = Account { owner: \'Ada\', #balance: 10 }',
		'map = Map(2) { \'a\' => 1, { id: 2 } => [ 3 ] }',
		'set = Set(2) { 1, \'two\' }',
		'bytes = Uint8Array(2) [ 1, 2 ]',
		'buffer = <Buffer 68 69>',
		'error = [TypeError: bad]',
		'pending = Promise { <pending> }',
		'settled = Promise { { ok: true } }',
		'proxy = Proxy({ a: 1 })',
		'symbol = Symbol(tag)',
		'cycle = <ref *1> { name: \'loop\', self: [Circular *1] }',
		'big = 10n',
		'date = 1970-01-01T00:00:00.000Z',
		'pattern = /a+/gi',
		'sparse = [ 1, <1 empty item>, 3 ]',
		'bare = [Object: null prototype] {}',
		'arrow = [Function: arrow]',
		'zero = -0',
	]);
});

test.serial('looking at values runs none of the program\'s code', async t => {
	const commands = [
		'var local',
		'getter',
		'proxy',
		'heir',
		'custom',
		'tagged',
		'p list',
		'display getter.value',
		'display proxy',
		'where',
		'continue',
	].join(';; ');
	const {lines, errors} = await debug(t, '--no-stop values/traps.js', commands);
	t.deepEqual(errors, []);
	t.true(lines.includes('getter = { value: [Getter] }'));
	t.true(lines.includes('1: getter.value = <Not run: it may have side effects>'));
	t.true(lines.includes('runs: 0'));
});

test.serial('values still read when the program has broken the built-ins', async t => {
	const cwd = project(t, {
		'app.js': 'const list = [1, {a: 2}];\nJSON.stringify = Object.keys = Array.prototype.map = null;\ndebugger;\n',
	});
	const {values} = await debug(t, '--no-stop app.js', 'p list', {cwd});
	t.deepEqual(values, ['[ 1, { a: 2 } ]']);
});

test.serial('the global object can be listed, with what Node makes only on demand', async t => {
	const {values, lines} = await debug(t, 'shop.js', 'p globalThis;; ls globalThis;; p 6 * 7');
	t.true(lines.some(line => line.includes('DOMException')));
	t.is(values.at(-1), '42');
});

test.serial('huge values are cut, with their true size', async t => {
	const {stdout} = await debug(t, '--no-stop values/huge.js', 'var local;; text;; numbers;; wide');
	t.regex(stdout, /49990000 more characters/v);
	t.regex(stdout, /1999900 more items/v);
	t.regex(stdout, /199900 more properties/v);
	t.true(stdout.length < 30_000);
});

test.serial('a deep stack is cut, with its true size, and any frame can be selected', async t => {
	const {frames, values} = await debug(t, '--no-stop values/huge.js deep', 'where 2;; frame -2;; depth');
	t.deepEqual(frames.slice(0, 3), [
		'#0 dive(depth=0) at values/huge.js:10',
		'#1 dive(depth=1) at values/huge.js:13',
		'... 5,000 more frames, of 5002',
	]);
	t.deepEqual(values, ['5000']);
});

test.serial('an assignment shows everywhere, and the program runs on with it', async t => {
	const commands = [
		'continue cart.js@return',
		'display sum',
		'sum = 200',
		'discount = 0.5',
		'var local',
		'where 1',
		'display',
		'continue',
	].join(';; ');
	const {lines, frames} = await debug(t, 'shop.js', commands);
	t.true(lines.includes('sum = 200'));
	t.is(frames[0], '#0 Cart.total(discount=0.5) at cart.js:16');
	t.true(lines.includes('1: sum = 200'));
	t.true(lines.includes('total 100'));
});

test.serial('evaluation is in the selected frame', async t => {
	const commands = 'continue cart.js@sum;; this.#owner;; up;; cart.items.length;; sum;; down;; sum;; down';
	const {values, errors} = await debug(t, 'shop.js', commands);
	t.deepEqual(values, ['\'Ada\'', '2', '0']);
	t.deepEqual(errors, ['ReferenceError: sum is not defined', 'Already at the innermost frame.']);
});

test.serial('a variable without a value says why', async t => {
	const commands = 'continue values/scopes.js@before;; unused;; after;; var local';
	const {errors, lines} = await debug(t, 'values/scopes.js', commands);
	t.regex(errors[0], /unused \(line 4\) is not available here: V8 keeps only .* captures/v);
	t.regex(errors[1], /after is not initialized yet: its declaration at line 7 has not run/v);
	t.deepEqual(lines.slice(-3), ['count = 4', 'before = <uninitialized>', 'after = <uninitialized>']);
});

test.serial('an expression that needs a variable before its declaration says so, and one that may not need it runs', async t => {
	const needing = [
		'after.length',
		'count + after > 1',
		'String(after)',
		'after?.x',
		'!after || count',
		'typeof after.x',
		'[1][after]',
	];
	const sparing = ['count || after', 'null?.[after]', '(after => after)(5)', 'const after = 6', 'after + 1'];
	const commands = ['continue values/scopes.js@before', 'display before > 1', ...needing, ...sparing].join(';; ');
	const {errors, values, lines} = await debug(t, 'values/scopes.js', commands);
	const noValue = 'ReferenceError: after is not initialized yet: its declaration at line 7 has not run.';
	t.deepEqual(errors, needing.map(() => noValue));
	t.deepEqual(values, ['4', 'undefined', '5', 'undefined', '7']);
	t.true(lines.includes('1: before > 1 = <before is not initialized yet: its declaration at line 6 has not run.>'));
});

test.serial('an endless evaluation or display is interrupted, and the stop is kept', async t => {
	const commands = 'while (true) {};; display (() => { for (;;) {} })();; next';
	const {errors, lines, path} = await debug(t, 'shop.js', commands);
	t.regex(errors[0], /^Interrupted/v);
	t.regex(lines.at(-1), /^1: .* = <Interrupted/v);
	t.deepEqual(path, ['first', 'new']);
});

test.serial('an evaluation that reaches a breakpoint or throws does not stop', async t => {
	const commands = 'continue shop.js@call;; break cart.js@sum;; cart.total(0);; throw 5;; null.x';
	const {values, errors, stops} = await debug(t, 'shop.js', commands);
	t.deepEqual(values, ['30']);
	t.deepEqual(errors, ['Uncaught 5', 'TypeError: Cannot read properties of null (reading \'x\')']);
	t.is(stops.length, 2);
});

test.serial('a display reads private fields from outside their class, and still changes nothing', async t => {
	const cwd = project(t, {
		'app.js': `class Stock {
	#n = 2;
	#items = new Map([[1, {a: 5}]]);
}
const s = new Stock();
debugger;
s.done = true;
`,
	});
	const commands = 'display s.#items.get(1).a + s.#n;; display s.#n++;; display other.#n';
	const {lines} = await debug(t, '--no-stop app.js', commands, {cwd});
	t.deepEqual(lines.slice(-3), [
		'1: s.#items.get(1).a + s.#n = 7',
		'2: s.#n++ = <Not run: it may have side effects>',
		'3: other.#n = <other is not defined>',
	]);
});

test.serial('one stray byte does not spoil the rest of a UTF-8 file', async t => {
	const cwd = project(t, {'app.js': Buffer.concat([Buffer.from('const a = "日本"; // caf'), Buffer.from([0xE9])])});
	const {lines} = await debug(t, 'app.js', 'where', {cwd});
	t.is(lines[1], ' > 1 | const a = "日本"; // caf\uFFFD');
});

test.serial('control characters in values, errors and source are spelled out', async t => {
	const cwd = project(t, {'app.js': 'const e = new Error("\\u001B[2J"); // \u001B]0;title\u0007\ndebugger;\n'});
	const {stdout} = await debug(t, '--no-stop app.js', 'var local;; e;; throw e', {cwd});
	t.false(stdout.includes('\u001B'));
	t.true(stdout.includes(String.raw`// \x1B]0;title\x07`));
});

test.serial('a one-line bundle is listed around the stop', async t => {
	const cwd = project(t, {'app.js': `${'Math.abs(1);'.repeat(50_000)}debugger;${'Math.abs(2);'.repeat(50_000)}`});
	const {lines} = await debug(t, '--no-stop app.js', 'frame', {cwd});
	t.regex(lines[1], /^ > 1 \| \.\.\..{1,50}debugger;.{1,400}\.\.\. \(1,200,009 characters\)$/v);
});

test.serial('what is huge in a promise, a key, a symbol, a BigInt, a pattern or a message is cut too', async t => {
	const code = `const text = 'x'.repeat(5e7);
const values = [Promise.resolve(text), {[text]: 1}, Symbol(text), 2n ** 3_000_000n, \
new RegExp(text.slice(-2e4)), new Error(text)];
debugger;`;
	const cwd = project(t, {'app.js': code});
	const commands = `continue;; ${[0, 1, 2, 3, 4, 5].map(index => `values[${index}]`).join(';; ')}`;
	const {stdout} = await debug(t, 'app.js', commands, {cwd});
	const sizes = stdout.match(/\d+(?= more characters| digits)/gv);
	t.deepEqual(sizes, ['49999000', '49999800', '49990000', '903091', '10000', '49990000']);
});

test.serial('the variables run no getter of an error, in a promise or not', async t => {
	const code = `class Lazy extends Error { get message() { return console.log("RAN".toLowerCase()); } }
const bare = new Lazy();
const held = Promise.resolve(new Lazy());
debugger;
`;
	const {lines} = await debug(t, 'app.js', 'continue;; var local', {cwd: project(t, {'app.js': code})});
	t.deepEqual(lines.filter(line => /^(?:ran|\w+ = )/v.test(line)), [
		'Lazy = [class Lazy extends Error]',
		'bare = [Lazy]',
		'held = Promise { [Lazy] }',
	]);
});

test.serial('an assignment to a variable that V8 has not kept is refused, and makes no global', async t => {
	const code = 'function outer() {\n\tlet count = 1;\n\treturn () => {\n\t\tdebugger;\n\t};\n}\nouter()();\n';
	const cwd = project(t, {'app.js': code});
	const commands = 'continue;; count = 5;; "count" in globalThis;; [1].map(count => ++count)';
	const {errors, values} = await debug(t, 'app.js', commands, {cwd});
	t.regex(errors[0], /^ReferenceError: count \(line 2\) is not available here/v);
	t.deepEqual(values, ['false', '[ 2 ]']);
});
