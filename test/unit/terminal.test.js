import {promisify} from 'node:util';
import xterm from '@xterm/headless';
import test from 'ava';
import fc from 'fast-check';
import {appendOutput, emptyTail, piecesOf} from '../../source/store/output.js';
import {
	fit, span, spansWidth, wrap,
} from '../../source/terminal/spans.js';
import {KeyDecoder} from '../../source/terminal/decoder.js';
import {Painter} from '../../source/ui/terminal/painter.js';
import {themeFor} from '../../source/terminal/theme.js';
import {forAll} from '../helpers/property.js';

const keys = new Map([
	['n', 'n'],
	['é', 'é'],
	['😀', '😀'],
	['\r', 'enter'],
	['\u007F', 'backspace'],
	['\u001B[3~', 'delete'],
	['\u0010', 'ctrl-p'],
	['\u001B[A', 'up'],
	['\u001BOB', 'down'],
	['\u001B[Z', 'shift-tab'],
	['\u001B[15~', 'f5'],
	['\u001B[[E', 'f5'],
	['\u001B[23;2~', 'shift-f11'],
	['\u001B[1;5D', 'ctrl-left'],
	['\u001B[200~q\u001B[Ay\u001B[201~', 'paste'],
	['\u001B]11;rgb:00/00/00\u001B\\', 'background'],
	['\u001B[?1;2c', 'unknown'],
]);

function chunks(text, cuts) {
	const characters = [...text];
	const places = [0, ...cuts.map(cut => cut % (characters.length + 1)).toSorted((a, b) => a - b), characters.length];
	return places.slice(1).map((end, index) => characters.slice(places[index], end).join(''));
}

test('keys decode the same however the stream is cut', t => {
	forAll(t, [fc.array(fc.constantFrom(...keys.keys())), fc.array(fc.nat())], (typed, cuts) => {
		const decoder = new KeyDecoder();
		const decoded = chunks(typed.join(''), cuts).flatMap(chunk => decoder.push(chunk));
		t.deepEqual(decoded.map(({name}) => name), typed.map(raw => keys.get(raw)));
	});
});

test('no byte of input is lost', t => {
	const unit = fc.constantFrom('\u001B', '[', ']', 'O', 'A', '1', ';', '~', 'x', '\u0007');
	forAll(t, [fc.string({unit})], text => {
		const decoder = new KeyDecoder();
		t.is([...decoder.push(text), ...decoder.flush()].map(({raw}) => raw).join(''), text);
	});
});

test('Escape before a letter is two keys, and the late rest of a sequence is still its key', t => {
	const decoder = new KeyDecoder();
	const decoded = [...decoder.push('\u001Bn\u001B'), ...decoder.flush(), ...decoder.push('[21~')];
	t.deepEqual(decoded.map(({name}) => name), ['escape', 'n', 'escape', 'f10']);
});

function linesOf(parts) {
	let lines = [];
	let tail = emptyTail;
	for (const part of parts) {
		const next = appendOutput(tail, part);
		lines = [...lines.slice(0, Math.max(0, lines.length - next.retracted)), ...next.lines];
		tail = next.tail;
	}

	return [...lines, piecesOf(tail)];
}

test('output reads the same however it is cut, and holds no control', t => {
	const sequences = ['\u001B[31m', '\u001B[0m', '\u001B[2J', '\u001B[K', '\u001B[1A', '\u001B]0;x\u0007', '\u009B'];
	const unit = fc.constantFrom('a', '日', '\n', '\r\n', '\r', ...sequences);
	forAll(t, [fc.string({unit}), fc.array(fc.nat())], (text, cuts) => {
		const lines = linesOf(chunks(text, cuts));
		t.deepEqual(lines, linesOf([text]));
		t.notRegex(lines.flat().map(piece => piece.text).join(''), /\p{Cc}/v);
	});
});

test('a progress line keeps its last state, and a colour outlasts its line', t => {
	const lines = linesOf(['10%\r\u001B[K\u001B[1;32m90%\r\ndone']);
	t.deepEqual(lines, [[{text: '90%', sgr: '1;32'}], [{text: 'done', sgr: '1;32'}]]);
});

test('lines that a program goes up and erases are gone, and those that it only passes stay', t => {
	const texts = text => linesOf([text]).map(pieces => pieces.map(piece => piece.text).join(''));
	t.deepEqual(texts(`kept\nRUNS a\nRUNS b\n${'\r\u001B[K\r\u001B[1A'.repeat(2)}\u001B[KPASS`), ['kept', 'PASS']);
	t.deepEqual(texts('one\ntwo\n\u001B[2A\u001B[2Bthree\u001B[K'), ['one', 'two', 'three']);
	t.deepEqual(texts('one\ntwo\n\u001B[2A\u001B[2B\u001B[Kthree'), ['one', 'two', 'three']);
});

test('prose wraps between words, and loses nothing', t => {
	const rowsOf = (text, columns) => wrap([span(text)], columns, true).map(row => row.map(part => part.text).join(''));
	t.deepEqual(rowsOf('No file matches abcdefghijkl', 10), ['No file ', 'matches ', 'abcdefghij', 'kl']);
	forAll(t, [fc.string({unit: fc.constantFrom('a', ' ', '日')}), fc.integer({min: 2, max: 9})], (text, columns) => {
		const rows = rowsOf(text, columns);
		return rows.join('') === text && rows.every(row => spansWidth([span(row)]) <= columns);
	});
});

test('any text is fitted to exactly its columns', t => {
	forAll(t, [fc.array(fc.string({unit: 'grapheme'})), fc.nat(30)], (texts, columns) => {
		const spans = texts.map(text => span(`|${text}\t`));
		return spansWidth(fit(spans, columns, themeFor({}))) === columns;
	});
});

test('painting only the changes leaves the same screen as painting it all', async t => {
	const size = {columns: 12, rows: 3};
	const unit = fc.constantFrom('a', 'b', ' ', '│', '日', '\u001B[7mx\u001B[m', '\u001B[41m \u001B[m');
	const row = fc.string({unit, maxLength: 6});
	const frame = fc.array(row, {maxLength: 3}).map(rows => rows.join('\n'));
	const shown = async frames => {
		const painter = new Painter(false);
		const terminal = new xterm.Terminal({cols: size.columns, rows: size.rows, allowProposedApi: true});
		const painted = frames.map(text => painter.paint(text, size)).join('');
		await promisify((text, done) => terminal.write(text, done))(`\u001B[?7l${painted}`);
		return Array.from({length: size.rows * size.columns}, (_, index) => {
			const cell = terminal.buffer.active.getLine(Math.floor(index / size.columns)).getCell(index % size.columns);
			return cell.getWidth() === 0 ? '' : `${cell.getChars() || ' '}${cell.isInverse()}${cell.getBgColor()}`;
		});
	};

	const leavesLastFrame = async frames => t.deepEqual(await shown(frames), await shown(frames.slice(-1)));
	await fc.assert(fc.asyncProperty(fc.array(frame, {minLength: 1}), leavesLastFrame), {seed: 1, numRuns: 150});
});
