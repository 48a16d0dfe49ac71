import fs from 'node:fs';
import path from 'node:path';
import test from 'ava';
import {
	ended, fixtures, project, start,
} from '../helpers/tdbg.js';

const tool = name => path.join(fixtures, 'tools/node_modules/.bin', name);
const watchers = {
	'node --watch': ['node', '--watch', 'app.js'],
	'tsx watch': [tool('tsx'), 'watch', 'app.ts'],
	nodemon: [tool('nodemon'), '--no-update-notifier', 'app.js'],
	'ts-node-dev': [tool('ts-node-dev'), '--transpile-only', '--respawn', 'app.ts'],
};
const handlers = 'for (const name of ["SIGTERM", "SIGUSR2"]) '
	+ 'process.once(name, () => { console.log("cleaned up"); process.exit(); });';

// The program stops only after a while, so that its watcher has learnt of its files. It has a loop so that it would
// stop again if tdbg only resumed it, and did not let it go.
const program = (version, extra) => `${extra}
const version = ${version};
setInterval(() => {
	for (let turn = 0; turn < 3; turn++) {
		debugger;
	}
	void version;
}, 300);
`;

for (const [name, call] of Object.entries(watchers)) {
	for (const extra of ['', handlers]) {
		test.serial(`${name} restarts a stopped program ${extra ? 'with' : 'without'} signal handlers, which leaves one thread`, async t => {
			const file = call.at(-1);
			const cwd = project(t, {'package.json': '{}', 'tsconfig.json': '{}', [file]: program(0, extra)});
			fs.symlinkSync(path.join(fixtures, 'tools/node_modules'), path.join(cwd, 'node_modules'));
			const tdbg = start(t, ['--', ...call], {cwd});
			await tdbg.send('continue', /Stopped at/v);
			/* eslint-disable no-await-in-loop -- one restart after another */
			for (const version of [1, 2, 3]) {
				const [, pid] = await tdbg.send('process.pid', /=> (\d+)/v);
				fs.writeFileSync(path.join(cwd, file), program(version, extra));
				const notice = `^${file} was saved, and thread ${version} was `;
				await tdbg.says(new RegExp(String.raw`${notice}.*Stopped at .*\[thread ${version + 1}\]`, 'msv'));
				await ended(pid);
				const [, value, list] = await tdbg.send('version;; thread list;; "end"', /=> (\d+)\n(.*)\n=> 'end'/sv);
				t.is(value, String(version));
				t.regex(list, new RegExp(String.raw`^--> ${version + 1} ${file} \(pid \d+\) stopped at [^\n]*$`, 'v'));
			}
			/* eslint-enable no-await-in-loop */

			t.notRegex(tdbg.stdout + tdbg.stderr, /test runner|Internal error|force killing/iv);
			t.is(tdbg.lines.filter(line => line === 'cleaned up').length, extra ? 3 : 0);
		});
	}
}
