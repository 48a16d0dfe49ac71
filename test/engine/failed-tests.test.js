import test from 'ava';
import {debugTests, linger, through} from '../helpers/failing.js';

const suites = {
	'-- node --test node.test.js': {marks: 'sync async throw callback promise finally hook', status: 1},
	'-- mocha -t 0 mocha.test.js': {marks: 'sync async throw callback done promise finally hook', status: 9},
	'-- ava ava.test.js': {marks: 'sync async throw promise hook', status: 1},
	'-- jest --testTimeout 60000 jest.test': {
		marks: 'sync async throw callback promise soft finally hook', status: 1,
	},
	'-- vitest run --testTimeout 0 vitest.test.ts': {marks: 'sync async throw promise soft finally hook', status: 1},
};

for (const [command, {marks, status}] of Object.entries(suites)) {
	test.serial(`--record ${command} stops once for each failed test, and for no expected throw`, async t => {
		const names = marks.split(' ');
		const commands = through(names.length, '[mark, typeof cart === "object" ? cart.prices.length : 2].join()');
		const tdbg = await debugTests(t, `--record ${command}`, commands);
		t.deepEqual(tdbg.path, names);
		t.deepEqual(tdbg.values, names.map(name => `'${name},2'`));
		t.regex(tdbg.starting('Failed test: ')[0], /^(?:cart > )?adds$/v);
		t.true(tdbg.stdout.includes('--- expected\n+++ actual\n- 6\n+ 5\n'));
		t.is(tdbg.status, status);
	});
}

const nodeTest = body => ({
	'a.test.js': `const assert = require('node:assert');\nconst {describe, test} = require('node:test');\n${body}\n`,
});

test('going back from a failed test starts at its assertion, even if clean-up code has run since', async t => {
	const files = nodeTest(`test('plain', () => {
		const cart = {count: 1};
		cart.count = 2; // @first
		assert.equal(cart.count, 3); // @plain
	});
	test('tidy', () => {
		const cart = {count: 1};
		try {
			cart.count = 2; // @second
			assert.equal(cart.count, 3); // @tidy
		} finally {
			cart.count = 0;
		}
	});`);
	const commands = 'continue;; why cart.count;; present;; continue;; hits a.test.js@first;; cart.count'
		+ ';; cart.count = 5;; why cart.count;; present;; cart.count;; step back';
	const tdbg = await debugTests(t, '--record a.test.js', commands, files);
	t.deepEqual(tdbg.path.slice(1), ['plain', 'first', 'plain', 'tidy', 'second', 'tidy', 'second']);
	t.deepEqual(tdbg.values, ['2', '2']);
	t.regex(tdbg.errors.join('\n'), /^These values come from the recording/v);
	t.true(tdbg.stdout.includes('Your code has run on since.'));
});

test('without a recording, a failed test names the variables whose contents have changed since its throw', async t => {
	const files = nodeTest(`class Box { #size = 1; empty() { this.#size = 0; } }
	test('tidy', () => {
		const [same, deep, map, box, bytes] = [{a: [1]}, {a: [1]}, new Map(), new Box(), Buffer.alloc(2)];
		try {
			assert.fail(); // @tidy
		} finally {
			deep.a.pop(), map.set(1, 2), box.empty(), bytes.fill(1), same.a[0] = 1;
		}
	});
	test('large', () => {
		const list = Array.from({length: 50_000});
		assert.fail(); // @large
	});`);
	const {path, stdout} = await debugTests(t, 'a.test.js', 'catch tests;; continue;; continue', files);
	t.deepEqual(path.slice(1), ['tidy', 'large']);
	t.regex(stdout, /^The contents of map, box, bytes, deep have changed since the throw/mv);
	t.regex(stdout, /large\nObjects are shown as they are now, and are too many to check/v);
});

