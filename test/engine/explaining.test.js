import test from 'ava';
import {
	debug, project, Running, runtime, screen,
} from '../helpers/tdbg.js';

const price = 'function price(count) {\n\treturn count * 6;\n}\nmodule.exports = price;\n';
const mapTo = source => JSON.stringify({
	version: 3, names: [], sources: [source], mappings: 'AAAA;CACC;AACD;AACA',
});
const built = (more = '') => ({
	'src/price.ts': price,
	'dist/price.js': price + more,
	'app.js': 'require("./dist/price.js")(1);\ndebugger;\n',
});
const mapLine = '//# sourceMappingURL=price.js.map\n';

const sentences = ({lines}) => lines.filter(line => /^ {2}[A-Za-z]/v.test(line)).map(line => line.trim());

async function explained(t, files, call = 'app.js') {
	const cwd = project(t, files);
	return {cwd, tdbg: await debug(t, call, 'break src/price.ts:2;; continue;; info breakpoints 1;; continue', {cwd})};
}

test.serial('a breakpoint in a file that never loads says so, and so does one notice at the end', async t => {
	const {tdbg} = await explained(t, {'src/price.ts': price, 'app.js': 'Math.abs(1);\ndebugger;\n'});
	t.deepEqual(sentences(tdbg), ['Not bound.', 'src/price.ts has not been loaded.']);
	t.deepEqual(tdbg.lines.slice(-2), [
		'Breakpoint 1 at src/price.ts:2 never bound. src/price.ts was never loaded.',
		'Program exited with code 0',
	]);
});

test.serial('a script of the same name with no map is named as the likely cause', async t => {
	const {tdbg} = await explained(t, built());
	t.regex(sentences(tdbg).at(-1), /^dist\/price.js was loaded, but has no source map/v);
});

test.serial('a map that cannot be read is named as the likely cause', async t => {
	const {tdbg} = await explained(t, built(mapLine));
	t.is(sentences(tdbg).at(-1), 'Cannot use the source map of dist/price.js (price.js.map is missing).');
});

test.serial('a map that names another path gets the --map that fits, and that one works', async t => {
	const {cwd, tdbg} = await explained(t, {...built(mapLine), 'dist/price.js.map': mapTo('/build/shop/src/price.ts')});
	const advice = /^The source map of dist\/price.js names \/build\/shop\/src\/price.ts.* with (--map .*)$/v;
	const [, flag] = advice.exec(sentences(tdbg).at(-1));
	t.is(flag, '--map /build/shop=.');
	const again = await debug(t, `${flag} app.js`, 'break src/price.ts:2;; continue', {cwd});
	t.is(again.stops.at(-1), 'src/price.ts:2 (breakpoint 1)');
});

test.serial('a breakpoint says when the program has not started, and when it has started no Node', async t => {
	const cwd = project(t, {'price.js': price});
	const terminal = await screen(t, '-b price.js:2 -- cat', {cwd, ready: /not started/v});
	terminal.type(':info breakpoints 1\r');
	await terminal.shows(/The program has not started/v);
	terminal.type('continue\r');
	await terminal.shows(/starting/v);
	terminal.type('info breakpoints 1\r');
	await terminal.shows(/No Node process has connected/v);
	terminal.type('info breakpoints 2\r');
	await t.notThrowsAsync(terminal.shows(/No breakpoint 2/v));
});

test.serial('a bound breakpoint names its threads, those that have ended too, and gives no notice at the end', async t => {
	const cwd = project(t, {
		'price.js': price,
		'app.js': `require("./price.js");
require("child_process").fork("price.js").on("exit", () => {
	debugger;
});
`,
	});
	const tdbg = await debug(t, 'app.js', 'break price.js:2;; continue;; info breakpoints 1;; continue', {cwd});
	t.deepEqual(sentences(tdbg).map(text => text.replace(/pid \d+/v, 'pid')), [
		'Bound at price.js:2, in thread 1 (pid).',
		'It was bound at price.js:2, in 1 thread that has ended.',
		'It has not been reached since it was set.',
	]);
	t.notRegex(tdbg.stdout, /never bound/v);
});

