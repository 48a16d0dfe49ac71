// A recording under each test runner, in TypeScript: it has a past, and the runner's results are as they are alone.
import {spawnSync} from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import test from 'ava';
import {environment} from '../helpers/process.js';
import {copyOfTools, debug, fixtures} from '../helpers/tdbg.js';

const env = {PATH: `${fixtures}/tools/node_modules/.bin:${process.env.PATH}`, NO_COLOR: '1', CI: ''};

const runners = [
	'jest jest.test.ts',
	'vitest run --pool forks vitest.test.ts',
	'vitest run --pool vmThreads vitest.test.ts',
	'mocha --timeout 0 --require tsx mocha.test.ts',
	'node --import tsx --test node.test.ts',
	'ava --timeout 2m ava.test.ts',
];

for (const command of runners) {
	test(`${command} has a past, by the lines and names of the TypeScript`, async t => {
		const commands = [
			`break ${command.split(' ').at(-1)}@check`,
			'continue',
			'hits cart.ts@total {name} {taxed}',
			'why cart.items.length',
			'[cart.total, rateOf(name), cart.items instanceof Array]',
			'break cart.ts@total',
			'continue back',
			'name',
			'present',
			'watch cart.total',
			'continue',
		].join(';; ');
		const tdbg = await debug(t, `--record -- ${command}`, commands, {cwd: copyOfTools(t, 'recorded'), env});
		t.deepEqual(tdbg.errors, []);
		t.deepEqual(tdbg.starting('@').map(row => row.split(' ').slice(2).join(' ')), ['tea 2', 'cake 15']);
		t.deepEqual(tdbg.path.slice(0, 4), ['check', 'push', 'total', 'check']);
		t.deepEqual(tdbg.values, ['[ 2, 3, true ]', '\'tea\'']);
		t.deepEqual(tdbg.starting('New value = '), ['0']);
	});
}

/** All that a runner has written into the project, with its cache as whether that has a probe in it. */
function resultsIn(cwd, testFile) {
	const read = name => fs.readFileSync(path.join(cwd, name), 'utf8').replaceAll(cwd, '');
	const entries = fs.existsSync(`${cwd}/cache`) ? fs.readdirSync(`${cwd}/cache`, {recursive: true}) : [];
	const cached = entries.map(name => `cache/${name}`).filter(name => fs.statSync(path.join(cwd, name)).isFile());
	return {
		test: read(testFile),
		snapshots: read(`__snapshots__/${testFile}.snap`),
		coverage: fs.existsSync(`${cwd}/coverage`) ? read('coverage/lcov.info') : undefined,
		hasCachedProbe: cached.some(name => read(name).includes('tdbg$')),
	};
}

/** The code frames of the failures, and the places in the project that they name. */
const failuresIn = output => output.match(/^.*(?: \| |\.ts:\d+:\d+).*$/gmv);

const reporters = [
	'jest --cacheDirectory cache --coverage jest-report.test.ts',
	'jest --cacheDirectory cache --coverage --coverageProvider v8 --setupFiles ./cart.ts -- jest-report.test.ts',
	'vitest run vitest-report.test.ts',
];

for (const command of reporters) {
	test(`${command} gives the same snapshots, code frames and coverage when it is recorded`, async t => {
		const [program, ...words] = command.split(' ');
		const [alone, recorded] = [copyOfTools(t, 'recorded'), copyOfTools(t, 'recorded')];
		const {stderr} = spawnSync(program, words, {cwd: alone, env: environment(env), encoding: 'utf8'});
		const tdbg = await debug(t, `--record -- ${command}`, 'continue;; continue;; continue', {cwd: recorded, env});
		const results = resultsIn(alone, words.at(-1));
		t.regex(results.test, /toMatchInlineSnapshot\(`2`\)/v);
		t.deepEqual(resultsIn(recorded, words.at(-1)), results);
		t.true(failuresIn(stderr).some(line => line.includes('cart.ts:7:')));
		t.deepEqual(failuresIn(tdbg.stderr), failuresIn(stderr));
		t.is(tdbg.stdout.includes('not recorded while V8 measures its coverage'), command.includes('v8'));
	});
}
