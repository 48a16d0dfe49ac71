import test from 'ava';
import {debug, project, start} from '../helpers/tdbg.js';

const atSum = 'continue cart.js@sum';

test.serial('declarations last from input to input and from stop to stop, and never become globals', async t => {
	const declarations = [
		'let a = 1',
		'const b = 2',
		'var v = 3',
		'function f() { return a + b + v + later; }',
		'class K {}',
		'let {later} = {later: 4}',
	].join(';; ');
	const leaked = '["a", "b", "v", "f", "K", "later", "tdbg$"].filter(name => name in globalThis)';
	const commands = [
		declarations,
		atSum,
		'a = 10',
		'f()',
		'b = 5',
		'const b = 20',
		'f()',
		'new K()',
		leaked,
		'display a + sum',
	].join(';; ');
	const {values, errors} = await debug(t, 'shop.js', commands);
	t.deepEqual(values.slice(6), ['10', '19', 'undefined', '37', 'K {}', '[]']);
	t.deepEqual(errors, ['TypeError: Assignment to constant variable.']);
});

test.serial('a name that is declared hides the frame\'s only at that stop, and a failed input keeps what it got to', async t => {
	const commands = [
		atSum,
		'let sum = "mine"',
		'sum',
		'next 2',
		'sum',
		'let kept = 1; null.x; let lost = 2',
		'kept',
		'typeof lost',
	].join(';; ');
	const {values} = await debug(t, 'shop.js', commands);
	t.deepEqual(values, ['undefined', '\'mine\'', '20', '1', '\'undefined\'']);
});

test.serial('a function from the console shares the frame\'s variables, an assignment outlasts a throw, and a var keeps its value', async t => {
	const commands = [
		atSum,
		'function bump() { return sum += 10; }',
		'sum = 5',
		'bump()',
		'sum += 1; null.x',
		'sum',
		'var v = 1',
		'var v = v + 1',
		'v',
	].join(';; ');
	const {values} = await debug(t, 'shop.js', commands);
	t.deepEqual(values.slice(1), ['5', '15', '16', 'undefined', 'undefined', '2']);
});

test.serial('an endless evaluation or display is ended where there is no live frame too', async t => {
	const cwd = project(t, {'app.mjs': 'const count = 1;\nthrow new Error("bad");\n'});
	const commands = [
		'set eval-timeout 1',
		'c',
		'for (;;);',
		'let mine = 2',
		'display count + mine',
		'display (() => { for (;;); })()',
	].join(';; ');
	const {errors, lines} = await debug(t, 'app.mjs', commands, {cwd});
	t.deepEqual(errors, ['Interrupted: it was still running after 1 s.']);
	t.deepEqual(lines.slice(-2), [
		'1: count + mine = 3',
		'2: (() => { for (;;); })() = <Interrupted: it was still running after 0.25 s.>',
	]);
});

test.serial('_, __ and _error hold results, and yield to the program\'s own names', async t => {
	const cwd = project(t, {'app.js': 'let first = 1;\n(function (_) {\n\tdebugger;\n})("own");\n'});
	const commands = [
		'6 * 7',
		'_ + 1',
		'[__[1], __[-1]]',
		'null.x',
		'_error.name',
		'set eval-history 1',
		'0',
		'Object.keys(__)',
		'c',
		'_',
	].join(';; ');
	const {values} = await debug(t, 'app.js', commands, {cwd});
	t.deepEqual(values, ['42', '43', '[ 42, 43 ]', '\'TypeError\'', '0', '[ \'6\' ]', '\'own\'']);
});

test.serial('require and import resolve from the stopped file, in a module too', async t => {
	const cwd = project(t, {
		'app.mjs': 'import "./lib/inner.mjs";\n',
		'lib/inner.mjs': 'debugger;\n',
		'lib/near.cjs': 'exports.near = 1;',
		'lib/node_modules/only/package.json': '{"exports": {"import": "./index.mjs"}}',
		'lib/node_modules/only/index.mjs': 'export default "esm"; export let two = 1; export const grow = () => two++;',
	});
	const commands = [
		'c',
		'require("./near.cjs")',
		'import word, {two as pair, grow} from "only"',
		'void grow()',
		'[word, pair]',
		'(await import("./near.cjs")).near',
		'import.meta.url.endsWith("inner.mjs")',
		'import "./none.js"',
	].join(';; ');
	const {values, errors, stderr} = await debug(t, 'app.mjs', commands, {cwd});
	t.deepEqual(values, ['{ near: 1 }', 'undefined', 'undefined', '[ \'esm\', 2 ]', '1', 'true']);
	t.regex(errors[0], /Cannot find module .*lib\/none.js/v);
	t.is(stderr, '');
});

