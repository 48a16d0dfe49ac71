import test from 'ava';
import fc from 'fast-check';
import {KeyDecoder} from '../../source/terminal/decoder.js';
import {inputStepOf} from '../../source/terminal/input-keys.js';
import {forAll} from '../helpers/property.js';

const escape = '\u001B';

/** What follows Escape, and the key that it is. */
const terminals = {
	'the Linux console': {
		'[[A': 'f1',
		'[[D': 'f4',
		'[[E': 'f5',
		'[21~': 'f10',
		'\t': 'shift-tab',
		'[1~': 'home',
		'[G': 'unknown',
		'[25~': 'unknown',
	},
	rxvt: {
		Oa: 'ctrl-up',
		Oc: 'ctrl-right',
		Od: 'ctrl-left',
		'[c': 'shift-right',
		'[11~': 'f1',
		'[23$': 'shift-f11',
		'[15^': 'ctrl-f5',
		'[3@': 'ctrl-shift-delete',
		'[7~': 'home',
	},
	'rxvt and PuTTY, with Alt': {[`${escape}[D`]: 'alt-left', [`${escape}[C`]: 'alt-right'},
	'xterm, screen and tmux': {
		OP: 'f1',
		OH: 'home',
		'[1;2P': 'shift-f1',
		'[1;3C': 'alt-right',
		'[15;6~': 'ctrl-shift-f5',
		'[15;9~': 'unknown',
		O5C: 'ctrl-right',
		'[2~': 'unknown',
	},
	'a keypad': {
		OM: 'enter', Oq: 'unknown', Os: 'unknown', On: 'unknown', OE: 'unknown',
	},
	'a terminal that reports': {
		'[12;40R': 'unknown',
		'[1;1R': 'unknown',
		'[<0;10;20M': 'unknown',
		'[M cq': 'unknown',
		'[?2026;2$y': 'unknown',
		'[I': 'unknown',
		'[99;5u': 'unknown',
		'[201~': 'unknown',
	},
};

for (const [terminal, keys] of Object.entries(terminals)) {
	test(`each sequence of ${terminal} is one key, or none`, t => {
		const namesOf = body => new KeyDecoder().push(escape + body).map(({name}) => name).join(' ');
		t.deepEqual(Object.keys(keys).map(body => namesOf(body)), Object.values(keys));
	});
}

const textOf = (characters, constraints) => fc.string({unit: fc.constantFrom(...characters), ...constraints});
const arbitrary = part => typeof part === 'string' ? fc.constant(part) : part;
const joined = (...parts) => fc.tuple(...parts.map(part => arbitrary(part))).map(list => list.join(''));
const final = fc.integer({min: 0x40, max: 0x7E}).map(code => String.fromCodePoint(code));
const content = textOf('cnq09;:=+[]\\ é\r');
const csi = fc.constantFrom(`${escape}[`, '\u009B');
const stringEnd = fc.constantFrom(`${escape}\\`, '\u009C');

/** Sequences that are no key of any terminal. */
const unknown = fc.oneof(
	joined(csi, fc.constantFrom(...'<=>?'), textOf('019;:'), textOf(' $!', {maxLength: 2}), final),
	joined(csi, fc.integer({min: 40, max: 199}), ';', textOf('019;:'), final),
	joined(csi, 'M', textOf('cnq !\uFFFD', {minLength: 3, maxLength: 3})),
	joined(`${escape}O`, fc.constantFrom(...'efgjklmnopqrstuvwxyz')),
	joined(`${escape}]`, fc.constantFrom('10;', '52;', 'l', 'L'), content, fc.oneof(stringEnd, fc.constant('\u0007'))),
	joined(escape, fc.constantFrom(...'PX^_'), content, stringEnd),
);

test('an unknown sequence is never a key, however the stream is cut, and the keys around it stay', t => {
	forAll(t, [fc.array(unknown), fc.array(fc.boolean(), {minLength: 1})], (sequences, cuts) => {
		const decoder = new KeyDecoder();
		const stream = [...sequences.map(sequence => `${sequence}x`).join('')];
		const marked = stream.map((character, index) => cuts[index % cuts.length] ? `${character}\0` : character);
		const chunks = marked.join('').split('\0');
		const keys = chunks.flatMap(chunk => decoder.push(chunk));
		t.deepEqual(keys.map(({name}) => name), sequences.flatMap(() => ['unknown', 'x']));
		t.is(keys.filter(key => inputStepOf(key)).length, sequences.length);
	}, 500);
});

test('an unknown sequence is never a key, even if its rest comes after the wait for it is over', t => {
	forAll(t, [unknown, fc.nat()], (sequence, cut) => {
		const decoder = new KeyDecoder();
		const place = 1 + (cut % (sequence.length - 1));
		const early = [...decoder.push(sequence.slice(0, place)), ...decoder.flush()];
		const late = decoder.push(`${sequence.slice(place)}x`);
		t.deepEqual(early.map(({name}) => name), [sequence.slice(0, place) === escape ? 'escape' : 'unknown']);
		t.deepEqual(late.map(({name}) => name), ['unknown', 'x']);
	}, 500);
});

test('what is typed after Escape, or after a sequence that never ends, is still read', t => {
	const namesAfter = (beginning, ...reads) => {
		const decoder = new KeyDecoder();
		decoder.push(beginning);
		decoder.flush();
		return reads.flatMap(text => decoder.push(text)).map(({name}) => name);
	};

	t.deepEqual(namesAfter(escape, '[', 'c'), ['[', 'c']);
	t.deepEqual(namesAfter(escape, 'Pq'), ['P', 'q']);
	t.deepEqual(namesAfter(`${escape}Pstray`, 'n'), ['n']);
	const brokenOff = [`${escape}]52;\u0003`, `${escape}[1;${escape}[A`];
	t.deepEqual(namesAfter('', ...brokenOff), ['unknown', 'ctrl-c', 'unknown', 'up']);
});
