import test from 'ava';
import {project, screen} from '../helpers/tdbg.js';

const app = `for (const fruit of ['apple', 'pear']) {
	console.log('picked', fruit, 1);
}
setTimeout(console.log, 0, 'by nobody');
process.exitCode = 3;
`;
const down = '\u001B[B';
const escape = '\u0007';
const atEnd = /^ tdbg +app\.js .*Program exited with code 3/v;

const open = async t => screen(t, '--record --no-stop app.js', {cwd: project(t, {'app.js': app}), ready: atEnd});

test.serial('after the end, keys go back and return, and quitting from the past gives the status unasked', async t => {
	const tdbg = await open(t);
	await tdbg.shows('N back');
	await tdbg.press('N', /^ tdbg +app\.js:5 .*PAST/v);
	await tdbg.press('n', atEnd);
	await tdbg.press('S', /PAST/v);
	tdbg.type('q');
	t.is(await tdbg.exit(), 3);
});

test.serial('L lists the output, whose cursor moves the panes to the statement that printed a line', async t => {
	const tdbg = await open(t);
	await tdbg.press('L', /@\d+ app\.js:2 picked apple 1\b/v);
	await tdbg.press(down, /^ tdbg +app\.js:2 .*PAST.*fruit +\*?'apple'/sv);
	await tdbg.press(escape, atEnd);
	await tdbg.press('info output\r', 'go to a moment');
	await tdbg.press(down.repeat(3), />- by nobody.*This row has no moment/sv);
	await tdbg.press('\r', /^ tdbg +app\.js:2 .*PAST.*fruit +\*?'pear'.*6 Console/sv);
	t.notRegex(tdbg.text, /go to a moment/v);
});
