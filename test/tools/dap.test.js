import {once} from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import test from 'ava';
import {editor, Editor} from '../helpers/dap.js';
import {
	debug, ended, fixtures, isAlive, lineOf, project, Running, runtime, start,
} from '../helpers/tdbg.js';

const at = (file, name) => `${path.basename(file)}:${lineOf(file, name)}`;
const failure = async request => request.then(() => 'no failure', error => error.message);
const requests = {
	next: 'next',
	step: 'stepIn',
	finish: 'stepOut',
	continue: 'continue',
	'next back': 'stepBack',
	'continue back': 'reverseContinue',
};

const scenarios = {
	stepping: ['continue', 'step', 'next', 'next', 'next', 'finish', 'next', 'step'],
	'going back': ['continue', 'next', 'next', 'next back', 'continue back', 'step', 'finish', 'continue'],
};

for (const [name, commands] of Object.entries(scenarios)) {
	test.serial(`${name} gives the same stops and variables as in line mode`, async t => {
		const record = name === 'going back';
		const client = editor(t);
		const looks = commands.map(command => `${command};; var local`).join(';; ');
		const lines = debug(t, `${record ? '--record ' : ''}shop.js`, `break shop.js@checkout;; ${looks}`);
		const setBreakpoint = async () => client.breakIn('shop.js', {at: 'checkout'});
		await client.begin('launch', {program: 'shop.js', stopOnEntry: true, record}, setBreakpoint);
		t.like(await client.stop(), {reason: 'entry', place: at('shop.js', 'first')});
		const stops = [];
		/* eslint-disable no-await-in-loop -- steps are in order */
		for (const command of commands) {
			const {place, frames, frameId} = await client.stop(requests[command]);
			const {byName} = await client.locals(frameId);
			const names = Object.keys(byName).filter(word => word !== 'this').toSorted();
			stops.push([`${place} in ${frames[0].name}`, ...names]);
		}
		/* eslint-enable no-await-in-loop */

		const {stdout} = await lines;
		const lineModeStops = stdout.split('Stopped at ').slice(2).map(text => {
			const names = text.match(/^(?!this)\w+(?= = )/gmv) ?? [];
			return [text.slice(0, text.indexOf(' (')), ...names.toSorted()];
		});
		t.deepEqual(stops, lineModeStops);
		t.is(client.events.some(({event}) => event === 'capabilities'), !record);
	});
}

test.serial('conditions, counts, log points and functions; bad ones are refused one by one', async t => {
	const functions = [{name: 'shop.js:checkout'}, {name: 'shop.js:chekout'}];
	const client = editor(t);
	const views = await client.begin('launch', {program: 'shop.js'}, async () => [
		...await client.breakIn(
			'cart.js',
			{at: 'add', hitCondition: '>1'},
			{at: 'sum', logMessage: 'item {item.name}'},
			{line: lineOf('cart.js', 'return') - 1, condition: 'sum > 1'},
			{at: 'loop', condition: '1 +'},
			{line: 999},
		),
		await client.ask('setFunctionBreakpoints', {breakpoints: functions}).then(({breakpoints}) => breakpoints),
	].flat());
	t.deepEqual(views.map(({verified}) => verified), [true, true, true, false, false, true, false]);
	t.is(views[2].line, lineOf('cart.js', 'return'));
	t.regex(views.at(-1).message, /Did you mean checkout/v);
	const second = await client.stop();
	t.deepEqual([second.hitBreakpointIds, await client.value('item.name', second.frameId)], [[views[0].id], '\'jam\'']);
	t.like(await client.stop('continue'), {reason: 'function breakpoint', place: at('shop.js', 'checkout')});
	const last = await client.stop('continue');
	t.like(await client.stop('restartFrame', {frameId: last.frameId}), {place: at('cart.js', 'total')});
	t.is(client.output('console'), 'item tea\nitem jam\n');
	await client.breakIn('cart.js');
	await client.ask('continue', {threadId: 1});
	t.deepEqual([await client.hears('exited'), client.output('stdout')], [{exitCode: 0}, 'total 27\nbye\n']);
	await client.hears('terminated');
});

