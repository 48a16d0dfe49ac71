// Names in compiled code mean what they do in the original. The slow tests compare the variables at every line. These
// test what only other commands show.
import test from 'ava';
import {
	babel, compiled, esbuild, esbuildBundle, plain, swc, tsc, webpack,
} from '../helpers/compilers.js';
import {debug, project} from '../helpers/tdbg.js';

async function session(t, way, texts, commands) {
	const {cwd, main} = await compiled(t, typeof texts === 'string' ? {'main.js': texts} : texts, way);
	return debug(t, `--no-stop ${main}`, commands, {cwd});
}

const variablesIn = ({lines}) => lines.filter(line => /^[\w$]+ = /v.test(line));
const oldTargets = {tsc: tsc('es5'), swc: swc('es5'), Babel: babel({ie: '11'})};

const blocks = `function walk(limit, spare) {
	const level = 'outer';
	const readers = [];
	for (const size of [1, 2]) {
		const level = 'size ' + size;
		readers.length = level.length - 6;
	}

	debugger;
	for (let turn = 0; turn < limit; turn++) {
		const level = 'inner';
		readers.push(() => turn + level); // @push
		const late = turn * 10;
		console.log(level, late);
	}

	console.log(level, spare);
}

walk(2, 'unused');
`;

for (const [name, way] of Object.entries(oldTargets)) {
	test(`${name} for ES5: block variables are the original's, also in a loop's body that became a function`, async t => {
		const commands = [
			'size;; typeof size;; level;; break main.ts@push if turn === 1 && level === "inner";; continue',
			'var local;; late;; spare + limit;; level = "changed";; spare = "given";; continue',
		];
		const tdbg = await session(t, way, blocks, commands.join(';; '));
		t.deepEqual(tdbg.errors, [
			'ReferenceError: size is not defined',
			'ReferenceError: late is not initialized yet: its declaration at line 13 has not run.',
		]);
		t.deepEqual(tdbg.values, ['\'undefined\'', '\'outer\'', '\'unused2\'', '\'changed\'', '\'given\'']);
		const locals = [
			'limit = 2',
			'spare = \'unused\'',
			'readers = [ [Function (anonymous)] ]',
			'turn = 1',
			'level = \'inner\'',
			'late = <uninitialized>',
		];
		t.deepEqual(variablesIn(tdbg), locals);
		t.deepEqual(tdbg.lines.slice(-3, -1), ['changed 10', 'outer given']);
	});
}

const box = `class Box {
	#size = 3;
	static #made = 1;
	#twice() { return this.#size * 2 + Box.#made; }
	async fill(count, {deep} = {deep: true}) {
		await count;
		const other = {name: 'other', look: () => {
			debugger;
		}};
		other.look();
		console.log(this.#twice(), arguments.length, deep);
	}
}

new Box().fill(4);
`;

