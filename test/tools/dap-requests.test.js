// What the Debug Adapter Protocol's specification asks of restarts, of ranges of variables, and of messages.
import fs from 'node:fs';
import path from 'node:path';
import test from 'ava';
import {editor} from '../helpers/dap.js';
import {
	ended, fixtures, isAlive, project, Running, runtime,
} from '../helpers/tdbg.js';

const failure = async request => request.then(() => 'no failure', error => error.message);

test.serial('no way of restarting after an attach ends the program', async t => {
	const program = new Running(t, [runtime, '--inspect=127.0.0.1:0', 'running/ticker.js']);
	const [[address]] = await Promise.all([program.says(/ws:\S+/v, 'stderr'), program.says(/ticking/v)]);
	const ways = [
		['restart', {}],
		['terminate', {restart: true}],
		['disconnect', {restart: true, terminateDebuggee: true}],
	];
	/* eslint-disable no-await-in-loop -- one editor attaches at a time */
	for (const [command, arguments_] of ways) {
		const client = editor(t);
		await client.begin('attach', {address}, async () => client.breakIn('running/ticker.js', {line: 3}));
		await client.stop();
		await client.ask(command, arguments_);
		if (command !== 'disconnect') {
			await client.hears(command === 'restart' ? 'stopped' : 'terminated');
			await client.ask('disconnect', {restart: true});
		}

		await client.tdbg.exit();
		program.child.kill('SIGUSR2');
		await program.says(/alive/v);
		t.is(program.status, undefined);
	}
	/* eslint-enable no-await-in-loop */
});

test.serial('a restart runs a launched program again with its breakpoints, and takes up a changed configuration', async t => {
	const client = editor(t);
	const configuration = {program: 'shop.js', cwd: fixtures, runtimeExecutable: runtime};
	const setBreakpoints = async () => client.breakIn('shop.js', {at: 'checkout'});
	await client.begin('launch', configuration, setBreakpoints);
	const first = await client.stop();
	const pid = Number(await client.value('process.pid', first.frameId));
	const second = await client.stop('restart', {arguments: configuration});
	t.deepEqual([second.place, isAlive(pid)], [first.place, false]);
	t.regex(await failure(client.ask('scopes', {frameId: first.frameId})), /is gone/v);
	const secondPid = Number(await client.value('process.pid', second.frameId));
	await client.ask('restart', {arguments: {...configuration, args: ['fresh']}});
	await client.hears('initialized');
	await setBreakpoints();
	const third = await client.stop('configurationDone');
	t.deepEqual([await client.value('process.argv[2]', third.frameId), await ended(secondPid)], ['\'fresh\'', true]);
	t.false(client.events.some(({event}) => event === 'terminated' || event === 'exited'));
});

test.serial('variables gives exactly the range that is asked for, and a big array keeps its named properties', async t => {
	const cwd = project(t, {
		'app.js': `const list = Object.assign(Array.from({length: 30000}, (_, index) => index), \
{label: 'big', other: 2});
const bytes = Object.assign(new Uint8Array(5e7), {label: 'bytes'});
const sparse = Object.assign([], {0: 'a', 150: 'b'});
debugger;
`,
	});
	const client = editor(t);
	await client.begin('launch', {program: 'app.js', cwd});
	const {frameId} = await client.stop();
	const {byName: {list, bytes, sparse}} = await client.locals(frameId);
	const names = async ({variablesReference}, range) => {
		const {variables} = await client.ask('variables', {variablesReference, ...range});
		return variables.map(({name}) => name);
	};

	t.like(list, {indexedVariables: 30_000, namedVariables: 2});
	t.like(await client.ask('evaluate', {expression: 'bytes', frameId}), {indexedVariables: 5e7, namedVariables: 1});
	const range = await names(list, {filter: 'indexed', start: 5, count: 12_000});
	t.deepEqual([range.length, range[0], range.at(-1)], [12_000, '5', '12004']);
	t.like(await names(list, {filter: 'indexed', start: 15_000}), {length: 15_000});
	t.deepEqual(await names(list, {filter: 'named'}), ['label', 'other']);
	t.deepEqual(await names(list, {filter: 'named', start: 1, count: 5}), ['other']);
	t.deepEqual(await names(list, {start: 0, count: 2}), ['0', '1']);
	t.deepEqual(await names(list, {start: 29_999, count: 2}), ['29999', 'label']);
	t.deepEqual(await names(bytes, {filter: 'named'}), ['label']);
	t.deepEqual(await names(sparse, {filter: 'indexed', start: 0, count: 100}), ['0']);
	t.deepEqual(await names(sparse, {filter: 'indexed', start: 100, count: 100}), ['150']);
});

