// The tools that read source: xmp, tags and scaffold.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import test from 'ava';
import {project, run, Running} from '../helpers/tdbg.js';

const annotated = `const list = [3, 1]; // => [ 3, 1 ]
list.length; // why // => 2
const {a, b} = {a: 1, b: '// => kept'}; // => { a: 1, b: '// => kept' }
function square(n) {
	const result = n * n; // => 0, 1, 4, 9, 16, 25, 36, 49, 64, 81, ...
	return result;
}
for (let i = 0; i < 1e6; i++) square(i % 10 && i) // => 0, 1, 4, 9, 16, 25, 36, 49, 64, 81, ...
list
	.map(n => n * 2); // => [ 6, 2 ]
1; \`two
lines\`; // => 'two\\nlines'
console.log('hi'); // => undefined
list.none.x; // ~> TypeError: Cannot read properties of undefined (reading 'x')
list.pop();
// >> hi
`;

test.serial('xmp writes each value after its statement, and replaces the comments of an earlier run', async t => {
	const stale = annotated
		.replace('=> 2', '=> 99')
		.replace('>> hi', '>> old')
		.replace('pop();', 'pop(); // => 1')
		.replace(' // => [ 6, 2 ]', '');
	const tdbg = await run(t, 'xmp notes.js', {cwd: project(t, {'notes.js': stale})});
	t.like(tdbg, {stdout: annotated, stderr: '', status: 1});
});

test.serial('xmp takes TypeScript on standard input, with imports from the working folder, and leaves no file', async t => {
	const cwd = project(t, {'two.js': 'exports.two = 2;\n'});
	const input = 'export const one: number = 1;\r\nimport {two} from "./two.js";\r\none + two;';
	const tdbg = await run(t, 'xmp', {cwd, input});
	t.like(tdbg, {
		stdout: 'export const one: number = 1; // => 1\r\nimport {two} from "./two.js";\r\none + two; // => 3\r\n',
		status: 0,
	});
	t.deepEqual(fs.readdirSync(cwd), ['two.js']);
});

const library = {
	'src/cart.ts': `export interface Item {price: number}
export class Cart {
	total() {}
	private round() {}
	static empty() {}
	#hidden() {}
}
export const half = (n: number) => n / 2;
export const limit = 3;
`,
	'src/old.cjs': `throw new Error("It must not run");
function Queue() {}
Queue.prototype.push = function () {};
Queue.prototype._grow = function () {};
function unused() {}
module.exports = {Queue, drain() {}, delete() {}};
`,
};

test.serial('tags are sorted for Vim and counted for Emacs; a broken file in a folder is passed over', async t => {
	const cwd = project(t, {...library, 'src/bad.js': 'function (', 'node_modules/x/index.js': 'function other() {}'});
	const [vim] = await Promise.all([run(t, 'tags', {cwd}), run(t, 'tags --emacs src/cart.ts', {cwd})]);
	const lines = fs.readFileSync(path.join(cwd, 'tags'), 'utf8').trimEnd().split('\n').slice(3);
	const plainNames = lines.map(line => line.split('\t')[0]).filter(name => !name.includes('.'));
	t.deepEqual(plainNames, [
		'#hidden',
		'Cart',
		'Item',
		'Queue',
		'_grow',
		'delete',
		'drain',
		'empty',
		'half',
		'limit',
		'push',
		'round',
		'total',
		'unused',
	]);
	t.true(lines.includes('half\tsrc/cart.ts\t/^export const half = (n: number) => n \\/ 2;$/;"\tfunction\tline:8'));
	t.regex(vim.stderr, /^tdbg: Cannot parse src\/bad.js:1:\d+: .* It is left out.\n$/v);
	const [, size, body] = /^\f\nsrc\/cart.ts,(\d+)\n(.*)$/sv.exec(fs.readFileSync(path.join(cwd, 'TAGS'), 'utf8'));
	t.deepEqual([Number(size), body.split('\n')[2]], [Buffer.byteLength(body), '\ttotal() {}\u007Ftotal\u00013,58']);
});

test.serial('scaffold gives a failing test for each export, and then only those that are missing', async t => {
	const cwd = project(t, {
		...library,
		'src/old.cjs': library['src/old.cjs'].replace(/^throw.*/v, ''),
		'test/cart.test.ts': 'describe("Cart", () => { it("gives the total", () => {}); });\n',
	});
	const whole = await run(t, 'scaffold src/old.cjs test/old.test.cjs', {cwd});
	fs.writeFileSync(path.join(cwd, 'test/old.test.cjs'), whole.stdout);
	const [{stdout}, again, missing] = await Promise.all([
		new Running(t, [process.execPath, '--test-reporter=tap', 'test/old.test.cjs'], {cwd}).exit(),
		run(t, 'scaffold src/old.cjs test/old.test.cjs', {cwd}),
		run(t, 'scaffold src/cart.ts test/cart.test.ts', {cwd}),
	]);
	t.deepEqual(stdout.match(/(?<=^not ok \d - ).*/gmv), ['Queue', 'Queue.push', 'drain', 'delete']);
	t.deepEqual([again.stdout, missing.stdout.match(/^\w+\('.*'/gmv)], ['', ['it(\'Cart.empty\'', 'it(\'half\'']]);
});

test.serial('scaffold writes for the project\'s runner, and does not run the file', async t => {
	const cwd = project(t, {
		...library,
		'package.json': '{"devDependencies": {"jest": "1", "ava": "1"}, "scripts": {"test": "xo && ava"}}',
	});
	const {stdout, status} = await run(t, 'scaffold src/old.cjs', {cwd});
	t.deepEqual(stdout.split('\n').slice(0, 2), [
		'const test = require(\'ava\');',
		'const {Queue, drain, delete: delete_} = require(\'./old.cjs\');',
	]);
	t.is(status, 0);
});

test.serial('each tool has its help, and names a file that is missing or cannot be parsed', async t => {
	const cwd = project(t, {'bad.js': 'let a = ;\n', tags: 'my notes\n'});
	const calls = [...['xmp', 'tags -o -', 'scaffold'].flatMap(tool => [`${tool} none.js`, `${tool} bad.js`]), 'tags'];
	const results = await Promise.all(calls.map(async call => run(t, call, {cwd})));
	const causes = ['tdbg: Cannot read none.js: no such file.\n', 'tdbg: Cannot parse bad.js:1:9: Unexpected token.\n'];
	const expected = [
		...causes,
		...causes,
		...causes,
		'tdbg: tags is no tags file, so it is left as it is. --out names another.\n',
	];
	t.deepEqual(results.map(({stderr, status}) => [stderr, status]), expected.map(cause => [cause, 2]));
	const names = ['dap', 'replay', 'matrix', 'xmp', 'tags', 'scaffold'];
	const helps = await Promise.all(names.map(async name => run(t, [name, '--help'])));
	const usages = helps.map(({stdout, status}) => [stdout.split(' [')[0], status]);
	t.deepEqual(usages, names.map(name => [`Usage: tdbg ${name}`, 0]));
});
