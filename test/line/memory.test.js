import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import test from 'ava';
import {joinPatterns} from '../helpers/patterns.js';
import {
	debug, fixtures, project, run, start,
} from '../helpers/tdbg.js';

const app = `function add(a, b) {
	return a + b;
}

const one = add(0, 1);
const two = add(one, one);
console.log(two);
`;

/** A project and a home, for several runs of tdbg. */
function place(t, files = {}) {
	const home = project(t);
	const cwd = project(t, {'package.json': '{}', 'app.js': app, ...files});
	const options = {cwd, env: {HOME: home, TDBGRC: undefined, XDG_STATE_HOME: undefined}};
	const states = path.join(home, '.local/state/tdbg');
	return {
		home,
		cwd,
		options,
		saved: name => path.join(states, fs.readdirSync(states)[0], name),
		type: async (input, call = 'app.js') => run(t, call, {...options, input: `${input}\n`}),
	};
}

const listed = ({lines}) => lines.filter(line => /^ ?\d+:? /v.test(line)).map(line => line.replace(' (hit 1)', ''));

test.serial('history, breakpoints and watches return in the same project, and follow their lines through edits', async t => {
	const {cwd, type, saved} = place(t, {'lib/other.js': '0;\n'});
	await type('break 6 if one\nbreak add\nlog 7 two={two}\ntbreak 5\ndisable 2\ndisplay one');
	const edited = app.replace('\treturn', '\tb ||= 0;\n\treturn').replace('one, one', 'one, 2');
	fs.writeFileSync(`${cwd}/app.js`, `// New.\n\n${edited}`);
	t.deepEqual(listed(await type('break\nhistory 2', 'lib/other.js')).slice(1), [
		'1 app.js:9 if one (pending)',
		'2 app.js:4 in add (disabled)',
		'3 app.js:10 log "two={two}" (pending)',
		'7  break',
		'8  history 2',
	]);
	const {stops, lines} = await type('continue\ndelete 1\nundisplay 1\ncontinue');
	t.true(stops.includes('app.js:9 (breakpoint 1)') && lines.includes('1: one = 1') && lines.includes('two=3'));
	t.deepEqual(listed(await type('break')), ['1 app.js:4 in add (disabled)', '2 app.js:10 log "two={two}"']);
	const modes = ['', 'marks.json', 'history.json'].map(name => fs.statSync(saved(name)).mode.toString(8).slice(-3));
	t.deepEqual(modes, ['700', '600', '600']);
	t.deepEqual(fs.readdirSync(saved('')).toSorted(), ['history.json', 'marks.json']);
});

test.serial('another project, --batch and --no-init neither read nor change what is saved', async t => {
	const {type, options} = place(t);
	await type('break 5');
	const others = [
		await debug(t, 'app.js', 'break;; break 6', options),
		await type('break\nbreak 7', '--nx app.js'),
		await run(t, 'shop.js', {env: options.env, input: 'break\n'}),
	];
	t.true(others.every(({lines}) => lines.includes('No breakpoints.')));
	t.deepEqual(listed(await type('break')), ['1 app.js:5']);
});

test.serial('two runs at once lose nothing, and neither undoes the other\'s deletion', async t => {
	const {type, options} = place(t);
	await type('break 2');
	const runs = [start(t, 'app.js', options), start(t, 'app.js', options)];
	// Each must have read the saved state before the other changes it.
	await Promise.all(runs.map(async tdbg => tdbg.send('break', /^1 app.js:2/mv)));
	await Promise.all([
		runs[0].send('break 5;; delete 1;; display 1', /1: 1 = 1/v),
		runs[1].send('break 6;; display 2', /1: 2 = 2/v),
	]);
	await Promise.all(runs.map(async tdbg => tdbg.send('quit').then(async () => tdbg.exit())));
	const {stdout} = await type('break\nhistory');
	const kept = stdout.match(/(?<=^\d )app.js:\d|(?<=^\d: )\d|(?<=^\d {2})break \d/gmv);
	t.deepEqual(kept.toSorted(), ['1', '2', 'app.js:5', 'app.js:6', 'break 2', 'break 5', 'break 6']);
});

test.serial('a tdbg that is killed in the middle of a save leaves the last state whole', async t => {
	const dying = `const fs = require('node:fs'), {writeFileSync} = fs;
		fs.writeFileSync = (file, text, options) => {
			writeFileSync(file, text.slice(0, text.length / 2), options);
			process.kill(process.pid, 'SIGKILL');
		};`;
	const {cwd, type, saved, options} = place(t, {'dying.cjs': dying});
	await type('break 6');
	const env = {...options.env, TMPDIR: cwd, NODE_OPTIONS: `--require ${cwd}/dying.cjs`};
	const killed = await run(t, 'app.js', {cwd, env, input: 'break 7\n'});
	t.is(killed.status, 137);
	t.deepEqual(listed(await type('break 5\nbreak')), ['1 app.js:6', '2 app.js:5']);
	t.deepEqual(fs.readdirSync(saved('')).toSorted(), ['history.json', 'marks.json']);
});

