import test from 'ava';
import fc from 'fast-check';
import {fullName} from '../../source/commands/description.js';
import {conditional, location} from '../../source/commands/grammar.js';
import {parseInput, splitCommands} from '../../source/commands/parser.js';
import {commands} from '../../source/commands/records/index.js';
import {forAll} from '../helpers/property.js';

const meaning = input => {
	const parsed = parseInput(commands, input);
	return parsed.kind === 'command' ? fullName(parsed.command.names[0]) : parsed.kind;
};

test('input is a command when the rest fits its grammar', t => {
	const cases = {
		'n 2': 'next',
		'n * 2': 'code',
		'c.length': 'code',
		'p n': 'p',
		'p = 1': 'code',
		'p -1': 'p',
		'p {a: 1}': 'p',
		'b + 1': 'code',
		'b ? x:1': 'code',
		'b 12': 'break',
		'f -1': 'frame',
		'f - 1': 'code',
		'l -': 'list',
		'var x = 1': 'code',
		'v l': 'var',
		'delete a.b': 'code',
		'r = 1': 'code',
		'run --fast': 'restart',
		'run(1)': 'code',
		'skip = 1': 'code',
		'skip *.min.js': 'skip',
		'th 2': 'thread',
		'n two': 'error',
	};
	t.deepEqual(Object.fromEntries(Object.keys(cases).map(input => [input, meaning(input)])), cases);
});

/** Each word that a name such as `s[tep]` answers to. */
function formsOf(name) {
	const full = fullName(name);
	const starts = [...full].map((_, index) => full.slice(0, index + 1));
	return starts.filter(word => word.startsWith(name.split('[')[0]));
}

test('no two commands answer to one word', t => {
	const words = commands.flatMap(({names}) => names.flatMap(name => formsOf(name)));
	t.deepEqual(words.filter((word, index) => words.indexOf(word) !== index), []);
});

test('any input parses to something', t => {
	const word = fc.constantFrom(...commands.map(({names}) => fullName(names[0])), '');
	forAll(t, [word, fc.string({unit: 'binary', maxLength: 20})], (name, rest) =>
		['command', 'code', 'error'].includes(parseInput(commands, `${name} ${rest}`).kind));
});

test('commands that are joined with ;; split again, whatever their strings and brackets hold', t => {
	const piece = fc.string().chain(text =>
		fc.constantFrom(`p ${JSON.stringify(`${text};;`)}`, `for (;;) f(${JSON.stringify(text)})`, 'next'));
	forAll(t, [fc.array(piece)], pieces => t.deepEqual(splitCommands(pieces.join(' ;; ')), pieces));
});

test('a location with a condition reads back', t => {
	// eslint-disable-next-line require-unicode-regexp -- fast-check cannot read the v flag
	const files = fc.stringMatching(/^[a-z][a-z :/.]{0,12}\.js$/);
	const conditions = fc.constantFrom('a', 'b ? c :1', 'x if y');
	forAll(t, [files, fc.integer({min: 1, max: 99_999}), conditions], (file, line, condition) => {
		const read = conditional(location)(`${file}:${line} if ${condition}`, false);
		t.deepEqual(read, {subject: {file, line, column: undefined}, condition});
	});
});
