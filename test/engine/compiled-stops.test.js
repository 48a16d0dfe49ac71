import fs from 'node:fs';
import path from 'node:path';
import test from 'ava';
import {
	compiled, compilers, esbuild, esbuildBundle, plain, tsc, webpack,
} from '../helpers/compilers.js';
import {
	compiledRun, linesWithoutPlace, plainRun, stopDifferences,
} from '../helpers/differential.js';
import {
	debug, fixtures, project, Running, runtime,
} from '../helpers/tdbg.js';

/** Runs commands on a program of one or more ES modules, compiled in one way. */
async function debugCompiled(t, way, texts, commands) {
	const {cwd, main} = await compiled(t, typeof texts === 'string' ? {'main.js': texts} : texts, way);
	return debug(t, main, way.isPlain ? commands.replaceAll('.ts', '.js') : commands, {cwd});
}

for (const [program, name] of [['guards', 'tsx on ES modules'], ['generators', 'Babel for ES5']]) {
	test.serial(`under ${name}, every line of the ${program} program stops as it does in plain JavaScript`, async t => {
		const [expected, actual] = [
			await plainRun(t, program, '0'),
			await compiledRun(t, program, compilers[name], '0'),
		];
		t.true(expected.stops.length > 30);
		t.deepEqual([...stopDifferences(expected, actual), ...linesWithoutPlace(expected, actual)], []);
	});
}

// With these many breakpoints, tsx's loader thread is also where V8 would crash if the recorder started too soon.
for (const program of ['guards', 'loops']) {
	test.serial(`under tsx and a recording, every line of the ${program} program stops as in plain JavaScript`, async t => {
		const expected = await plainRun(t, program, '0');
		const actual = await compiledRun(t, program, {...compilers['tsx on ES modules'], isRecorded: true}, '0');
		t.deepEqual([...stopDifferences(expected, actual), ...linesWithoutPlace(expected, actual)], []);
	});
}

const guarded = `function label(size) {
	if (size < 0) return 'low';
	return 'high'; // @high
}

console.log(label(-1), label(5)); // @log
`;

test.serial('a line that a minifier has folded into another is refused, and never stops', async t => {
	const tdbg = await debugCompiled(t, esbuildBundle({minify: true}), guarded, 'break main.ts@high;; continue');
	t.regex(tdbg.stdout, /main\.ts:3 cannot stop: the compiled code has no place that runs only when it does/v);
	t.deepEqual(tdbg.stops, ['log (entry)']);
});

test.serial(
	'the tsx command keeps statements apart under tdbg, and its cache gives a plain run the usual code',
	async t => {
		const cwd = project(t, {'main.ts': `${guarded}console.log(String(label).split('\\n').length);\n`});
		const tsx = path.join(fixtures, 'tools/node_modules/tsx/dist/cli.mjs');
		const linesWithout = async () =>
			new Running(t, [runtime, tsx, 'main.ts'], {cwd}).exit().then(({lines}) => lines.at(-1));
		const {stops, values, lines} = await debug(
			t,
			['--', runtime, tsx, 'main.ts'],
			'break main.ts@high;; continue;; size;; continue',
			{cwd},
		);
		t.deepEqual([stops, values, lines.at(-2)], [['high (breakpoint 1)'], ['5'], '4']);
		t.is(await linesWithout(), '1');
	},
);

const overlapping = `async function load(id, delay) {
	await new Promise(resolve => setTimeout(resolve, delay)); // @wait
	if (id === 'slow') throw new Error(id); // @check
	return id; // @done
}

async function main() {
	try {
		const quick = load('quick', 0);
		console.log(await Promise.all([quick, load('slow', 20)]));
	} catch {
		console.log('failed'); // @failed
	}
}

main();
`;

