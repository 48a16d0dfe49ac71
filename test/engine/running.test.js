import fs from 'node:fs';
import process from 'node:process';
import test from 'ava';
import {
	debug, ended, isAlive, project, Running, runtime, start,
} from '../helpers/tdbg.js';

test.serial('the program behaves as it would alone', async t => {
	const words = ['running/alone.js', '--help', '-e', 'two words', '--'];
	const alone = await new Running(t, [runtime, ...words]).exit();
	const tdbg = await debug(t, ['--no-stop', ...words], 'where');
	t.is(tdbg.stdout, `${alone.stdout}\nProgram exited with code 7\n`);
	t.deepEqual([tdbg.stderr, tdbg.status], [alone.stderr, 7]);
});

test.serial('no TCP port is opened, and the socket is private', async t => {
	const tdbg = start(t, 'shop.js');
	const [, pid, socket] = await tdbg.send('process.pid + " " + process.env.TDBG_SOCKET', /=> '(\d+) (.*)'/v);
	const tcp = new Set(['tcp', 'tcp6'].map(table => `/proc/net/${table}`).filter(file => fs.existsSync(file))
		.flatMap(file => fs.readFileSync(file, 'utf8').split('\n'))
		.map(row => `socket:[${row.trim().split(/\s+/v)[9]}]`));
	const filesOf = id => fs.readdirSync(`/proc/${id}/fd`).map(number => fs.readlinkSync(`/proc/${id}/fd/${number}`));
	const open = [pid, tdbg.child.pid].flatMap(id => filesOf(id));
	t.true(open.some(file => file.startsWith('socket:')));
	t.deepEqual(open.filter(file => tcp.has(file)), []);
	t.is(fs.statSync(socket.replace(/\/relay$/v, '')).mode.toString(8), '40700');
	await tdbg.send('quit');
	await tdbg.exit();
	t.false(fs.existsSync(socket));
});

const endings = [
	['exit', 'exited with code 3', 3],
	['signal', 'ended by signal SIGTERM', 143],
	['kill', 'ended by signal SIGKILL', 137],
	['throw', 'exited with code 1', 1],
];
for (const [way, words, status] of endings) {
	test.serial(`an end by ${way} gives the true status, all the output and no banner`, async t => {
		const tdbg = await debug(t, `--no-post-mortem running/ending.js ${way}`, 'continue');
		t.deepEqual([tdbg.lines.at(-1), tdbg.status], [`Program ${words}`, status]);
		t.true(tdbg.stdout.includes(`${'x'.repeat(200_000)} last words\n`));
		t.notRegex(tdbg.stderr, /debugger/iv);
	});
}

test.serial('a breakpoint in an exit handler stops', async t => {
	const commands = 'break running/ending.js@handler;; continue;; continue';
	const {path, status} = await debug(t, 'running/ending.js exit', commands);
	t.deepEqual([path.at(-1), status], ['handler', 3]);
});

test.serial('pause stops a busy loop', async t => {
	const commands = 'continue running/busy.js@loop;; continue;; pause;; turns > 0';
	const {stops, values} = await debug(t, 'running/busy.js', commands);
	t.is(stops.at(-1), 'loop (pause)');
	t.deepEqual(values, ['true']);
});

test.serial('pause stops a program that is mostly at V8\'s own pause before a script', async t => {
	const map = encodeURIComponent('{"version":3,"sources":["x.ts"],"sourcesContent":["1"],"mappings":"AAAA"}');
	const cwd = project(t, {
		'app.js': String.raw`const never = () => {
				return 1;
			};
			for (let turn = 0; ; turn++) {
				if (turn % 20 === 19) require('node:fs').writeSync(1, never.name + ' called\n');
				(0, eval)(turn + '\n//# sourceMappingURL=data:application/json,${map}');
			}`,
	});
	// While there is a breakpoint, each script with a map makes such a pause. Not every request meets one.
	const tdbg = start(t, '-b 2 app.js', {cwd});
	for (let round = 0; round < 5; round++) {
		/* eslint-disable no-await-in-loop -- each round follows the last */
		await tdbg.send('continue', /^never called$/mv);
		await tdbg.send('pause', /\(pause\)/v);
		/* eslint-enable no-await-in-loop */
	}

	t.is(tdbg.stops.filter(stop => stop.endsWith('(pause)')).length, 5);
});

