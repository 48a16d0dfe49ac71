import {execFileSync} from 'node:child_process';
import {once} from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import test from 'ava';
import {environment} from '../helpers/process.js';
import {
	debug, fixtures, project, runtime, start,
} from '../helpers/tdbg.js';

const report = 'const seen = Error.stackTraceLimit;\nconsole.log(seen);\n';
const stop = 'break a.js:2;; continue;; seen;; continue';
const limit = '--stack-trace-limit=33';
const env = Object.fromEntries([['npm_config_update_notifier', 'false']]);

const scripts = {
	shell: `NODE_OPTIONS=${limit} node a.js`,
	exported: `export NODE_OPTIONS=${limit} && node a.js`,
	appended: `NODE_OPTIONS="${limit} $NODE_OPTIONS" node a.js`,
	'cross-env': `cross-env NODE_OPTIONS=${limit} node a.js`,
	'cross-env-shell': `cross-env-shell NODE_OPTIONS=${limit} "node a.js"`,
	nested: 'NODE_OPTIONS=--no-warnings npm run shell',
	shebang: `NODE_OPTIONS=${limit} ./bin.js`,
	emptied: `env -i PATH="$PATH" node ${limit} a.js`,
	'inspect-brk': `node ${limit} --inspect-brk=0 a.js`,
	'inspect-wait': `node ${limit} --inspect-wait=0 a.js`,
	inspect: `node ${limit} --inspect=0 a.js`,
	'options-inspect-brk': `NODE_OPTIONS='--inspect-brk=0 ${limit}' node a.js`,
	'tsx-inspect-brk': `tsx --inspect-brk=0 ${limit} a.js`,
	'env-file': 'node --env-file=.other --env-file=.env a.js',
};

for (const [name, script] of Object.entries(scripts)) {
	test.serial(`the npm script ${script} is debugged with its own options`, async t => {
		const cwd = project(t, {
			'package.json': JSON.stringify({scripts}),
			'a.js': report,
			'bin.js': '#!/usr/bin/env node\nrequire("./a.js");\n',
			'.other': 'NODE_OPTIONS=--stack-trace-limit=1\n',
			'.env': `NODE_OPTIONS=${limit}\n`,
		});
		fs.chmodSync(path.join(cwd, 'bin.js'), 0o755);
		fs.symlinkSync(path.join(fixtures, 'tools/node_modules'), path.join(cwd, 'node_modules'));
		const {values, status} = await debug(t, ['--', 'npm', 'run', name], stop, {cwd, env});
		t.deepEqual([values, status], [['33'], 0]);
	});
}

const ways = {
	spawn: 'child.spawn(process.execPath, ["a.js"], {env})',
	'spawn through a shell': 'child.spawn(process.execPath + " a.js", {env, shell: true})',
	exec: 'child.exec(process.execPath + " a.js", {env})',
	'a promise of execFile': 'require("util").promisify(child.execFile)(process.execPath, ["a.js"], {env})',
	spawnSync: 'child.spawnSync(process.execPath, ["a.js"], {env})',
	'spawnSync with no arguments': 'child.spawnSync(process.execPath + " a.js", {env, shell: true})',
	execSync: 'child.execSync(process.execPath + " a.js", {env})',
	'an import of spawnSync': 'import("node:child_process")'
		+ '.then(({spawnSync}) => spawnSync(process.execPath, ["a.js"], {env}))',
	'fork with --inspect-brk': 'child.fork("a.js", {env, execArgv: ["--inspect-brk=0"]})',
	cluster: 'const cluster = require("cluster"); cluster.setupPrimary({exec: "a.js"}); '
		+ 'cluster.fork(env).on("online", function () { this.disconnect(); })',
	'a worker': 'new Worker("./a.js", {env: {}}); Error.stackTraceLimit = 0',
	// eslint-disable-next-line no-template-curly-in-string -- it is the program's
	'a child of a worker': 'new Worker(`require("child_process").fork("a.js", {env: ${JSON.stringify(env)}})`, '
		+ '{eval: true, env: {}})',
};

for (const [way, code] of Object.entries(ways)) {
	test.serial(`${way}, with an environment of its own, is debugged`, async t => {
		const cwd = project(t, {
			'a.js': report,
			'app.js': 'const child = require("child_process"), {Worker} = require("worker_threads"), '
				+ `env = {NODE_OPTIONS: "${limit}"};\n${code};\n`,
		});
		const {values, status} = await debug(t, 'app.js', stop, {cwd});
		t.deepEqual([values, status], [[way === 'a worker' ? '10' : '33'], 0]);
	});
}

for (const words of [['-i'], ['-u', 'TDBG_SOCKET'], []]) {
	test.serial(`${['env', ...words].join(' ')} may give NODE_OPTIONS to a Node that it starts by its path`, async t => {
		const call = ['--', 'env', ...words, `NODE_OPTIONS=${limit}`, runtime, '--inspect-brk=0', 'a.js'];
		const {values, status} = await debug(t, call, stop, {cwd: project(t, {'a.js': report})});
		t.deepEqual([values, status], [['33'], 0]);
	});
}

