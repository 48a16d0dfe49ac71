// Breakpoints on functions, and all that a breakpoint can do besides stopping.
import test from 'ava';
import {copyOfTools, debug, project} from '../helpers/tdbg.js';

const kinds = {
	'app.js': `const shapes = require('./shapes.js');
const square = new shapes.Square(2);
square.area;
shapes.Square.unit();
square.grow();
shapes.twice(1);
shapes.table.lookUp('a');
shapes.sum([1, 2, 3]);
new shapes.Old().greet();
shapes.empty();
`,
	'shapes.js': `class Square {
	constructor(side) {
		this.side = side; // @constructor
	}
	get area() {
		return this.side ** 2; // @getter
	}
	static unit() {
		return 1; // @static
	}
	#double() {
		this.side *= 2; // @private
	}
	grow = () => this.#double();
}
const twice = value => value * 2; // @arrow
const table = {
	lookUp(key) {
		return key; // @literal
	},
};
exports.sum = function (list) {
	for (const item of list) { // @loop
		twice.last = item;
	}
};
function Old() {}
Old.prototype.greet = function () {
	function inner() {}
	return inner; // @prototype
};
function empty() {
} // @empty
Object.assign(exports, {Square, twice, table, Old, empty});
`,
};

const counting = {
	'app.js': `let sum = 0;
for (let i = 1; i <= 10; i++) {
	sum += i; // @add
}
console.log("sum", sum); // @end
`,
};

test.serial('every kind of function takes a breakpoint by name before its file loads, and stops once a call', async t => {
	const names = [
		'Square',
		'Square.area',
		'Square.unit',
		'Square.#double',
		'twice',
		'table.lookUp',
		'shapes.js:sum',
		'Old.prototype.greet',
		'empty',
	];
	const cwd = project(t, kinds);
	const commands = [...names.map(name => `break ${name}`), ...names.map(() => 'continue'), 'continue'].join(';; ');
	const tdbg = await debug(t, 'app.js', commands, {cwd});
	t.true(tdbg.starting('Breakpoint ').every(line => line.endsWith('(pending)')));
	t.deepEqual(tdbg.path.slice(1), [
		'constructor',
		'getter',
		'static',
		'private',
		'arrow',
		'literal',
		'loop',
		'prototype',
		'empty',
	]);
	t.is(tdbg.status, 0);
});

test.serial('an inherited method of a TypeScript class takes a breakpoint by name', async t => {
	const cwd = copyOfTools(t, 'awaiting', {
		files: {
			'app.ts': `enum Kind {A}
class Box<T> {
	constructor(private item: T) {}
	/** Gives it back. */
	open(times: number = 1): T {
		type X = 1;
		return this.item; // @open
	}
}
class Crate extends Box<Kind> {}
new Crate(Kind.A).open();
`,
		},
	});
	const commands = 'break Crate.open;; continue;; let twice = times * 2;; twice;; show_doc this.open';
	const tdbg = await debug(t, 'app.ts', commands, {cwd});
	t.is(tdbg.stops.at(-1), 'open (breakpoint 1)');
	t.is(tdbg.values.at(-1), '2');
	t.deepEqual(tdbg.lines.slice(-3), ['From app.ts:5', 'open(times: number = 1): T', '  Gives it back.']);
});

test.serial('a live function takes a breakpoint: a callback, a bound one, and one of Node\'s', async t => {
	const cwd = project(t, {
		'app.js': `const fs = require('fs');
const handlers = [function () {
	return 1; // @handler
}];
const bound = (() => {
	return 2; // @bound
}).bind(null);
debugger;
handlers[0]();
bound();
fs.existsSync('a');
fs.existsSync('b'); // @node
`,
	});
	const commands = [
		'c',
		'break handlers[0]',
		'break bound',
		'break fs.existsSync if path === "b"',
		'break Math.max',
		'c',
		'c',
		'c',
		'restart',
		'break',
	].join(';; ');
	const tdbg = await debug(t, 'app.js', commands, {cwd});
	t.deepEqual(tdbg.stops.slice(2, 5), ['handler (breakpoint 1)', 'bound (breakpoint 2)', 'node (breakpoint 3)']);
	t.deepEqual(tdbg.errors, ['Math.max is native code, which has no place to stop.']);
	t.deepEqual(tdbg.lines.filter(line => /^\d /v.test(line)).map(line => line[0]), ['1', '2']);
});