test.serial('a variable of a loop that V8 has optimised can be assigned after a pause', async t => {
	// A worker says when the loop is hot. If the loop made that call itself, the pause could come inside the call, and
	// the loop's own frame would stay optimised.
	const cwd = project(t, {
		'app.js': `const turns = new Int32Array(new SharedArrayBuffer(4));
			new (require('node:worker_threads').Worker)('./teller.js', {workerData: turns});
			let go = false;
			for (let turn = 0; !go; turn++) {
				turns[0] = turn & 0xFFFFFFF;
			}`,
		'teller.js': String.raw`const turns = require('node:worker_threads').workerData;
			while (Atomics.load(turns, 0) < 1e8) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
			require('node:fs').writeSync(1, 'hot\n');`,
	});
	const tdbg = start(t, 'app.js', {cwd});
	await tdbg.send('continue', /^hot$/mv);
	await tdbg.send('pause', /\(pause\)/v);
	await tdbg.send('go = true;; go;; continue', /Program exited/v);
	t.deepEqual(tdbg.values, ['true', 'true']);
});

test.serial('pause stops a loop that has no place to step to', async t => {
	// Once Node 22 has optimised such a loop, nothing can interrupt it. The flag is what docs/debugging.md advises.
	const cwd = project(t, {'app.js': 'for (;;);\n'});
	const {stops} = await debug(t, '--node-arg=--no-use-osr app.js', 'continue;; pause', {cwd});
	t.is(stops.at(-1), 'app.js:1 (pause)');
});

test.serial('SIGINT pauses', async t => {
	const tdbg = start(t, '--no-stop running/busy.js');
	await tdbg.says(/spinning/v);
	tdbg.child.kill('SIGINT');
	t.truthy(await tdbg.says(/^Stopped at running\/busy.js:\d in <main> \(pause\)/mv));
});

test.serial('pause on an idle program says so, keeps the console, and stops when its code next runs', async t => {
	const tdbg = start(t, '--no-stop running/idle.js');
	const [, pid] = await tdbg.says(/idle (\d+)/v);
	await tdbg.send('pause', /is idle/v);
	await tdbg.send('state', /=> 'calm'/v);
	process.kill(Number(pid), 'SIGUSR2');
	await tdbg.says(/Stopped/v);
	t.deepEqual(tdbg.stops, ['wake (pause)']);
});

test.serial('a running program takes breakpoints and evaluations, and refuses steps', async t => {
	const tdbg = start(t, '--no-stop running/ticker.js');
	await tdbg.says(/ticking/v);
	await tdbg.send('1 + 1', /=> 2/v);
	await tdbg.send('next', /\*\*\* The program is running/v);
	await tdbg.send('break running/ticker.js@tick', /Stopped/v);
	t.deepEqual(tdbg.stops, ['tick (breakpoint 1)']);
});

for (const how of ['quit', 'SIGTERM', 'SIGHUP']) {
	test.serial(`${how} ends the whole tree that tdbg launched`, async t => {
		const tdbg = start(t, '--no-stop running/tree.js');
		const [, parent, grandchild] = await tdbg.says(/parent (\d+) grandchild (\d+).*Stopped/sv);
		t.true(isAlive(grandchild));
		if (how === 'quit') {
			await tdbg.send('quit');
		} else {
			tdbg.child.kill(how);
		}

		t.deepEqual(await Promise.all([ended(parent), ended(grandchild)]), [true, true]);
	});
}

(process.getuid() === 0 ? test.serial : test.serial.skip)('another user cannot reach the socket', async t => {
	const tdbg = start(t, 'shop.js');
	const [, socket] = await tdbg.send('process.env.TDBG_SOCKET', /=> '(.*)'/v);
	const probe = 'process.setgid(65534); process.setuid(65534); '
		+ `require('node:net').connect(${JSON.stringify(socket)})`
		+ '.on(\'error\', ({code}) => console.log(code))'
		+ '.on(\'connect\', () => process.exit())';
	t.like(await new Running(t, [process.execPath, '-e', probe]).exit(), {stdout: 'EACCES\n'});
});