for (const name of ['tsc for ES5', 'Babel for ES5', 'esbuild for ES2015']) {
	test.serial(`under ${name}, next follows its own call over an await, and an error to its handler`, async t => {
		const tdbg = await debugCompiled(
			t,
			compilers[name],
			overlapping,
			'break main.ts@wait if id === "slow";; continue;; where;; next;; id;; next',
		);
		t.deepEqual(tdbg.path.slice(1), ['wait', 'check', 'failed']);
		t.deepEqual(tdbg.values, ['\'slow\'']);
		t.deepEqual(tdbg.frames.map(frame => /^#\d (?:async )?([\w<>]+)/v.exec(frame)[1]), ['load', 'main', '<main>']);
	});
}

test.serial('finish waits for a state machine to return, and shows the user\'s value', async t => {
	const program = `async function twice(n) {
		await null; // @wait
		return n * 2;
	}

	(async () => {
		const four = await twice(2);
		console.log(four); // @log
	})();`;
	const finish = async way => debugCompiled(t, way, program, 'break main.ts@wait;; continue;; finish');
	const [lowered, expected] = await Promise.all([finish(tsc('es5')), finish(plain)]);
	t.is(lowered.path.at(-1), 'log');
	t.regex(lowered.starting('Returned ')[0], /4/v);
	t.deepEqual(lowered.starting('Returned '), expected.starting('Returned '));
});

const importing = {
	'main.js': `async function main() {
		const {size} = await import('./late.js'); // @import
		console.log(size); // @log
	}

	main();`,
	'late.js': 'function spare() {}\nexport const size = [spare].length; // @late\n',
};

for (const [name, way] of Object.entries({'plain JavaScript': plain, 'tsc for ES5': tsc('es5'), tsx: compilers.tsx})) {
	test.serial(`under ${name}, step enters an awaited import()`, async t => {
		const tdbg = await debugCompiled(t, way, importing, 'step;; step;; step');
		t.deepEqual(tdbg.path.slice(1), ['import', 'late', 'log']);
	});
}

const bundled = {
	'main.js': 'import {price} from \'./price.js\';\n\nexport function unused() {}\nconsole.log(price(7)); // @log\n',
	'price.js': 'export function price(count) {\n\treturn count * rate;\n}\n\nconst rate = Number(6); // @rate\n',
};

for (const [name, way] of Object.entries({
	esbuild: esbuildBundle(),
	'webpack\'s source-map': webpack('source-map'),
	'webpack\'s eval-source-map': webpack('eval-source-map'),
})) {
	test.serial(`in a bundle by ${name}, the entry is the first statement of the user's that runs`, async t => {
		const tdbg = await debugCompiled(t, way, bundled, 'next;; where');
		t.deepEqual(tdbg.stops, ['rate (entry)', 'log (step)']);
		t.deepEqual(tdbg.frames.map(frame => frame.replace(/ at .*/v, '')), ['#0 <main>']);
	});
}

const requiring = {
	'main.js': `function spare() {}
		const twice = require('./twice.js'); // @require
		module.exports = [spare, twice];`,
	'twice.js': 'function twice(n) {\n\treturn n * 2;\n}\n\nmodule.exports = twice; // @export\n',
};

for (const [name, way] of Object.entries({esbuild: esbuildBundle(), 'webpack\'s eval': webpack('eval')})) {
	test.serial(`in a bundle of CommonJS by ${name}, the entry and a step pass over declarations`, async t => {
		const {stops} = await debugCompiled(t, way, requiring, 'step');
		t.deepEqual(stops, ['require (entry)', 'export (step)']);
	});
}

test.serial('a lowered private field stops for each instance, and not where its store is made', async t => {
	const program = 'class Queue {\n\t#jobs = []; // @jobs\n}\n\nconst all = [new Queue(), new Queue()]; // @make\n';
	const tdbg = await debugCompiled(t, compilers['swc for ES5'], program, 'break main.ts@jobs;; c;; c;; c');
	t.deepEqual(tdbg.path, ['make', 'jobs', 'jobs']);
});

test.serial('a compiled file with no statement still has an entry', async t => {
	const {stops} = await debugCompiled(t, tsc('es2022'), 'export function spare() {}\n', 'next');
	t.deepEqual(stops, ['main.ts:1 (entry)']);
});

test.serial('an original in another language goes by its map alone', async t => {
	const {cwd, main} = await compiled(t, {'main.js': guarded}, esbuild('es2022'));
	const map = JSON.parse(fs.readFileSync(path.join(cwd, `${main}.map`), 'utf8'));
	fs.writeFileSync(path.join(cwd, 'main.ts'), guarded.replace('function', 'fun ->'));
	fs.writeFileSync(path.join(cwd, `${main}.map`), JSON.stringify({...map, sourcesContent: undefined}));
	// A build that is older than its original would count as out of date.
	fs.appendFileSync(path.join(cwd, main), '\n');
	const {stops, values} = await debug(t, main, 'break main.ts@high;; continue;; size', {cwd});
	t.deepEqual([stops, values], [['log (entry)', 'high (breakpoint 1)'], ['5']]);
});
