import fs from 'node:fs';
import path from 'node:path';
import test from 'ava';
import {joinPatterns} from '../helpers/patterns.js';
import {
	debug, fixtures, project, start,
} from '../helpers/tdbg.js';

const price = (exporting, factor = 6) => `${exporting} count => {
	const total = count * ${factor}; // café
	return total;
};
`;
const heading = '// one\n// two\n// three\n';

/** Ways to load a file again. `load` is code that returns the function that the file now exports. */
const loaders = {
	'a cleared require cache': {
		file: 'price.cjs', exporting: 'module.exports =', load: 'delete require.cache[file]; return require(file);',
	},
	'an import with a query': {
		file: 'price.mjs', exporting: 'export default', load: 'return (await import(file + "?" + ++loads)).default;',
	},
	'vm.Script': {
		file: 'price.js',
		exporting: 'globalThis.made =',
		load: 'return require("vm").runInThisContext(fs.readFileSync(file, "utf8"), file);',
	},
	tsx: {
		file: 'price.cts',
		exporting: 'module.exports =',
		load: 'delete require.cache[file]; return require(file);',
		flags: ['-r', 'tsx/cjs'],
	},
};

/** Makes a program that runs `steps`, which can `load()` and `save()` the file. Gives a function that debugs it. */
function reloading(t, {file, exporting, load, flags = []}, steps) {
	const cwd = project(t, {
		[file]: price(exporting),
		'app.cjs': `const fs = require('fs'), file = __dirname + '/${file}';
let loads = 0;
const load = async () => { ${load} };
const save = text => fs.writeFileSync(file, text);
const newer = ${JSON.stringify(heading + price(exporting, 7))};
(async () => {
${steps}
})();
`,
	});
	fs.symlinkSync(path.join(fixtures, 'tools/node_modules'), path.join(cwd, 'node_modules'));
	return async commands => debug(t, [...flags, 'app.cjs'], commands, {cwd});
}

/** The line that is marked at each stop after the entry, with its spaces evened out. */
function currentLines({lines}) {
	const marked = lines.filter(line => line.startsWith(' > '));
	return marked.slice(1).map(line => line.replaceAll(/\s+/gv, ' ').trim());
}

const oldTextNotices = ({lines}) => lines.filter(line => line.includes('older version')).length;

for (const [name, loader] of Object.entries(loaders)) {
	const {file} = loader;

	test.serial(`with ${name}, a breakpoint follows its line, and an old closure stops in its old text`, async t => {
		const steps = 'const old = await load();\nold(1);\nsave(newer);\n(await load())(1);\nold(2);';
		const run = reloading(t, loader, steps);
		const commands = [
			`break ${file}:2`,
			'continue',
			'continue',
			'next',
			'total',
			'continue',
			'next',
			'total',
			'info breakpoints 1',
			'continue',
		].join(';; ');
		const tdbg = await run(commands);
		t.deepEqual(tdbg.path.slice(1), [2, 5, 6, 2, 3].map(line => `${file}:${line}`));
		t.deepEqual(currentLines(tdbg), [
			'> 2 | const total = count * 6; // café',
			'> 5 | const total = count * 7; // café',
			'> 6 | return total;',
			'> 2 | const total = count * 6; // café',
			'> 3 | return total;',
		]);
		t.deepEqual([tdbg.values, oldTextNotices(tdbg)], [['7', '12'], 1]);
		t.true(tdbg.lines.includes(`1 ${file}:5 (hit 3)`));
	});
}

const [commonJs] = Object.values(loaders);

test.serial('a breakpoint that is set after an edit means the new text, though that is not loaded yet', async t => {
	const steps = 'const old = await load();\nsave(newer);\ndebugger;\nold(1);\n(await load())(1);';
	const run = reloading(t, commonJs, steps);
	const tdbg = await run('continue;; break price.cjs:6;; continue;; total;; continue;; total');
	t.deepEqual([tdbg.path.slice(2), tdbg.values], [['price.cjs:3', 'price.cjs:6'], ['6', '7']]);
	t.true(tdbg.lines.includes('Breakpoint 1 at price.cjs:6'));
});

test.serial('a breakpoint on a line that the edit added never stops the old code', async t => {
	const edit = String.raw`save(fs.readFileSync(file, "utf8").replace("\treturn", "\tMath.abs(total);\n\treturn"));`;
	const run = reloading(t, commonJs, `const old = await load();\n${edit}\ndebugger;\nold(1);\n(await load())(2);`);
	const tdbg = await run('continue;; break price.cjs:3;; info breakpoints 1;; continue;; total;; continue');
	t.deepEqual([currentLines(tdbg).slice(1), tdbg.values], [['> 3 | Math.abs(total);'], ['12']]);
	t.regex(tdbg.stdout, joinPatterns(
		/\(pending\)\n {2}Not bound.\n/v,
		/ {2}The version of price.cjs that the program loaded lacks line 3/v,
	));
});

