import test from 'ava';
import fc from 'fast-check';
import {inject, withoutPreload} from '../../source/agent/injection.js';
import {
	joinNodeOptions, splitArguments, splitNodeOptions, wordsOf,
} from '../../source/agent/node-flags.js';
import {forAll} from '../helpers/property.js';

const route = {socket: '/none/relay', preload: '/my tools/agent/preload.cjs'};
const anyWord = fc.string({unit: fc.constantFrom('a', '-', ' ', '"', '\\', '=', 'é'), minLength: 1});
const nodeWord = fc.constantFrom('--', '-r', '--title', '--inspect-brk', '--inspect-wait=0', '-p', 'a.js');
const word = fc.oneof(anyWord, nodeWord);

test('words survive being joined into NODE_OPTIONS and split again', t => {
	forAll(t, [fc.array(anyWord)], words => {
		const split = splitNodeOptions(joinNodeOptions(words));
		return JSON.stringify(split) === JSON.stringify(words);
	});
});

test('splitting Node\'s arguments loses none, and keeps their order', t => {
	forAll(t, [fc.array(word)], words => {
		const {flags, rest} = splitArguments(words);
		return JSON.stringify([...wordsOf(flags), ...rest]) === JSON.stringify(words);
	});
});

test('Node\'s flags end at the script, at -- and at -, and not at a flag\'s value', t => {
	const restOf = text => splitArguments(text.split(' ')).rest.join(' ');
	const calls = [
		'-r x --import y a.js --watch', '--watch -- -a.js', '--inspect - x', '-p 1 x', '-p -e 1 x', '--env_file f a.js',
	];
	t.deepEqual(calls.map(text => restOf(text)), ['a.js --watch', '-- -a.js', '- x', 'x', 'x', 'a.js']);
});

test('injecting twice is the same as once', t => {
	forAll(t, [fc.array(word), fc.option(fc.array(word), {nil: undefined})], (words, options) => {
		const environment = {NODE_OPTIONS: options && joinNodeOptions(options)};
		const once = inject({command: 'node', arguments: words, environment}, route);
		return JSON.stringify(inject(once, route)) === JSON.stringify(once);
	});
});

test('the preload comes out of NODE_OPTIONS however that was rewritten', t => {
	const rewritten = [
		`--require "${route.preload}"`,
		`--require "${route.preload}" --title "a  b"`,
		`--no-warnings --require="${route.preload}" -r x`,
		`--require="${route.preload} ./own.js" --no-warnings`,
		`--require="./own.js ${route.preload}"`,
		'--title  "a b"',
	];
	t.deepEqual(rewritten.map(text => withoutPreload(text, route.preload)), [
		undefined,
		'--title "a  b"',
		'--no-warnings -r x',
		'--require ./own.js --no-warnings',
		'--require ./own.js',
		'--title  "a b"',
	]);
});