test.serial('variables are paged and set; a hover changes nothing; the console completes, and takes commands', async t => {
	const cwd = project(t, {
		'app.js': `function main(count) {
	const big = {list: Array.from({length: 5e6}, (_, i) => ({i}.i)), \
keys: Object.fromEntries(Array.from({length: 1500}, (_, i) => ["k" + i, {i}]))};
	debugger;
	console.error(count, big.list[4999999], process.env.ADDED, process.env.HOME, process.argv[2]);
}
main(1);
`,
	});
	const client = editor(t);
	await client.begin('launch', {
		program: 'app.js', cwd, args: ['a b'], env: {ADDED: 'é', HOME: null},
	});
	const {frameId, frames} = await client.stop();
	const {reference, byName: {big}} = await client.locals(frameId);
	const {list, keys} = await client.variables(big.variablesReference);
	t.is(list.indexedVariables, 5e6);
	const lastPage = {filter: 'indexed', start: 4_999_998, count: 100};
	t.deepEqual(Object.keys(await client.variables(list.variablesReference, lastPage)), ['4999998', '4999999']);
	t.deepEqual(await client.variables(list.variablesReference, {filter: 'named'}), {});
	const {'...': more} = await client.variables(keys.variablesReference);
	const {k1499} = await client.variables(more.variablesReference);
	t.like(await client.variables(k1499.variablesReference), {i: {value: '1499', evaluateName: 'big.keys.k1499.i'}});
	t.like(await client.ask('setVariable', {variablesReference: reference, name: 'count', value: '2 * 4'}), {
		value: '8',
	});
	await client.ask('setVariable', {variablesReference: list.variablesReference, name: '4999999', value: '"last"'});
	t.regex(await failure(client.value('count++', frameId, 'hover')), /side effects/v);
	t.is(await client.value('count', frameId, 'watch'), '8');
	t.is(await client.value('typeof count', frames[1].id), '\'undefined\'');
	t.is(await client.value(':p count', frameId), '=> 8');
	const completions = await client.ask('completions', {frameId, text: 'big.li + 1', column: 7});
	t.deepEqual(completions, {targets: [{label: 'list', length: 2}]});
	await client.ask('continue', {threadId: 1});
	await client.hears('terminated');
	t.is(client.output('stderr'), '8 last é undefined a b\n');
	t.regex(await failure(client.variables(reference)), /is gone/v);
});

test.serial('a data breakpoint, a caught error and an uncaught one', async t => {
	const cwd = project(t, {
		'app.js': `const box = {size: 1};
debugger;
box.size = 2;
for (const code of [1, 2]) try { throw new RangeError(code); } catch {}
null.x;
`,
	});
	const client = editor(t);
	const filters = {filters: ['uncaught'], filterOptions: [{filterId: 'all', condition: '$error.message === "2"'}]};
	const setCatches = async () => client.ask('setExceptionBreakpoints', filters);
	await client.begin('launch', {program: 'app.js', cwd, record: true}, setCatches);
	const {frameId} = await client.stop();
	const {byName: {box}} = await client.locals(frameId);
	const {dataId} = await client.ask('dataBreakpointInfo', {variablesReference: box.variablesReference, name: 'size'});
	await client.ask('setDataBreakpoints', {breakpoints: [{dataId}]});
	t.like(await client.stop('continue'), {reason: 'data breakpoint', place: 'app.js:4'});
	t.like(await client.stop('continue'), {reason: 'exception', text: 'RangeError: 2'});
	await client.stop('continue');
	t.like(await client.ask('exceptionInfo', {threadId: 1}), {exceptionId: 'TypeError', breakMode: 'unhandled'});
	t.regex(await failure(client.ask('next', {threadId: 1})), /crashed program/v);
	await client.ask('continue', {threadId: 1});
	t.deepEqual(await client.hears('exited'), {exitCode: 1});
});

