import test from 'ava';
import {checkTranscript} from '../helpers/questions.js';
import {project, start} from '../helpers/tdbg.js';

test.serial('calls tells what each call returned or threw, whoever threw it and whoever caught it', async t => {
	await checkTranscript(t, {
		'main.js': `const library = require('library');
function grow(row) { row.count++; return row; }
function nothing() {}
function explicit(n) { if (n > 1) throw new RangeError('too big: ' + n); return n; }
function implicit(row) { return row.count; }
function byLibrary() { library.fail(); }
function byBuiltIn(text) { return JSON.parse(text).a.b; }
function cleaned(n) { try { return explicit(n); } finally { nothing(); } }
function replaced() { try { throw new Error('first'); } finally { throw new Error('second'); } }
function saved() { try { throw new Error('lost'); } finally { return 'saved'; } }
function untidy() { try { throw new Error('outer'); } finally { try { explicit(9); } catch {} } }
function wrapped() { try { explicit(5); } catch (error) { throw new TypeError('wrapped'); } }
function late() { library.attempt(() => explicit(6)); library.fail(); }
function inOne() { return library.attempt(() => explicit(7)) + library.fail(); }
function primitive() { throw undefined; }
function many(a, b, c, d, e, {f}, g = 7, ...rest) { a = 0; return rest.length; }
function factorial(n) { return n < 2 ? 1 : n * factorial(n - 1); }
function sink(n) { if (n === 0) throw new Error('bottom'); sink(n - 1); }
function never() {}
function open(n) { debugger; }
const row = {count: 0};
grow(row); grow(row); row.count = 9;
const tasks = [
	() => explicit(2), () => implicit(null), byLibrary, () => byBuiltIn('{}'), () => cleaned(1), () => cleaned(3),
	replaced, saved, untidy, wrapped, late, inOne, primitive, () => sink(2),
];
for (const task of tasks) { try { task(); } catch {} }
for (const task of tasks) library.attempt(task);
many(1, 2, 3, 4, 5, {f: 6}, undefined, 8, 9);
factorial(3);
open(1);
`,
	}, `
		> calls grow
		@ grow(row={ count: 0 }) => { count: 1 }
		@ grow(row={ count: 1 }) => { count: 2 }
		> calls explicit if n < 3
		@ explicit(n=2) threw RangeError: too big: 2
		@ explicit(n=1) => 1
		@ explicit(n=2) threw RangeError: too big: 2
		@ explicit(n=1) => 1
		> calls implicit
		@ implicit(row=null) threw TypeError: Cannot read properties of null (reading 'count')
		@ implicit(row=null) threw TypeError: Cannot read properties of null (reading 'count')
		> calls byLibrary
		@ byLibrary() threw Error: from the library
		@ byLibrary() threw Error: from the library
		> calls byBuiltIn
		@ byBuiltIn(text='{}') threw TypeError: Cannot read properties of undefined (reading 'b')
		@ byBuiltIn(text='{}') threw TypeError: Cannot read properties of undefined (reading 'b')
		> calls cleaned
		@ cleaned(n=1) => 1
		@ cleaned(n=3) threw RangeError: too big: 3
		@ cleaned(n=1) => 1
		@ cleaned(n=3) threw RangeError: too big: 3
		> calls replaced
		@ replaced() threw Error: second
		@ replaced() threw Error: second
		> calls saved
		@ saved() => 'saved'
		@ saved() => 'saved'
		> calls untidy
		@ untidy() threw Error: outer
		@ untidy() threw Error: outer
		> calls wrapped
		@ wrapped() threw TypeError: wrapped
		@ wrapped() threw TypeError: wrapped
		> calls late
		@ late() threw Error: from the library
		@ late() threw Error: from the library
		> calls inOne
		@ inOne() threw (not recorded), perhaps RangeError: too big: 7
		@ inOne() threw (not recorded), perhaps RangeError: too big: 7
		> calls primitive
		@ primitive() threw undefined
		@ primitive() threw undefined
		> calls sink
		@ sink(n=2) threw Error: bottom
		@ sink(n=1) threw Error: bottom
		@ sink(n=0) threw Error: bottom
		@ sink(n=2) threw Error: bottom
		@ sink(n=1) threw Error: bottom
		@ sink(n=0) threw Error: bottom
		> calls many
		@ many(a=1, b=2, c=3, d=4, e=5, f=6, g=7, rest=[ 8, 9 ]) => 2
		> calls many if e === 5 && g === 7
		@ many(a=1, b=2, c=3, d=4, e=5, f=6, g=7, rest=[ 8, 9 ]) => 2
		> calls factorial
		@ factorial(n=3) => 6
		@ factorial(n=2) => 2
		@ factorial(n=1) => 1
		> calls grow if row.count === 1
		@ grow(row={ count: 1 }) => { count: 2 }
		> calls grow if String(row.count) === '1'
		@ grow(row={ count: 1 }) => { count: 2 }
		> calls grow if row.no.such
		@ grow(row={ count: 0 }) => { count: 1 } <The condition failed: TypeError: Cannot read properties of
		... undefined (reading 'such')>
		@ grow(row={ count: 1 }) => { count: 2 } <The condition failed: TypeError: Cannot read properties of
		... undefined (reading 'such')>
		> calls never
		No recorded call.
		> calls open
		@ open(n=1) (has not returned)
		> calls missing
		*** No function "missing".
		> calls library.fail
		*** library.fail is not recorded.
		> calls 3
		*** Cannot read "3". Usage: calls [@N] FUNCTION [if EXPR]
	`);
});

