import test from 'ava';
import {debugTests, linger, through} from '../helpers/failing.js';

test.serial('AVA does not give up on its workers during a long stop at a failed test', async t => {
	const files = {
		'a.test.js': `const {serial: test} = require('ava');
		test('fails', t => t.fail());
		test('passes', t => t.pass());`,
	};
	const commands = `continue;; ${linger(2500)};; ${linger(2500)};; continue`;
	const {stdout} = await debugTests(t, '--record -- ava --timeout 4s a.test.js', commands, files);
	t.regex(stdout, /passes\n.*1 test failed/sv);
	t.notRegex(stdout, /Timed out/v);
});

test.serial('Vitest does not count a long stop against the tests that are under way', async t => {
	const files = {
		'a.test.ts': `import {expect, test} from 'vitest';
		const turn = async () => new Promise(resolve => setTimeout(resolve, 20));
		test.concurrent('waits', async () => turn().then(turn));
		test.concurrent('fails', ({expect}) => { expect.soft(1).toBe(2); });`,
	};
	const call = '--record -- vitest run --testTimeout 2000 a.test.ts';
	const {stdout, stderr} = await debugTests(t, call, through(1, linger(2200)), files);
	t.regex(stdout, /1 failed.*1 passed/v);
	t.notRegex(stdout + stderr, /timed out/v);
});

test.serial('Jest\'s workers stop for the last try of a test, and for a missing assertion', async t => {
	const files = {
		'a.test.js': `jest.retryTimes(2);
		let [flaky, tries] = [0, 0];
		test('passes at last', () => expect(++flaky).toBe(2));
		test('never passes', () => {
			const mark = ++tries;
			expect(mark).toBe(0); // @retried
		});`,
		'b.test.js': `jest.mock('./cart.js');
		jest.useFakeTimers();
		test('counts', () => {
			const mark = require('./cart.js').total();
			expect.assertions(1); // @counted
		});`,
	};
	const call = '--record -- jest --maxWorkers 2 --no-cache /a.test /b.test';
	const tdbg = await debugTests(t, call, through(2, 'mark'), files);
	t.deepEqual(tdbg.path.toSorted(), ['counted', 'retried']);
	t.deepEqual([tdbg.values.toSorted(), tdbg.status], [['3', 'undefined'], 1]);
});

test.serial('a Jest test that times out by an assertion in a stray promise stops at that assertion', async t => {
	const files = {
		'a.test.js': `test('strays', done => {
			Promise.resolve(1).then(mark => {
				expect(mark).toBe(0); // @stray
				done();
			});
		}, 100);`,
	};
	const tdbg = await debugTests(t, '--record -- jest /a.test', through(1, 'mark'), files);
	t.deepEqual([tdbg.path, tdbg.values, tdbg.status], [['stray'], ['1'], 1]);
	t.notRegex(tdbg.stdout + tdbg.stderr, /no stop/v);
});

for (const pool of ['threads', 'vmThreads']) {
	test.serial(`Vitest's pool of ${pool} stops for a poll, a wait and a snapshot that fail`, async t => {
		const files = {
			'a.test.ts': `import {expect, test, vi} from 'vitest';
			test('polls', async () => {
				const mark: number = 1;
				await expect // @poll
					.poll(() => mark, {timeout: 20}).toBe(0);
			});
			test('waits', async () => {
				const mark = 2;
				await vi.waitFor(() => {
					expect(mark).toBe(0); // @wait
				}, {timeout: 20});
			});
			test('matches', () => {
				const mark = 3;
				expect(mark).toMatchInlineSnapshot('0'); // @snapshot
			});`,
		};
		const tdbg = await debugTests(t, `--record -- vitest run --pool ${pool} a.test.ts`, through(3, 'mark'), files);
		t.deepEqual([tdbg.path, tdbg.values, tdbg.status], [['poll', 'wait', 'snapshot'], ['1', '2', '3'], 1]);
	});
}
