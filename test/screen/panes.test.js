import {Buffer} from 'node:buffer';
import test from 'ava';
import {project, screen} from '../helpers/tdbg.js';

const atSum = '--no-stop -b cart.js@sum shop.js';
const titles = /1 Source.*2 Variables.*3 Watches.*4 Stack.*5 Breakpoints.*6 Console/sv;
const escape = '\u0007';

for (const [columns, rows] of [[80, 24], [250, 70]]) {
	test.serial(`all six panes show at ${columns}×${rows}, with a straight wall`, async t => {
		const tdbg = await screen(t, atSum, {columns, rows});
		await tdbg.shows('hit 1');
		t.regex(tdbg.text, titles);
		t.regex(tdbg.rows[0], /^ tdbg {2}cart.js:12 {2}Cart.total {2}● breakpoint 1 +pid \d+$/v);
		t.regex(tdbg.text, /^●▶ 12 +sum \+= item.price/mv);
		t.regex(tdbg.text, /▶ Cart.total +cart.js:12.*checkout +shop.js:4/sv);
		t.regex(tdbg.rows.at(-1), /^ n next {2}s step {2}f finish {2}c continue .*\? help {2}q quit$/v);
		t.is(new Set(tdbg.rows.map(row => row.search(/[┬│├┴]/v)).filter(column => column !== -1)).size, 1);
	});
}

test.serial('a small terminal shows fewer panes, and follows a resize', async t => {
	const tdbg = await screen(t, atSum, {columns: 50, rows: 12});
	t.notRegex(tdbg.text, /Variables/v);
	await tdbg.press('2', /2 Variables.*discount/sv);
	tdbg.resize(8, 2);
	await tdbg.shows(/^ tdbg.*\n/v);
	tdbg.resize(100, 30);
	await tdbg.shows(titles);
});

test.serial('a long line scrolls back when the terminal widens, and a restart is told once', async t => {
	const cwd = project(t, {'app.js': `/* start ${'.'.repeat(60)} */ globalThis.x = 1;\n`});
	const tdbg = await screen(t, 'app.js', {cwd});
	t.notRegex(tdbg.text, /\* start/v);
	tdbg.resize(200, 30);
	await tdbg.shows('* start');
	await tdbg.press(':restart;; 6 * 7\r', '=> 42');
	t.is(tdbg.text.split('Restarted.').length, 2);
});

test.serial('a step off the end of a callback says that it has come to other code', async t => {
	const cwd = project(t, {
		'app.js': 'setImmediate(() => {\n\tdebugger;\n});\nsetImmediate(() => {\n\tglobalThis.later = true;\n});\n',
	});
	const tdbg = await screen(t, '--no-stop app.js', {cwd});
	await tdbg.press('n', 'app.js:3');
	t.notRegex(tdbg.text, /has ended/v);
	await tdbg.press('n', /app.js:5.*That code has ended/sv);
});

test.serial('the stepping keys and their function keys work in every pane', async t => {
	const tdbg = await screen(t, 'shop.js');
	await tdbg.press('2n', 'shop.js:9 ');
	await tdbg.press('4\u001B[21~', 'shop.js:10 ');
	await tdbg.press('5s', 'Cart.add');
	await tdbg.press('3f', /● finish.*Returned undefined/sv);
	await tdbg.press(':\u001B[23~', 'Cart.add  ● step');
	await tdbg.press('\u001B[23;2~', 'shop.js:12 ');
	await tdbg.press('\u001B[15~', /Program exited with code 0.*total 27\n bye/sv);
	await tdbg.press(`${escape}r`, '● entry');
	t.true(tdbg.isOnAlternateScreen);
});