test.serial('calls takes async functions, generators, members of classes and functions of other files', async t => {
	await checkTranscript(t, {
		'main.js': `const other = require('./other.js');
async function slow(n) { await null; return n * 2; }
async function failing(n) { await null; throw new Error('failed ' + n); }
async function passing() { await failing(2); }
async function recovering() { try { await failing(3); } catch { return 'recovered'; } }
async function handing() { return slow(4); }
async function waiting() { await new Promise(() => {}); }
function * counting(n) { yield 1; yield 2; return n; }
class Shape {
	constructor(side) { this.side = side; }
	area() { return this.side ** 2; }
	get double() { return this.#scaled(2); }
	#scaled(by) { return this.side * by; }
	static unit() { return new Shape(1); }
}
class Circle extends Shape { constructor(side) { super(side); } area() { return 3; } }
function Old(a) { this.a = a; }
Old.prototype.show = function () { return this.a; };
const half = n => n / 2;
const tools = {twice(n) { return n * 2; }};
function parse(text) { return 'main ' + text; }
(async () => {
	await Promise.all([slow(1), slow(2)]);
	await failing(1).catch(() => {});
	await passing().catch(() => {});
	await recovering();
	await handing();
	waiting();
	[...counting(7)];
	counting(8).next();
	for (const _ of counting(9)) break;
	counting(10);
	new Shape(2).area(); new Circle(3).area(); Shape.unit().double; new Old(1).show();
	[2, 4].map(half); tools.twice(2); parse('a'); other.parse('b');
	debugger;
})();
`,
		'other.js': 'exports.parse = function parse(text) {\n\treturn \'other \' + text;\n};\n',
	}, `
		> calls slow
		@ slow(n=1) => 2
		@ slow(n=2) => 4
		@ slow(n=4) => 8
		> calls failing
		@ failing(n=1) threw Error: failed 1
		@ failing(n=2) threw Error: failed 2
		@ failing(n=3) threw Error: failed 3
		> calls passing
		@ passing() awaited a rejection: Error: failed 2
		> calls recovering
		@ recovering() => 'recovered'
		> calls handing
		@ handing() => Promise (not recorded)
		> calls waiting
		@ waiting() (last seen suspended)
		> calls counting
		@ counting(n=7) => 7
		@ counting(n=8) (last seen suspended)
		@ counting(n=9) (last seen suspended)
		> calls Shape
		@ Shape(side=2) => Shape { side: 2 }
		@ Shape(side=3) => Circle { side: 3 }
		@ Shape(side=1) => Shape { side: 1 }
		> calls Circle
		@ Circle(side=3) => Circle { side: 3 }
		> calls area
		@ area() => 4
		@ area() => 3
		> calls Shape#area
		@ area() => 4
		> calls Circle#area if this.side === 3
		@ area() => 3
		> calls Shape.unit
		@ unit() => Shape { side: 1 }
		> calls double
		@ double() => 2
		> calls #scaled
		@ #scaled(by=2) => 2
		> calls Shape#double
		@ double() => 2
		> calls Old
		@ Old(a=1) => Old { a: 1 }
		> calls show
		@ show() => 1
		> calls Old#show
		@ show() => 1
		> calls half
		@ half(n=2) => 1
		@ half(n=4) => 2
		> calls tools.twice
		@ twice(n=2) => 4
		> calls parse
		@ parse(text='a') => 'main a'
		@ parse(text='b') => 'other b'
		> calls other.js:parse
		@ parse(text='b') => 'other b'
		> calls main.js:parse
		@ parse(text='a') => 'main a'
	`);
});