test.serial('each thread tells of its own stop; pause stops one, and terminate lets the program clean up', async t => {
	const cwd = project(t, {
		'app.js': `process.on("SIGTERM", () => process.exit(9));
for (const _ of "ab") new (require("node:worker_threads").Worker)("./worker.js");
setInterval(() => {
	globalThis.ticked = true;
}, 5);
`, 'worker.js': 'const mine = 7;\ndebugger;\n',
	});
	const client = editor(t);
	await client.begin('launch', {program: 'app.js', cwd});
	const [worker, other] = [await client.stop(), await client.stop()];
	const {threads} = await client.ask('threads');
	t.is(worker.threadId + other.threadId, 5);
	t.deepEqual(threads.map(({name}) => name.split(' (')[0]), ['app.js', 'worker worker.js', 'worker worker.js']);
	const main = await client.stop('pause');
	t.like(main, {reason: 'pause', threadId: 1});
	t.is(await client.value('mine', worker.frameId), '7');
	t.is(await client.value('typeof mine', main.frameId), '\'undefined\'');
	await client.ask('terminate');
	t.deepEqual(await client.hears('exited'), {exitCode: 9});
});

test.serial('on a socket it attaches, and a disconnect leaves the program running', async t => {
	const program = new Running(t, [runtime, '--inspect=127.0.0.1:0', 'running/ticker.js']);
	const [[address]] = await Promise.all([program.says(/ws:\S+/v, 'stderr'), program.says(/ticking/v)]);
	const file = path.join(project(t), 'dap');
	const tdbg = start(t, ['dap', '--socket', file]);
	await tdbg.says(/Listening/v, 'stderr');
	const socket = net.connect(file);
	await once(socket, 'connect');
	const client = new Editor(socket, socket);
	await client.begin('attach', {address}, async () => client.breakIn('running/ticker.js', {line: 3}));
	t.like(await client.stop(), {reason: 'breakpoint', place: 'ticker.js:3'});
	await client.ask('disconnect');
	await tdbg.exit();
	program.child.kill('SIGUSR2');
	await program.says(/alive/v);
	t.deepEqual([tdbg.status, fs.existsSync(file)], [0, false]);
});

test.serial('bad requests get their cause, and an editor that goes away takes the program with it', async t => {
	const client = editor(t);
	await client.initializeRequest();
	client.tdbg.child.stdin.write('Content-Length: 5\r\n\r\n{oops');
	const launches = [
		{},
		{program: 'shpo.js', cwd: fixtures},
		{program: 'shop.js', args: 'x'},
		{program: 'a.js', cwd: '/nowhere'},
	];
	const requests = [['threads'], ...launches.map(launch => ['launch', launch]), ['attach', {}]];
	const causes = await Promise.all(requests
		.map(async request => failure(client.ask(...request))));
	const expected = [
		/"launch" or "attach" first/v,
		/"program"/v,
		/Did you mean shop.js/v,
		/"args" must be a list/v,
		/nowhere: no such/v,
		/"processId"/v,
	];
	t.deepEqual(causes.map((cause, index) => expected[index].test(cause) || cause), causes.map(() => true));
	await client.begin('launch', {program: 'shop.js', stopOnEntry: true});
	const {frameId} = await client.stop();
	t.regex(await failure(client.ask('stepBack', {threadId: 1})), /Nothing is recorded/v);
	t.regex(await failure(client.ask('goto', {})), /does not support/v);
	const pid = Number(await client.value('process.pid', frameId));
	t.true(isAlive(pid));
	client.tdbg.child.stdin.end();
	t.true(await ended(pid));
});

test.serial('a program that cannot be parsed ends with its cause', async t => {
	const client = editor(t);
	await client.begin('launch', {program: 'bad.js', cwd: project(t, {'bad.js': 'let a = ;\n'})});
	await client.hears('terminated');
	t.regex(client.output('stderr'), /bad.js:1.*SyntaxError/v);
});
