// Large programs, each at its full size and at a tenth of it. The argument picks rows by a word of their names.
/* eslint-disable no-await-in-loop -- nothing may run alongside what is being timed */
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {bin, root} from '../test/helpers/process.js';
import {Terminal} from '../test/helpers/terminal.js';
import * as programs from './programs.js';
import {
	frameEnd, inFolder, median, medianOfFields, outputOf, printFigures,
} from './shared.js';

const rounds = 5;
const bare = ['--require', path.join(root, 'bench/bare.cjs')];

/** The most memory that tdbg has had so far, in MB. */
function peakMemoryOf({pty}) {
	const status = fs.readFileSync(`/proc/${pty.pid}/status`, 'utf8');
	return Number(/VmHWM:\s+(\d+)/v.exec(status)[1]) / 1024;
}

async function onScreen(files, flags, task) {
	return inFolder(files, async (cwd, main) => {
		const began = performance.now();
		const terminal = new Terminal(process.execPath, [bin, ...flags, main], {cwd, columns: 120, rows: 40});
		return task(terminal, began, cwd).finally(async () => terminal.close());
	});
}

async function drawn(terminal, pattern, from) {
	await terminal.writes(text => text.endsWith(frameEnd) && pattern.test(text), from);
}

/** A slow step is drawn as under way before it is drawn as done. */
const isAnswered = text => text.endsWith(frameEnd) && !text.split(frameEnd).at(-2).includes('stepping');

async function keyTime(terminal, key, count = 20) {
	const samples = [];
	for (let turn = 0; turn < count; turn++) {
		const from = terminal.raw.length;
		const began = performance.now();
		terminal.type(key);
		await terminal.writes(isAnswered, from);
		samples.push(performance.now() - began);
	}

	return median(samples);
}

/** Which figure of a program's `took` line counts. */
const clocks = {work: 1, sinceStart: 2};

/** The program's own clock, under tdbg, alone and under a bare session, in turns. */
async function againstPlain(files, flags, clock) {
	return inFolder(files, async (cwd, main) => {
		const time = async before => {
			const output = await outputOf([process.execPath, ...before, main], cwd);
			return Number(/^took (\S+) (\S+)/mv.exec(output)[clock]);
		};

		const samples = [];
		for (let round = 0; round < rounds; round++) {
			samples.push({
				ours: await time([bin, '--batch', '--no-stop', ...flags]),
				plain: await time([]),
				least: await time(bare),
			});
		}

		const {ours, plain, least} = medianOfFields(samples);
		return {
			'under tdbg, ms': ours, 'plain, ms': plain, ratio: ours / plain, 'ratio of a bare session': least / plain,
		};
	});
}

const computing = async flags => againstPlain(programs.computing, flags, clocks.work);
const loading = async (files, flags = []) => againstPlain(files, flags, clocks.sinceStart);

async function bareStep(cwd, main) {
	const output = await outputOf([process.execPath, ...bare, main], cwd, {BARE_STEPS: '10'});
	return median(JSON.parse(output));
}

async function opening(files) {
	const samples = [];
	for (let round = 0; round < rounds; round++) {
		samples.push(await onScreen(files, [], async (terminal, began) => {
			await drawn(terminal, /entry/v);
			return {
				'opens, ms': performance.now() - began,
				'a step, ms': await keyTime(terminal, 'n', 10),
				'a scroll, ms': await keyTime(terminal, 'j', 15),
			};
		}));
	}

	return {...medianOfFields(samples), 'a step of a bare session, ms': await inFolder(files, bareStep)};
}

async function besideHugeValues(scale) {
	return onScreen(programs.hugeValues(scale), ['--no-stop'], async (terminal, _, cwd) => {
		await drawn(terminal, /wide .*key0/sv);
		const shown = performance.timeOrigin + performance.now();
		const reached = Number(fs.readFileSync(path.join(cwd, 'reached'), 'utf8'));
		return {'screen ready, ms': shown - reached, 'a step, ms': await keyTime(terminal, 'n', 5)};
	});
}

async function manySteps(scale) {
	return onScreen(programs.endless, [], async terminal => {
		await drawn(terminal, /entry/v);
		const samples = [];
		for (let part = 0; part < 10; part++) {
			samples.push(await keyTime(terminal, 'n', 1000 * scale));
			terminal.raw = '';
		}

		return {
			'first steps, ms': samples[0],
			'last steps, ms': samples.at(-1),
			'peak memory, MB': peakMemoryOf(terminal),
		};
	});
}

async function floodOfOutput(scale) {
	return onScreen(programs.flood(scale), ['--no-stop'], async (terminal, began) => {
		await drawn(terminal, /chatty/v);
		const from = terminal.raw.length;
		const asked = performance.now();
		terminal.type('?');
		await drawn(terminal, /Step into calls/v, from);
		const answer = performance.now() - asked;
		await terminal.press('\u0007', 'debugger statement');
		return {
			'all shown, ms': performance.now() - began,
			'a key meanwhile, ms': answer,
			'peak memory, MB': peakMemoryOf(terminal),
		};
	});
}

const stepsInHotCode = ['-b', 'main.js:3', '-e', 'where;;delete 1;;step 12;;continue'];
const breakInOriginal = ['-b', 'm100.ts:2 if false'];

const rowsOfOneSize = {
	'CPU-bound, with a breakpoint elsewhere': async () => computing(['-b', 'rare']),
	'CPU-bound, with a breakpoint elsewhere, by line': async () => computing(['-b', 'main.js:7']),
	'CPU-bound, after steps through it': async () => computing(stepsInHotCode),
	'A small file': async () => opening(programs.smallFile),
};

const scaledRows = {
	'Huge values': besideHugeValues,
	'A file of 100,000 lines': async scale => opening(programs.longFile(scale)),
	'A line of 5 MB': async scale => opening(programs.bundle(scale)),
	'A bundle of 1,000 files, with a map': async scale => opening(programs.mappedBundle(scale)),
	'2,000 CommonJS modules': async scale => loading(programs.modules(scale, false)),
	'2,000 ES modules': async scale => loading(programs.modules(scale, true)),
	'2,000 compiled CommonJS modules': async scale => loading(programs.compiledModules(scale, false)),
	'2,000 compiled CommonJS modules, with a breakpoint':
		async scale => loading(programs.compiledModules(scale, false), breakInOriginal),
	'2,000 compiled ES modules': async scale => loading(programs.compiledModules(scale, true)),
	'2,000 compiled ES modules, with a breakpoint':
		async scale => loading(programs.compiledModules(scale, true), breakInOriginal),
	'10,000 steps': manySteps,
	'A million lines of output': floodOfOutput,
};

const wanted = rows => Object.entries(rows).filter(([name]) => name.includes(process.argv[2] ?? ''));
for (const [name, measure] of wanted(rowsOfOneSize)) {
	printFigures(name, await measure());
}

for (const [name, measure] of wanted(scaledRows)) {
	printFigures(name, await measure(1));
	printFigures('  at a tenth', await measure(0.1));
}