test.serial('a damaged file is set aside, a newer one is left alone, and a missing source keeps its breakpoint', async t => {
	const {cwd, type, saved} = place(t, {'gone.js': 'one();\n'});
	await type('break gone.js:1');
	fs.renameSync(`${cwd}/gone.js`, `${cwd}/away.js`);
	fs.writeFileSync(saved('history.json'), '{"version": 1, "history": ["cut sh');
	const damaged = await type('break 5');
	t.regex(damaged.stdout, joinPatterns(
		/^The file of saved history is damaged. It is now .*history.json.damaged-\d+\.\n/v,
		/The saved breakpoint at gone.js:1 is left out. Cannot read gone.js/v,
	));
	t.regex(fs.readFileSync(/It is now (.*)\.$/mv.exec(damaged.stdout)[1], 'utf8'), /cut sh$/v);
	fs.renameSync(`${cwd}/away.js`, `${cwd}/gone.js`);
	t.deepEqual(listed(await type('break')), ['1 app.js:5', '2 gone.js:1 (pending)']);
	fs.writeFileSync(saved('marks.json'), '{"version": 99}');
	const newer = await type('break 6');
	t.regex(newer.lines[0], /^A newer tdbg saved the breakpoints and watches in /v);
	t.is(fs.readFileSync(saved('marks.json'), 'utf8'), '{"version": 99}');
});

test.serial('the files of format version 1 open whole', async t => {
	const {cwd, type, saved} = place(t);
	await type('break 5');
	for (const name of ['marks.json', 'history.json']) {
		const sample = fs.readFileSync(`${fixtures}/saved/1/${name}`, 'utf8');
		fs.writeFileSync(saved(name), sample.replaceAll('/project', cwd));
	}

	t.deepEqual(listed(await type('break\ndisplay\nhistory 5')), [
		[
			'1: 1 + 1 = 2',
			'1 app.js:2 in add if a hit >=2 pre: p a do: p b',
			'2 app.js:6:13 log "one={one}" (disabled)',
			'1: 1 + 1 = 2',
			'2: two (disabled)',
		],
		['1  next', '2  [1,', '3  break', '4  display', '5  history 5'],
	].flat());
});

test.serial('a home that cannot be written only warns', async t => {
	const {home, type} = place(t);
	fs.writeFileSync(`${home}/.local`, '');
	const {lines, status, stderr} = await type('break 5\ncontinue\ncontinue');
	const warning = lines.find(line => line.startsWith('Cannot save'));
	t.regex(warning, /^Cannot save .* in .*\.local\/state\/tdbg\/.*: .*\. This run's will not be kept\.$/v);
	t.deepEqual([lines.includes('2'), status, stderr], [true, 0, '']);
});

test.serial('history has a size and a file of the user\'s choice, or is not saved', async t => {
	const {cwd, type} = place(t, {'.tdbgrc': 'set history filename mine\nset history size 2\n'});
	await type('p 1\np 2\np 3');
	await type('set history save off\np 4');
	t.deepEqual(JSON.parse(fs.readFileSync(`${cwd}/mine`, 'utf8')), {version: 1, history: ['p 2', 'p 3']});
	await type('set history filename app.js\np 5');
	t.is(fs.readFileSync(`${cwd}/app.js`, 'utf8'), app);
});

test.serial('init files run in order before the program, however they were saved, and a bad line stops nothing', async t => {
	const {home, cwd, type} = place(t, {
		'.tdbgrc': `set listsize 1
brek 5
function dump(x) {
  return "<" + x + ">";
}
foo(
set args "a b"
source more
break 6
`,
		more: 'alias d2 p dump(2)\nsource .tdbgrc\n',
	});
	const homeFile = Buffer.from('\uFEFF# Mine\r\n  set listsize 5  \r\nset callstyle short\r\n', 'utf16le');
	fs.writeFileSync(`${home}/.tdbgrc`, homeFile);
	const tdbg = await type('restart\nd2\nprocess.argv[2]\nshow listsize\nshow callstyle');
	t.deepEqual(tdbg.errors, [
		'.tdbgrc:2: No command "brek". Did you mean break?',
		'.tdbgrc:6: SyntaxError: Unexpected end of input',
		'more:2: .tdbgrc is already being run, so it would never end.',
	]);
	t.deepEqual(tdbg.lines.slice(-4), ['=> \'<2>\'', '=> \'a b\'', 'listsize is 1', 'callstyle is short']);
	fs.rmSync(`${cwd}/.tdbgrc`);
	const withoutInitFile = await type('break');
	t.is(withoutInitFile.lines.at(-1), 'No breakpoints.');
});

test.serial('TDBGRC takes the place of ~/.tdbgrc, and --no-init reads none', async t => {
	const {home, cwd, options} = place(t, {other: 'set listsize 2\n'});
	fs.writeFileSync(`${home}/.tdbgrc`, 'set listsize 3\n');
	const size = async (call, env) => {
		const {lines} = await debug(t, call, 'show listsize', {cwd, env: {...options.env, ...env}});
		return lines.at(-1).split(' ').at(-1);
	};

	t.is(await size('app.js'), '3');
	t.is(await size('app.js', {TDBGRC: 'other'}), '2');
	t.is(await size('--no-init app.js'), '10');
});

test.serial('a ./.tdbgrc that another user owns or can write is skipped', async t => {
	const {cwd, type} = place(t, {'.tdbgrc': 'set listsize 1\n'});
	const outcome = async () => type('show listsize').then(({lines}) => [lines[0].split(' (')[0], lines.at(-1)]);
	fs.chmodSync(`${cwd}/.tdbgrc`, 0o666);
	t.deepEqual(await outcome(), ['Skipped ./.tdbgrc: other users can write it', 'listsize is 10']);
	// Only root can give a file away. For anybody else, a file of root's will do.
	fs.rmSync(`${cwd}/.tdbgrc`);
	if (process.getuid() === 0) {
		fs.writeFileSync(`${cwd}/.tdbgrc`, 'set listsize 1\n');
		fs.chownSync(`${cwd}/.tdbgrc`, 12_345, 12_345);
	} else {
		fs.symlinkSync('/dev/null', `${cwd}/.tdbgrc`);
	}

	t.deepEqual(await outcome(), ['Skipped ./.tdbgrc: another user owns it.', 'listsize is 10']);
});
