// Getters, buffers and declarations in the past, and the words that `why` has for them.
import test from 'ava';
import {transformSync} from 'esbuild';
import {debug, project} from '../helpers/tdbg.js';

const app = {
	'app.js': `let step = 1;
class Counter {
	static #count = 1;
	#size = 1;
	static get count() { return Counter.#count; }
	static get viaThis() { return this.#count; }
	static get next() { return Counter.#count + step; }
	static plus(more) { return Counter.count + more; }
	static isMine(item) { return item.constructor === Counter; }
	static bump() { Counter.#count++; }
	get size() { return this.#size; }
	set size(size) { this.#size = size; }
}
const counter = new Counter();
const buffer = new ArrayBuffer(4);
const bytes = new Uint8Array(2);
counter.size = 5;
Counter.bump();
step = 2;
new Uint8Array(buffer)[0] = 3;
new TextEncoder().encodeInto('ab', bytes);
debugger;
`,
};

const run = async (t, commands) => debug(t, '--record app.js', `continue;; ${commands}`, {cwd: project(t, app)});

test('static getters and methods read the private fields that their class had', async t => {
	const reads = 'p Counter.count;; p Counter.viaThis;; p Counter.plus(10);; p counter.size';
	const unknown = 'p Counter.next;; p Counter.isMine(counter);; p counter.constructor.count';
	const tdbg = await run(t, `break 17;; continue back;; ${reads};; ${unknown}`);
	t.deepEqual(tdbg.values, ['1', '1', '11', '1']);
	t.deepEqual(tdbg.errors.map(error => error.split(',', 1)[0]), [
		'(not recorded): next reads step',
		'(not recorded): isMine reads Counter',
		'(not recorded): count reads this',
	]);
});

test('a buffer does not take the indexes of its views for keys of its own', async t => {
	const tdbg = await run(t, 'break 17;; continue back;; p buffer');
	t.regex(tdbg.values[0], /^ArrayBuffer \{ \[Uint8Contents\]: <00 00 00 00>, \[?byteLength\]?: 4 \}$/v);
});

test('why names a getter, a call and a declaration for what they are', async t => {
	const tdbg = await run(t, 'why bytes[0];; why counter.size;; why counter.#size;; present;; why step;; why step');
	t.deepEqual(tdbg.errors, [
		'counter.size is a getter, which stores no value. Ask about what it reads: counter.#size.',
	]);
	t.regex(tdbg.stdout, /the call of new TextEncoder\(\)\.encodeInto,/v);
	t.regex(tdbg.stdout, /changes counter\.#size from 1 to 5\./v);
	t.regex(tdbg.stdout, /changes step from 1 to 2\./v);
	t.regex(tdbg.stdout, /changes step from <uninitialized> to 1\./v);
});

test('a mapped function at the very start of its script has its variables in the past', async t => {
	const source = 'function add(a) {\n\treturn a + 1;\n}\nconst sum = add(1);\ndebugger;\n';
	const {code} = transformSync(source, {loader: 'ts', sourcefile: 'app.ts', sourcemap: 'inline'});
	const cwd = project(t, {'app.js': code, 'app.ts': source});
	const tdbg = await debug(t, '--record app.js', 'continue;; origin sum;; info locals;; bt', {cwd});
	t.regex(tdbg.stdout, /^a = 1$/mv);
	t.regex(tdbg.stdout, /#0 add\(a=1\) at app\.ts:2/v);
});
