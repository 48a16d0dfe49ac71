import {Buffer} from 'node:buffer';
import {pathToFileURL} from 'node:url';
import {inspect} from 'node:util';
import test from 'ava';
import fc from 'fast-check';
import {LineSplitter} from '../../source/agent/framing.js';
import {print} from '../../source/agent/helper/print.js';
import {withoutVirtualFolder} from '../../source/agent/helper/yarn-paths.js';
import {pathsInName} from '../../source/sources/bundler-names.js';
import {counterpartOf, followLine} from '../../source/sources/line-tracking.js';
import {MapError, readSourceMap} from '../../source/sources/map-reader.js';
import {pathsOfUrl, urlPattern} from '../../source/sources/paths.js';
import {decodeFile, SourceText} from '../../source/sources/text.js';
import {forAll} from '../helpers/property.js';

test('a path is found again in its URL, and matched by its pattern', t => {
	forAll(t, [fc.string({unit: 'grapheme'}).map(name => `/a/x${name.replaceAll(/[\/\\]/gv, '')}.js`)], file => {
		const pattern = new RegExp(urlPattern(file)); // eslint-disable-line require-unicode-regexp -- as V8 reads it
		const url = pathToFileURL(file).href;
		return pathsOfUrl(url)[0] === file && pattern.test(url) && pattern.test(file) && !pattern.test(`${file}x`);
	});
});

test('a file reads the same in each encoding that editors save', t => {
	forAll(t, [fc.string({unit: 'grapheme'}).map(text => `p ${text}`)], text => {
		const saved = [
			Buffer.from(text),
			Buffer.from(`\uFEFF${text}`),
			Buffer.from(text, 'utf16le'),
			Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
		];
		return saved.every(bytes => decodeFile(bytes) === text);
	});
});

test('offsets and positions are each other\'s inverse', t => {
	forAll(t, [fc.string({unit: fc.constantFrom('a', '\n', '\r\n', '\u2028')}), fc.nat()], (code, number) => {
		const text = new SourceText(code);
		const offset = number % (code.length + 1);
		return text.offsetOf(text.positionOf(offset)) === offset;
	});
});

test('messages are split at their line ends, wherever the reads end', t => {
	forAll(t, [fc.array(fc.json({stringUnit: 'grapheme'})), fc.integer({min: 1, max: 9})], (messages, size) => {
		const bytes = Buffer.from(messages.map(message => `${message}\n`).join(''));
		const splitter = new LineSplitter();
		const length = Math.ceil(bytes.length / size);
		const reads = Array.from({length}, (_, index) => bytes.subarray(index * size, (index + 1) * size));
		t.deepEqual(reads.flatMap(read => splitter.push(read)), messages);
	});
});

test('a line is followed past lines that are added and removed around it', t => {
	const others = fc.array(fc.constantFrom('', '}', 'a();', 'b();'));
	forAll(t, [others, others, others, others], (...[above, below, newAbove, newBelow]) => {
		const before = [...above, 'here();', ...below];
		const after = [...newAbove, '\there();', ...newBelow];
		return followLine(before, after, above.length + 1) === newAbove.length + 1;
	});
});

test('a rewritten line is followed to its new form', t => {
	const before = ['a();', 'total += price;', 'z();'];
	const after = ['a();', '// Fixed.', 'total += price * count;', 'z();'];
	t.is(followLine(before, after, 2), 3);
});

test('a line that two functions share goes with its own when they change places', t => {
	const linesOf = name => [`function ${name}() {`, `const text = '${name}';`, 'return text;', '}', ''];
	const greet = linesOf('greet');
	const leave = linesOf('leave');
	t.deepEqual([3, 8].map(line => followLine([...greet, ...leave], [...leave, ...greet], line)), [8, 3]);
});

test('a line that an edit added has no counterpart in the text before it', t => {
	const others = fc.array(fc.constantFrom('', '}', 'a();', 'b();'));
	forAll(t, [others, others], (above, below) =>
		counterpartOf([...above, 'added();', ...below], [...above, ...below], above.length + 1) === undefined);
});

test('a path is found again in a bundler\'s name for it', t => {
	const folder = fc.constantFrom('src', 'a b', '[id]', '(shop)', 'é', '@scope');
	const file = fc.array(folder, {maxLength: 3}).map(folders => [...folders, 'cart.ts'].join('/'));
	const start = fc.constantFrom(
		'webpack:///./',
		'webpack://shop/./',
		'webpack://@shop/server/./',
		'webpack-internal:///(rsc)/./',
		'webpack://shop/./loader.js?a=1!./',
		'turbopack:///[project]/',
		'[project]/',
	);
	const end = fc.constantFrom('', '?', '?1f2e', '|layer');
	forAll(t, [start, file, end], (head, name, tail) =>
		pathsInName(head + name + tail)[0].replace(/^\.\//v, '') === name);
});

test('a virtual path of Yarn\'s is the path that it stands for', t => {
	t.is(withoutVirtualFolder('/p/.yarn/__virtual__/a-virtual-1f/1/packages/a/x.js'), '/p/packages/a/x.js');
	t.is(withoutVirtualFolder('/p/.yarn/__virtual__/a-virtual-1f/0/cache/a.zip/x.js'), '/p/.yarn/cache/a.zip/x.js');
	t.is(withoutVirtualFolder('/p/__virtual__/x.js'), '/p/__virtual__/x.js');
});

test('any source map is either refused with a cause, or maps only to its own files', t => {
	const mappingPart = fc.constantFrom('AAAA', 'ACAA', 'ADAA', 'CACA', 'AADA', 'A', 'g', ';', ',');
	const map = fc.record({
		sources: fc.oneof(fc.array(fc.constantFrom('a.ts', 'b.ts', null, '')), fc.jsonValue()),
		mappings: fc.oneof(fc.string({unit: mappingPart}), fc.jsonValue()),
		ignoreList: fc.jsonValue(),
		sourcesContent: fc.oneof(fc.array(fc.jsonValue({maxDepth: 1})), fc.jsonValue()),
	}, {requiredKeys: []});
	forAll(t, [map], raw => {
		try {
			const read = readSourceMap(JSON.stringify(raw), 'file:///out.js', name => name).map;
			const places = [1, 2, 3].flatMap(line => [0, 1, 2].flatMap(column => read.original({line, column}) ?? []));
			const hasTextOrNone = file => ['string', 'undefined'].includes(typeof read.contentOf(file));
			return places.every(({file, line}) => read.has(file) && line > 0 && hasTextOrNone(file));
		} catch (error) {
			return error instanceof MapError;
		}
	});
});

test('plain data is printed as util.inspect prints it', t => {
	// eslint-disable-next-line require-unicode-regexp -- fast-check cannot read the v flag
	const key = fc.stringMatching(/^[a-z -]{1,6}$/);
	const data = fc.anything({
		key,
		maxKeys: 8,
		maxDepth: 3,
		withMap: true,
		withSet: true,
		withDate: true,
		withBigInt: true,
		withNullPrototype: true,
		withTypedArray: true,
	});
	const words = text => text.replaceAll(/\s+/gv, ' ');
	forAll(t, [data], value => t.is(words(print(value, {depth: 2, width: 80})), words(inspect(value))));
});
