// Work that would cost a debugger out of all proportion if it did not back off. The argument picks rows by a word.
/* eslint-disable no-await-in-loop -- nothing may run alongside what is being timed */
import path from 'node:path';
import process from 'node:process';
import {bin, root} from '../test/helpers/process.js';
import {
	inFolder, median, outputOf, printFigures,
} from './shared.js';

const rounds = 5;
const runtime = process.env.TDBG_TEST_RUNTIME ?? process.execPath;
const tdbg = [process.execPath, bin, '--runtime', runtime, '--batch'];
const noPostMortem = [...tdbg, '--no-post-mortem', '-e', 'continue'];
const bareSession = [runtime, '--require', path.join(root, 'bench/bare.cjs')];

/** A program that prints how long `body` took. It is both CommonJS and an ES module. */
const timed = (body, before = '') => `${before}
(async () => {
	const start = performance.now();
	${body}
	console.log('took', String(performance.now() - start));
})();
function idle() {
	return 1;
}
globalThis.idle = idle;
`;

const repeat = (count, statement) => `for (let i = 0; i < ${count}; i++) ${statement}`;
const reject = 'await Promise.reject(new Error("no")).catch(() => {});';
const throwers = count => `const checks = [\n${'() => { throw new Error("no"); },\n'.repeat(count)}];`;
const throwFrom = count => timed(repeat(20_000, `try { checks[i % ${count}](); } catch {}`), throwers(count));
const awaits = timed(repeat(300_000, 'await add(i);'), 'const add = async n => n + 1;');
const thenLoop = repeat(300_000, 'last = last.then(n => n + 1);');
const thens = timed(`let last = Promise.resolve(0); ${thenLoop} await last;`);
const inWorker = text => ({
	'main.js': 'new (require("node:worker_threads").Worker)("./worker.mjs");', 'worker.mjs': text,
});

// A row's `floor` is the command that shows the least which any debugger would cost.
const throws = {commands: 'continue', floor: noPostMortem, goal: 10};
const promises = {commands: 'break idle;; continue', floor: bareSession, goal: 25};

const rows = {
	'20,000 handled rejections': {...throws, files: {'main.js': timed(repeat(20_000, reject))}},
	'20,000 rejections by an async function': {
		...throws,
		files: {
			'main.js': timed(
				repeat(20_000, 'try { await fail(); } catch {}'),
				'async function fail() { throw new Error("no"); }',
			),
		},
	},
	'20,000 rejections by a library': {
		...throws,
		files: {
			'main.js': timed(repeat(20_000, 'await fail().catch(() => {});'), 'const fail = require("fail");'),
			'node_modules/fail/index.js': 'module.exports = async () => { throw new Error("no"); };',
		},
	},
	'20,000 rejections in a worker': {...throws, files: inWorker(timed(repeat(20_000, reject)))},
	'20,000 rejections in 100 bursts': {
		...throws,
		files: {'main.js': timed(repeat(100, `{ await new Promise(setImmediate); ${repeat(200, reject)} }`))},
	},
	'20,000 caught throws from 200 places': {...throws, files: {'main.mjs': throwFrom(200)}},
	'20,000 caught throws from one place': {...throws, files: {'main.mjs': throwFrom(1)}},
	'20,000 caught throws from 5,000 places': {...throws, files: {'main.mjs': throwFrom(5000)}},
	'20,000 caught throws inside Node': {
		...throws, files: {'main.mjs': timed(repeat(20_000, 'try { Buffer.alloc(-1); } catch {}'))},
	},
	'20,000 caught throws 100 calls deep': {
		...throws,
		files: {
			'main.mjs': timed(
				repeat(20_000, 'try { descend(100); } catch {}'),
				'function descend(n) { if (n === 0) throw new Error("no"); descend(n - 1); }',
			),
		},
	},
	'300,000 awaits, with a breakpoint elsewhere': {...promises, files: {'main.js': awaits}},
	'300,000 calls of then, with a breakpoint elsewhere': {
		...promises, files: {'main.js': thens},
	},
};

