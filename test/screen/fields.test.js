import test from 'ava';
import {project, screen} from '../helpers/tdbg.js';

const atSum = '--no-stop -b cart.js@sum shop.js';
const control = letter => String.fromCodePoint(letter.codePointAt(0) - 0x60);
const paste = text => `\u001B[200~${text}\u001B[201~`;
const escape = control('g');
const backspace = '\u007F';
const left = '\u001B[D';
const right = '\u001B[C';
const home = '\u001B[H';
const end = '\u001B[F';
const forwardDelete = '\u001B[3~';

/** The key that opens each field, the label before its text, and its row. */
const fields = {
	'the search': {open: '/', label: ' /', row: 23},
	'the finder': {open: control('p'), label: ' Find: ', row: 2},
	'a prompt': {open: 'w', label: ' Watch ', row: 23},
};

/** A row as text, with the character under the cursor in brackets. */
function withCursor(tdbg, row) {
	const cells = Array.from({length: tdbg.emulator.cols}, (_, column) => tdbg.cell(row, column));
	return cells.filter(cell => cell.getWidth() > 0).map(cell => {
		const text = cell.getChars() || ' ';
		return cell.isInverse() ? `[${text}]` : text;
	}).join('');
}

/** Types each step's keys, and waits for the field to read as the step says. Gives all that the field read. */
async function typeSteps(tdbg, {label, row}, steps) {
	const seen = [];
	// Two spaces set a field's text off from the message or the hints beside it.
	const read = () => withCursor(tdbg, row).slice(label.length).split('  ')[0];
	for (const [keys, expected] of steps) {
		// eslint-disable-next-line no-await-in-loop -- each step edits what the last one left
		await tdbg.press(keys, () => tdbg.rows[row].startsWith(label.trimEnd()) && read() === expected);
		seen.push(read());
	}

	return seen;
}

const editing = [
	['one two six', 'one two six[ ]'],
	[control('a'), '[o]ne two six'],
	[`${left}>`, '>[o]ne two six'],
	[control('e'), '>one two six[ ]'],
	[home, '[>]one two six'],
	[forwardDelete, '[o]ne two six'],
	[right + control('f'), 'on[e] two six'],
	[end + left + control('b'), 'one two s[i]x'],
	[backspace, 'one two [i]x'],
	['\u001Bb', 'one [t]wo ix'],
	['\u001Bf', 'one two[ ]ix'],
	['\u001B[1;5D', 'one [t]wo ix'],
	[paste('q n '), 'one q n [t]wo ix'],
	[control('w'), 'one q [t]wo ix'],
	['\u001Bd', 'one q [ ]ix'],
	[control('k'), 'one q [ ]'],
	[left + left + control('u'), '[q]'],
];

/** Wide characters, one of them two UTF-16 units long, and a letter with a combining accent. */
const wide = [
	['日本𠮷e\u0301', '日本𠮷e\u0301[ ]'],
	[left, '日本𠮷[e\u0301]'],
	[`${left}語`, '日本語[𠮷]e\u0301'],
	[`${right}x`, '日本語𠮷x[e\u0301]'],
	[backspace + backspace, '日本語[e\u0301]'],
	[home + forwardDelete, '[本]語e\u0301'],
];

for (const [name, field] of Object.entries(fields)) {
	test.serial(`${name} has the usual editing keys, whole characters, and a text that scrolls`, async t => {
		const tdbg = await screen(t, atSum);
		const clear = [control('e') + control('u'), '[ ]'];
		const steps = [[field.open, '[ ]'], ...editing, clear, ...wide, clear];
		t.deepEqual(await typeSteps(tdbg, field, steps), steps.map(([, expected]) => expected));

		const row = () => withCursor(tdbg, field.row);
		await tdbg.press(`first${'日-'.repeat(60)}last`, () => row().includes('日-last[ ]'));
		t.true(row().startsWith(field.label));
		t.false(row().includes(`${field.label}first`));
		await tdbg.press(`${home}<`, () => row().startsWith(`${field.label}<[f]irst日-`));
		t.false(row().includes('last'));
	});
}

test.serial('keys that are typed ahead of a stop open, edit and submit fields in order', async t => {
	const tdbg = await screen(t, atSum);
	const watch = `wum * 3${home}s${end}${backspace}2\r`;
	const find = `${control('p')}hop${home}s${end}:4\r`;
	await tdbg.press(`n${watch}${find}B > 1${home}cart.size\r`, /^◆ {3}4 /mv);
	t.regex(tdbg.text, /1 sum \* 2 +40/v);
	t.regex(tdbg.text, /shop.js:4 if cart.size >/v);
});

test.serial('a paste in the search is text on one line, and a move of the cursor keeps the match', async t => {
	const cwd = project(t, {'app.js': 'debugger;\n// a b c, first\n// a b c, second\n'});
	const tdbg = await screen(t, '--no-stop app.js', {cwd});
	const cursorLine = () => tdbg.rows.find((_, row) => row > 1 && tdbg.cell(row, 4).isInverse()) ?? '';
	await tdbg.press(`/ c${home}${paste('\ta\nb\n')}`, () => withCursor(tdbg, 23).startsWith(' /a b[ ]c'));
	t.regex(cursorLine(), /first/v);
	await tdbg.press(`\u001B[B${home}`, () => withCursor(tdbg, 23).startsWith(' /[a] b c'));
	t.regex(cursorLine(), /second/v);
	await tdbg.press(escape, 'n next');
});

test.serial('the start and the end of a prompt are those of its whole text, also after a paste of two lines', async t => {
	const tdbg = await screen(t, atSum);
	const steps = [
		[`w${paste('a +\nb')}${home}`, '[a] +↓b'],
		[end, 'a +↓b[ ]'],
		[control('u'), '[ ]'],
	];
	t.deepEqual(await typeSteps(tdbg, fields['a prompt'], steps), steps.map(([, expected]) => expected));
});