test.serial('a name that is unknown or ambiguous says so', async t => {
	const cwd = project(t, {
		'app.js': 'class Plain {}\n',
		'a.js': 'function parse() {}\n',
		'b.js': 'function parse() {}\n',
	});
	const commands = 'break prase;; break parse;; break Plain;; break b.js:parse';
	const {errors, lines} = await debug(t, 'app.js', commands, {cwd});
	t.deepEqual(errors, [
		'No function "prase". Did you mean parse?',
		'"parse" matches parse (a.js:1), parse (b.js:1). Use Class.method, FILE:function or FILE:LINE.',
		'The class Plain has no constructor to stop in. Name one of its methods.',
	]);
	t.is(lines.at(-1), 'Breakpoint 1 at b.js:1 (pending)');
});

test.serial('a column picks one function of a line', async t => {
	const cwd = project(t, {'app.js': '[1, 2].map(a => a + 1).map(b => b * 10);\n'});
	const {values, errors} = await debug(t, 'app.js', 'break 1:33;; break 1:99;; c;; p b;; c;; p b', {cwd});
	t.deepEqual([values, errors], [['2', '3'], ['app.js:1 has 40 characters, so there is no column 99.']]);
});

const hitClauses = [
	['hit 3', ['3']],
	['hit >=9', ['9', '10']],
	['hit %4', ['4', '8']],
	['if i % 2 hit 2', ['3']],
	['hit %2 if i > 5', ['7', '9']],
];
for (const [clauses, stops] of hitClauses) {
	test.serial(`break ... ${clauses} stops at ${stops}`, async t => {
		const cwd = project(t, counting);
		const {values} = await debug(t, 'app.js', `break app.js@add ${clauses};; c;; i;; c;; i;; c`, {cwd});
		t.deepEqual(values, stops);
	});
}

test.serial('the hits that the program counted are listed, and start again with each run', async t => {
	const cwd = project(t, counting);
	const commands = 'break app.js@add hit 4;; break app.js@end;; c;; c;; break;; restart;; c;; i';
	const {lines, values} = await debug(t, 'app.js', commands, {cwd});
	t.true(lines.includes('1 app.js:3 hit 4 (hit 10)'));
	t.deepEqual(values, ['4']);
});

test.serial('a temporary breakpoint stops once', async t => {
	const cwd = project(t, counting);
	const {stops, lines} = await debug(t, 'app.js', 'tbreak app.js@add if i > 2;; c;; break;; c', {cwd});
	t.deepEqual(stops.slice(1), ['add (breakpoint 1)']);
	t.true(lines.includes('No breakpoints.'));
});

test.serial('a log point prints without stopping, in order with the program\'s output', async t => {
	const commands = [
		'log 3 {1 +}',
		String.raw`log app.js@add i={i} \{ {({sum})} {nope} if i > 4 hit %3`,
		'log app.js@end "if so" ',
		'continue',
	].join(';; ');
	const {lines, errors} = await debug(t, 'app.js', commands, {cwd: project(t, counting)});
	t.deepEqual(errors, ['{1 +} is not valid JavaScript: Unexpected end of input.']);
	t.deepEqual(lines.slice(-5), [
		'i=7 { { sum: 21 } <ReferenceError: nope is not defined>',
		'i=10 { { sum: 45 } <ReferenceError: nope is not defined>',
		'if so',
		'sum 55',
		'Program exited with code 0',
	]);
});

test.serial('no line of a flood of logs is lost, up to the program\'s end', async t => {
	const cwd = project(t, {'app.js': 'let last;\nfor (let i = 0; i < 4500; i++) {\n\tlast = i;\n}\n'});
	const tdbg = await debug(t, '--no-stop app.js', 'log 3 n{i}', {cwd});
	t.deepEqual(tdbg.starting('n'), Array.from({length: 4500}, (_, index) => String(index)));
});

