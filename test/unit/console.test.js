import test from 'ava';
import fc from 'fast-check';
import {breakText, logText} from '../../source/commands/clauses.js';
import {inColumns} from '../../source/commands/columns.js';
import {chainBefore} from '../../source/commands/completer.js';
import {entriesOf, inputsOf, needsMore} from '../../source/commands/multiline.js';
import {commands} from '../../source/commands/records/index.js';
import {partsOf} from '../../source/session/intent/traits.js';
import {clausesOf, traitsOf} from '../../source/session/model.js';
import {readSnippet} from '../../source/sources/snippet.js';
import {withoutTypes} from '../../source/sources/strip-types.js';
import {indentAfter, nestingOf} from '../../source/sources/unfinished-input.js';
import {emptyInput, reduceInput} from '../../source/store/input.js';
import {inputView} from '../../source/terminal/input-view.js';
import {span, spansWidth} from '../../source/terminal/spans.js';
import {themeFor} from '../../source/terminal/theme.js';
import {forAll, inputActions} from '../helpers/property.js';

/** Expressions with line ends inside their brackets. */
const {expression} = fc.letrec(tie => ({
	expression: fc.oneof(
		{maxDepth: 4},
		fc.constantFrom('a', '1', '"({"', '\'}\'', '/[(]/', 'await b', '/* ) */ 2'),
		tie('expression').map(inner => `[\n${inner}]`),
		tie('expression').map(inner => `f(${inner},\n)`),
		tie('expression').map(inner => `(() => {\n(${inner}); // )\n})`.replaceAll('await b', 'b')),
		tie('expression').map(inner => `\`(\n\${${inner}}\``),
	),
}));

const assignment = expression.map(code => `x = ${code}`);

test('input needs more lines only while it could still become right', t => {
	const openCode = ['1 +', 'if (a)', 'try {}', '{a: 1,', 'class A {', '`a', '/* a', 'a ?\nb :', '"a\\'];
	const more = [...openCode, 'p f(', 'next;; ['];
	const wholeCode = ['', 'a', '{a: 1}', '1 +* 2', '"a', 'f())'];
	const whole = [...wholeCode, 'step in', 'list -', 'break 12 if', 'log 3 {', 'catch', 'var', 'p 1 +'];
	t.deepEqual([...more, ...whole].filter(input => needsMore(commands, input)), more);
});

test('an expression is incomplete at each of its line ends, and whole at its end', t => {
	forAll(t, [expression], code => {
		const lines = `x = ${code}`.split('\n');
		const answers = lines.map((_, index) => needsMore(commands, lines.slice(0, index + 1).join('\n')));
		t.deepEqual(answers, lines.map((_, index) => index < lines.length - 1));
		t.deepEqual(nestingOf(code), {brackets: [], quote: ''});
	});
});

test('lines make the same inputs however many of them come at once', t => {
	const faulty = ['', '# f(', 'oops(', '1 2', 'p f(\n1 2', '[\n# a\n]', '`a\n#b`', '.a', 'log 3 {'];
	forAll(t, [fc.array(fc.oneof(assignment, fc.constantFrom('next', ...faulty)), {maxLength: 6})], inputs => {
		const lines = inputs.flatMap(input => input.split('\n'));
		const oneByOne = {inputs: [], rest: []};
		for (const line of lines) {
			const text = [...oneByOne.rest, line].join('\n');
			const isComment = text.startsWith('#');
			oneByOne.rest = !isComment && needsMore(commands, text) ? text.split('\n') : [];
			if (!isComment && oneByOne.rest.length === 0) {
				oneByOne.inputs.push(text);
			}
		}

		t.deepEqual(inputsOf(commands, lines), oneByOne);
	}, 60);
});

test('a file of inputs splits into those inputs, on their lines', t => {
	const input = fc.oneof(assignment, fc.constantFrom('next', 'break 12', 'oops('));
	forAll(t, [fc.array(input, {maxLength: 5})], inputs => {
		const texts = inputs.flatMap(input => [input, 'set echo on']);
		const lineOf = index => texts.slice(0, index).join('\n').split('\n').length + Math.sign(index);
		t.deepEqual(entriesOf(commands, texts.join('\r\n')), texts.map((text, index) => ({text, line: lineOf(index)})));
	}, 60);
});

test('rewriting an input keeps its lines, and its value', t => {
	forAll(t, [expression], code => {
		const snippet = readSnippet(`let x = ${code}; x`, {
			await: '', import: '', exported: '', meta: '',
		});
		t.deepEqual(snippet.declared, ['x']);
		t.is(snippet.code.split(';return [];')[0].trimEnd().split('\n').length, code.split('\n').length);
		t.is(snippet.form, code.includes('await') ? 'async' : 'statements');
	});
});

test('the indent follows the brackets, one level a line', t => {
	const texts = ['a', 'f(() => {', 'f(() => {\n  if (a) {', 'f(() => {\n  if (a) {\n  }', 'f(`'];
	t.deepEqual(texts.map(text => indentAfter(text).length), [0, 2, 4, 2, 0]);
});

