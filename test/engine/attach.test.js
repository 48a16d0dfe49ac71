import {once} from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import process from 'node:process';
import test from 'ava';
import {joinPatterns} from '../helpers/patterns.js';
import {
	debug, fixtures, isAlive, project, run, Running, runtime, start,
} from '../helpers/tdbg.js';

const atTick = 'break ticker.js:3;; continue;; typeof ticks';

async function ticker(t, flags, options) {
	const program = new Running(t, [runtime, ...flags, 'running/ticker.js'], options);
	await program.says(/ticking/v);
	return program;
}

async function addressOf(program) {
	const [url, address] = await program.says(/ws:\/\/([^\/]+)\/\S+/v, 'stderr');
	return {url, address};
}

/** Whether the ticker answers a signal, which it cannot do while it is paused. */
async function runsOn(program, pid = program.child.pid) {
	process.kill(pid, 'SIGUSR2');
	return Boolean(await program.says(/alive/v));
}

async function listen(t, onConnection) {
	const server = net.createServer(onConnection).listen(0, '127.0.0.1');
	await once(server, 'listening');
	t.teardown(() => server.close());
	return {server, address: `127.0.0.1:${server.address().port}`};
}

/** Forwards a local port, as `ssh -L` does. Gives its address, and a function that cuts its connections. */
async function forward(t, to) {
	const sockets = [];
	const {address} = await listen(t, near => {
		const far = net.connect(to);
		sockets.push(near.on('error', () => undefined), far.on('error', () => undefined));
		near.pipe(far).pipe(near);
	});
	return {address, cut: () => sockets.map(socket => socket.destroy())};
}

for (const form of ['address', 'url']) {
	test.serial(`attach by ${form} needs no checkout, and leaves the program running`, async t => {
		const program = await ticker(t, ['--inspect=0']);
		const addresses = await addressOf(program);
		const {stdout, values, status} = await debug(t, ['attach', addresses[form]], atTick, {cwd: project(t)});
		t.regex(stdout, joinPatterns(
			/^Stopped at \/.*running\/ticker.js:3 in tick \(breakpoint 1\)\n/mv,
			/.*\n.*\n > 3 \| \tticks\+\+;/mv,
		));
		t.deepEqual([values, status], [['\'number\''], 0]);
		t.true(await runsOn(program));
	});
}

test.serial('attach by pid finds the process\'s own port, and closes the inspector that it opened', async t => {
	const program = await ticker(t, ['--inspect-port=0']);
	const {stops} = await debug(t, `attach ${program.child.pid}`, atTick);
	t.deepEqual(stops, ['tick (breakpoint 1)']);
	t.true(await runsOn(program));
	const {address} = await addressOf(program);
	const {stderr} = await debug(t, `attach ${address}`, 'where');
	t.regex(stderr, /connection refused/v);
	const again = await debug(t, `attach ${program.child.pid}`, 'pause;; where');
	t.regex(again.stops[0], /\(pause\)/v);
});

test.serial('attach by pid leaves open an inspector that was open', async t => {
	const program = await ticker(t, [], {env: {NODE_OPTIONS: '--inspect=0'}});
	const {address} = await addressOf(program);
	const byPid = await debug(t, `attach ${program.child.pid}`, atTick);
	const byAddress = await debug(t, `attach ${address}`, atTick);
	t.deepEqual([byPid.path, byAddress.path], [['tick'], ['tick']]);
});

test.serial('a process that is not Node is not signalled', async t => {
	const {child} = new Running(t, ['sleep', '600']);
	await once(child, 'spawn');
	const {stderr, status} = await run(t, `attach ${child.pid}`);
	t.deepEqual([stderr, status], [`tdbg: Process ${child.pid} is sleep, not Node. It was not signalled.\n`, 2]);
	t.true(isAlive(child.pid));
});

