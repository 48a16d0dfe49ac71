// `hits` and `goto`, and hit counts in the past.
import test from 'ava';
import {debug, project, start} from '../helpers/tdbg.js';

const app = `function price(row) {
	const net = row.cost * row.count; // @net
	return net; // @return
}
const rows = [{cost: 2, count: 3, tag: {n: 1}}, {cost: 5, count: 1}, {cost: 1, count: 9, tag: {n: 2}}]; // @first
let total = 0;
for (const row of rows) {
	total += price(row); // @add
	row.count = 0;
}
debugger; // @end
debugger; // @later
`;

const loop = turns => `let sum = 0;
for (let turn = 0; turn < ${turns}; turn++) {
	sum += turn; // @add
}
debugger; // @end
`;

async function recorded(t, commands, {text = app, file = 'app.js'} = {}) {
	return debug(t, `--record --no-stop ${file}`, commands, {cwd: project(t, {[file]: text})});
}

/** Each row without its moment. */
const rowsOf = tdbg => tdbg.starting('@').map(row => row.replace(/^\d+ /v, ''));

const momentsOf = tdbg => tdbg.starting('@').map(row => row.split(' ')[0]);

for (const [kind, text] of [
	['names and properties', 'row {row} of {rows.length}, {total} so far if row.cost > 1'],
	['calls', '{JSON.stringify(row)} {rows.map(row => row.count)} if Math.max(row.cost, 0) > 1'],
]) {
	test.serial(`hits lists what a log point prints, for a text with ${kind}`, async t => {
		const cwd = project(t, {'app.js': app});
		const live = await debug(t, 'app.js', `log app.js@add LOG ${text};; continue`, {cwd});
		const logged = live.lines.filter(line => line.includes('LOG ')).map(line => line.split('LOG ')[1]);
		t.is(logged.length, 2);
		t.deepEqual(rowsOf(await recorded(t, `hits 8 ${text}`)), logged.map(line => `app.js:8 ${line}`));
	});
}

test.serial('hits takes a function, or only a condition, and says when nothing passed', async t => {
	const tdbg = await recorded(t, 'hits price {row.cost};; hits 3 if net === 5;; hits 3 if net < 0;; hits 99');
	t.deepEqual(rowsOf(tdbg), ['app.js:2 2', 'app.js:2 5', 'app.js:2 1', 'app.js:3']);
	t.true(tdbg.lines.includes('No recorded pass.'));
	t.deepEqual(tdbg.errors, ['No recorded statement starts at app.js:99.']);
});

test.serial('an expression that throws, is not set yet or would change something shows as that', async t => {
	const commands = [
		'hits 3 {row.tag.n}', 'hits 3 if row.tag.n > 5', 'hits 2 {net} if row.cost === 5', 'hits 11 {rows.pop()}',
	];
	const tdbg = await recorded(t, `${commands.join(';; ')};; p rows.length`);
	const cannotRead = 'TypeError: Cannot read properties of undefined (reading \'n\')';
	t.deepEqual(rowsOf(tdbg), [
		'app.js:3 1',
		`app.js:3 <${cannotRead}>`,
		'app.js:3 2',
		`app.js:3 <The condition failed: ${cannotRead}>`,
		'app.js:2 <ReferenceError: net is not initialized yet: its declaration at line 2 has not run.>',
		'app.js:11 <Not run: it may have side effects>',
	]);
	t.deepEqual(tdbg.values, ['3']);
});

test.serial('hits reads TypeScript by its own lines and names', async t => {
	const text = `enum Size {Small = 2, Large = 5}
export let total: number = 0;
for (const size of [Size.Small, Size.Large]) {
	total += size;
}
debugger;
`;
	const tdbg = await recorded(t, 'hits 4 {total} {size as number} if size >= Size.Small', {text, file: 'app.ts'});
	t.deepEqual(rowsOf(tdbg), ['app.ts:4 0 2', 'app.ts:4 2 5']);
});

