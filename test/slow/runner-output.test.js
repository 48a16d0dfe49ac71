// `info output` under the runners that give a test a console of their own.
import process from 'node:process';
import test from 'ava';
import {copyOfTools, debug, fixtures} from '../helpers/tdbg.js';

const env = {PATH: `${fixtures}/tools/node_modules/.bin:${process.env.PATH}`};

const printing = String.raw`test('prints', () => {
	console.log('one %d\n\ntwo', 1);
	console.warn({three: 3});
	debugger;
});
`;

for (const command of [
	'jest print --verbose',
	'jest print --verbose=false',
	'vitest run --globals print',
	'vitest run --globals --pool threads print',
	'vitest run --globals --pool vmThreads print',
]) {
	test.serial(`under ${command}, a call of console is listed at its statement`, async t => {
		const cwd = copyOfTools(t, 'runners', {files: {'print.test.js': printing, 'jest.config.json': '{}'}});
		const tdbg = await debug(t, `--record -- ${command}`, 'continue;; info output;; continue', {cwd, env});
		t.deepEqual(tdbg.starting('@').map(row => row.replace(/^\d+ print\.test\.js:/v, '')), [
			'2 one 1', '2', '2 two', '3 { three: 3 }',
		]);
		t.notRegex(tdbg.stdout + tdbg.stderr, /tdbg:helper/v);
		t.is(tdbg.status, 0);
	});
}
