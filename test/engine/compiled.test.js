import {execFile} from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import {promisify} from 'node:util';
import test from 'ava';
import {
	copyOfTools, debug, fixtures, project, Running, runtime,
} from '../helpers/tdbg.js';

const tools = path.join(fixtures, 'tools');

async function compile(cwd, command) {
	const [tool, ...words] = command.split(' ');
	await promisify(execFile)(path.join(tools, 'node_modules/.bin', tool), words, {cwd});
}

const bundle = 'esbuild main.ts --bundle --platform=node';
const ways = {
	'the project\'s tsx': {call: 'main.ts'},
	'tsx on ES modules': {call: 'main.ts', files: {'package.json': '{"type": "module"}'}},
	'the tsx that tdbg brings': {call: 'main.ts', withTools: false},
	'ts-node': {call: '-r ts-node/register/transpile-only main.ts'},
	'tsc with external maps': {build: 'tsc --noCheck --sourceMap --outDir out', call: 'out/main.js'},
	'tsc with inline maps': {
		build: 'tsc --noCheck --inlineSourceMap --inlineSources --outDir out',
		call: 'out/main.js',
	},
	'an esbuild bundle': {build: `${bundle} --sourcemap --outfile=out/app.js`, call: 'out/app.js'},
	'a minified bundle': {build: `${bundle} --minify --sourcemap=inline --outfile=out/app.js`, call: 'out/app.js'},
	'a minified ES module': {
		build: `${bundle} --minify --format=esm --sourcemap --outfile=out/app.mjs`,
		call: 'out/app.mjs',
	},
};

for (const [name, {build, call, ...options}] of Object.entries(ways)) {
	test.serial(`${name}: places, names and steps are the original's`, async t => {
		const cwd = copyOfTools(t, 'typescript', options);
		if (build) {
			await compile(cwd, build);
		}

		const commands = [
			'break basket.ts@push if price === 5',
			'continue;; where;; var local;; up;; sumOf([order.price]);; ({basket}).basket instanceof Basket',
			'delete 2;; continue main.ts@sum;; step;; next;; subtotal = 100;; tax;; finish;; continue;; price',
		];
		const tdbg = await debug(t, `--no-stop -b main.ts@first ${call} fail`, commands.join(';; '), {cwd});
		t.deepEqual(tdbg.errors, []);
		t.deepEqual(tdbg.path, ['first', 'push', 'sum', 'total', 'basket.ts:19', 'log', 'throw']);
		t.deepEqual(tdbg.frames.slice(0, 2), ['#0 Basket.add(price=5) at basket.ts:13', '#1 <main> at main.ts:11']);
		t.true(tdbg.lines.includes('price = 5'));
		t.true(tdbg.lines.includes(' > 18 | \tlet subtotal: Price = 0; // @total'));
		t.deepEqual(tdbg.values, ['7', 'true', '100', '2', '-1']);
		t.deepEqual(tdbg.starting('Returned '), ['111']);
	});
}

for (const name of ['the project\'s tsx', 'tsx on ES modules', 'ts-node', 'tsc with external maps']) {
	test.serial(`${name}: a breakpoint at the top of a file binds on every run`, async t => {
		const {build, call, ...options} = ways[name];
		const cwd = copyOfTools(t, 'typescript', options);
		if (build) {
			await compile(cwd, build);
		}

		const commands = 'break basket.ts@top;; continue;; continue;; restart;; continue;; continue';
		const {stops} = await debug(t, call, commands, {cwd});
		t.deepEqual(stops, ['main.ts:1 (entry)', 'top (breakpoint 1)', 'main.ts:1 (entry)', 'top (breakpoint 1)']);
	});
}

for (const target of ['ES2022', 'ES2015', 'ES5']) {
	test.serial(`compiled for ${target}, an async function keeps its name, its locals and its steps`, async t => {
		const cwd = copyOfTools(t, 'awaiting');
		await compile(cwd, `tsc --noCheck --sourceMap --module commonjs --target ${target} --outDir out main.ts`);
		const tdbg = await debug(t, '--no-stop -b main.ts@first out/main.js', 'next;; next;; var local;; step', {cwd});
		t.deepEqual(tdbg.path, ['first', 'second', 'third', 'taxed']);
		t.regex(tdbg.stdout, /^Stopped at main.ts:\d+ in total /mv);
		t.true(tdbg.lines.includes('price = 4'));
	});
}