test.serial('goto reaches a listed moment from any stop, and a search leaves the moment in view alone', async t => {
	const tdbg = start(t, '--record --no-stop app.js', {cwd: project(t, {'app.js': app})});
	await tdbg.send('hits 8', /(?:@\d+ app.js:8\n){3}/v);
	const [, second] = momentsOf(tdbg);
	await tdbg.send(`continue;; goto @${second};; hits 3 {String(net)};; var local;; p [total, rows[1].count]`, /=> /v);
	await tdbg.send('goto first;; goto last;; goto @0;; goto @9999', /@9999/v);
	t.deepEqual(tdbg.stops, [
		'end (debugger statement)',
		'later (debugger statement)',
		'add (past)',
		'first (past)',
		'later (debugger statement)',
	]);
	t.true(tdbg.lines.includes('row = { cost: 5, count: 1 }'));
	t.deepEqual(tdbg.values, ['[ 6, 1 ]']);
	t.regex(tdbg.errors[0], /^There is no moment @0\. The recording has @\d+ to @\d+\.$/v);
});

test.serial('a long list is cut, and the command that it names goes on without a gap', async t => {
	const tdbg = start(t, '--record --no-stop app.js', {cwd: project(t, {'app.js': loop(600)})});
	const [, more] = await tdbg.send('hits 3 {turn} if turn % 2 === 0', /There are more\. To go on: (.*)\n/v);
	t.is(rowsOf(tdbg).length, 200);
	await tdbg.send(`${more};; p 1`, /=> 1/v);
	t.deepEqual(rowsOf(tdbg), Array.from({length: 300}, (_, index) => `app.js:3 ${2 * index}`));
	t.is(tdbg.starting('There are more').length, 1);
});

test.serial('a value that was written many times since is right at each pass, in whichever order they are read', async t => {
	const text = `const cart = {total: 0};
let count = 0;
for (let turn = 0; turn < 150; turn++) {
	cart.total += turn;
	count++;
	if (turn % 50 === 7) cart['at' + turn] = count;
	if (turn === 100) delete cart.at57;
}
debugger;
`;
	const fields = '{count} {cart.total} {cart.at7} {cart.at57} {cart.at107}';
	const live = await debug(t, 'app.js', `log 5 LOG ${fields};; continue`, {cwd: project(t, {'app.js': text})});
	const logged = live.lines.filter(line => line.includes('LOG ')).map(line => `app.js:5 ${line.split('LOG ')[1]}`);
	t.is(logged.length, 150);
	const past = await recorded(t, `goto @300;; hits 5 ${fields};; goto first;; hits 5 ${fields}`, {text});
	t.deepEqual(rowsOf(past), [...logged, ...logged]);
});

test.serial('when the start of the recording has gone, hits says so, and a hit count is refused', async t => {
	const commands = 'set record-limit 5000;; restart;; continue;; hits 3 {turn} if turn === 49999;; '
		+ 'break 3 hit 2;; continue back';
	const tdbg = await debug(t, '--record app.js', commands, {cwd: project(t, {'app.js': loop(50_000)})});
	t.true(tdbg.lines.includes('Older moments are no longer kept. "set record-limit" keeps more.'));
	t.deepEqual(rowsOf(tdbg), ['app.js:3 49999']);
	t.regex(tdbg.errors[0], /^The hits of breakpoint 1 cannot be counted/v);
});

for (const [clauses, turns] of [
	['hit 3', [2]],
	['hit >=8', [7, 8, 9]],
	['hit %4', [3, 7]],
	['hit %2 if turn % 3 === 0', [3, 9]],
	['hit 2 if Number.isInteger(turn / 4)', [4]],
]) {
	test.serial(`a breakpoint with "${clauses}" stops in the past where it does live`, async t => {
		const cwd = project(t, {'app.js': loop(10)});
		const visits = command => turns.map(() => `${command};; p turn`).join(';; ');
		const set = `break 3 ${clauses}`;
		const live = await debug(t, 'app.js', `${set};; ${visits('continue')};; continue`, {cwd});
		const thereAndBack = `${visits('continue back')};; continue back;; ${visits('continue')};; continue`;
		const past = await debug(t, '--record app.js', `continue;; ${set};; ${thereAndBack}`, {cwd});
		const expected = turns.map(String);
		t.deepEqual(live.values, expected);
		t.deepEqual(past.values, [...expected.toReversed(), ...expected]);
		t.deepEqual([live.path.at(-1), past.path.at(-1)], ['end', 'end']);
	});
}

test.serial('input that is JavaScript or TypeScript stays that', async t => {
	const tdbg = await recorded(t, 'let hits = 3, goto = 4;; hits;; hits +1;; hits as number;; goto;; goto -1');
	t.deepEqual(tdbg.values.slice(1), ['3', '4', '3', '4', '3']);
});
