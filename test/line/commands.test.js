import {execFileSync} from 'node:child_process';
import fs from 'node:fs';
import process from 'node:process';
import test from 'ava';
import {commands} from '../../source/commands/records/index.js';
import {settingNames} from '../../source/commands/settings/records.js';
import {joinPatterns} from '../helpers/patterns.js';
import {
	debug, fixtures, project, run, start,
} from '../helpers/tdbg.js';

const atSum = 'set autolist off;; continue cart.js@sum';

/** What some commands print, from a stop in Cart.total on. */
async function after(t, input, options) {
	const {lines} = await debug(t, 'shop.js', `${atSum};; ${input}`, options);
	return lines.slice(lines.findLastIndex(line => line.startsWith('Stopped at cart.js:12')) + 1);
}

test.serial('help explains every command and every setting', async t => {
	const names = commands.map(command => command.names[0].replaceAll(/[\[\]]/gv, ''));
	const questions = [
		...names.map(name => `help ${name}`),
		...settingNames.map(name => `help set ${name}`),
		'help info args',
		'help info nope',
	];
	const {errors, stdout} = await debug(t, 'shop.js', questions.join(';; '));
	t.deepEqual(errors, ['"i[nfo]" has no "nope".']);
	t.true(commands.every(command => stdout.includes(`\n${command.names[0]}`)));
	t.regex(stdout, /variables\n +args +The frame's arguments, as "var args"\n\*\*\*/v);
});

test.serial('a setting is named by any unique start, in any case, and a wrong one says what it takes', async t => {
	const input = [
		'set LISTS 4',
		'show li',
		'set noecho',
		'set echo',
		'set hist si 5',
		'show history',
		'set listsize 0',
		'set theme pink',
		'set lsitsize 3',
	].join(';; ');
	t.deepEqual(await after(t, input), [
		[
			'listsize is 4',
			'*** No one setting starts with "li". It may be linetrace, listsize.',
			'echo is off',
			'echo is on',
		],
		['history size is 5', 'history filename is auto', 'history save is on', 'history size is 5'],
		[
			'*** listsize takes N (from 1), not "0".',
			'*** theme takes auto, dark, light, basic, none, not "pink".',
			'*** No one setting starts with "lsitsize". Did you mean listsize?',
		],
	].flat());
});

const effects = {
	'listsize 3;; list =': [
		'   11 | 		for (const item of this.items) { // @loop',
		' > 12 | 			sum += item.price * item.count; // @sum',
		'   13 | 		}',
	],
	'fullpath on;; where 1': [
		`--> #0 Cart.total(discount=0.1) at ${fixtures}/cart.js:12`,
		'    ... 2 more frames, of 3',
	],
	'callstyle short;; frame': ['--> #0 Cart.total(discount) at cart.js:12'],
	'backtrace-limit 1;; bt': ['--> #0 Cart.total(discount=0.1) at cart.js:12', '    ... 2 more frames, of 3'],
	'autoeval off;; sum;; p sum': ['*** No command "sum". With autoeval off, JavaScript needs "p".', '=> 0'],
	'echo off;; sum;; p sum': ['=> 0'],
	'echo-on-assignment off;; sum = 1;; let a = 2;; sum': ['=> 1'],
	'echo-on-assignment truncate;; set width 24;; sum = {...item}': ['width is 24', '=> { name: \'tea\', pri...'],
	'width 30;; item': ['=> {', '  name: \'tea\',', '  price: 4,', '  count: 5', '}'],
	'inspect json;; [new Date(0)];; set inspect string;; [1, 2]': [
		'=> [',
		'  "1970-01-01T00:00:00.000Z"',
		']',
		'inspect is string',
		'=> 1,2',
	],
	'inspect deep;; [[[[1]]]];; set inspect default;; [[[[1]]]]': [
		'=> [',
		'  [ [ [ 1 ] ] ]',
		']',
		'inspect is default',
		'=> [ [ [ [Array] ] ] ]',
	],
	'stack-on-error on;; this.add.call(null)': [
		'*** TypeError: Cannot read properties of null (reading \'items\')',
		`    at add (${fixtures}/cart.js:6:8)`,
	],
	'eval-timeout 1;; for (;;);': ['*** Interrupted: it was still running after 1 s.'],
	'prompt xmp;; sum': ['// => 0'],
	'autorepl on;; let c = 3;; next;; c;; jobs': [
		'=> undefined',
		'Stopped at cart.js:11 in Cart.total (step)',
		'=> 3',
		'    #0 tdbg on main',
		'--> #1 repl on main',
	],
};

for (const [input, expected] of Object.entries(effects)) {
	test.serial(`set ${input.split(';')[0]} has its effect`, async t => {
		const [, ...lines] = await after(t, `set ${input}`);
		t.deepEqual(lines, expected);
	});
}

test.serial('set args, basename and post-mortem have their effects', async t => {
	const cwd = project(t, {'src/app.js': 'console.log(process.argv.slice(2));\nnull.x;\n'});
	const input = 'set args -v "a b";; show args;; set basename on;; set post-mortem off;; restart;; continue';
	const tdbg = await debug(t, 'src/app.js', input, {cwd});
	t.deepEqual([tdbg.stops, tdbg.status], [['src/app.js:1 (entry)', 'app.js:1 (entry)'], 1]);
	t.true(tdbg.lines.includes('args is -v \'a b\'') && tdbg.lines.includes('[ \'-v\', \'a b\' ]'));
});

test.serial('reload and autoreload show the text that is on disk, and edit opens it', async t => {
	const cwd = project(t, {'app.js': 'one();\nfunction one() {}\n', editor: '#!/bin/sh\necho "// $1" >> "$2"\n'});
	fs.chmodSync(`${cwd}/editor`, 0o755);
	const tdbg = start(t, 'app.js', {cwd, env: {EDITOR: `${cwd}/editor`}});
	await tdbg.send('edit one;; list =;; p 1', /app.js has changed.*=> 1/sv);
	t.notRegex(tdbg.stdout, /\+2/v);
	await tdbg.send('reload;; list =', /Reloaded app.js.*3 \| \/\/ \+2/sv);
	await tdbg.send('set autoreload on;; edit;; list =', /4 \| \/\/ \+1/v);
});

test.serial('info tells of each topic, and i alone is still a variable', async t => {
	const input = [
		'break 16',
		'display sum',
		'i b',
		'i display',
		'i catch',
		'i args',
		'i line',
		'i files',
		'i file shop.js',
		'i program',
		'i th',
		'i stack',
		'i tdbg',
		'let i = 1',
		'i',
		'info',
	].join(';; ');
	const lines = await after(t, input);
	t.regex(lines.join('\n'), new RegExp([
		'1 cart.js:16',
		'1: sum = 0',
		'Catch uncaught',
		'discount = 0.1',
		String.raw`Line 12 of cart.js, column \d+, in Cart.total`,
		String.raw`shop.js\ncart.js`,
		String.raw`File /.*/shop.js\n  13 lines, 1 function\n  Loaded.*\n  Modified .*\n  Breakpoints: none`,
		String.raw`Program shop.js \(pid \d+\)\nIt is stopped at cart.js:12 in thread 1 \(step\).`,
		'--> 1 shop.js.*',
		String.raw`--> #0 .*\n.*\n.*`,
		String.raw`tdbg \d.*\nSaved state: .*\nPlugins: none`,
		'=> undefined',
		'=> 1',
		'.*info is not defined. Usage: info args .*$',
	].join(String.raw`\n`), 'v'));
});

test.serial('ps and putl make columns, pp goes deep, measure times, and whereami lists', async t => {
	const input = [
		'set width 20',
		'ps ["pear", "fig", "apple", 10, 9]',
		'putl item',
		'set width auto',
		'pp {a: {b: {c: {d: 1}}}}',
		'set listsize 1',
		'@',
		'list checkout',
		'measure',
		'sum',
		'measure off',
	].join(';; ');
	const lines = await after(t, input);
	t.deepEqual(lines.filter(line => !line.includes(' is ')).map(line => line.replace(/[\d.]+ ms$/v, 'T')), [
		['9   apple  pear', '10  fig', 'name  price  count', '=> {', '  a: { b: { c: { d: 1 } } }', '}'],
		[
			'From cart.js:12 in Cart.total',
			' > 12 | 			sum += item.price * item.count; // @sum',
			'   3 | function checkout(cart) {',
			'processing time: T',
			'=> 0',
		],
	].flat());
});

test.serial('in a job input is JavaScript, and jobs are listed, chosen and closed', async t => {
	const input = [
		'let n = 5',
		'irb item',
		'n * price',
		'n',
		'next',
		'repl',
		'fg 1',
		'name',
		'kill %2',
		'fg 7',
		'kill %0',
		'exit',
		'typeof price',
	].join(';; ');
	t.deepEqual(await after(t, input), [
		[
			'=> undefined',
			'Job 1: input is JavaScript. "exit" leaves it.',
			'=> 20',
			'=> 5',
			'*** ReferenceError: next is not defined. This job takes JavaScript; "exit" leaves it.',
		],
		[
			'Job 2: input is JavaScript. "exit" leaves it.',
			'    #0 tdbg on main',
			'--> #1 repl on item',
			'    #2 repl on main',
			'=> \'tea\'',
			'    #0 tdbg on main',
			'--> #1 repl on item',
		],
		['*** No job 7. "jobs" lists them.', '*** Job 0 is the debugger itself. "quit" leaves it.', '=> \'undefined\''],
	].flat());
});

test.serial('an alias takes the rest of its line, takes arguments, and may wrap the command of its name', async t => {
	const input = `set autolist off
alias nn next;; next
alias where "p 0;; where"
alias loop loop
nn

where 1
loop
alias
help nn
unalias nn
nn
history -g nn
`;
	const tdbg = await run(t, 'shop.js', {input});
	t.deepEqual(tdbg.path, ['first', 'new', 'tea', 'jam', 'call']);
	t.deepEqual([tdbg.values, tdbg.frames.length], [['0'], 1]);
	t.deepEqual(tdbg.errors, ['ReferenceError: loop is not defined', 'ReferenceError: nn is not defined']);
	const listAndHelp = /^nn = next;; next\nwhere = p 0;; where\nloop = loop\nnn\n {2}next;; next. This is an alias/mv;
	t.regex(tdbg.stdout, listAndHelp);
	t.deepEqual(tdbg.lines.slice(-5), [
		' 2  alias nn next;; next',
		' 5  nn',
		' 9  help nn',
		'10  unalias nn',
		'11  nn',
	]);
});

test.serial('what save writes, source reads back', async t => {
	const cwd = project(t, {'my app.js': 'function f(a) {\n\treturn a;\n}\nf(1);\n'});
	const setUp = [
		[
			String.raw`break f if a > 0 hit %2 pre: "p a;; p \"b\""`,
			'tbreak "my app.js":4:1',
			'disable 2',
			String.raw`log 2 a is {a} \{ "x"`,
			'display a',
			'disable display 1',
		],
		[
			'catch TypeError if a',
			'skip vendor',
			'set listsize 3',
			'set prompt "%N> "',
			'alias two "next;; next"',
			'bind F6 "where"',
		],
	].flat();
	const listing = 'p "listing";; break;; display;; catch;; skip;; show;; alias;; bind';
	const listed = ({stdout}) => stdout.slice(stdout.indexOf('=> \'listing\''));
	const first = await debug(t, ['my app.js'], [...setUp, 'save', listing].join(';; '), {cwd});
	const second = await debug(t, ['my app.js'], `source .tdbg-saved;; ${listing}`, {cwd});
	t.deepEqual([first.errors, second.errors], [[], []]);
	t.regex(listed(first), joinPatterns(
		/^1 my app.js:2 in f if a > 0 hit %2 pre: .*\n/mv,
		/2 my app.js:4:1 \(temporary\) \(disabled\)\n/mv,
		/3 my app.js:2 log /mv,
	));
	t.is(listed(second), listed(first));
});

test.serial('save leaves another file alone, when nobody can be asked', async t => {
	const cwd = project(t, {'app.js': 'one();\n'});
	const {errors} = await debug(t, 'app.js', 'save app.js', {cwd});
	t.deepEqual(errors, ['app.js is not a file that "save" wrote, so it is left as it is.']);
	t.is(fs.readFileSync(`${cwd}/app.js`, 'utf8'), 'one();\n');
});

test.serial('slips are answered with the nearest command, and gdb\'s ranges and offsets work', async t => {
	const input = 'stpe;; nxt;; dis 1;; info brekpoints;; b +4;; b 6;; b 10;; delete breakpoints 2-3;; info break';
	const lines = await after(t, input);
	const suggestions = lines.slice(0, 4).map(line => /Did you mean (.*?)\?/v.exec(line)[1]);
	t.deepEqual(suggestions, ['step', 'next', 'disable or display', 'breakpoints']);
	t.is(lines.at(-1), '1 cart.js:16');
});

test.serial('a pipe shows prompts only in a mode that is asked for', async t => {
	const prompts = async mode => {
		const {lines} = await run(t, ['repl', '--prompt', mode], {input: 'cd Math\n[`\n`,\n1]\n'});
		return lines.filter(line => !/^(?:Workspace|=>)/v.test(line));
	};

	t.deepEqual(await prompts('classic'), [
		'tdbg(main):001:0> cd Math',
		'tdbg(Math):001:0> [`',
		'tdbg(Math):001:1` `,',
		'tdbg(Math):001:1* 1]',
	]);
	t.deepEqual(await prompts('simple'), ['>> cd Math', '>> [`', '?> `,', '?> 1]']);
	t.deepEqual(await prompts('none'), []);
	t.like(await run(t, 'repl --prompt fancy'), {
		status: 2,
		stderr: 'tdbg: prompt takes default, simple, classic, xmp, none, FORMAT, not "fancy".\n',
	});
});

test.serial('input that needs the program waits for a Node that is slow to start, and other input does not', async t => {
	const cwd = project(t, {
		'main.js': 'console.log("ran");\n',
		slow: `#!/bin/sh\nread line < gate\nexec "${process.execPath}" "$@"\n`,
	});
	fs.chmodSync(`${cwd}/slow`, 0o755);
	execFileSync('mkfifo', [`${cwd}/gate`]);
	const tdbg = start(t, '--runtime ./slow main.js', {cwd});
	await tdbg.says(/has not started Node yet/v);
	await tdbg.send('6 * 7\nhelp alias', /a name of your own/v);
	await fs.promises.writeFile(`${cwd}/gate`, '\n');
	await tdbg.says(/Stopped at main.js:1.*=> 42\n/sv);
	t.deepEqual(tdbg.errors, []);
});
