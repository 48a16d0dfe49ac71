import test from 'ava';
import fc from 'fast-check';
import {location} from '../../source/commands/grammar.js';
import {entriesText, headText, parseTranscript} from '../../source/commands/transcript/format.js';
import {normalLine} from '../../source/commands/transcript/normal.js';
import {diffLines} from '../../source/support/diff.js';
import {forAll} from '../helpers/property.js';

const record = fields => fc.record(fields, {noNullPrototype: true});
const marks = ['#', '$ ', '(tdbg) ', '(tdbg:init)', '(....) ', '\\'];
const pieces = fc.constantFrom(...marks, ' ', 'a', '"', '\'', '*', '漢', ':', '1', '.js', '\t');
const line = fc.array(pieces, {maxLength: 5}).map(parts => `${parts.join('')}x`);
const input = record({
	phase: fc.constantFrom('init', 'ready', 'running', 'started'),
	text: fc.array(line, {minLength: 1, maxLength: 3}).map(lines => lines.join('\n')),
});
const comment = line.map(text => `#${text}`);
const entry = record({comments: fc.array(comment, {maxLength: 2}), input, output: fc.array(line, {maxLength: 3})});

test('a transcript reads back as it was written, whatever its lines look like', t => {
	const heads = record({folder: line, call: fc.array(fc.oneof(line, fc.constant('a\nb')), {maxLength: 3})});
	forAll(t, [heads, fc.array(line), fc.array(entry, {maxLength: 4})], (head, output, rest) => {
		const entries = [{comments: [], output}, ...rest];
		t.deepEqual(parseTranscript(headText(head) + entriesText(entries), 'file'), {...head, entries});
	});
});

test('any text is a transcript, or is refused with a message for the user', t => {
	const structure = fc.constantFrom('\n', '\r\n', '\n$ tdbg a', '${', ';');
	forAll(t, [fc.array(fc.oneof(pieces, structure, fc.string({unit: 'binary', maxLength: 3})))], parts => {
		try {
			return parseTranscript(`# tdbg transcript 1\n${parts.join('')}`, 'file').entries.length > 0;
		} catch (error) {
			return error.name === 'UserError';
		}
	}, 2000);
});

test('a normal line stays as it is, and on one line', t => {
	const varying = fc.constantFrom('12:30:45', '3 ms', 'pid 7', '4242', '\u001B[1m', '.', '1');
	forAll(t, [fc.oneof(fc.string({unit: 'binary'}), fc.array(varying).map(parts => parts.join(' ')))], text => {
		const normal = normalLine(text, [4242]);
		return !/[\n\r]/v.test(normal) && normalLine(normal, [4242]) === normal;
	}, 1000);
});

test('a diff with all its context has both texts in it', t => {
	const lines = fc.array(fc.constantFrom('a', 'b', 'c', ''), {maxLength: 12});
	forAll(t, [lines, lines], (before, after) => {
		const diff = diffLines(before, after, {context: 99});
		const without = mark => diff.filter(part => part.mark !== mark).map(({text}) => text);
		t.deepEqual(diff.length > 0 ? [without('+'), without('-')] : [after, before], [before, after]);
	});
});

test('any text is a location with whole numbers, or is none', t => {
	const piece = fc.oneof(pieces, fc.constantFrom('0', '99999999999', '+', 'A.b', '[', ']'));
	forAll(t, [fc.array(piece), fc.boolean()], (parts, isJavaScript) => {
		const found = location(parts.join(''), isJavaScript);
		if (found === undefined) {
			return true;
		}

		const numbers = [found.line, found.column, found.offset].filter(value => value !== undefined);
		const namesSomething = Object.values(found).some(value => value !== undefined);
		return namesSomething && numbers.every(value => Number.isSafeInteger(value));
	}, 2000);
});
