import {execFileSync} from 'node:child_process';
import test from 'ava';
import {environment} from '../helpers/process.js';
import {debug, project, runtime} from '../helpers/tdbg.js';

/** Whether the Node that programs run on has a flag. */
function knows(flag) {
	const question = `process.allowedNodeEnvironmentFlags.has('${flag}')`;
	return execFileSync(runtime, ['-p', question], {encoding: 'utf8'}) === 'true\n';
}

const report = 'const seen = [Error.stackTraceLimit, process.env.NODE_OPTIONS].join(" ");\nconsole.log(seen);\n';
const twoStops = 'break a.js:2;; continue;; seen;; continue;; seen;; continue';

test.serial('a Node that a shell gives NODE_OPTIONS, or --inspect-brk, is debugged with those options in force', async t => {
	const script = 'NODE_OPTIONS=--stack-trace-limit=33 node a.js; NODE_OPTIONS= node --title t --inspect-brk=0 a.js';
	const {values, status} = await debug(t, ['--', 'sh', '-c', script], twoStops, {cwd: project(t, {'a.js': report})});
	t.deepEqual([values, status], [['\'33 --stack-trace-limit=33\'', '\'10 \''], 0]);
});

test.serial('a child with an environment of its own is debugged, and sees only that environment', async t => {
	const cwd = project(t, {
		'app.js': `const {execFileSync, fork} = require('node:child_process');
			execFileSync(process.execPath, ['a.js'], {env: {ONLY: '1'}});
			fork('a.js', {env: {NODE_OPTIONS: '--no-warnings'}});`,
		'a.js': `const seen = Object.entries(process.env).filter(([name]) => !name.startsWith("NODE_CHANNEL")).join();
console.log(seen);
`,
	});
	const {values} = await debug(t, 'app.js', twoStops, {cwd});
	t.deepEqual(values, ['\'ONLY,1\'', '\'NODE_OPTIONS,--no-warnings\'']);
});

test.serial('NODE_OPTIONS from --env-file takes effect, beside flags of --node-arg that NODE_OPTIONS refuses', async t => {
	const cwd = project(t, {
		'.env': 'NODE_OPTIONS="--stack-trace-limit=77"\n',
		'a.js': 'console.log(Error.stackTraceLimit, %IsSmi(1), typeof gc);\n',
	});
	const call = [
		'--node-arg=--allow-natives-syntax',
		'--node-arg=--expose-gc',
		'--',
		'env',
		'node',
		'--env-file',
		'.env',
		'a.js',
	];
	const {lines} = await debug(t, call, 'continue', {cwd});
	t.is(lines.at(-2), '77 true function');
});

test.serial('a relative TMPDIR reaches a child in another folder', async t => {
	const cwd = project(t, {
		'tmp/keep': '',
		'sub/a.js': report,
		'app.js': 'require("child_process").execSync("node a.js", {cwd: "sub"});\n',
	});
	const {path} = await debug(t, 'app.js', 'break a.js:2;; continue', {cwd, env: {TMPDIR: 'tmp'}});
	t.is(path.at(-1), 'sub/a.js:2');
});

test.serial('a worker that outgrows its heap limit ends alone, as under plain Node', async t => {
	const cwd = project(t, {
		'app.js': `const {Worker} = require('node:worker_threads');
			new Worker('./greedy.js', {resourceLimits: {maxOldGenerationSizeMb: 16}})\
.on('error', ({code}) => console.log(code));`,
		'greedy.js': 'const kept = [];\nfor (let i = 0; i < 400; i++) kept.push(new Array(16384).fill(i));\n',
	});
	const {lines} = await debug(t, 'app.js', 'continue', {cwd});
	t.deepEqual(lines.slice(-3), [
		'worker greedy.js has reached its heap limit. tdbg has let go of it, so that the limit takes effect.',
		'ERR_WORKER_OUT_OF_MEMORY',
		'Program exited with code 0',
	]);
});

test.serial('under the permission model, tdbg names the flags that it needs before the program runs, and they do', async t => {
	const cwd = project(t, {'a.js': report});
	const flags = [knows('--permission') ? '--permission' : '--experimental-permission', `--allow-fs-read=${cwd}`];
	const call = list => [...list.map(flag => `--node-arg=${flag}`), 'a.js'];
	const {status, stdout, stderr} = await debug(t, call(flags), 'next', {cwd});
	t.deepEqual([status, stdout], [2, '']);
	if (knows('--allow-inspector')) {
		const needed = /tdbg needs (.*)\.$/mv.exec(stderr)[1].split(' ');
		const {path} = await debug(t, call([...flags, ...needed]), 'next', {cwd});
		t.deepEqual(path, ['a.js:1', 'a.js:2']);
	} else {
		t.regex(stderr, /^tdbg: Cannot debug the program: the permission model of Node [\d.]+ allows no debugger\./v);
	}
});

test.serial('a child under the permission model runs on undebugged, and says why', async t => {
	const cwd = project(t, {'a.js': 'console.log("ran");\n'});
	const flag = knows('--permission') ? '--permission' : '--experimental-permission';
	const script = `node ${flag} --allow-fs-read=${cwd} a.js`;
	const {stdout, stderr} = await debug(t, ['--', 'sh', '-c', script], 'continue', {cwd});
	t.regex(stdout, /^ran$/mv);
	t.regex(stderr, /^tdbg: Process \d+ is not debugged: .*permission model/mv);
});

const help = execFileSync(runtime, ['--help'], {encoding: 'utf8', env: environment()});
if (help.includes('--run=')) {
	test.serial('the scripts of node --run may set NODE_OPTIONS', async t => {
		const scripts = {outer: 'node --run inner', inner: 'NODE_OPTIONS=--stack-trace-limit=33 node a.js'};
		const cwd = project(t, {'a.js': report, 'package.json': JSON.stringify({scripts})});
		const {values} = await debug(t, '-- node --run outer', 'break a.js:2;; continue;; seen', {cwd});
		t.deepEqual(values, ['\'33 --stack-trace-limit=33\'']);
	});
}

if (help.includes('test-isolation')) {
	test.serial('node --test without isolation is debugged, however the flag is written', async t => {
		const cwd = project(t, {'a.test.js': report});
		const commands = 'break a.test.js:2;; continue';
		const {path} = await debug(t, '-- node --test --experimental-test-isolation none a.test.js', commands, {cwd});
		t.deepEqual(path, ['a.test.js:2']);
	});
}
