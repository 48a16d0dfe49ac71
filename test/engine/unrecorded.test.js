import process from 'node:process';
import test from 'ava';
import {checkTranscript} from '../helpers/questions.js';
import {debug, project} from '../helpers/tdbg.js';

test.serial('what a library wrote is marked or exact, in lists of variables, expressions, why and changes', async t => {
	await checkTranscript(t, {
		'main.js': `const library = require('library');
const {EventEmitter} = require('node:events');
const state = {a: 1, b: 1}; // @made
library.put(state, 'a', 2); // @put
library.keep(state); // @keep
state.b = 2; // @own
library.putInKept('b', 3); // @hidden
const url = new URL('http://localhost/one'); // @url
const emitter = new EventEmitter();
const counter = new library.Counter();
const promise = new Promise(resolve => setImmediate(resolve, 5));
const key = {};
const weak = new WeakMap([[key, 1]]);
let factor = 2;
const scaled = n => n * factor;
const pure = n => n + 1;
const read = () => state.b;
let mark = 0; // @before
url.pathname = '/two';
emitter.on('x', pure);
counter.add();
weak.set(key, 2); // @weak
factor = 3;
state.b = 4; // @last
library.next();
promise.then(() => {
	[library, url, emitter, counter, promise, key, weak, state, scaled, pure, read].length;
	debugger;
});
`,
	}, `
		> why state.a
		Stopped at put in <main> (past)
		The write is not recorded. state.a became 2 during the call of library.put, which was handed the object. It
		... had been 1.
		>> present
		> changes state.a
		made state.a = 1
		put state.a = 2 (not recorded: during the call of library.put, which was handed the object)
		> changes state.b
		made state.b = 1
		own state.b = 2
		hidden state.b = 3 (not recorded: between @ (hidden) and @ (url))
		last state.b = 4
		> why url.pathname
		*** No recorded statement wrote url.pathname. Its value came from a getter, a built-in that made its object,
		... or code that is not recorded, or is older than what is kept. Ask about what holds it.
		> why counter.count
		Stopped at main.js:21 in <main> (past)
		The write is not recorded. counter.count became 1 during the call of counter.add, which was handed the
		... object. It had been 0.
		>> present
		> why weak.get(key)
		Stopped at weak in <main> (past)
		This statement changes weak.get(key) from 1 to 2.
		>> tbreak @@before
		> continue back
		Stopped at before in <main> (past)
		At breakpoint 1.
		> why state.b
		The write is not recorded. state.b became 3 between @ (hidden) and @ (url). It had been 2.
		> p url.pathname
		=> (not recorded)
		> p url.href + ''
		=> (not recorded)
		> p String(url)
		=> (not recorded)
		> p emitter.listenerCount('x')
		=> (not recorded)
		> p counter.count
		=> 0
		> p counter.count + 1
		=> 1
		> p [counter.count, 1]
		=> [ 0, 1 ]
		> p counter
		=> Counter { count: 0 }
		> p promise
		=> Promise (not recorded)
		> p weak.get(key)
		=> 1
		> p weak.has(key)
		=> true
		> p weak
		=> WeakMap { <items unknown> }
		> p scaled(1)
		*** (not recorded): scaled reads factor, which has changed since, and would see it as it is now.
		> p [1].map(scaled)
		*** (not recorded): scaled reads factor, which has changed since, and would see it as it is now.
		> p pure(1)
		=> 2
		> p read()
		*** (not recorded): read reads state, which has changed since, and would see it as it is now.
		> p library.next()
		=> (not recorded)
		> display url.pathname
		1: url.pathname = (not recorded)
		> display counter.count
		2: counter.count = 0
		> display state
		3: state = { a: 2, b: 3 }
		> step back
		Stopped at main.js:17 in <main> (past)
		1: url.pathname = (not recorded)
		2: counter.count = 0
		3: state = { a: 2, b: 3 }
		> hits @@before {counter.count} {state.b} {url.pathname} {scaled(1)}
		@ before 0 3 (not recorded) <(not recorded): scaled reads factor, which has changed since, and would see it
		... as it is now.>
		> hits @@before if counter.count === 0
		@ before
		> hits @@before if scaled(1) === 2
		@ before <The condition failed: (not recorded): scaled reads factor, which has changed since, and would see
		... it as it is now.>
		>> undisplay
		>> present
		>> delete
		>> break @@before if counter.count === 1
		> continue back
		Stopped at main.js:1 in <main> (past)
		This is the start of the recording.
	`);
});