test.serial('while stopped, await gives a settled promise\'s value, or says why it cannot', async t => {
	const commands = [
		'await Promise.resolve(1) + await 2',
		'await Promise.reject(new RangeError("no"))',
		'await new Promise(() => {})',
		'for await (const x of []);',
		'continue',
	].join(';; ');
	const tdbg = await debug(t, 'shop.js', commands);
	t.deepEqual(tdbg.values, ['3']);
	t.deepEqual(tdbg.errors.map(text => text.split('. ')[0]), [
		'RangeError: no',
		'Error: The promise is pending, and cannot settle while the program is stopped',
		'"for await" cannot run while the program is stopped.',
	]);
	t.is(tdbg.status, 0);
});

test.serial('while the program runs, await waits, and what it calls can stop', async t => {
	const cwd = project(t, {
		'app.js': `globalThis.load = async id => {
	await new Promise(resolve => setTimeout(resolve));
	return id * 2; // @load
};
setInterval(() => {}, 1e6);
console.log("up");
`,
	});
	const tdbg = start(t, '--no-stop app.js', {cwd});
	await tdbg.says(/up/v);
	await tdbg.send('const {sep} = await import("node:path"), got = await load(2);; [sep, got]', /=> \[ '\/', 4 \]/v);
	await tdbg.send('break app.js@load', /Breakpoint 1/v);
	await tdbg.send('await load(5)', /breakpoint 1/v);
	await tdbg.send('id = 6;; continue', /=> 12/v);
	t.deepEqual(tdbg.errors, []);
});

test.serial('a workspace is this, and has its properties in scope', async t => {
	const commands = [
		'cd this',
		'items.length',
		'this.#owner',
		'cd items[1]',
		'price = 6',
		'[this.name, sum]',
		'workspaces',
		'cd ..',
		'cd -',
		'name',
		'pushws',
		'cwws',
		'popws',
		'chws item',
		'name',
		'cd',
		'typeof price',
		'cd ..',
		'cd null',
		'c',
	].join(';; ');
	const tdbg = await debug(t, 'shop.js', `${atSum};; ${commands}`);
	t.deepEqual(tdbg.values, ['2', '\'Ada\'', '6', '[ \'jam\', 0 ]', '\'jam\'', '\'tea\'', '\'undefined\'']);
	t.regex(tdbg.stdout, /^ {4}0 main\n {4}1 this\n--> 2 items\[1\]$/mv);
	const workspaces = tdbg.starting('Workspace ').map(text => text.split(':')[0]);
	t.deepEqual(workspaces, ['this', 'items[1]', 'this', 'items[1]', 'this', 'this', 'items[1]', 'item', 'main']);
	t.deepEqual(tdbg.errors, [
		'Already at the outermost workspace.',
		'null is null, which has no properties to bring into scope.',
	]);
	t.deepEqual(tdbg.starting('total '), ['28.8']);
});

test.serial('the console\'s names work after a crash, and in a vm context', async t => {
	const cwd = project(t, {
		'app.mjs': `import vm from "node:vm";
vm.runInNewContext("const inner = 2; debugger;", {}, import.meta.filename + ".js");
await (async price => { await 0; null.x; })(3);
`,
	});
	const commands = 'c;; let ten = inner * 5;; ten;; c;; const all = price * ten;; all';
	const {values} = await debug(t, 'app.mjs', commands, {cwd});
	t.deepEqual(values, ['undefined', '10', 'undefined', '30']);
});

test.serial('an assignment that V8 drops in an optimised caller is reported', async t => {
	const cwd = project(t, {
		'app.js': `const stop = new Function('now', 'try { if (now) debugger; } finally {}');
function main(now) { let go = now; stop(now); return go; }
%NeverOptimizeFunction(stop); %PrepareFunctionForOptimization(main); main(0); main(0); \
%OptimizeFunctionOnNextCall(main); main(0);
main(1);
`,
	});
	const {errors} = await debug(t, '--no-stop --node-arg=--allow-natives-syntax app.js', 'frame 1;; go = 5', {cwd});
	t.regex(errors[0], /^The assignment did not hold: V8 has optimised this frame/v);
});

for (const [where, call] of [['the main thread', 'work.js'], ['a worker', 'app.js']]) {
	test.serial(`SIGINT ends an endless evaluation in ${where}, and neither the stop nor the program's own listener is touched`, async t => {
		const cwd = project(t, {
			'app.js': `process.on("SIGINT", () => console.log("heard"));
new (require("worker_threads").Worker)("./work.js");
`,
			'work.js': `process.on("SIGINT", () => console.log("heard"));
let turns = 0;
debugger;
console.log("listeners", process.listenerCount("SIGINT"));
`,
		});
		const tdbg = start(t, `--no-stop ${call}`, {cwd});
		const endless = String.raw`set eval-timeout off;; require("fs").writeSync(1, "looping\n"); for (;;) turns++`;
		await tdbg.send(endless, /^looping/mv);
		tdbg.child.kill('SIGINT');
		await tdbg.says(/^\*\*\* Interrupted\.$/mv);
		await tdbg.send('typeof turns;; continue', /Program exited with code 0/v);
		t.deepEqual([tdbg.values, tdbg.starting('listeners '), tdbg.starting('heard')], [['\'number\''], ['1'], []]);
	});
}