test('the chain to complete is found at the end of any code', t => {
	const members = ['cart.items[0]', 'a?.b', 'f(a, b.c)', 'this.#x', 'list\n  .map(x => x)'];
	const chains = fc.constantFrom(...members, '"a b"', '[1, 2]', '(a + b)', 'new Map()');
	const beginnings = fc.constantFrom('', 'p ', 'x = 1 + ', 'f(1, ', '[...', '!');
	forAll(t, [beginnings, chains], (before, chain) => t.is(chainBefore(before + chain), chain));
});

test('a breakpoint\'s clauses read back as they are written', t => {
	const some = (...values) => fc.constantFrom(undefined, ...values);
	const condition = some('a', 'hit > 3', 's === " do: x"', 'a ? pre : b');
	const hit = some({test: '=', count: 3}, {test: '>=', count: 10}, {test: '%', count: 2});
	const lists = some('p a', 'p "x";; where', 'p ({a: 1})');
	forAll(t, [fc.record({
		condition, hit, pre: lists, do: lists,
	})], traits => {
		const read = breakText(`a.js:3 ${clausesOf(traits)}`.trim(), false);
		t.deepEqual(traitsOf(read.traits), traitsOf(traits));
	});
	// eslint-disable-next-line require-unicode-regexp -- fast-check cannot read the v flag
	const log = fc.stringMatching(/^[ -~]{1,20}$/);
	forAll(t, [fc.record({condition, hit, log})], traits =>
		t.deepEqual(traitsOf(logText(`3 ${clausesOf(traits)}`, false).traits), traitsOf(traits)));
});

test('a log\'s text splits at its expressions', t => {
	const parts = partsOf(String.raw`a {b} \{ {({c: "}"})}{d}`);
	t.deepEqual(parts, ['a ', {code: 'b'}, ' { ', {code: '({c: "}"})'}, {code: 'd'}]);
	const {traits} = logText('3 it\'s {a} if you like', false);
	t.like(traits, {log: 'it\'s {a} if you like', condition: undefined});
});

test('columns lose no text, and fit their width', t => {
	const word = fc.constantFrom('a', 'bb', 'longer', 'the-longest');
	forAll(t, [fc.array(word), fc.integer({min: 11, max: 80})], (texts, width) => {
		const lines = inColumns(texts, width);
		t.true(lines.every(line => line.length <= width));
		t.deepEqual(lines.flatMap(line => line.split(/ +/v)).toSorted(), texts.toSorted());
	});
});

test('whatever is typed, the cursor is in the text and on a row, and each row fits', t => {
	const typing = fc.array(inputActions, {maxLength: 30, size: 'max'});
	forAll(t, [typing, fc.integer({min: 10, max: 60})], (actions, columns) => {
		let input = emptyInput;
		for (const action of actions) {
			input = reduceInput(input, action);
			t.true(input.editor.cursor >= 0 && input.editor.cursor <= input.editor.text.length);
		}

		const {rows, cursor} = inputView(input, {columns, theme: themeFor({}), prompt: () => span('> ')});
		t.true(rows.every(row => spansWidth(row) <= columns));
		t.true(cursor.row < rows.length && cursor.column >= 0 && cursor.column < columns);
	});
});

test('undo takes back each change in turn', t => {
	const edit = inputActions.filter(({kind}) => ['insert', 'delete', 'move', 'yank', 'transpose'].includes(kind));
	forAll(t, [fc.array(edit)], actions => {
		let input = emptyInput;
		for (const action of [...actions, ...actions.map(() => ({kind: 'undo'}))]) {
			input = reduceInput(input, action);
		}

		t.is(input.editor.text, '');
	});
});

test('a long literal is one entry, and a fault inside brackets ends its own', t => {
	const literal = `[\n${'1,\n'.repeat(20_000)}].length`;
	t.deepEqual(entriesOf(commands, `${literal}\nnext`).map(({line}) => line), [1, 20_003]);
	t.deepEqual(entriesOf(commands, 'p Math.max(\n1 2\nnext\nstep').map(({line}) => line), [1, 3, 4]);
	t.is(indentAfter(literal.slice(0, -9)), '  ');
});

test('a log\'s words stay its text, even where they would do as TypeScript', t => {
	for (const log of ['check if ready!', 'see if this as well', 'fails if count > 5!']) {
		t.deepEqual(traitsOf(logText(`12 ${log}`, false).traits), {log});
	}

	t.deepEqual(traitsOf(logText('12 "check" if ready!', false).traits), {log: 'check', condition: 'ready!'});
});

test('a cast takes its brackets with it, unless they do more', t => {
	const plain = {
		'(a.b as Order).price > 1': 'a.b.price > 1',
		'!(a as any).b': '!a.b',
		'f(a as any).b': 'f(a).b',
		'typeof(a as any).b': 'typeof(a).b',
		'(1 as any).b': '(1).b',
		'(a?.b as any).c': '(a?.b).c',
		'(a + b as any).c': '(a + b).c',
	};
	t.deepEqual(Object.keys(plain).map(code => withoutTypes(code)), Object.values(plain));
});
