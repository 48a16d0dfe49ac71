import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import test from 'ava';
import {debug, project, start} from '../helpers/tdbg.js';

test.serial('a breakpoint is pending until its file loads, and stops at each pass', async t => {
	const {stops, lines} = await debug(t, 'shop.js', 'break cart.js:12;; continue;; continue;; break;; continue');
	t.true(lines.includes('Breakpoint 1 at cart.js:12 (pending)'));
	t.deepEqual(stops.slice(1), ['sum (breakpoint 1)', 'sum (breakpoint 1)']);
	t.true(lines.includes('1 cart.js:12 (hit 2)'));
});

const places = [
	['shop.js', 'shop.js@first'],
	['shop.js', 'cart.js@export'],
	['modules/main.mjs', 'modules/maths.mjs@top'],
	['modules/main.mjs', 'modules/late.mjs@top'],
];
for (const [program, place] of places) {
	test.serial(`a breakpoint at ${place} stops exactly once, on each run`, async t => {
		const commands = 'continue;; restart;; continue;; restart;; continue';
		const {stops} = await debug(t, `--no-stop -b ${place} ${program}`, commands);
		t.deepEqual(stops, Array.from({length: 3}).fill(`${place.split('@')[1]} (breakpoint 1)`));
	});
}

test.serial('a breakpoint at the entry is the same stop', async t => {
	const {stops} = await debug(t, '-b shop.js:1 shop.js', 'continue');
	t.deepEqual(stops, ['first (entry)']);
});

test.serial('a breakpoint set at the entry is in time for the top of an imported module', async t => {
	const {stops} = await debug(t, 'modules/main.mjs', 'break modules/maths.mjs@top;; continue;; continue');
	t.deepEqual(stops, ['import (entry)', 'top (breakpoint 1)']);
});

test.serial('a line that cannot stop moves the breakpoint, or refuses it with the reason', async t => {
	const commands = 'break cart.js:14;; break cart.js:21;; break cart.js:99;; break 0;; break';
	const {lines, errors} = await debug(t, 'shop.js', commands);
	t.deepEqual(lines.filter(line => /^(?:Breakpoint|Line|\d)/v.test(line)), [
		'Breakpoint 1 at cart.js:16 (pending)',
		'Line 14 cannot stop, so it moved to line 16.',
		'1 cart.js:16 (pending)',
	]);
	t.deepEqual(errors, [
		'cart.js has no code at or after line 21.',
		'cart.js has 21 lines, so there is no line 99.',
		'shop.js has 13 lines, so there is no line 0.',
	]);
});

test.serial('a pending breakpoint that binds elsewhere says where', async t => {
	const {stdout, path: stops} = await debug(t, 'shop.js', 'break cart.js:9;; continue');
	t.regex(stdout, /^Line 9 cannot stop, so breakpoint 1 moved to cart.js:10\.$/mv);
	t.is(stops.at(-1), 'total');
});

test.serial('a breakpoint in a function that nothing refers to stops nowhere else, and says why', async t => {
	const cwd = project(t, {'app.js': 'let count = 0;\nfunction forgotten() {\n\tcount++;\n}\ncount--;\n'});
	const runs = await Promise.all([
		debug(t, 'app.js', 'break 3;; continue', {cwd}),
		debug(t, '-b forgotten app.js', 'continue', {cwd}),
	]);
	for (const {stdout, stops} of runs) {
		t.deepEqual(stops, ['app.js:1 (entry)']);
		t.regex(stdout, /^app.js:3 never runs: nothing refers to its function\.$/mv);
	}
});

test.serial('a condition chooses the hit, and can be changed', async t => {
	const commands = [
		'break cart.js@sum if item.name === "jam"',
		'continue',
		'sum',
		'condition 1 sum === 0',
		'restart',
		'continue',
		'item.name',
	].join(';; ');
	const {values} = await debug(t, 'shop.js', commands);
	t.deepEqual(values, ['20', '\'tea\'']);
});

test.serial('a condition with bad syntax is refused', async t => {
	const {errors, lines} = await debug(t, 'shop.js', 'break cart.js:12 if sum >;; break');
	t.regex(errors[0], /^The condition is not valid JavaScript: Unexpected end of input/v);
	t.is(lines.at(-1), 'No breakpoints.');
});

for (const condition of ['item.missing.name', 'item.missing()']) {
	test.serial(`the condition ${condition} stops and reports its throw`, async t => {
		const commands = [
			`break cart.js@sum if ${condition}`,
			'continue',
			'Object.keys(globalThis).join().includes("tdbg")',
		].join(';; ');
		const {stops, errors, values} = await debug(t, 'shop.js', commands);
		t.is(stops.at(-1), 'sum (breakpoint 1)');
		t.regex(errors[0], /^The condition of breakpoint 1 failed: TypeError/v);
		t.deepEqual(values, ['false']);
	});
}