test.serial('ls, method and var tell of an object without running its code', async t => {
	const cwd = project(t, {
		'app.js': `class Base { save() {} }
class User extends Base {
	static ROLES = ['a'];
	static find() {}
	#secret = 1;
	name = 'Ada';
	get label() { throw new Error('ran'); }
	greet(other, times = 1) {}
}
globalThis.added = 5;
const limit = 3;
(function (user, extra) { const inner = limit; debugger; })(new User());
`,
	});
	const commands = [
		'ls user',
		'ls user /^s/',
		'ls',
		'method user.constructor',
		'method instance user',
		'm sig user.greet',
		'var instance user',
		'var const user',
		'var args',
		'var global',
		'info variables',
	].join(';; ');
	const {lines} = await debug(t, '--no-stop app.js', `set autolist off;; ${commands}`, {cwd});
	t.deepEqual(lines.slice(2), [
		['private: #secret', 'properties: name', 'User getters: label', 'User methods: greet', 'Base methods: save'],
		['Base methods: save'],
		['locals: user  extra  inner', 'module: limit'],
		['User getters: label', 'User methods: greet', 'Base methods: save', 'static methods: find'],
		['User getters: label', 'User methods: greet', 'Base methods: save'],
		['greet(other, times = 1)'],
		['name = \'Ada\'', '#secret = 1', 'label = [Getter]'],
		['ROLES = [ \'a\' ]'],
		['user = User { name: \'Ada\', #secret: 1 }', 'extra = undefined'],
		['added = 5'],
		['user = User { name: \'Ada\', #secret: 1 }', 'extra = undefined', 'inner = 3', 'limit = 3'],
	].flat());
});

test.serial('show_source and show_doc find a function of a file, of the console and of Node', async t => {
	const cwd = project(t, {
		'app.js': `/**
 * Adds two.
 * @param a one
 */
const add = (a, b) =>
	a + b;
// One line,
// and another.
class Sum {}
debugger;
`,
	});
	const commands = [
		'set autolist off',
		'frame',
		'$ add',
		'show_doc add',
		'show_doc Sum',
		'function own(x) { return x; }',
		'$ own',
		'$ Math.max',
		'$ 1 ',
		'show_doc require("path").join',
	].join(';; ');
	const {lines} = await debug(t, '--no-stop app.js', commands, {cwd});
	t.deepEqual(lines.slice(3, 20), [
		['From app.js:5', '   5 | const add = (a, b) =>', String.raw`   6 | 	a + b;`],
		['From app.js:5', 'const add = (a, b)', '  Adds two.', '  @param a one'],
		['From app.js:9', 'class Sum', '  One line,', '  and another.'],
		['=> undefined', 'From the console, or other evaluated code', 'function own(x) { return x; }'],
		['Native code', 'function max() { [native code] }', '*** 1 is no function.'],
	].flat());
	t.regex(lines.slice(20).join('\n'), /^From node:path:\d+\njoin\(\.\.\.args\)\n +@param/v);
});

test.serial('types are left out of input that is valid only as TypeScript', async t => {
	const inputs = [
		'const xs: number[] = [1, 2]',
		'(xs as any).length',
		'p xs[0]! + 2',
		'xs.map((x: number): number => x * 2)',
		'new Map<string, number>()',
		'xs ? 1: 2',
		'xs! as',
	];
	const {values, errors} = await debug(t, 'shop.js', inputs.join(';; '));
	t.deepEqual(values, ['undefined', '2', '3', '[ 2, 4 ]', 'Map(0) {}', '1']);
	t.deepEqual(errors, ['SyntaxError: Unexpected token \'!\'']);
});

test.serial('types are left out of displays, conditions, logs, watchpoints and questions too', async t => {
	const cwd = project(t, {
		'main.js': `const box = {n: 0};
for (const x of [1, 2, 3]) {
	box.n += x;
}
try { throw new Error("no"); } catch {}
`,
	});
	const commands = [
		'break 3 if (x as number) === 2',
		'log 3 "at {x!}" if x! > 2',
		'continue',
		'display box!.n',
		'why (box as any).n',
		'present',
		'undisplay 1',
		'condition 1 x! > 5',
		'watch box!.n',
		'continue',
		'delete 3',
		'catch Error if ($error as Error).message === "no"',
		'continue',
		'diff box!.n, 7 as number',
		'display x! as',
	].join(';; ');
	const {lines, errors} = await debug(t, '--record main.js', commands, {cwd});
	const wanted = [
		'1: box.n = 1',
		'This statement changes (box as any).n from 0 to 1.',
		'at 3',
		'New value = 3',
		'Thrown Error: no',
		'- 6',
	];
	t.deepEqual(lines.filter((line, index) => wanted.includes(line) && lines.indexOf(line) === index), wanted);
	t.deepEqual(errors, ['SyntaxError: Unexpected token \'!\'']);
});
