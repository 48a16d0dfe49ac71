import test from 'ava';
import {project, screen} from '../helpers/tdbg.js';

const text = `// A value is copied.

const same = value => value;
const seed = 6 * 7;
const copy = same(seed);
for (let turn = 0; turn < 30000; turn++) same(turn);
debugger;
`;
const down = '\u001B[B';

const open = async t => screen(t, '--record --no-stop app.js', {cwd: project(t, {'app.js': text})});

test.serial('O on a variable lists where its value came from, and the panes follow the cursor', async t => {
	const tdbg = await open(t);
	await tdbg.press(`2${down}${down}`, />\s+copy +42/v);
	await tdbg.press('O', /^ tdbg .*:4 .*PAST.*app.js:5 const copy.*This statement computes it/sv);
	await tdbg.press(down, /^ tdbg .*:5 .*PAST/v);
	t.regex(tdbg.text, /origin copy/v);
});

test.serial('Ctrl-C ends a search for calls, and the header says rec only while the recording is on', async t => {
	const tdbg = await open(t);
	await tdbg.press(':calls same if String(value) === ""\r', 'Ctrl-C interrupts');
	await tdbg.press('\u0003', /Interrupted\. To go on: calls @\d+ same if/v);
	await tdbg.press('record off\r', 'Not recording.');
	t.notRegex(tdbg.text.split('\n')[0], /\brec\b/v);
	await tdbg.press('record on\r', /^ tdbg .*\brec\b/v);
});