const tookIn = output => Number(/^took (\S+)/mv.exec(output)[1]);

/** Calls `task` with a function that runs a command on the first of the files, and gives its output. */
async function withProgram(files, task) {
	return inFolder(files, async (cwd, main) => task(async command => outputOf([...command, main], cwd)));
}

/** The median of each measurement. They are taken in turns. */
async function medians(measurements) {
	const samples = measurements.map(() => []);
	for (let round = 0; round < rounds; round++) {
		for (const [index, measure] of measurements.entries()) {
			samples[index].push(await measure());
		}
	}

	return samples.map(list => median(list));
}

async function againstPlain({files, commands, floor, goal}) {
	return withProgram(files, async output => {
		const ownClock = command => async () => tookIn(await output(command));
		const commandLines = [[...tdbg, '-e', commands], [runtime], floor];
		const [ours, plain, least] = await medians(commandLines.map(command => ownClock(command)));
		return {
			'under tdbg, ms': ours, 'plain, ms': plain, ratio: ours / plain, 'ratio of the floor': least / plain, goal,
		};
	});
}

/** Sets breakpoints from line 3 on through a session inside the program, which is the least that they can cost. */
const bareSetter = `const session = new (require('node:inspector').Session)();
session.connect();
session.post('Debugger.enable');
require('./main.js');
const start = performance.now();
for (let index = 0; index < Number(process.argv[2]); index++) {
	session.post('Debugger.setBreakpointByUrl', {url: 'file://' + require.resolve('./main.js'), lineNumber: index + 2});
}
console.log('took', String(performance.now() - start));
`;

/**
Times whole runs of tdbg, and takes off that of a run which sets none. `text` has 1,000 lines to stop at, from
line 3.
*/
async function settingBreakpoints(text) {
	const counts = [0, 100, 1000];
	const scriptOf = count => Array.from({length: count}, (_, index) => `break main.js:${index + 3}\n`).join('');
	const files = {
		'main.js': text,
		'bare.js': bareSetter,
		...Object.fromEntries(counts.map(count => [`${count}.tdbg`, `${scriptOf(count)}continue\n`])),
	};
	return withProgram(files, async output => {
		const underTdbg = count => async () => {
			const began = performance.now();
			const said = await output([...tdbg, '-x', `${count}.tdbg`]);
			if ((said.match(/^Breakpoint \d+ at /gmv) ?? []).length !== count) {
				throw new Error(`tdbg did not set ${count} breakpoints:\n${said.slice(-1000)}`);
			}

			return performance.now() - began;
		};

		const bare = count => async () => tookIn(await output([runtime, 'bare.js', String(count)]));
		const timings = [...counts.map(count => underTdbg(count)), bare(100), bare(1000)];
		const [none, hundred, thousand, bareHundred, bareThousand] = await medians(timings);
		return {
			'100, ms': hundred - none,
			'1,000, ms': thousand - none,
			ratio: (thousand - none) / (hundred - none),
			'100 by a bare session, ms': bareHundred,
			'1,000 by a bare session, ms': bareThousand,
			goal: 10,
		};
	});
}

const functions = '\tfunction () { total++; },\n'.repeat(1000);
const inManyFunctions = `globalThis.total = 0;\nglobalThis.rare = [\n${functions}];\n`;
const inOneFunction = `globalThis.total = 0;\nglobalThis.rare = function () {\n${'\ttotal++;\n'.repeat(1000)}};\n`;

const measurements = {
	...Object.fromEntries(Object.entries(rows).map(([name, row]) => [name, async () => againstPlain(row)])),
	'Setting breakpoints, each in its own function': async () => settingBreakpoints(inManyFunctions),
	'Setting breakpoints, all in one function': async () => settingBreakpoints(inOneFunction),
};

for (const [name, measure] of Object.entries(measurements).filter(([title]) => title.includes(process.argv[2] ?? ''))) {
	printFigures(name, await measure());
}