test.serial('an endless condition is interrupted, and the program stays debuggable', async t => {
	const commands = 'break cart.js@sum if (() => { while (true) {} })();; continue;; sum';
	const {errors, values} = await debug(t, 'shop.js', commands);
	t.regex(errors[0], /interrupted/v);
	t.deepEqual(values, ['0']);
});

test.serial('a condition with a call misses no hit when it moves into the program', async t => {
	const cwd = project(t, {'app.js': 'for (let i = 0; i < 20_000; i++) {\n\tMath.abs(i);\n}\n'});
	const commands = 'break 2 if [4, 5, 19_999].includes(i);; continue;; i;; continue;; i;; continue;; i';
	const {values} = await debug(t, 'app.js', commands, {cwd});
	t.deepEqual(values, ['4', '5', '19999']);
});

test.serial('breakpoints can be disabled, enabled and deleted', async t => {
	const commands = [
		'b cart.js@add',
		'b cart.js@sum',
		'b shop.js@last',
		'disable 1 3',
		'continue',
		'delete 2',
		'enable 3',
		'delete 9',
		'continue',
	].join(';; ');
	const {stops, errors} = await debug(t, 'shop.js', commands);
	t.deepEqual(stops.slice(1), ['sum (breakpoint 2)', 'last (breakpoint 3)']);
	t.regex(errors[0], /^No breakpoint 9/v);
});

test.serial('restarts keep breakpoints and displays, each once', async t => {
	const commands = 'b cart.js:12;; b cart.js:12;; display sum;; display sum;; restart;; restart;; continue;; break';
	const {lines} = await debug(t, 'shop.js', commands);
	t.deepEqual(lines.slice(-2), ['1: sum = 0', '1 cart.js:12 (hit 1)']);
});

test.serial('a breakpoint follows its line when the file changes before a restart', async t => {
	const cwd = project(t, {'app.js': 'let a = 1;\na += 1;\nconsole.log(a);\n'});
	const tdbg = start(t, 'app.js', {cwd});
	await tdbg.send('break 2', /Breakpoint 1/v);
	fs.writeFileSync(path.join(cwd, 'app.js'), '// New.\nlet a = 1;\nlet b;\na += 10;\nconsole.log(a);\n');
	await tdbg.send('list =', / {3}2 \| a \+= 1;/v);
	await tdbg.send('restart;; continue', / > 4 \| a \+= 10;/v);
	t.is(tdbg.stops.at(-1), 'app.js:4 (breakpoint 1)');
});

test.serial('a name that fits two files lists them, and a mistyped one suggests the nearest', async t => {
	const cwd = project(t, {'app.js': '1;\n', 'a/util.js': '1;\n', 'b/util.js': '1;\n'});
	const {errors, lines} = await debug(t, 'app.js', 'break util.js:1;; break apq.js:1;; break b/util.js:1', {cwd});
	t.deepEqual(errors, [
		'"util.js" matches a/util.js, b/util.js. Give more of the path.',
		'No file matches "apq.js". Did you mean app.js?',
	]);
	t.is(lines.at(-1), 'Breakpoint 1 at b/util.js:1 (pending)');
});

for (const extension of ['js', 'mjs']) {
	test.serial(`breakpoints bind in .${extension} files of any name, and through links`, async t => {
		const stems = ['with space', 'ünï 日本 😀', '100%25 [a](b)+$^', 'what?#', 'it\'s if: {x}|~'];
		const names = stems.map(name => `${name}.${extension}`);
		const load = name => extension === 'js'
			? `require(${JSON.stringify(`./link/${name}`)});`
			: `await import(${JSON.stringify(`./link/${encodeURIComponent(name)}`)});`;
		const cwd = project(t, {
			...Object.fromEntries(names.map(name => [`real/${name}`, 'Math.abs(1);\n'])),
			[`app.${extension}`]: names.map(name => load(name)).join('\n'),
		});
		fs.symlinkSync('real', path.join(cwd, 'link'));
		const breakpoints = names.flatMap(name => ['-b', `link/${name}:1`]);
		const {stops} = await debug(t, [...breakpoints, '--no-stop', `app.${extension}`], 'c;; c;; c;; c;; c', {cwd});
		t.deepEqual(stops, names.map((name, index) => `real/${name}:1 (breakpoint ${index + 1})`));
	});
}

test.serial('a breakpoint binds in code that is compiled under a bare path', async t => {
	const cwd = project(t, {
		'app.js': `const file = require.resolve("./in memory.js");
require("vm").runInNewContext(require("fs").readFileSync(file, "utf8"), {}, file);
`,
		'in memory.js': 'const list = [1];\nlist.push(2);\n',
	});
	const {stops, values} = await debug(t, 'app.js', 'break in memory.js:2;; continue;; p list', {cwd});
	t.is(stops.at(-1), 'in memory.js:2 (breakpoint 1)');
	t.deepEqual(values, ['[ 1 ]']);
});