test.serial('classes, their private members, and what modules export have a past', async t => {
	await checkTranscript(t, {
		'main.mjs': `import library from 'library';
import {level, raise, level as height} from './levels.mjs';
import * as levels from './levels.mjs';
import {renamed} from './again.mjs';
const log = [];
class Account {
	static count = 0; // @static
	static #made = 0;
	static { log.push('block'); Account.count = 10; } // @block
	#balance = 5; // @balance
	id = ++Account.count; // @id
	get balance() { return this.#balance; }
	get #twice() { return this.#balance * 2; }
	get twice() { return this.#twice; }
	#fee() { return this.#balance / 5; }
	fee() { return this.#fee(); }
	static get made() { return Account.#made; }
	pay(amount) {
		Account.#made++;
		this.#balance += amount; // @pay
	}
}
class Savings extends Account {}
const account = new Savings();
function thrower() { throw new Error('no'); }
function middle() { thrower(); }
function after() {
	return 1; // @after
}
function outer() {
	library.attemptBoth(middle, after); // @outer
}
account.pay(10); // @first
raise(); // @raise
outer();
debugger;
`,
		'levels.mjs': 'export let level = 1; // @level\nexport function raise() {\n\tlevel++; // @raised\n}\n',
		'again.mjs': 'export {level as renamed} from \'./levels.mjs\';\n',
	}, `
		> changes Account.count
		static Account.count = 0
		block Account.count = 10
		id Account.count = 11
		> changes account.id
		id account.id = 11
		> changes log.length
		main.mjs:5 log.length = 0
		block log.length = 1
		> changes level
		level level = 1
		raised level = 2
		> changes height
		level height = 1
		raised height = 2
		> changes levels.level
		level levels.level = 1
		raised levels.level = 2
		> changes renamed
		*** No recorded statement wrote renamed.
		> hits @@first {level} {height} {levels.level} {renamed}
		@ first 1 1 1 (not recorded)
		> hits @@first {account.balance} {account.twice} {account.fee()} {Account.made}
		@ first 5 10 1 0
		>> tbreak @@after
		> continue back
		Stopped at after in after (past)
		At breakpoint 1.
		> backtrace
		--> #0 after() at after
		    #1 outer() at outer
		    #2 <main> at main.mjs:35
		>> tbreak @@pay
		> continue back
		Stopped at pay in Account.pay (past)
		At breakpoint 2.
		> p this.#balance
		=> 5
		> p this.#twice
		=> 10
		> p this.#fee()
		=> 1
		> p this
		=> Savings { id: 11, #balance: 5 }
		> why this.#balance
		Stopped at balance in <instance_members_initializer> (past)
		This statement changes this.#balance from <absent> to 5.
		>> present
		> origin level
		@ raised level++; // @raised
		Stopped at raised in raise (past)
		level = 2. This statement computes it.
		>> present
		> origin renamed
		*** No recorded statement wrote renamed. Its value came from a getter, a built-in that made its object, or
		... code that is not recorded, or is older than what is kept. Ask about what holds it.
	`);
});

test.serial('watchpoints see a write of a library, live and going back, and what is typed has its place', async t => {
	await checkTranscript(t, {
		'main.js': `const library = require('library');
const state = {a: 1};
const counter = new library.Counter();
let shared = 1;
function run() {
	let local = 1; // @local
	debugger; // @start
	library.put(state, 'a', 2); // @put
	library.keep(state); // @keep
	library.putInKept('a', 3); // @hidden
	counter.add(); // @add
	local += shared; // @sum
	debugger; // @end
}
run();
`,
	}, `
		>> watch state.a
		>> watch counter.count
		> continue
		Stopped at keep in run (watchpoint 1)
		Old value = 1
		New value = 2
		> continue
		Stopped at add in run (watchpoint 1)
		Old value = 2
		New value = 3
		> continue
		Stopped at sum in run (watchpoint 2)
		Old value = 0
		New value = 1
		>> local = 10
		>> shared = 20
		>> state.b = 30
		> continue
		Stopped at end in run (debugger statement)
		> changes local
		local local = 1
		sum local = 10 (typed at a stop)
		sum local = 30
		> changes shared
		main.js:4 shared = 1
		sum shared = 20 (typed at a stop)
		> changes state.b
		sum state.b = 30 (typed at a stop)
		> why state.b
		What you typed at @ (sum) changed state.b from <absent> to 30.
		> origin shared
		shared = 20. It comes from what you typed at a stop.
		> hits @@put {local} {shared} {state}
		@ put 1 1 { a: 1 }
		> hits @@end {local} {shared} {state}
		@ end 30 20 { a: 3, b: 30 }
		> continue back
		Stopped at add in run (past)
		Watchpoint 2 changes here.
		Old value = 0
		New value = 1
		> continue back
		Stopped at hidden in run (past)
		Watchpoint 1 changes here.
		Old value = 2
		New value = 3
		> continue back
		Stopped at put in run (past)
		Watchpoint 1 changes here.
		Old value = 1
		New value = 2
		> continue back
		Stopped at main.js:3 in <main> (past)
		Watchpoint 2 changes here.
		Old value = <no value>
		New value = 0
	`);
});