test('an assertion after a burst of handled errors keeps its variables, with no notice', async t => {
	const files = nodeTest(`test('busy', () => {
		let count = 0;
		for (; count < 5000; count++) {
			try { JSON.parse('{'); } catch {}
		}

		assert.equal(count, 1); // @busy
	});`);
	const tdbg = await debugTests(t, '--record a.test.js', 'continue;; count', files);
	t.deepEqual([tdbg.path.at(-1), tdbg.values], ['busy', ['5000']]);
	t.notRegex(tdbg.stdout + tdbg.stderr, /too fast|error's stack/v);
});

test('a recorded program that handles many errors gets no notice of that, and its crash keeps its variables', async t => {
	const files = {
		'app.js': `function fail(count) { throw new Error(); }
		for (let count = 0; count < 2000; count++) { try { fail(count); } catch {} }
		fail(-1);`,
	};
	const tdbg = await debugTests(t, '--record app.js', 'continue;; count', files);
	t.deepEqual(tdbg.values, ['-1']);
	t.notRegex(tdbg.stdout + tdbg.stderr, /too fast/v);
});

test('one error that several tests throw stops each at its own throw, as does a value that is no error', async t => {
	const files = nodeTest(`const shared = new Error('Shared');
	test('expects', () => assert.throws(() => { throw shared; }));
	test('first', () => { throw shared; }); // @first
	test('second', () => { throw shared; }); // @second
	test('text', () => { throw 'text'; }); // @text
	test('outer', async t => {
		await t.test('inner', () => assert.fail()); // @inner
	});`);
	const tdbg = await debugTests(t, '--record a.test.js', through(4, 'String($error)'), files);
	t.deepEqual(tdbg.path.slice(1), ['first', 'second', 'text', 'inner']);
	t.deepEqual(tdbg.starting('Failed test: '), ['first', 'second', 'text', 'outer > inner']);
	t.deepEqual([tdbg.values[2], tdbg.status], ['\'text\'', 1]);
});

test('values from a line that several tests share are marked as perhaps another test\'s', async t => {
	const files = nodeTest(`describe('both', {concurrency: true}, () => {
		for (const mark of [1, 2]) {
			test('rejects', async () => {
				await assert.rejects(async () => mark); // @shared
			});
		}
	});`);
	const {path, stdout} = await debugTests(t, '--record a.test.js', 'continue;; continue', files);
	t.deepEqual(path.slice(1), ['shared', 'shared']);
	t.regex(stdout, /when this statement last began, which may have been for another test/v);
});

test('a long stop at a failed test does not time out a test that runs beside it', async t => {
	const files = nodeTest(`const turn = async () => new Promise(resolve => setTimeout(resolve, 5));
	let end;
	const failed = new Promise(resolve => { end = resolve; });
	describe('both', {concurrency: true}, () => {
		test('waits', {timeout: 1500}, async () => failed.then(turn).then(turn).then(() => console.log('Waited')));
		test('fails', async t => { t.after(() => end()); assert.fail(); });
	});`);
	const tdbg = await debugTests(t, '--record a.test.js', through(1, linger(1600)), files);
	t.regex(tdbg.stdout, /Waited/v);
	t.notRegex(tdbg.stdout, /timed out/v);
});

test('a step from a failed test goes to the next code to run, and "catch off" ends the stops', async t => {
	const commands = 'continue;; restart frame;; next;; catch off;; continue';
	const tdbg = await debugTests(t, '--record -- mocha -t 0 mocha.test.js -g cart', commands);
	t.deepEqual(tdbg.stops, ['sync (exception)', 'mocha.test.js:7 (step)']);
	t.is(tdbg.errors.length, 1);
	t.is(tdbg.status, 7);
});

test('a catch of the user\'s and a failed test make one stop between them', async t => {
	const tdbg = await debugTests(t, '--record -- mocha -t 0 mocha.test.js -g adds', 'catch all;; continue;; continue');
	t.deepEqual([tdbg.path, tdbg.status], [['sync'], 1]);
});

test('--watch passes over expected throws, and says that a timeout has no stop', async t => {
	const tdbg = await debugTests(t, '--watch -- mocha -t 0 mocha.test.js -g expects|times|adds', through(1, 'mark'));
	t.deepEqual([tdbg.path, tdbg.values, tdbg.status], [['sync'], ['\'sync\''], 2]);
	t.regex(tdbg.stdout + tdbg.stderr, /"times out" failed at no line of yours, so there is no stop: Error: Timeout/v);
});

test('--watch still stops at the assertions of a runner that tdbg does not know', async t => {
	const files = {'own.js': 'try {\n\trequire("node:assert").equal(1, 2); // @own\n} catch {}\n'};
	const tdbg = await debugTests(t, '--watch -- node own.js', 'continue', files);
	t.deepEqual(tdbg.stops, ['own (exception)']);
});