const clean = 'const name = "café";\nconsole.log(name);\n';
const saved = {
	'a byte-order mark': `\uFEFF${clean}`,
	CRLF: clean.replaceAll('\n', '\r\n'),
	'Latin-1': Buffer.from(clean, 'latin1'),
	'no last line end': clean.trimEnd(),
};
for (const [how, content] of Object.entries(saved)) {
	test.serial(`a file saved with ${how} has the same lines as a clean one`, async t => {
		const {lines} = await debug(t, 'app.js', 'break 2;; continue', {cwd: project(t, {'app.js': content})});
		t.deepEqual(lines.slice(-3), [
			'Stopped at app.js:2 in <main> (breakpoint 1)',
			'   1 | const name = "café";',
			' > 2 | console.log(name);',
		]);
	});
}

test.serial('a shebang is a line like any other', async t => {
	const cwd = project(t, {tool: `#!/usr/bin/env node\n${clean}`});
	const {stops} = await debug(t, 'tool', 'break 3;; continue', {cwd});
	t.deepEqual(stops, ['tool:2 (entry)', 'tool:3 (breakpoint 1)']);
});

for (const condition of ['await sum', 'this.#missing === 1', 'import.meta.url']) {
	test.serial(`the condition ${condition}, which V8 cannot compile there, stops and says so`, async t => {
		const {errors} = await debug(t, 'shop.js', `break cart.js@sum if ${condition};; continue`);
		t.regex(errors[0], /^The condition of breakpoint 1 failed: (?:Syntax|Type)?Error/v);
	});
}

for (const command of ['break 3 if trap.endless', 'break if trap.endless']) {
	test.serial(`"${command}" is interrupted in a getter that never ends`, async t => {
		const cwd = project(t, {
			'app.js': `const trap = {get endless() { while (trap.isSet) {} }};
trap.isSet = true;
trap.isSet = false;
`,
		});
		const {stops, errors} = await debug(t, 'app.js', `next;; ${command};; continue`, {cwd});
		t.is(stops.at(-1), 'app.js:3 (breakpoint 1)');
		t.regex(errors[0], /interrupted after \d seconds/v);
	});
}

const lib = 'const list = [1];\nlist.push(2);\n';

for (const [what, name, flags, code] of [
	[
		'a relative name',
		'real/lib.js',
		[],
		'require("vm").runInThisContext(require("fs").readFileSync("real/lib.js", "utf8"), "./real/lib.js");',
	],
	['a link that Node preserves', 'link/lib.js', ['--node-arg=--preserve-symlinks'], 'require("./link/lib.js");'],
	['a name with a backslash', String.raw`a\b.js`, [], String.raw`require("./a\\b.js");`],
	['a name with a tab', 'a\tb.js', [], String.raw`require("./a\tb.js");`],
	['a URL with a query', 'lib.mjs', [], 'import("./lib.mjs?v=1");'],
]) {
	test.serial(`a pending breakpoint binds under ${what}`, async t => {
		const cwd = project(t, {'app.js': code, [name.replace('link', 'real')]: lib});
		fs.symlinkSync('real', path.join(cwd, 'link'));
		const {values} = await debug(t, [...flags, '-b', `${name}:2`, 'app.js'], 'continue;; p list', {cwd});
		t.deepEqual(values, ['[ 1 ]']);
	});
}

test.serial('a script with a tab and a backslash in its name stops at its entry', async t => {
	const {stops} = await debug(t, ['a\t\\b.js'], 'next', {cwd: project(t, {'a\t\\b.js': lib})});
	t.deepEqual(stops.map(stop => stop.replace(/^a.+b\.js/v, '')), [':1 (entry)', ':2 (step)']);
});

test.serial('a file that is loaded again stops again', async t => {
	const cwd = project(t, {
		'app.js': 'require("./lib.js");\ndelete require.cache[require.resolve("./lib.js")];\nrequire("./lib.js");\n',
		'lib.js': lib,
	});
	const {path: stops} = await debug(t, '--no-stop -b lib.js:1 app.js', 'continue;; continue', {cwd});
	t.deepEqual(stops, ['lib.js:1', 'lib.js:1']);
});

test.serial('a log point on a throw prints once for each throw', async t => {
	const cwd = project(t, {
		'app.mjs': 'for (const size of [1, 2]) {\n\ttry {\n\t\tthrow new Error("no");\n\t} catch {}\n}\n',
	});
	const tdbg = await debug(t, 'app.mjs', 'log 3 size {size};; continue', {cwd});
	t.deepEqual(tdbg.starting('size '), ['1', '2']);
});