test.serial('a breakpoint whose threads have all ended says so, and that its file has gone', async t => {
	const cwd = project(t, {
		'price.js': price,
		'app.js': `require("child_process").fork("price.js").on("exit", () => {
	require("fs").rmSync("price.js");
	debugger;
});
`,
	});
	const tdbg = await debug(t, 'app.js', 'break price.js:2;; continue;; info breakpoints 1', {cwd});
	t.is(sentences(tdbg)[0], 'Not bound in any living thread: none has loaded its code.');
	t.is(sentences(tdbg).at(-1), 'price.js no longer exists.');
});

test.serial('many breakpoints that never bound make one notice', async t => {
	const cwd = project(t, {'price.js': price, 'app.js': '0;\n'});
	const commands = 'break price.js:2;; break price.js:4;; break price.js:1;; disable 3;; continue';
	const tdbg = await debug(t, 'app.js', commands, {cwd});
	t.deepEqual(tdbg.lines.filter(line => line.includes('never bound')), [
		'Breakpoints 1, 2 never bound. "info breakpoints 1" says why.',
	]);
});

for (const [ending, end] of [['a line end', '\n'], ['its brace', '']]) {
	test.serial(`a function that nothing calls never stops, at the end of a file that ends with ${ending}`, async t => {
		const cwd = project(t, {'app.js': `console.log('start');\nfunction spare() {\n\treturn 1;\n}${end}`});
		const tdbg = await debug(t, 'app.js', 'break spare;; continue', {cwd});
		t.deepEqual([tdbg.path, tdbg.lines.at(-1)], [['app.js:1'], 'Program exited with code 0']);
		t.true(tdbg.lines.includes('app.js:3 never runs: nothing refers to its function.'));
	});
}

test.serial('a condition before super() is refused, since V8 would break the constructor', async t => {
	const cwd = project(t, {
		'app.js': `class Sub extends Object {
	constructor(size) {
		size++;
		super();
		this.get = () => this;
	}
}
new Sub(1);
`,
	});
	const tdbg = await debug(t, 'app.js', 'break 3 if size > 5;; continue', {cwd});
	t.regex(tdbg.stdout, /^app.js:3 cannot have a condition/mv);
	t.is(tdbg.status, 0);
});

test.serial('breakpoints that are set at once get a number each', async t => {
	const plugin = 'export default tdbg => tdbg.command({name: "both", '
		+ 'run: () => Promise.all(["2", "3", "4"].map(line => tdbg.setBreakpoint(line)))});';
	const cwd = project(t, {'app.js': 'Math.abs(1);\n'.repeat(4), 'both.mjs': plugin});
	const tdbg = await debug(t, '--plugin ./both.mjs app.js', 'both;; break', {cwd});
	t.deepEqual(tdbg.lines.slice(-3), ['1 app.js:2', '2 app.js:3', '3 app.js:4']);
});

test.serial('a loader that tdbg cannot pause in is told of', async t => {
	const cwd = project(t, {
		'price.js': price,
		'app.js': `const {prototype} = require('module'), compile = prototype._compile;
prototype._compile = function (...list) { return compile.apply(this, list); };
console.log('ready');
setInterval(() => {}, 1000);`,
	});
	const program = new Running(t, [runtime, '--inspect=127.0.0.1:0', 'app.js'], {cwd});
	const [url] = await program.says(/ws:\S+/v, 'stderr');
	await program.says(/ready/v);
	const tdbg = await debug(t, ['attach', url], `break ${cwd}/price.js:2`, {cwd});
	t.regex(tdbg.stdout, /^tdbg cannot pause this Node as it loads CommonJS and ES modules/mv);
});