for (const [name, way] of Object.entries({...oldTargets, esbuild: esbuild('es2015')})) {
	test(`${name} for an old target: this, arguments, parameters and private names are the original's`, async t => {
		const commands = [
			'this.name',
			'up',
			'where',
			'arguments.length',
			'this.#size += 2',
			'this.#twice()',
			'Box.#made',
			'display this.#size',
			'continue',
		].join(';; ');
		const tdbg = await session(t, way, box, commands);
		// The compiler has not kept `this` for the arrow. The object that the arrow was called on must not stand in.
		const noThis = 'ReferenceError: this is not available here: the compiler keeps it only for code that uses it.';
		t.deepEqual(tdbg.errors, [noThis]);
		t.deepEqual(tdbg.values, ['1', '5', '11', '1']);
		t.regex(tdbg.frames.find(frame => frame.startsWith('#1')), /\(count=4, deep=true\) at main.ts:10$/v);
		t.regex(tdbg.stdout, /this.#size = 5$/mv);
		t.is(tdbg.lines.at(-2), '11 1 true');
	});
}

const modules = {
	'main.js': 'import {spend, used as spent} from \'./budget.js\';\n\nspend(2);\nconsole.log(spent);\n',
	'budget.js': `export const limit = 10;
export let used = 3;
export function spend(amount) {
	used += amount;
	debugger;
	return limit - used;
}
`,
};

const moduleCompilers = {...oldTargets, esbuild: esbuild('es2022'), 'a minified bundle': esbuildBundle({minify: true})};
for (const [name, way] of Object.entries(moduleCompilers)) {
	test(`${name}: exported and imported variables are listed, and an assignment reaches the importer`, async t => {
		const commands = 'var all;; [1].map(e => e + used)[0];; used = 8;; up;; var local;; continue';
		const tdbg = await session(t, way, modules, commands);
		t.deepEqual(tdbg.errors, []);
		t.deepEqual(variablesIn(tdbg).filter(line => /^(?:amount|used|spent) /v.test(line)), [
			'amount = 2',
			'used = 5',
			'spent = 8',
		]);
		t.deepEqual(variablesIn(tdbg).filter(line => !/^(?:amount|used|spent|limit|spend) /v.test(line)), []);
		t.deepEqual([tdbg.values, tdbg.lines.at(-2)], [['6', '8'], '8']);
	});
}

for (const devtool of ['eval-source-map', 'cheap-source-map']) {
	test(`webpack with ${devtool}: imports are listed by their own names, and the bundle's are not`, async t => {
		const texts = {
			...modules,
			'main.js': `import {used as spent} from './budget.js';
import * as budget from './budget.js';

debugger;
console.log(spent, budget.limit);
`,
		};
		const tdbg = await session(t, webpack(devtool), texts, 'var all;; spent + budget.limit');
		t.deepEqual(variablesIn(tdbg).map(line => line.replace(/^budget = .*/v, 'budget')), ['spent = 3', 'budget']);
		t.deepEqual(tdbg.values, ['13']);
	});
}

test('a variable that the compiler has lost says so, and no other of its name stands in', async t => {
	const text = `const spare = "outer";
async function wait(spare) {
	await 0;
	debugger;
}

wait("inner");
globalThis.keep = () => spare;
`;
	const tdbg = await session(t, tsc('es2015'), text, 'var all;; spare');
	t.deepEqual(variablesIn(tdbg), ['spare = <unavailable>']);
	const cause = 'the compiler has moved this code into a function that does not capture it';
	t.deepEqual(tdbg.errors, [`ReferenceError: spare (line 2) is not available here: ${cause}.`]);
});

test('before its declaration, a variable does not show its value from the last turn of a loop', async t => {
	const text = `function run() {
	for (const size of [1, 2]) {
		if (size > 1) debugger;
		const double = size * 2;
		console.log(double);
	}
}

run();
`;
	const tdbg = await session(t, plain, text, 'var local;; double');
	t.deepEqual(variablesIn(tdbg), ['size = 2', 'double = <uninitialized>']);
	t.deepEqual(tdbg.errors, ['ReferenceError: double is not initialized yet: its declaration at line 4 has not run.']);
});

test('looking at a constructor before its super() does not break that call', async t => {
	const text = `class Box extends Object {
	constructor(size) {
		debugger;
		super();
		this.read = () => [this, size].length;
	}
}

console.log(new Box(3).read());
`;
	const tdbg = await session(t, plain, text, 'size + 1;; display size * 2;; size = 5;; this;; var local;; continue');
	t.deepEqual(tdbg.values, ['4']);
	t.regex(tdbg.stdout, /size \* 2 = 6$/mv);
	t.deepEqual(tdbg.errors.map(error => error.endsWith('until super() has returned.')), [true, true]);
	t.deepEqual(tdbg.lines.slice(-2), ['2', 'Program exited with code 0']);
});

test('this can be evaluated again and again in a static initializer of a class expression', async t => {
	const text = `const Meter = class Own {
	static unit = 'm';
	read() { return Own.unit; }
};
console.log(Meter.name);
`;
	const cwd = project(t, {'app.js': text});
	const commands = 'this.name;; this.name;; this.name;; delete 1;; continue';
	const tdbg = await debug(t, '--no-stop -b app.js:2 app.js', commands, {cwd});
	t.deepEqual(tdbg.values, ['\'Own\'', '\'Own\'', '\'Own\'']);
	t.is(tdbg.lines.at(-1), 'Program exited with code 0');
});

test('TypeScript\'s own declarations are variables too: enums, namespaces, parameter properties and decorated classes', async t => {
	const text = `enum Size {Small, Large}
const mark = (target: any) => target;
namespace Shop {
	export const rate = 2;
	@mark
	export class Till {
		static count = 5;
		constructor(private readonly float: number, size: Size = Size.Large) {
			const total = float * rate + Till.count;
			debugger;
		}
	}
}

new Shop.Till(3);
`;
	const commands = 'var local;; [rate, Till.count, Size.Large, Shop.rate]';
	const tdbg = await session(t, tsc('es2022', {experimentalDecorators: true}), text, commands);
	t.deepEqual(variablesIn(tdbg), ['this = Till { float: 3 }', 'float = 3', 'size = 1', 'total = 11']);
	t.deepEqual(tdbg.values, ['[ 2, 5, 1, 2 ]']);
});

test('a log, a watch and the names to complete are the original\'s', async t => {
	const commands = [
		'log main.ts@push pushing {level} {turn}',
		'break main.ts:14 if turn === 1',
		'continue',
		'display level + late',
		'ls',
	].join(';; ');
	const {lines} = await session(t, tsc('es5'), blocks, commands);
	const logged = lines.filter(line => line.includes('pushing ')).map(line => line.replace(/.*pushing /v, ''));
	t.deepEqual(logged.slice(-2), ['inner 0', 'inner 1']);
	t.true(lines.includes('1: level + late = \'inner10\''));
	t.regex(lines.find(line => line.startsWith('locals')), /^locals: limit +spare +readers +turn +level +late$/v);
});

test('an original that cannot be parsed still has the names that its map gives', async t => {
	const map = {
		version: 3,
		sources: ['app.coffee'],
		sourcesContent: ['total = 5 unless ->\ndebugger\n'],
		names: ['total'],
		mappings: 'IAAAA;AACA',
	};
	const cwd = project(t, {
		'app.js': 'var t = 5;\ndebugger;\n//# sourceMappingURL=app.js.map\n',
		'app.js.map': JSON.stringify(map),
	});
	const tdbg = await debug(t, '--no-stop app.js', 'var local;; total', {cwd});
	t.deepEqual([variablesIn(tdbg), tdbg.values], [['total = 5'], ['5']]);
});

test('a closure lists the variables of the blocks around it', async t => {
	const text = `function run() {
	for (const size of [3]) {
		[1].map(count => {
			debugger;
			return count * size;
		});
	}
}

run();
`;
	t.deepEqual(variablesIn(await session(t, tsc('es2022'), text, 'var all')), ['count = 1', 'size = 3']);
});