test.serial('advice is for an editor, the program\'s own words stay, and a frame at a throw is not restarted', async t => {
	const cwd = project(t, {
		'app.js': 'function fail() {\n\tthrow new Error("no");\n}\ntry { fail(); } catch {}\nfail();\n',
	});
	const client = editor(t);
	const catchAll = async () => client.ask('setExceptionBreakpoints', {filters: ['all', 'uncaught']});
	await client.begin('launch', {program: 'app.js', cwd}, catchAll);
	const {frames, frameId} = await client.stop();
	t.false(frames[0].canRestart);
	t.regex(await failure(client.ask('restartFrame', {frameId})), /while an error is being thrown/v);
	const notRecorded = 'Nothing is recorded. Set "record": true in the launch configuration.';
	t.is(await failure(client.ask('stepBack', {threadId: 1})), notRecorded);
	t.regex(await failure(client.value(':delete 9', frameId)), /":break" lists them/v);
	t.is(await failure(client.value('throw new Error(\'Use "next"\')', frameId)), 'Error: Use "next"');
	await client.stop('continue');
	const cannotStep = 'A crashed program cannot step. Continue, or restart the session.';
	t.is(await failure(client.ask('next', {threadId: 1})), cannotStep);
});

test.serial('after an edit, old code is shown through a reference, and breakpoints follow their lines', async t => {
	const library = 'module.exports = () => {\n\tlet a = 1;\n\ta++;\n\treturn a;\n};\n';
	const cwd = project(t, {
		'lib.js': library,
		'app.js': `const old = require('./lib.js');
debugger;
delete require.cache[require.resolve('./lib.js')];
require('./lib.js')();
old();
`,
	});
	const file = path.join(cwd, 'lib.js');
	const client = editor(t);
	const breakAt = async (...lines) => {
		const wanted = lines.map(line => ({line}));
		const {breakpoints} = await client.ask('setBreakpoints', {source: {path: file}, breakpoints: wanted});
		return breakpoints.map(({id, line}) => [id, line]);
	};

	await client.begin('launch', {program: 'app.js', cwd}, async () => breakAt(2, 3));
	await client.stop();
	fs.writeFileSync(file, `// Added.\n${library}`);
	const {frames: [fresh]} = await client.stop('continue');
	t.like(fresh, {line: 3, source: {path: file}});
	const changes = client.events.filter(({event}) => event === 'breakpoint');
	const moves = changes.map(({body: {breakpoint}}) => [breakpoint.id, breakpoint.line]);
	t.deepEqual(moves, [[1, 3], [2, 4]]);
	t.deepEqual(await breakAt(3, 4), moves);
	await client.stop('continue');
	const {frames: [{source, line}]} = await client.stop('continue');
	t.deepEqual([line, source.path], [2, undefined]);
	t.like(await client.ask('source', {sourceReference: source.sourceReference}), {content: library});
	await breakAt();
	await client.ask('setBreakpoints', {source, breakpoints: [{line: 4}]});
	t.like(await client.stop('continue'), {place: 'lib.js:4', reason: 'breakpoint'});
});
