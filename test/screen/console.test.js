// The full screen and line mode share the console's editor, so most of these tests run in both.
import {Buffer} from 'node:buffer';
import process from 'node:process';
import test from 'ava';
import {root} from '../helpers/process.js';
import {project, screen} from '../helpers/tdbg.js';

const [up, ctrlC, ctrlR] = ['\u001B[A', '\u0003', '\u0012'];
const atSum = ['--no-stop', '-b', 'cart.js@sum', 'shop.js'];

const frontEnds = {
	async 'the full screen'(t, call = atSum, options = {}) {
		const tdbg = await screen(t, call, {rows: 40, ...options});
		await tdbg.press(':', 'Enter run');
		return tdbg;
	},
	async 'line mode'(t, call = atSum, options = {}) {
		return screen(t, ['--line', ...call], {rows: 40, ready: /\(tdbg\)\s*$/v, ...options});
	},
};

for (const [name, open] of Object.entries(frontEnds)) {
	test.serial(`${name}: input goes on until it is complete, indented and coloured, and is recalled whole`, async t => {
		const tdbg = await open(t);
		const indented = /function f\(a\) \{\n +\.\.\. {3}if \(a\) \{\n +\.\.\. {5}return "yes"\n +\.\.\. {3}\}$/mv;
		await tdbg.press('function f(a) {\rif (a) {\rreturn "yes"\r}', indented);
		t.false(tdbg.cellOf('"yes"').isFgDefault());
		await tdbg.press(`\r}\r${up}${up}${up}\u0005\u0017\u007Fsum\rf(1)\r`, '=> 0');
		await tdbg.press('set autoindent off\r[\r1', /^ +\.\.\. 1/mv);
	});

	test.serial(`${name}: readline's keys, reverse search and a paste`, async t => {
		const tdbg = await open(t);
		await tdbg.press('"one two\u001Bb\u000B\u0001\u0006\u0019 \u0005xy\u0014z\u001F"\r', '=> \'two one yx\'');
		await tdbg.press(`100 + 1\r200 + 2\r${ctrlR}00`, '(reverse-i-search)\'00\': 200 + 2');
		await tdbg.press(`${ctrlR}\u0005\u007F5\r`, '=> 105');
		const paste = '\u001B[200~const pasted = [\r\t1,\r];\rpasted.length + 6\u001B[201~';
		await tdbg.press(paste, /\.\.\. pasted.length \+ 6/v);
		t.notRegex(tdbg.text, /=> 7/v);
		await tdbg.press('\r', '=> 7');
	});

	test.serial(`${name}: completion has a menu, for chains, commands, settings, files and functions`, async t => {
		const tdbg = await open(t, ['--plugin', `${root}examples/grep.js`, ...atSum]);
		await tdbg.press('this.items[0].', /count.*name.*price/sv);
		await tdbg.press('na\t', 'this.items[0].name  // \'tea\'');
		const promptWith = whole => new RegExp(String.raw`\(tdbg\) ${whole}( |$)`, 'mv');
		const completes = async (typed, whole) => tdbg.press(`${ctrlC}${typed}\t`, promptWith(whole));
		await completes('1 + disc', String.raw`1 \+ discount`);
		await completes('this.#', 'this.#owner');
		await completes('undis', 'undisplay');
		await completes('set calls\t s', 'set callstyle short');
		await completes('source demo/or\ts', 'source demo/orders.js');
		await completes('break cart.js:Cart.t', 'break cart.js:Cart.total');
		await completes('gre\t dis', 'grep discount');
		await tdbg.press(`${ctrlC}item.\t\t`, />name/v);
		await tdbg.press('\r', '=> \'tea\'');
		t.notRegex(tdbg.text, />name/v);
	});

	test.serial(`${name}: neither the menu nor the preview has a side effect, and both can be turned off`, async t => {
		const cwd = project(t, {
			'app.js': `let runs = 0;
const list = [1];
const sly = {get deep() { runs++; return {a: 1}; }};
const trap = new Proxy({held: 1}, {ownKeys() { runs++; }, get() { runs++; }});
debugger;
`,
		});
		const tdbg = await open(t, ['--no-stop', 'app.js'], {cwd});
		await tdbg.press('trap.h\t', 'trap.held');
		const tries = [
			`${ctrlC}sly.deep.\t`,
			`${ctrlC}list.pop().\t`,
			`${ctrlC}(runs = 5).\t`,
			`${ctrlC}(() => { for (;;); })().\t`,
			`${ctrlC}Array(1e9).fill(0).\t`,
		].join('');
		await tdbg.press(`${tries}${ctrlC}[runs, list]`, '// [ 0, [ 1 ] ]');
		await tdbg.press(`${ctrlC}set autocomplete off\rlist.len\t`, 'list.length');
		await tdbg.press('\r', '=> 1');
		t.notRegex(tdbg.text, /length +\/\//v);
	});

	test.serial(`${name}: Ctrl-C ends an endless evaluation, and the stop is kept`, async t => {
		const tdbg = await open(t);
		await tdbg.press('require("fs").writeSync(1, "loop" + "ing\\n"); while (true) {}\r', 'looping');
		await tdbg.press(ctrlC, '*** Interrupted.');
		await tdbg.press('item.price\r', '=> 4');
		t.notRegex(tdbg.text, /exited|ended/v);
	});

	test.serial(`${name}: long output is paged, copy reaches the clipboard, and a key can be bound`, async t => {
		const tdbg = await open(t, atSum, {rows: 24});
		await tdbg.press('help\r', /more: Space|PgDn page/v);
		t.notRegex(tdbg.text, /tb\[reak\].*whereami/sv);
		await tdbg.press(' ', text => !text.includes('s[tep]') && /more: Space|PgDn page/v.test(text));
		await tdbg.press('copy item.name\r', 'Copied 3 characters.');
		t.true(tdbg.raw.includes(`\u001B]52;c;${Buffer.from('tea').toString('base64')}\u0007`));
		await tdbg.press('set pager off;; help\r', '"help COMMAND" says more.');
		await tdbg.press('bind F6 p 6 * 7\r', 'f6 = p 6 * 7');
		await tdbg.press('\u001B[17~', '=> 42');
	});

	test.serial(`${name}: the prompt follows the job, the workspace and its mode; theme changes the colours`, async t => {
		const tdbg = await open(t);
		await tdbg.press('irb item\r', '(tdbg#1 item)');
		await tdbg.press('\u0004set prompt "%m %n> "\r0\r', 'main 2>');
		await tdbg.press('set theme light\r"lit"\r', '=> \'lit\'');
		t.is(tdbg.cellOf('=> \'lit\'').getFgColor(), 28);
		await tdbg.press('set theme none\r"bare"\r', '=> \'bare\'');
		t.true(tdbg.cellOf('=> \'bare\'').isFgDefault());
	});

	test.serial(`${name}: ignore-eof stays at Ctrl-D, and without ignore-sigint Ctrl-C leaves`, async t => {
		const tdbg = await open(t, ['--no-quit', '-e', 'set ignore-eof on;; set ignore-sigint off', ...atSum]);
		await tdbg.press('\u0004', 'Use "exit" to leave.');
		tdbg.type(`${ctrlC}y`);
		t.is(await tdbg.exit(), name === 'line mode' ? 130 : 0);
	});
}

test.serial('the finder goes to a symbol, and runs a command', async t => {
	const tdbg = await screen(t, 'shop.js', {cwd: `${root}fixtures/demo`});
	await tdbg.press('\u0010@findcou\rb', /Source +orders.js.*● 1 orders.js:9/sv);
	await tdbg.press('\u0010>continue\r', 'findCoupon  ● breakpoint 1');
	await tdbg.press('\u0010>show_doc\r', '(tdbg) show_doc');
	t.regex(tdbg.rows.at(-1), /Tab complete/v);
});

test.serial('the panes mark log points, a bound character wins over its usual meaning, and autolist lists', async t => {
	const setUp = 'log shop.js@new made {typeof Cart};; set autolist on;; set listsize 1;; bind z "next 2"';
	const tdbg = await screen(t, ['-e', setUp, 'shop.js'], {rows: 40});
	await tdbg.shows(/^◇ +9 const cart/mv);
	await tdbg.press('z', /made function\n +> 10 \| cart.add/v);
	await tdbg.press('?G', 'plugin FILE');
	await tdbg.press('g ', /Your own\n +z +next 2/v);
	t.regex(tdbg.rows[0], /shop.js:10 /v);
});

test.serial('on a terminal, the REPL puts what a timer prints above what is being typed', async t => {
	const tdbg = await screen(t, 'repl', {ready: '(tdbg)'});
	const input = 'void process.once("SIGUSR2", () => console.log({late: process.stdout.isTTY}));; process.pid\r';
	await tdbg.press(input, /=> \d+/v);
	await tdbg.press('half', '(tdbg) half');
	process.kill(Number(/=> (\d+)/v.exec(tdbg.text)[1]), 'SIGUSR2');
	await tdbg.shows(/^\{ late: true \}\n\(tdbg\) half/mv);
	tdbg.type(`${ctrlC}\u0004`);
	t.is(await tdbg.exit(), 0);
	t.true(tdbg.raw.lastIndexOf('\u001B[?2004l') > tdbg.raw.lastIndexOf('\u001B[?2004h'));
});