test.serial('a file that is edited before its first load has its breakpoint on the right line', async t => {
	const run = reloading(t, commonJs, 'save(newer);\n(await load())(1);');
	const tdbg = await run('break price.cjs:3;; continue;; total;; continue');
	t.deepEqual([tdbg.path.slice(1), tdbg.values], [['price.cjs:6'], ['7']]);
});

test.serial('log points and conditions act once for each call, in either version', async t => {
	const calls = `const old = await load();
save(newer);
const fresh = await load();
old(1); fresh(1); old(2); fresh(2);`;
	const commands = [
		'log price.cjs:2 count {count}',
		'log price.cjs:3 total {total}',
		'break price.cjs:3 if total === 14',
		'continue',
		'continue',
	].join(';; ');
	const tdbg = await reloading(t, commonJs, calls)(commands);
	const logged = tdbg.lines.filter(line => /^(?:count|total) /v.test(line));
	t.deepEqual(logged.map(line => line.split(' ')[1]), ['1', '6', '1', '7', '2', '12', '2', '14']);
	t.deepEqual(tdbg.path.slice(1), ['price.cjs:6']);
});

test.serial('in an old text, a bare line number is a line of that text', async t => {
	const steps = 'const old = await load();\nsave(newer);\nconst fresh = await load();\nold(1);\nfresh(1);';
	const run = reloading(t, commonJs, steps);
	const tdbg = await run('tbreak price.cjs:2;; continue;; break 3;; continue;; continue');
	t.deepEqual(tdbg.path.slice(1), ['price.cjs:2', 'price.cjs:3', 'price.cjs:6']);
});

test.serial('an async caller in old code is shown in its old text', async t => {
	const job = 'module.exports = async function job(task) {\n\tawait task();\n};\n';
	const steps = `save(${JSON.stringify(job)});
const old = await load();
save(newer);
await load();
await old(async () => {
await 0;
debugger;
});`;
	const tdbg = await reloading(t, commonJs, steps)('continue;; up');
	t.deepEqual(tdbg.frames, ['#1 job at price.cjs:2 (async)']);
	t.is(currentLines(tdbg).at(-1), '> 2 | await task();');
	t.is(oldTextNotices(tdbg), 1);
});

test.serial('a breakpoint finds its line again after a save that lacked it', async t => {
	const steps = String.raw`(await load())(1);
save("");
await load();
save("module.exports = 1;\nMath.abs(1);\n");
debugger;
save(newer);
(await load())(1);`;
	const tdbg = await reloading(t, commonJs, steps)('break price.cjs:3;; continue;; continue;; continue;; total');
	t.deepEqual([tdbg.path.at(-1), tdbg.values], ['price.cjs:6', ['7']]);
});

test.serial('a function\'s breakpoint stays on its first statement when one is put before that', async t => {
	const edit = String.raw`'\treturn', '\tcount = Math.abs(count);\n\treturn'`;
	const cwd = project(t, {
		'price.js': 'function price(count) {\n\treturn count * 6;\n}\nmodule.exports = price;\n',
		'app.js': String.raw`require('./price.js')(1);
const fs = require('fs'), file = require.resolve('./price.js');
fs.writeFileSync(file, '\n\n' + fs.readFileSync(file, 'utf8').replace(${edit}));
delete require.cache[file];
require('./price.js')(-1);`,
	});
	const tdbg = await debug(t, 'app.js', 'break price;; continue;; continue;; count', {cwd});
	t.deepEqual([tdbg.path.slice(1), tdbg.values], [['price.js:2', 'price.js:4'], ['-1']]);
});

test.serial('under node --watch, the new process stops at the moved line of the new text', async t => {
	const text = version => `const version = '${version}';
console.log('runs', version);
setInterval(() => {}, 1000);
`;
	const cwd = project(t, {'app.js': text('old')});
	const tdbg = start(t, '-b app.js:2 -- node --watch-path=. app.js', {cwd});
	await tdbg.send('continue', /Stopped at app.js:2/v);
	await tdbg.send('continue', /runs old/v);
	fs.writeFileSync(path.join(cwd, 'app.js'), heading + text('new'));
	await tdbg.says(/Stopped at app.js:5 /v);
	await tdbg.send('version;; 1 + 1', /=> 2/v);
	t.deepEqual([tdbg.values[0], tdbg.path.length], ['\'new\'', 2]);
	t.true(tdbg.lines.includes('   4 | const version = \'new\';'));
});
