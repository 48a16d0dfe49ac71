// What a recording costs, on acorn parsing its own source as the user's own code.
/* eslint-disable no-await-in-loop -- nothing may run alongside what is being timed */
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import {bin, root} from '../test/helpers/process.js';
import {Terminal} from '../test/helpers/terminal.js';
import {median, medianOfFields, outputOf} from './shared.js';

const rounds = 5;
const cwd = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'tdbg-bench-')));
fs.copyFileSync(`${root}fixtures/bench/parse.cjs`, `${cwd}/parse.cjs`);
fs.copyFileSync(`${root}node_modules/acorn/dist/acorn.js`, `${cwd}/acorn.cjs`);

/** What the program says of itself: the time of its first and its warm parses, and its peak and live memory. */
async function figures(flags, times = 0) {
	const stdout = await outputOf([process.execPath, ...flags, 'parse.cjs', String(times)], cwd);
	const [first, warm, peak, live] = /^figures (\S+) (\S+) (\S+) (\S+)/mv.exec(stdout).slice(1).map(Number);
	return {
		first, warm, peak, live,
	};
}

const recorded = async (commands, times) => figures([bin, '--batch', '--record', '--no-stop', '-e', commands], times);

/** Steps into the parser, and then back over the same lines. */
async function steps() {
	const words = [bin, '--line', '--record', '--no-stop', '-e', 'next', 'parse.cjs', '0'];
	const terminal = new Terminal(process.execPath, words, {cwd});
	const isStop = text => /Stopped at.*\(tdbg.*\) /sv.test(text);
	await terminal.writes(text => /parse.cjs:18 .*\(tdbg\) /sv.test(text));
	const timed = async command => {
		const times = [];
		for (let count = 0; count < 100; count++) {
			const from = terminal.raw.length;
			const began = performance.now();
			terminal.type(`${command}\r`);
			await terminal.writes(isStop, from);
			times.push(performance.now() - began);
		}

		return median(times);
	};

	const result = {forward: await timed('step'), back: await timed('step back')};
	await terminal.close();
	return result;
}

const runs = {
	plain: [], recording: [], variable: [], property: [],
};
for (let round = 0; round < rounds; round++) {
	runs.plain.push(await figures([]));
	runs.recording.push(await recorded('continue'));
	runs.variable.push(await recorded('watch mood;; continue'));
	runs.property.push(await recorded('watch state.phase;; continue'));
}

const plain = medianOfFields(runs.plain);
const recording = medianOfFields(runs.recording);
const variable = medianOfFields(runs.variable);
const property = medianOfFields(runs.property);
const {forward, back} = await steps();
const longer = await recorded('continue', 180);
fs.rmSync(cwd, {recursive: true});

const row = (value, peer, unit, goal) => ({
	tdbg: `${value.toFixed(1)} ${unit}`,
	peer: `${peer.toFixed(1)} ${unit}`,
	ratio: Number((value / peer).toFixed(2)),
	goal,
});
console.log(`Means of ten parses, as medians of ${rounds} runs, and medians of 100 steps.`);
console.table({
	'One of the first ten parses, recorded, against plain node': row(recording.first, plain.first, 'ms', 4),
	'With a watchpoint on a variable': row(variable.first, plain.first, 'ms', 4),
	'With a watchpoint on a property': row(property.first, plain.first, 'ms', 4),
	'A parse after ten others, recorded': row(recording.warm, plain.warm, 'ms', 6),
	'A step back, against a step forward': row(back, forward, 'ms', 1),
	'Memory held after a run ten times longer': row(longer.live, recording.live, 'MB', 'flat'),
	'Its peak, with garbage': row(longer.peak, recording.peak, 'MB', 'flat'),
});