test.serial('a recording that was off has a gap, and watchpoints and traces live through it', async t => {
	await checkTranscript(t, {
		'main.js': `const state = {a: 1, fixed: 1};
let shared = 1;
function run() {
	let local = 1; // @local
	const list = [1]; // @list
	debugger; // @off
	state.a = 2; // @property
	shared = 2; // @shared
	local = 2; // @inGap
	list.push(2); // @push
	debugger; // @on
	state.b = 1; // @resumed
	local = 3; // @again
	debugger; // @end
}
run();
`,
	}, `
		>> watch local
		> record off
		Not recording.
		> step back
		*** Nothing is recorded. Start tdbg with --record, or use "record on".
		> trace lines
		Tracing lines of thread 1.
		> continue
		Trace property state.a = 2; // @property
		Trace shared shared = 2; // @shared
		Trace inGap local = 2; // @inGap
		Trace push list.push(2); // @push
		Stopped at push in run (watchpoint 1)
		Old value = 1
		New value = 2
		> continue
		Trace on debugger; // @on
		Stopped at on in run (debugger statement)
		> record on
		Recording the last 1,000,000 statements.
		> continue
		Trace resumed state.b = 1; // @resumed
		Trace again local = 3; // @again
		Trace end debugger; // @end
		Stopped at end in run (watchpoint 1)
		Old value = 2
		New value = 3
		> trace off
		Not tracing.
		> hits @@list {local} {shared} {state}
		The recording has a gap, where it was off.
		@ list 1 1 { a: 1, fixed: 1 }
		> hits @@off {local} {shared} {state} {list} {state.a} {state.fixed}
		The recording has a gap, where it was off.
		@ off 1 1 { a: 1, fixed: 1 } [ 1 ] 1 1
		> hits @@resumed {local} {shared} {state} {list}
		The recording has a gap, where it was off.
		@ resumed 2 2 { a: 2, fixed: 1 } [ 1, 2 ]
		> hits @@property
		The recording has a gap, where it was off.
		No recorded pass.
		> calls run
		The recording has a gap, where it was off.
		@ run() (has not returned)
		> why shared
		The write is not recorded. shared became 2 between @ (off) and @ (on), while the recording was off. It had
		... been 1.
		>> present
		> why state.a
		The write is not recorded. state.a became 2 between @ (off) and @ (on), while the recording was off. It had
		... been 1.
		>> present
		> why state.fixed
		Stopped at main.js:1 in <main> (past)
		This statement makes state.fixed = 1.
		>> present
		> why list.length
		The write is not recorded. list.length became 2 between @ (off) and @ (on), while the recording was off. It
		... had been 1.
		>> present
		> changes local
		local local = 1
		off local = 2 (not recorded: between @ (off) and @ (on), while the recording was off)
		again local = 3
		> origin shared
		shared = 2. Its write is not recorded. That was between @ (off) and @ (on), while the recording was off.
		> continue back
		Stopped at again in run (past)
		Watchpoint 1 changes here.
		Old value = 2
		New value = 3
		> continue back
		Stopped at off in run (past)
		Watchpoint 1 changes here.
		Old value = 1
		New value = 2
		The recording was off for a part of the way here, and has a gap.
		> continue back
		Stopped at local in run (past)
		Watchpoint 1 changes here.
		Old value = undefined
		New value = 1
		>> delete
		>> goto last
		> step back 4
		Stopped at off in run (past)
		The recording was off for a part of the way here, and has a gap.
	`);
});

const loop = `let kept;
console.log('early');
for (let turn = 0; turn < 30000; turn++) {
	kept = turn % 300 === 0 ? new Array(100000).fill(turn) : turn;
}
debugger;
`;

for (const [setting, value] of [['record-limit', 1000], ['record-memory', 16]]) {
	test.serial(`where ${setting} has cut the recording, each message names it`, async t => {
		const commands = `set ${setting} ${value};; restart;; continue;; `
			+ 'hits 4 if turn < 0;; info output;; continue back';
		const tdbg = await debug(t, '--record main.js', commands, {cwd: project(t, {'main.js': loop})});
		t.is(tdbg.lines.filter(line => line.endsWith(`"set ${setting}" keeps more.`)).length, 3);
	});
}

test.serial('the properties of functions and of process, and what was frozen, never show as they are now', async t => {
	await checkTranscript(t, {
		'main.js': `class Shape { static count = 0; }
function draw() {}
draw.calls = 0;
const shape = new Shape();
process.env.STAGE = 'one';
let mark = 0; // @before
Shape.count++;
draw.calls++;
Object.freeze(shape);
process.env.STAGE = 'two';
process.exitCode = 0;
debugger;
`,
	}, `
		> hits @@before {Shape.count} {draw.calls} {typeof draw} {shape instanceof Shape} {shape.constructor === Shape}
		@ before 0 0 function true true
		> hits @@before {process.env.STAGE} {process.exitCode}
		@ before one (not recorded)
		>> break @@before
		>> continue back
		> p [process.env.STAGE, process.argv.length, process.platform === '${process.platform}']
		=> [ 'one', 2, true ]
		> p process.exitCode
		=> (not recorded)
		> p Object.isFrozen(shape)
		*** (not recorded): the recording does not keep what was frozen, sealed or writable.
	`);
});

test.serial('why and changes name a class\'s declaration, which has no moment', async t => {
	await checkTranscript(t, {
		'main.js': `const first = 1; // @first
class Shape {} // @declared
[first, Shape].length;
debugger;
`,
	}, `
		> changes Shape
		declared Shape = [class Shape]
		> why Shape
		Stopped at first in <main> (past)
		After this statement, the declaration at declared makes Shape = [class Shape].
	`);
});
