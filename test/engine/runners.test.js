import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import test from 'ava';
import {
	copyOfTools, debug, fixtures, project, start,
} from '../helpers/tdbg.js';

const env = {
	PATH: `${fixtures}/tools/node_modules/.bin:${process.env.PATH}`,
	npm_config_update_notifier: 'false', // eslint-disable-line camelcase -- npm's name
};

const runners = {
	'node --test node.test.js': 'add.js',
	'mocha --timeout 0 mocha.test.js': 'add.js',
	'ava --timeout 2m ava.test.js': 'add.js',
	'jest jest.test.js': 'add.js',
	'vitest run vitest.test.ts': 'typed-add.ts',
};

for (const [command, subject] of Object.entries(runners)) {
	const file = command.split(' ').at(-1);
	test.serial(`${command} stops in the test and in the code under test`, async t => {
		const commands = [
			`break ${file}@test`,
			`break ${subject}@add`,
			'continue',
			'expected',
			'add(1, 1)',
			'continue',
			'first',
			'finish',
			'continue',
		].join(';; ');
		const tdbg = await debug(t, `-- ${command}`, commands, {cwd: copyOfTools(t, 'runners'), env});
		t.deepEqual(tdbg.stops.slice(0, 2), ['test (breakpoint 1)', 'add (breakpoint 2)']);
		t.deepEqual(tdbg.values, ['5', '2', '2']);
		t.deepEqual([tdbg.starting('Returned '), tdbg.status], [['5'], 0]);
	});

	test.serial(`--watch around ${command} stops at the failure, once`, async t => {
		const cwd = copyOfTools(t, 'runners');
		const commands = 'continue;; expected;; continue';
		const tdbg = await debug(t, `--watch -- ${command}`, commands, {cwd, env: {...env, EXPECTED: '6'}});
		t.deepEqual([tdbg.stops, tdbg.values, tdbg.status], [['test (exception)'], ['6'], 1]);
		t.is(tdbg.stdout.includes('--- expected\n+++ actual\n- 6\n+ 5\n'), !command.startsWith('ava'));
	});
}

test.serial('jest itself evaluates in a file that mocks', async t => {
	const cwd = copyOfTools(t, 'runners');
	const commands = 'break mocking.test.js@test;; continue;; jest.isMockFunction(add)';
	const {values} = await debug(t, '-- jest mocking', commands, {cwd, env});
	t.deepEqual(values, ['true']);
});

test.serial('--watch restarts when a required JSON file changes', async t => {
	const folder = project(t, {
		'app.js': 'console.log("size", require("./data.json").size);\n',
		'data.json': '{"size": 1}',
	});
	const tdbg = start(t, '--watch --no-stop app.js', {cwd: folder});
	await tdbg.says(/size 1\nProgram exited/v);
	fs.writeFileSync(path.join(folder, 'data.json'), '{"size": 22}');
	t.truthy(await tdbg.says(/data.json changed.*size 22/sv));
});

test.serial('npm start waits for continue, and npm\'s own process stays out of the way', async t => {
	const cwd = copyOfTools(t, 'runners');
	const commands = 'break start.js@chunk;; continue;; thread list;; step;; step;; continue';
	const tdbg = await debug(t, '-- npm start', commands, {cwd, env});
	t.regex(tdbg.lines[0], /^npm start has not started/v);
	t.deepEqual(tdbg.stops, ['chunk (breakpoint 1)', 'log (step)', 'add (step)']);
	t.is(tdbg.lines.filter(line => line.includes('(pid ')).length, 1);
	t.deepEqual(tdbg.lines.slice(-2), ['sum 5', 'Program exited with code 0']);
});

test.serial('a command that cannot run, or never starts Node, gets a clear error', async t => {
	const calls = ['-- no-such-command', '-- true'];
	const [missing, other] = await Promise.all(calls.map(async call => debug(t, call, 'continue')));
	t.deepEqual([missing.stderr, missing.status], ['tdbg: Cannot run no-such-command: no such command.\n', 2]);
	t.is(other.stderr, 'tdbg: true ended with status 0 without starting a Node that tdbg could debug.\n');
	t.is(other.status, 2);
});

test.serial('--watch restarts when a loaded file changes, with breakpoints on their lines', async t => {
	const folder = project(t, {'app.js': 'require("./lib.js");\n', 'lib.js': 'let a = 1;\nconsole.log(a);\n'});
	const save = text => {
		fs.writeFileSync(path.join(folder, 'lib.tmp'), text);
		fs.renameSync(path.join(folder, 'lib.tmp'), path.join(folder, 'lib.js'));
	};

	const tdbg = start(t, '--watch --no-stop -b lib.js:2 app.js', {cwd: folder});
	await tdbg.says(/Stopped at lib.js:2/v);
	save('// One.\n// Two.\nlet a = 2;\nconsole.log(a);\n');
	await tdbg.says(/lib.js changed. Restarting.*Stopped at lib.js:4/sv);
	await tdbg.send('continue', /^2\nProgram exited with code 0/mv);
	save('let a = ;\nconsole.log(a);\n');
	await tdbg.says(/Stopped at app.js:1 in <main> \(uncaught exception\)/v);
	save('\nlet a = 3;\nconsole.log(a);\n');
	await tdbg.says(/Stopped at lib.js:3 in <main> \(breakpoint 1\)/v);
	t.truthy(await tdbg.send('a', /=> 3/v));
});

test.serial('a runner that kills its stopped child is explained', async t => {
	const cwd = project(t, {'app.test.js': 'require("node:test")("slow", () => {\n\tMath.abs(1);\n});\n'});
	const tdbg = start(t, '--no-quit -b app.test.js:2 -- node --test app.test.js', {cwd});
	await tdbg.send('continue', /Stopped at app.test.js:2/v);
	const [, pid] = await tdbg.send('process.pid', /=> (\d+)/v);
	process.kill(Number(pid), 'SIGKILL');
	t.truthy(await tdbg.says(/ended while it was stopped. A test runner may kill/v));
});