test.serial('an address with nothing, or something else, behind it gets a clear error', async t => {
	const closed = await listen(t);
	closed.server.close();
	const other = await listen(t, socket => socket.on('error', () => undefined).resume().end('SSH-2.0\r\n'));
	const addresses = [closed.address, other.address, 'missing.sock', 'shop.js'];
	const runs = await Promise.all(addresses.map(async address => run(t, `attach ${address}`)));
	t.deepEqual(runs.map(({status}) => status), [2, 2, 2, 2]);
	t.is(runs[0].stderr, `tdbg: Cannot reach ${closed.address}: connection refused.\n`);
	t.regex(runs[1].stderr, /neither Node's inspector nor "tdbg serve"/v);
	t.regex(runs[2].stderr, /no such socket/v);
	t.regex(runs[3].stderr, /it is not a socket/v);
});

for (const file of ['shop.js', 'modules/alone.mjs']) {
	test.serial(`${file} under --inspect-brk stops at its entry, and its end is reported`, async t => {
		const program = new Running(t, [runtime, '--inspect-brk=0', file]);
		const {address} = await addressOf(program);
		const {stops, lines} = await debug(t, `attach ${address}`, 'where;; thread list;; continue');
		t.regex(stops.join(','), /^\S+ \(entry\)$/v);
		t.is(Number(/\(pid (\w+)\)/v.exec(lines.join('\n'))[1]), program.child.pid);
		t.true(lines.find(line => line.includes('(pid ')).includes(`${file} (pid`));
		t.is(lines.at(-1), 'Program exited with code 0');
		await program.exit();
		t.is(program.status, 0);
	});
}

test.serial('the status of an attached program is tdbg\'s', async t => {
	const program = await ticker(t, ['--inspect=0']);
	const {address} = await addressOf(program);
	const tdbg = start(t, `attach ${address}`);
	await tdbg.send('restart', /cannot restart/v);
	program.child.kill('SIGHUP');
	await Promise.all([tdbg.exit(), program.exit()]);
	t.deepEqual([tdbg.status, program.status], [5, 5]);
});

test.serial('--map names the program\'s files by their places here, loaded or not', async t => {
	const files = {
		'app.js': `process.on("SIGUSR2", () => require("./late.js"));
setInterval(() => {}, 1e9);
console.log("up");
`,
		'late.js': 'Math.abs(1);\n',
	};
	const [remote, local] = [project(t, files), project(t, files)];
	const program = new Running(t, [runtime, '--inspect=0', 'app.js'], {cwd: remote});
	const [{address}] = await Promise.all([addressOf(program), program.says(/up/v)]);
	const tdbg = start(t, `attach ${address} --map ${remote}=.`, {cwd: local});
	await tdbg.send('break late.js:1', /Breakpoint 1 at late.js:1 \(pending\)/v);
	program.child.kill('SIGUSR2');
	await tdbg.says(/Stopped/v);
	await tdbg.send('where', /#1 .* at app.js:1/v);
	t.deepEqual(tdbg.stops, ['late.js:1 (breakpoint 1)']);
});

test.serial('a lost connection lets a stopped program run on', async t => {
	const program = await ticker(t, ['--inspect=0']);
	const {address} = await addressOf(program);
	const tunnel = await forward(t, {host: '127.0.0.1', port: Number(address.split(':')[1])});
	const tdbg = start(t, `attach ${tunnel.address}`);
	await tdbg.send(atTick, /=> /v);
	tunnel.cut();
	await tdbg.says(/The connection to the program was lost/v);
	t.true(await runsOn(program));
});

test.serial('serve has a private socket, takes one client after another, and can be forwarded', async t => {
	const socket = path.join(project(t), 'socket');
	const server = start(t, `serve --socket ${socket} running/ticker.js`);
	const [, pid] = await server.says(/ticking (\d+)/v);
	t.is(fs.statSync(socket).mode.toString(8), '140600');

	const first = start(t, `attach ${socket}`);
	await first.send(atTick, /=> /v);
	const refused = await run(t, `attach ${socket}`);
	t.regex(refused.stderr, /another tdbg is attached/v);
	first.child.kill('SIGKILL');
	t.true(await runsOn(server, Number(pid)));

	const tunnel = await forward(t, {path: socket});
	const second = await debug(t, `attach ${tunnel.address}`, `${atTick};; detach`);
	t.deepEqual([second.stops, second.lines.at(-1)], [['tick (breakpoint 1)'], 'Detached; the program runs on']);
	t.true(await runsOn(server, Number(pid)));

	server.child.kill('SIGHUP');
	await server.exit();
	t.deepEqual([server.status, fs.existsSync(socket)], [5, false]);
});

test.serial('serve --wait holds the program for its first client, children included', async t => {
	const server = start(t, 'serve --wait threads/children.js fork');
	const [, socket] = await server.says(/tdbg attach (\S+)/v, 'stderr');
	const {stops, lines} = await debug(t, `attach ${socket}`, 'break threads/child.js@child;; continue;; continue');
	t.deepEqual(stops, ['threads/children.js:1 (entry)', 'child (breakpoint 1) [thread 2]']);
	t.is(lines.at(-1), 'Program exited with code 0');
	await server.exit();
	t.is(server.stdout, 'child by fork\n');
});

test.serial('serve does not replace a file with its socket', async t => {
	const cwd = project(t, {'notes.txt': 'kept'});
	const {stderr, status} = await run(t, `serve --socket notes.txt ${fixtures}/shop.js`, {cwd});
	t.deepEqual([stderr, status], ['tdbg: Cannot listen on notes.txt: it exists, and is not a socket.\n', 2]);
	t.is(fs.readFileSync(path.join(cwd, 'notes.txt'), 'utf8'), 'kept');
});