test.serial('counts and logs work in a vm context, and in a worker', async t => {
	const cwd = project(t, {
		'app.js': `require('vm').runInNewContext(require('fs').readFileSync('loop.js', 'utf8'), {}, \
require('path').resolve('loop.js'));
new (require('worker_threads').Worker)('./loop.js');
`,
		'loop.js': 'for (let i = 0; i < 4; i++) {\n\tglobalThis.last = i;\n}\n',
	});
	const tdbg = await debug(t, '--no-stop app.js', 'log loop.js:2 i={i} hit %2', {cwd});
	t.deepEqual(tdbg.starting('i='), ['1', '3', '1', '3']);
});

test.serial('pre runs commands at the stop, and do runs them and goes on', async t => {
	const cwd = project(t, counting);
	const commands = [
		'break app.js@end pre: "p sum;; p -sum"',
		'break app.js@add hit %5 do: p i',
		'p i * 2',
		'continue',
		'p "mine"',
	].join(';; ');
	const {values, stops} = await debug(t, 'app.js', commands, {cwd});
	t.deepEqual(values, ['5', '10', '10', '20', '55', '-55', '\'mine\'']);
	t.is(stops.at(-1), 'end (breakpoint 1)');
});

test.serial('a do breakpoint ends neither a step, nor a run to a line, nor another breakpoint\'s stop', async t => {
	const commands = [
		'next 2',
		'break cart.js@add do: "p item.name"',
		'next',
		'until shop.js@call',
		'restart',
		'break cart.js@add',
		'c',
	].join(';; ');
	const tdbg = await debug(t, 'shop.js', commands);
	t.deepEqual(tdbg.stops, [
		'first (entry)',
		'tea (step)',
		'add (breakpoint 1)',
		'jam (step)',
		'add (breakpoint 1)',
		'call (step)',
		'first (entry)',
		'add (breakpoint 2)',
	]);
	t.deepEqual(tdbg.values, ['\'tea\'', '\'jam\'', '\'tea\'']);
});

test.serial('return replaces a value, restart frame calls again, and each says where it cannot', async t => {
	const commands = [
		'restart frame',
		'continue ./cart.js:total',
		'return 1',
		'until cart.js@return',
		'restart frame',
		'discount = 0',
		'until cart.js@return',
		'return sum + 1',
		'c',
	].join(';; ');
	const tdbg = await debug(t, 'shop.js', commands);
	t.deepEqual(tdbg.path, ['first', 'total', 'return', 'total', 'return', 'log']);
	t.deepEqual(tdbg.errors.map(text => text.split('.')[0]), [
		'The top level of a file cannot be restarted alone',
		'The function is not at a return',
	]);
	t.deepEqual([tdbg.starting('Returned '), tdbg.starting('total ')], [['31'], ['31']]);
});

test.serial('kill ends the program, and tdbg can run it again', async t => {
	const {lines, path} = await debug(t, 'shop.js', 'kill;; restart');
	t.true(lines.includes('Program ended by signal SIGKILL'));
	t.deepEqual(path, ['first', 'first']);
});

test.serial('linetrace tells each line that continue runs, in callbacks too', async t => {
	const cwd = project(t, {
		'app.js': `let n = 0;
setTimeout(() => {
	console.log("late");
});
while (n < 2)
	n += 1;
console.log("early");
`,
	});
	const {lines} = await debug(t, 'app.js', 'set linetrace on;; continue', {cwd});
	const traced = lines.slice(lines.indexOf('linetrace is on') + 1, -1);
	const numbersAndOutput = traced.map(line => line.replace(/^Trace app.js:(\d) .*/v, '$1'));
	t.deepEqual(numbersAndOutput, ['2', '5', '6', '5', '6', '5', '7', 'early', '3', 'late', '4']);
	t.true(lines.includes('Trace app.js:6 n += 1;'));
});

test.serial('forcestep leaves a loop that is on one line', async t => {
	const cwd = project(t, {'app.js': 'let n = 0;\nwhile (n < 3) n += 1;\nconsole.log(n);\n'});
	const {path} = await debug(t, 'app.js', 'next;; next;; set forcestep on;; next', {cwd});
	t.deepEqual(path, ['app.js:1', 'app.js:2', 'app.js:2', 'app.js:3']);
});
