import test from 'ava';
import {project, screen} from '../helpers/tdbg.js';

test.serial('the past is marked, shows its own values, and is reached by keys and by why', async t => {
	const tdbg = await screen(t, ['--record', '--no-stop', 'time/objects.cjs'], {columns: 140, rows: 40});
	await tdbg.press('N', /^ tdbg .*:45 .*PAST/v);
	await tdbg.press('S', /^ tdbg .*:22 +risky .*PAST.*size +\*?3/sv);
	await tdbg.press('F', /^ tdbg .*:43 .*PAST/v);
	t.notRegex(tdbg.text, /tdbg\$/v);
	await tdbg.press('P', /^ tdbg .*:48 .*debugger statement/v);
	await tdbg.press('2W', /^ tdbg .*:1 .*PAST/v);
	await tdbg.press('=', 'A past stop cannot be changed.');
	await tdbg.press('c', /^ tdbg .*:48 .*debugger statement/v);
});

test.serial('the header says rec only at a stop in code that is recorded', async t => {
	const cwd = project(t, {
		'main.js': 'debugger;\nrequire("./old.js");\ndebugger;\n',
		'old.js': 'with (Math) PI;\ndebugger;\n',
	});
	const tdbg = await screen(t, '--record --no-stop main.js', {cwd, ready: /^ tdbg +main.js:1 .* rec /v});
	await tdbg.press('c', /^ tdbg +old.js:2 /v);
	t.notRegex(tdbg.rows[0], / rec /v);
	await tdbg.press('c', /^ tdbg +main.js:3 .* rec /v);
});

test.serial('a profile shows as a table and a flame graph, which keys walk', async t => {
	const tdbg = await screen(t, ['-b', 'time/busy.cjs@worked', 'time/busy.cjs'], {columns: 120, rows: 40});
	await tdbg.press(':profile start\r', 'Profiling');
	await tdbg.press('continue\r', /^ tdbg .*breakpoint 1/v);
	await tdbg.press('profile stop\r', />all/v);
	t.regex(tdbg.text, / 5 .* spin time\/busy.cjs:1/v);
	t.regex(tdbg.text, /counts as its caller's: <main> time\/busy.cjs:1\./v);
	await tdbg.press('\u001B[B', />(?!all)[\w\(<]/v);
});