test.serial('calls and origin go by the names and lines of TypeScript', async t => {
	await checkTranscript(t, {
		'main.ts': `import {rate, tax, setRate} from './rates';
enum Size {Small, Large}
class Cart {
	constructor(private readonly limit: number) {} // @constructor
	total(net: number, size: Size = Size.Large): number { return tax(net) + size; }
}
const net: number = 5 * 4; // @net
setRate(net / 10); // @set
const cart = new Cart(net); // @cart
const gross = tax(net); // @gross
const copy = rate as number; // @copy
{
	const net = gross!; // @inner
	cart.total(net);
	debugger;
}
`,
		'rates.ts': `export let rate = 1;
export function setRate(value: number): void {
	rate = value; // @assign
}
export const tax = (net: number): number => {
	const taxed = net * rate; // @taxed
	return taxed; // @return
};
`,
	}, `
		> calls tax
		@ <anonymous>(net=20) => 40
		@ <anonymous>(net=40) => 80
		> calls tax if net > 20 && rate === 2
		@ <anonymous>(net=40) => 80
		> calls Cart#total
		@ total(net=40, size=1) => 81
		> calls Cart
		@ Cart(limit=20) => Cart { limit: 20 }
		> calls rates.ts:setRate
		@ setRate(value=2) => undefined
		> origin net
		@ inner const net = gross!; // @inner
		@ gross const gross = tax(net); // @gross
		@ return return taxed; // @return
		@ taxed const taxed = net * rate; // @taxed
		Stopped at taxed in <anonymous> (past)
		net = 40. This statement computes it.
		>> present
		> origin copy
		@ copy const copy = rate as number; // @copy
		@ assign rate = value; // @assign
		@ set setRate(net / 10); // @set
		Stopped at set in <main> (past)
		copy = 2. This statement computes it.
		>> present
		> origin rate
		@ assign rate = value; // @assign
		@ set setRate(net / 10); // @set
		Stopped at set in <main> (past)
		rate = 2. This statement computes it.
		>> present
		> origin cart.limit
		@ constructor constructor(private readonly limit: number) {} // @constructor
		@ cart const cart = new Cart(net); // @cart
		@ net const net: number = 5 * 4; // @net
		Stopped at net in <main> (past)
		cart.limit = 20. This statement computes it.
		>> present
		> changes rate
		rates.ts:1 rate = 1
		assign rate = 2
		> hits @@net {rate}
		@ net 1
	`);
});

test.serial('a long list of calls goes on from the command that it names', async t => {
	const text = 'const same = n => n;\nfor (let n = 0; n < 20000; n++) same(n);\ndebugger;\n';
	const tdbg = start(t, '--record --no-stop main.js', {cwd: project(t, {'main.js': text})});
	const [, command] = await tdbg.send('calls same', /\(n=199\) => 199\nThere are more. To go on: (.*)\n/v);
	await tdbg.send(command, /^@\d+ same\(n=200\) => 200\n/mv);
	t.is(tdbg.lines.filter(line => line.endsWith('=> 199')).length, 1);
});