test.serial('a Node that tdbg could not reach is named, with what to do', async t => {
	const cwd = project(t, {'a.js': 'console.log("pid", process.pid);\nsetInterval(() => {}, 1e9);\n'});
	const tdbg = start(t, ['--', 'sh', '-c', `NODE_OPTIONS= "${runtime}" a.js; true`], {cwd});
	const [, pid] = await tdbg.send('continue', /^pid (\d+)/mv);
	const notice = `Process ${pid} .* is not debugged. It was started without tdbg's NODE_OPTIONS.*tdbg attach ${pid}`;
	t.truthy(await tdbg.says(new RegExp(notice, 'v')));
});

/** A port that the system has chosen. Vitest cannot be given port 0, which it takes to mean its default. */
async function freePort() {
	const server = net.createServer().listen(0, '127.0.0.1');
	await once(server, 'listening');
	const {port} = server.address();
	await once(server.close(), 'close');
	return port;
}

for (const call of ['vitest run --no-file-parallelism', 'vitest run --no-file-parallelism --pool=threads', 'mocha']) {
	test.serial(`${call} --inspect-brk does not wait for another debugger`, async t => {
		const register = call.startsWith('vitest') ? 'import {it} from "vitest"; ' : '';
		const cwd = project(t, {'a.test.mjs': `${register}it("adds", () => {\n\tMath.abs(1);\n});\n`});
		fs.symlinkSync(path.join(fixtures, 'tools/node_modules'), path.join(cwd, 'node_modules'));
		const command = `-- node_modules/.bin/${call} --inspect-brk=127.0.0.1:${await freePort()} a.test.mjs`;
		const tdbg = await debug(t, command, 'break a.test.mjs:2;; continue;; continue', {cwd});
		t.deepEqual([tdbg.path, tdbg.status], [['a.test.mjs:2'], 0]);
	});
}

test.serial('a --require that was joined to the preload, as Next does it, loads in a debugged child', async t => {
	const cwd = project(t, {
		'a.js': report,
		'own.js': 'Error.stackTraceLimit = 33;\n',
		'app.js': `const NODE_OPTIONS = process.env.NODE_OPTIONS.replace(/--require "(.*)"/, '--require="$1 ./own.js"');
			require('child_process').fork('a.js', {env: {...process.env, NODE_OPTIONS}});`,
	});
	const {values} = await debug(t, 'app.js', stop, {cwd});
	t.deepEqual(values, ['33']);
});

test.serial('starting children gives the results and the errors that it gives under plain Node', async t => {
	const printError = 'console.log(error.code, error.message);';
	const inherited = '[process.argv0, process.execArgv.length, process.env.PATH, process.env["a-b"], process.env.UP]';
	const cwd = project(t, {
		'app.js': String.raw`const child = require('child_process');
			const show = call => { try { console.log(String(call())); } catch (error) { ${printError} } };
			const print = 'JSON.stringify(${inherited})';
			show(() => child.spawnSync('node', {env: {PATH: '/none'}}).error.code);
			show(() => child.spawnSync('env', ['node'], {env: {PATH: '/none:' + __dirname}}).error.code);
			show(() => child.spawnSync());
			show(() => child.spawnSync('node', 'wrong'));
			show(() => child.spawnSync('node', [], null));
			show(() => child.execFileSync('node', ['-e', 'process.exit(3)']));
			show(() => child.execSync("node -p '" + print + "'"));
			show(() => child.execFileSync('env', ['node', '-p', print], {env: {PATH: process.env.PATH, 'a-b': 1}}));
			show(() => child.execFileSync(process.execPath, ['-p', print], {env: Object.create({UP: 2})}));
			show(() => child.execSync('NODE_OPTIONS= node -p process.argv.slice\\(1\\) -- "it\'s" --inspect-brk ""'));
			show(() => [child.spawnSync.name, child.execSync.length, require('worker_threads').Worker.name]);`,
	});
	const plain = execFileSync(runtime, ['app.js'], {cwd, encoding: 'utf8', env: environment()});
	const {stdout} = await debug(t, '--no-stop app.js', '', {cwd});
	t.is(stdout, `${plain}Program exited with code 0\n`);
});

test.serial('a program that outgrows its heap limit dies of it, as under plain Node', async t => {
	const cwd = project(t, {
		'.env': 'NODE_OPTIONS=--max-old-space-size=64\n',
		'a.js': 'const kept = [];\nfor (let i = 0; i < 150; i++) kept.push(new Array(131072).fill(i));\n',
	});
	const {lines, stderr} = await debug(t, '--node-arg=--env-file=.env a.js', 'continue', {cwd});
	t.is(lines.at(-1), 'Program ended by signal SIGABRT');
	t.regex(stderr, /heap out of memory/v);
});
