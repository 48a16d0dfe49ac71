import test from 'ava';
import {joinPatterns} from '../helpers/patterns.js';
import {root} from '../helpers/process.js';
import {
	debug, fixtures, project, run, start,
} from '../helpers/tdbg.js';

const shop = `${fixtures}/shop.js`;

test.serial('a plugin adds commands, reads the program, sets breakpoints, runs commands, and hears stops and exits', async t => {
	const help = String.raw`help: 'Walk about\nAt length.'`;
	const findings = '[name, line, variables.map(variable => variable.name), await tdbg.evaluate(text)]';
	const cwd = project(t, {
		'.tdbgrc': 'set autolist off\nplugin tour.ts\n',
		'tour.ts': String.raw`import type {Tdbg} from 'tdbg/plugin';
export default async (tdbg: Tdbg) => {
	const {id} = await tdbg.setBreakpoint('${fixtures}/cart.js:Cart.add', {hit: 2});
	tdbg.on('stop', async stop => tdbg.print('heard ' + stop.reason + ' ' + (stop.breakpoint === id)));
	tdbg.on('exit', exit => tdbg.print('heard exit ' + exit.code));
	tdbg.command({name: 'to[ur]', aliases: ['walk'], category: 'Tours', usage: 'EXPR', ${help}, async run(text) {
		await tdbg.run('continue');
		const [{name, line}] = tdbg.frames();
		const variables = await tdbg.variables(1);
		tdbg.print('got ' + JSON.stringify(${findings}));
	}});
};`,
	});
	const tdbg = await debug(t, [shop], 'walk item;; help to;; help;; continue', {cwd});
	t.deepEqual(tdbg.starting('heard '), ['entry false', 'breakpoint 1 true', 'exit 0']);
	t.deepEqual(JSON.parse(tdbg.starting('got ')[0]), [
		'Cart.add',
		6,
		['Cart', 'checkout', 'cart'],
		{text: '{ name: \'jam\', price: 5, count: 2 }', value: {name: 'jam', price: 5, count: 2}},
	]);
	t.regex(tdbg.stdout, joinPatterns(
		/^to\[ur\] EXPR {3}\(also walk\)\n {2}Walk about. At length.\n/msv,
		/.*^Tours\n {2}to\[ur\] EXPR +Walk about$/msv,
	));
});

test.serial('a plugin that throws, wherever it does, does not take tdbg down', async t => {
	const cwd = project(t, {
		'bad.mjs': `export default tdbg => {
	tdbg.on('stop', () => { throw new Error('in a listener'); });
	tdbg.command({name: 'now', help: '', run() { null.x; }});
	tdbg.command({name: 'later', help: '', run() { \
setTimeout(() => { Promise.reject(new Error('unheard')); throw new Error('in a timer'); }); }});
	tdbg.command({name: 'ask', help: '', run: () => tdbg.evaluate('nope')});
};`,
	});
	const tdbg = start(t, ['--plugin', 'bad.mjs', shop], {cwd});
	await tdbg.send('now;; ask;; later', /unheard/v);
	await tdbg.send('continue', /Program exited with code 0/v);
	t.deepEqual(tdbg.errors, [
		'Plugin bad.mjs:2: in a listener',
		'Plugin bad.mjs:3: Cannot read properties of null (reading \'x\')',
		'Plugin bad.mjs: ReferenceError: nope is not defined',
		'Plugin bad.mjs:4: in a timer',
		'Plugin bad.mjs:4: unheard',
	]);
});

test.serial('a plugin\'s command that never ends can be interrupted, and one that runs itself is stopped', async t => {
	const cwd = project(t, {
		'stuck.mjs': `export default tdbg => {
	tdbg.command({name: 'hang', help: '', run: () => new Promise(() => tdbg.print({hanging: true}))});
	tdbg.command({name: 'again', help: '', run: () => tdbg.run('again')});
};`,
	});
	const tdbg = start(t, ['--plugin', 'stuck.mjs', shop], {cwd});
	await tdbg.send('again;; hang;; p 1', /\{ hanging: true \}/v);
	tdbg.child.kill('SIGINT');
	await tdbg.says(/=> 1/v);
	t.deepEqual(tdbg.errors, [
		'Plugin stuck.mjs: Commands have run each other 100 deep, and may never end.',
		'Plugin stuck.mjs: Interrupted. What it began goes on.',
	]);
});

test.serial('a plugin that cannot load says why, and the program still runs', async t => {
	const cwd = project(t, {
		'none.cjs': 'exports.a = 1;',
		'throws.cjs': 'module.exports = tdbg => tdbg.command({name: "a b"});',
		'cut.mjs': 'export default (',
	});
	const call = ['--plugin', 'none.cjs', '--plugin', 'throws.cjs', '--plugin', 'cut.mjs', shop];
	const tdbg = await debug(t, call, 'continue', {cwd});
	t.deepEqual(tdbg.errors.map(text => text.slice(0, 52)), [
		'Plugin none.cjs: its default export is no function.',
		'Plugin throws.cjs:1: A command needs a name of lette',
		'Plugin cut.mjs: Unexpected end of input',
	]);
	t.is(tdbg.status, 0);
	t.like(await run(t, ['--plugin', 'gone.js', shop], {cwd}), {
		status: 2,
		stderr: 'tdbg: --plugin gone.js: no such file.\n',
	});
});

test.serial('the example plugin finds a value in any frame', async t => {
	const commands = 'continue cart.js@sum;; grep 0.1;; grep CART;; grep zebra';
	const {lines} = await debug(t, ['--plugin', `${root}examples/grep.js`, 'shop.js'], commands);
	t.deepEqual(lines.filter(line => /^(?:#|No )/v.test(line)).map(line => line.split(' = ')[0]), [
		'#0 Cart.total: discount',
		'#0 Cart.total: this',
		'#1 checkout: cart',
		'#2 <main>: Cart',
		'#2 <main>: cart',
		'No variable has "zebra".',
	]);
});