test.serial('without tsx in the project, a Node that strips types runs the file itself', async t => {
	const cwd = project(t, {
		'app.mts': 'import {twice} from "./twice.mts";\n\nconst four: number = twice(2);\n',
		'twice.mts': 'type N = number;\nexport function twice(n: N): N {\n\treturn n * 2;\n}\n',
	});
	const {stdout} = await new Running(t, [runtime, '-p', 'Boolean(process.features.typescript)']).exit();
	const commands = 'break twice.mts:3;; continue;; process.execArgv.length === 0';
	const {stops, values, lines} = await debug(t, 'app.mts', commands, {cwd});
	t.deepEqual([stops.at(-1), values], ['twice.mts:3 (breakpoint 1)', [stdout.trim()]]);
	t.true(lines.includes('   2 | export function twice(n: N): N {'));
});

test.serial('TypeScript that needs more than stripping still runs', async t => {
	const cwd = project(t, {'app.ts': 'enum Size {Small, Large}\nconsole.log(Size.Large);\n'});
	const {lines} = await debug(t, 'app.ts', 'continue', {cwd});
	t.deepEqual(lines.slice(-2), ['1', 'Program exited with code 0']);
});

test.serial('a source that was edited after its build says so', async t => {
	const cwd = project(t, {
		'a.js': 'debugger;\n//# sourceMappingURL=a.js.map\n',
		'a.ts': 'debugger;\n',
		'a.js.map': '{"version":3,"sources":["a.ts"],"names":[],"mappings":"AAAA"}',
	});
	const notes = async () => {
		const {lines} = await debug(t, 'a.js', 'list', {cwd});
		return lines.filter(line => line.includes('newer'));
	};

	t.deepEqual(await notes(), []);
	fs.utimesSync(path.join(cwd, 'a.js'), 0, 0);
	t.deepEqual(await notes(), ['a.ts is newer than a.js, which is what runs. Build it again.']);
});

test.serial('a syntax error in TypeScript is named', async t => {
	const cwd = project(t, {'app.ts': 'const a: number = 1;\nconst b = ;\n'});
	const {stderr, status} = await debug(t, 'app.ts', 'continue', {cwd});
	t.regex(stderr, /^tdbg: app.ts:2: SyntaxError.*\n$/v);
	t.is(status, 2);
});

const damages = [
	['is missing', file => fs.rmSync(file)],
	['it is corrupt', file => fs.writeFileSync(file, '{"version": 3, "mappi')],
];
for (const [fault, damage] of damages) {
	test.serial(`when a map ${fault}, the generated code is shown, with a message`, async t => {
		const cwd = copyOfTools(t, 'typescript');
		await compile(cwd, `${bundle} --sourcemap --outfile=app.js`);
		damage(path.join(cwd, 'app.js.map'));
		const {stdout, stops} = await debug(t, 'app.js', 'next', {cwd});
		const notice = String.raw`^Cannot use the source map of app.js \(.*${fault}\). Showing the generated code`;
		t.regex(stdout, new RegExp(notice, 'mv'));
		t.regex(stops.at(-1), /^app.js:\d+ \(step\)/v);
	});
}

const textOfPart = index => `let size = ${index};
let other = '${'x'.repeat(200)}';
globalThis.grow = () => [size++, other += 1];
`;

for (const parts of [2, 1000]) {
	test.serial(`a bundle of ${parts} files shows one top level, and the variables of the file that runs`, async t => {
		const names = Array.from({length: parts}, (_, index) => `part${index}.js`);
		const cwd = copyOfTools(t, 'typescript', {
			files: {
				...Object.fromEntries(names.map((name, index) => [name, textOfPart(index)])),
				'first.js': 'let size = -1;\ndebugger;\nglobalThis.grow = () => size++;\n',
				'entry.js': [...names, 'first.js'].map(name => `import './${name}';\n`).join(''),
			},
		});
		await compile(cwd, 'esbuild entry.js --bundle --minify --sourcemap --outfile=app.js');
		const {lines, frames, values} = await debug(t, 'app.js', 'continue;; where;; size;; var local', {cwd});
		t.deepEqual(frames, ['#0 <main> at first.js:2']);
		t.deepEqual(values, ['-1']);
		t.deepEqual(lines.filter(line => /^\w+ = /v.test(line)), ['size = -1']);
	});
}

test.serial('a .cts file stops at its entry', async t => {
	const cwd = project(t, {'app.cts': 'const size: number = 1;\nconsole.log(size);\n'});
	const {stops} = await debug(t, 'app.cts', 'where', {cwd});
	t.deepEqual(stops, ['app.cts:1 (entry)']);
});
