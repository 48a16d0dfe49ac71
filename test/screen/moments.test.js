import test from 'ava';
import {project, screen} from '../helpers/tdbg.js';

const app = {
	'app.js': `let sum = 0;
for (let turn = 0; turn < 30000; turn++) {
	sum += turn;
}
debugger;
`,
};
const down = '\u001B[B';
const end = '\u001B[F';
const escape = '\u0007';

const open = async t => screen(t, '--record --no-stop app.js', {cwd: project(t, app)});

test.serial('the panes follow the cursor in a list of moments, which goes on past its last row', async t => {
	const tdbg = await open(t);
	await tdbg.press(':hits 3 turn {turn}\r', /hits 3 turn \{turn\}.* 200\+/v);
	await tdbg.press(down.repeat(4), /^ tdbg .*:3 .*PAST.*turn +\*?3\b.*4\/200\+.*>@\d+ app.js:3 turn 3\b/sv);
	await tdbg.press(end, /│ +turn +\*?199\b.*>@\d+ app.js:3 turn 199/sv);
	await tdbg.press(down.repeat(2), /│ +turn +\*?200\b.*1\/200\+.*>@\d+ app.js:3 turn 200/sv);
	await tdbg.press('\r', /PAST.*6 Console/sv);
	await tdbg.press('p sum\r', '=> 19900');
	t.notRegex(tdbg.text, /go to a moment/v);
});

test.serial('Esc goes back to where the list was opened, and a letter begins the next command', async t => {
	const tdbg = await open(t);
	await tdbg.press(':hits 3 if turn < 2\r', 'go to a moment');
	await tdbg.press(down, /^ tdbg .*PAST/v);
	await tdbg.press(escape, /^ tdbg .*:5 .*debugger statement/v);
	await tdbg.press('hits 3 if turn < 2\r', 'go to a moment');
	await tdbg.press('goto first\r', /^ tdbg .*:1 .*PAST/v);
	t.notRegex(tdbg.text, /go to a moment/v);
});

test.serial('Ctrl-C ends a search, and the values in view are still those of the stop', async t => {
	const tdbg = await open(t);
	await tdbg.press(':hits 3 if String(turn) === ""\r', 'Ctrl-C interrupts');
	await tdbg.press('\u0003', /Interrupted\. To go on: hits @\d+ 3 if/v);
	await tdbg.press('p sum\r', '=> 449985000');
	t.notRegex(tdbg.text, /PAST/v);
});
