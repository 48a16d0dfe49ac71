// Large programs, each at its full size and at a tenth of it. The argument picks rows by a word of their names.
/* eslint-disable no-await-in-loop -- nothing may run alongside what is being timed */
import {execFile} from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import {promisify} from 'node:util';
import {bin, environment, root} from '../test/helpers/process.js';
import {Terminal} from '../test/helpers/terminal.js';
import {median} from './median.js';
import * as programs from './programs.js';

const frameEnd = '\u001B[?2026l';
const rounds = 5;
const bare = ['--require', path.join(root, 'bench/bare.cjs')];
const memoryOf = ({pty}) => Number(/VmHWM:\s+(\d+)/v.exec(fs.readFileSync(`/proc/${pty.pid}/status`, 'utf8'))[1]) / 1024;

async function inFolder(files, task) {
	const cwd = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'tdbg-bench-')));
	for (const [name, text] of Object.entries(files)) {
		fs.writeFileSync(path.join(cwd, name), text);
	}

	return task(cwd, Object.keys(files)[0]).finally(() => fs.rmSync(cwd, {recursive: true}));
}

async function onScreen(files, flags, task) {
	return inFolder(files, async (cwd, main) => {
		const began = performance.now();
		const terminal = new Terminal(process.execPath, [bin, ...flags, main], {cwd, columns: 120, rows: 40});
		return task(terminal, began, cwd).finally(async () => terminal.close());
	});
}

const drawn = async (terminal, pattern, from) => terminal.writes(text => text.endsWith(frameEnd) && pattern.test(text), from);

/** A slow step is drawn as under way before it is drawn as done. */
const isAnswered = text => text.endsWith(frameEnd) && !text.split(frameEnd).at(-2).includes('stepping');

async function keyTime(terminal, key, count = 20) {
	const samples = [];
	for (let turn = 0; turn < count; turn++) {
		const [from, began] = [terminal.raw.length, performance.now()];
		terminal.type(key);
		await terminal.writes(isAnswered, from);
		samples.push(performance.now() - began);
	}

	return median(samples);
}

/** The program's own clock, under tdbg, alone and under a bare session, in turns. `field` 1 is its work, and 2 the time since Node started. */
async function againstPlain(files, flags, field) {
	return inFolder(files, async (cwd, main) => {
		const time = async before => promisify(execFile)(process.execPath, [...before, main], {cwd, env: environment()}).then(({stdout}) => Number(/^took (\S+) (\S+)/mv.exec(stdout)[field]));
		const samples = [];
		for (let round = 0; round < rounds; round++) {
			samples.push([await time([bin, '--batch', '--no-stop', ...flags]), await time([]), await time(bare)]);
		}

		const [ours, plain, least] = [0, 1, 2].map(index => median(samples.map(sample => sample[index])));
		return {
			'under tdbg, ms': ours, 'plain, ms': plain, ratio: ours / plain, 'ratio of a bare session': least / plain,
		};
	});
}

async function bareStep(cwd, main) {
	const {stdout} = await promisify(execFile)(process.execPath, [...bare, main], {cwd, env: environment({BARE_STEPS: '10'})});
	return median(JSON.parse(stdout));
}

async function opening(files) {
	const samples = [];
	for (let round = 0; round < rounds; round++) {
		samples.push(await onScreen(files, [], async (terminal, began) => {
			await drawn(terminal, /entry/v);
			return {'opens, ms': performance.now() - began, 'a step, ms': await keyTime(terminal, 'n', 10), 'a scroll, ms': await keyTime(terminal, 'j', 15)};
		}));
	}

	return {
		...Object.fromEntries(Object.keys(samples[0]).map(name => [name, median(samples.map(sample => sample[name]))])),
		'a step of a bare session, ms': await inFolder(files, bareStep),
	};
}

const rows = {
	'CPU-bound, with a breakpoint elsewhere': async () => againstPlain(programs.computing, ['-b', 'rare'], 1),
	'CPU-bound, with a breakpoint elsewhere, by line': async () => againstPlain(programs.computing, ['-b', 'main.js:7'], 1),
	'CPU-bound, after steps through it': async () => againstPlain(programs.computing, ['-b', 'main.js:3', '-e', 'where;;delete 1;;step 12;;continue'], 1),
	'A small file': async () => opening(programs.smallFile),
};

const sized = {
	'Huge values': async scale => onScreen(programs.hugeValues(scale), ['--no-stop'], async (terminal, _, cwd) => {
		await drawn(terminal, /wide .*key0/sv);
		return {'screen ready, ms': performance.timeOrigin + performance.now() - Number(fs.readFileSync(path.join(cwd, 'reached'), 'utf8')), 'a step, ms': await keyTime(terminal, 'n', 5)};
	}),
	'A file of 100,000 lines': async scale => opening(programs.longFile(scale)),
	'A line of 5 MB': async scale => opening(programs.bundle(scale)),
	'A bundle of 1,000 files, with a map': async scale => opening(programs.mappedBundle(scale)),
	'2,000 CommonJS modules': async scale => againstPlain(programs.modules(scale, false), [], 2),
	'2,000 ES modules': async scale => againstPlain(programs.modules(scale, true), [], 2),
	'2,000 compiled CommonJS modules': async scale => againstPlain(programs.compiledModules(scale, false), [], 2),
	'2,000 compiled CommonJS modules, with a breakpoint': async scale => againstPlain(programs.compiledModules(scale, false), ['-b', 'm100.ts:2 if false'], 2),
	'2,000 compiled ES modules': async scale => againstPlain(programs.compiledModules(scale, true), [], 2),
	'2,000 compiled ES modules, with a breakpoint': async scale => againstPlain(programs.compiledModules(scale, true), ['-b', 'm100.ts:2 if false'], 2),
	'10,000 steps': async scale => onScreen(programs.endless, [], async terminal => {
		await drawn(terminal, /entry/v);
		const samples = [];
		for (let part = 0; part < 10; part++) {
			samples.push(await keyTime(terminal, 'n', 1000 * scale));
			terminal.raw = '';
		}

		return {'first steps, ms': samples[0], 'last steps, ms': samples.at(-1), 'peak memory, MB': memoryOf(terminal)};
	}),
	'A million lines of output': async scale => onScreen(programs.flood(scale), ['--no-stop'], async (terminal, began) => {
		await drawn(terminal, /chatty/v);
		const [from, asked] = [terminal.raw.length, performance.now()];
		terminal.type('?');
		await drawn(terminal, /Step into calls/v, from);
		const answer = performance.now() - asked;
		await terminal.press('\u0007', 'debugger statement');
		return {'all shown, ms': performance.now() - began, 'a key meanwhile, ms': answer, 'peak memory, MB': memoryOf(terminal)};
	}),
};

const tell = (name, figures) => console.log(`${name}: ${Object.entries(figures).map(([what, value]) => `${what} ${Number(value.toPrecision(3))}`).join('; ')}`);
const isWanted = ([name]) => name.includes(process.argv[2] ?? '');
for (const [name, measure] of Object.entries(rows).filter(row => isWanted(row))) {
	tell(name, await measure());
}

for (const [name, measure] of Object.entries(sized).filter(row => isWanted(row))) {
	tell(name, await measure(1));
	tell('  at a tenth', await measure(0.1));
}