test.serial('a killed tdbg leaves nothing paused, and the next takes its socket away', async t => {
	const cwd = project(t, {'app.js': 'debugger;\nconsole.error("ran on");\n'});
	const tdbg = start(t, '--no-stop app.js', {cwd, env: {TMPDIR: cwd}});
	await tdbg.says(/Stopped/v);
	tdbg.child.kill('SIGKILL');
	await tdbg.says(/ran on/v, 'stderr');
	await tdbg.exit();
	t.is(fs.readdirSync(cwd).length, 2);
	await debug(t, 'app.js', 'next', {cwd, env: {TMPDIR: cwd}});
	t.deepEqual(fs.readdirSync(cwd), ['app.js']);
});

test.serial('when the relay fails, tdbg says so, and the program runs on to its end', async t => {
	const tdbg = start(t, '--line --no-stop running/wild.js exit');
	await tdbg.send('endRelay()', /relay in process \d+ has failed/v);
	await tdbg.exit();
	t.is(tdbg.status, 3);
});

test.serial('a program that is killed at a stop is reported', async t => {
	const tdbg = start(t, 'shop.js');
	const [, pid] = await tdbg.send('process.pid', /=> (\d+)/v);
	process.kill(Number(pid), 'SIGKILL');
	await tdbg.exit();
	t.deepEqual([tdbg.lines.at(-1), tdbg.status], ['Program ended by signal SIGKILL', 137]);
});

test.serial('restart takes new arguments, and keeps them', async t => {
	const commands = 'process.argv.slice(2);; run --two "and three";; restart;; process.argv.slice(2)';
	const {values} = await debug(t, 'shop.js one', commands);
	t.deepEqual(values, ['[ \'one\' ]', '[ \'--two\', \'and three\' ]']);
});

test.serial('when another client resumes the program, tdbg follows and says so', async t => {
	const call = '--no-stop -b running/other-client.js@before -b running/other-client.js@after running/other-client.js';
	const tdbg = start(t, call);
	await tdbg.says(/^Another inspector client resumed the program from running\/other-client.js:\d+\.$/mv);
	await tdbg.says(/^Stopped/mv);
	t.is(tdbg.path.at(-1), 'after');
});

test.serial('Node\'s flags, preloads, NODE_PATH and DEBUG reach the program', async t => {
	const cwd = project(t, {
		'app.js': 'console.log(typeof gc, order, require("extra"), process.env.DEBUG);\n',
		'first.cjs': 'globalThis.order = "required";\n',
		'second.mjs': 'order += " imported";\n',
		'lib/extra.js': 'module.exports = "found";\n',
	});
	const flags = '--node-arg --expose-gc -r ./first.cjs --import ./second.mjs -I lib -d';
	const calls = [`${flags} app.js`, `${flags} -- node app.js`];
	const runs = await Promise.all(calls.map(async call => debug(t, call, 'continue', {cwd})));
	t.deepEqual(runs.map(({lines}) => lines.at(-2)), [
		'function required imported found *',
		'function required imported found *',
	]);
});

const natives = ['--node-arg=--allow-natives-syntax', 'running/optimised.cjs'];

test.serial('V8 may optimise a function again after steps through it, and with a breakpoint in a function inside it', async t => {
	const commands = [
		'where',
		'break running/optimised.cjs@call',
		'continue',
		'step',
		'next',
		'break running/optimised.cjs@inner',
		'continue',
	].join(';;');
	const tdbg = await debug(t, natives, commands);
	t.is(tdbg.stops.length, 4);
	t.deepEqual(tdbg.starting('slow: '), ['[]']);
});

test.serial('V8 may optimise the function around a breakpoint that went in while the program ran', async t => {
	const tdbg = start(t, ['--no-stop', '-b', 'running/optimised.cjs@inner', ...natives, 'later']);
	const [, pid] = await tdbg.says(/ready (\d+)/v);
	// Nothing says when tdbg has made the function optimisable again, so signals ask the program until it is.
	const asking = setInterval(() => process.kill(Number(pid), 'SIGUSR2'), 20);
	await t.notThrowsAsync(tdbg.says(/slow: \[\]/v).finally(() => clearInterval(asking)));
});

test.serial('a loop that was paused in baseline code survives being optimised afterwards', async t => {
	const tdbg = start(t, '--no-stop running/baseline.cjs');
	await tdbg.says(/spinning/v);
	tdbg.child.kill('SIGINT');
	await tdbg.says(/Stopped at/v);
	await tdbg.send('globalThis.goOn = true\ncontinue');
	await tdbg.exit();
	t.deepEqual(tdbg.lines.slice(-2), ['survived', 'Program exited with code 0']);
});