test.serial('values stand beside their lines, and what a step changed is marked', async t => {
	const tdbg = await screen(t, atSum, {columns: 120});
	t.regex(tdbg.text, /total\(discount\) \{ +discount = 0.1/v);
	t.notRegex(tdbg.text, /\*\w/v);
	await tdbg.press('n', 'cart.js:11 ');
	t.regex(tdbg.text, /let sum = 0;.* \*sum = 20/v);
	t.regex(tdbg.text, /│ +discount +0.1\n.*│ +sum +\*20/v);
});

test.serial('a value does not stand beside another variable of its name', async t => {
	const cwd = project(t, {'app.js': 'const level = 1;\n{\n\tconst level = 2;\n\tconsole.log(level);\n}\n'});
	const tdbg = await screen(t, '--no-stop -b app.js:4 app.js', {cwd, columns: 120});
	await tdbg.shows(/console.log\(level\); +level = 2/v);
	t.notRegex(tdbg.text, /level = 1; +level/v);
});

test.serial('breakpoints are set at the cursor, given a condition, switched off and deleted', async t => {
	const tdbg = await screen(t, 'shop.js');
	await tdbg.press('jjjb', /^● {3}4 .*● 1 shop.js:4/msv);
	await tdbg.press('Bcart.items >\r', /Stop at line 4 if cart.items >.*not valid/v);
	await tdbg.press(' 1\r', /^◆ {3}4 .*shop.js:4 if cart.items/msv);
	await tdbg.press('5 ', /^○ {3}4 /mv);
	await tdbg.press('x', 'b sets one');
	await tdbg.press('1jbb\u001B[20~', '● 3 shop.js:5');
	await tdbg.press('jt', '● breakpoint 3');
	await tdbg.press('jt', 'shop.js:6  checkout  ● step');
	t.regex(tdbg.text, /^ total 27/mv);
});

test.serial('the variables tree opens, edits and copies', async t => {
	const tdbg = await screen(t, atSum, {columns: 120, rows: 40});
	await tdbg.press('2\r', /▾ this.*▸ items.*#owner +'Ada'/sv);
	await tdbg.press('jljl', /▾ 0 .*name +'tea'/sv);
	await tdbg.press('jy', 'Copied 3 characters');
	t.true(tdbg.raw.includes(`\u001B]52;c;${Buffer.from('tea').toString('base64')}\u0007`));
	await tdbg.press('j=1 +\r', /this.items\[0\].price = 1 \+.*SyntaxError/v);
	await tdbg.press(' 9\r', /price +10.*item +\{name: 'tea', price: 10/sv);
	await tdbg.press('hhhh', text => !text.includes('▾ items'));
	await tdbg.press(':delete 1\rc\r', 'total 54');
});

test.serial('a long list opens a page at a time', async t => {
	const cwd = project(t, {'app.js': 'const numbers = Array.from({length: 1e6}, (_, index) => -index);\ndebugger;\n'});
	const tdbg = await screen(t, '--no-stop app.js', {cwd});
	t.regex(tdbg.text, /numbers +Array\(1000000\)/v);
	await tdbg.press('2\r', '1/102');
	await tdbg.press('G', '999,900 more');
	await tdbg.press('\r', /102\/202.*100 +-100/sv);
});

test.serial('a getter runs only when asked', async t => {
	const tdbg = await screen(t, '--no-stop values/traps.js', {rows: 40});
	await tdbg.press('2jj\r', /value +\[Getter\]/v);
	t.regex(tdbg.text, /runs +0/v);
	await tdbg.press('j\r', /runs +1.*=> 1/sv);
});

test.serial('a class\'s getter is listed with its instance', async t => {
	const cwd = project(t, {'app.js': 'const box = new (class Box { get size() { return 3; } })();\ndebugger;\n'});
	const tdbg = await screen(t, '--no-stop app.js', {cwd});
	await tdbg.press('2\r', /size +\[Getter\]/v);
	await tdbg.press('j\r', /^ => /mv);
	t.regex(tdbg.text, /box.size\n => 3/v);
});

test.serial('an error that makes no stop is still in view at the end', async t => {
	const cwd = project(t, {'app.mjs': 'import "./bad.mjs";\n', 'bad.mjs': 'if (\n'});
	const tdbg = await screen(t, 'app.mjs', {cwd, ready: /^ Program exited/mv});
	t.regex(tdbg.text, /No stop, .* SyntaxError: .*\n Program exited with code 1/sv);
});

test.serial('watches are added, changed, switched off and deleted', async t => {
	const tdbg = await screen(t, atSum);
	await tdbg.press('wsum > 5\r', /1 sum > 5 +false/v);
	await tdbg.press('n', /1 sum > 5 +\*true/v);
	await tdbg.press('3=0\r', /2 sum > 50 +false/v);
	await tdbg.press(' ', /2 sum > 50 +off/v);
	await tdbg.press('x', 'w adds one');
	t.notRegex(tdbg.text, /sum > 5/v);
});

test.serial('frames are selected by u, d and the Stack pane', async t => {
	const tdbg = await screen(t, atSum);
	await tdbg.press('u', /^ tdbg {2}shop.js:4 {2}checkout.*cart +Cart/sv);
	await tdbg.press('4j\r', 'shop.js:12  <main>');
	await tdbg.press('u', 'Already at the outermost frame');
	await tdbg.press('dd', 'cart.js:12  Cart.total');
	t.regex(tdbg.text, /▶ Cart.total/v);
});

test.serial('library frames fold, and threads show, in the Stack pane', async t => {
	const folded = await screen(t, '--no-stop -b stepping/callbacks.js@letter stepping/callbacks.js', {rows: 40});
	t.regex(folded.text, /▸ 2 frames in each/v);
	await folded.press('4j\r', /visit +.*index.js:3/v);
	const threads = await screen(t, '--no-stop threads/pair.js', {rows: 40, columns: 120});
	await threads.shows(/Thread 1 stopped.*Thread 2 running worker/sv);
	await threads.press('4G\rp', /● pause +thread 2/v);
});

test.serial('the console evaluates, runs commands, edits and recalls', async t => {
	const tdbg = await screen(t, atSum, {rows: 40});
	await tdbg.press(':item.price * 2\r', /\(tdbg\) item.price \* 2\n => 8/v);
	await tdbg.press('sum = 5\r', /sum +5/v);
	await tdbg.press('\u001B[A\u001B[A\u007F3\u0001-\r', '=> -12');
	await tdbg.press('next\r', 'cart.js:11 ');
	await tdbg.press('\r', 'hit 2');
	await tdbg.press('\u001B[5~', /Console +\d+ more below/v);
	await tdbg.press(escape, 'n next');
	t.regex(tdbg.rows[1], /^━ 1 Source/v);
});

test.serial('search moves through the source, and filters a list', async t => {
	const tdbg = await screen(t, atSum);
	const cursor = () => tdbg.rows.findIndex((_, row) => row > 1 && tdbg.cell(row, 4).isInverse());
	await tdbg.press('/discounx\u007Ft', '/discount');
	t.regex(tdbg.rows[cursor()], /The discount is/v);
	await tdbg.press('\r/\r', () => tdbg.rows[cursor()]?.includes('return sum'));
	await tdbg.press('/zebra', 'No line has "zebra"');
	await tdbg.press(`${escape}2/dis\r`, /Variables +\/dis.*n next/sv);
	t.notRegex(tdbg.text, /│ +sum/v);
	await tdbg.press(escape, /│ +sum/v);
});

test.serial('the finder opens a file that is not loaded, and . goes back', async t => {
	const tdbg = await screen(t, 'shop.js');
	await tdbg.press('\u0010crt', /Find: crt\n> +cart.js/v);
	await tdbg.press(':12\rb', /Source +cart.js.*cart.js:12 +pending/sv);
	await tdbg.press('.', /Source +shop.js/v);
	t.regex(tdbg.text, /^ ▶ {2}1 /mv);
});

test.serial('panes zoom and resize, and help lists keys and commands', async t => {
	const tdbg = await screen(t, atSum);
	const wall = () => tdbg.rows[1].indexOf('┬');
	const before = wall();
	await tdbg.press('>>', () => wall() === before + 8);
	await tdbg.press('\tz', text => !text.includes('1 Source'));
	t.regex(tdbg.rows[1], /^━ 2 Variables ━+$/v);
	await tdbg.press('z?', /n F10 +Next line/v);
	await tdbg.press('G', 'h[elp] [COMMAND [SUB]]');
	await tdbg.press('q', titles);
});

test.serial('an uncaught error shows where it was thrown', async t => {
	const tdbg = await screen(t, '--no-stop errors/timer.js', {columns: 120});
	t.regex(tdbg.text, /● uncaught exception.*attempt +3.*throw new Error[^\n]*Error: late.*\(tdbg:post-mortem\)/sv);
	t.notRegex(tdbg.rows.at(-1), /n next/v);
});
