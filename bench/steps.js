// Times tdbg against `node inspect`, in turns, in one run. Only the ratios mean anything across machines.
/* eslint-disable no-await-in-loop -- nothing may run alongside what is being timed */
import os from 'node:os';
import process from 'node:process';
import * as drivers from './drivers.js';
import {median} from './median.js';

const rounds = 9;
const stepsPerRound = 20;

const samples = Object.fromEntries(Object.keys(drivers).map(name => [name, {starts: [], steps: []}]));

for (let round = 0; round < rounds; round++) {
	for (const [name, open] of Object.entries(drivers)) {
		const driver = await open();
		samples[name].starts.push(driver.start);
		await driver.toLoop();
		for (let step = 0; step < stepsPerRound; step++) {
			samples[name].steps.push(await driver.step());
		}

		await driver.close();
	}
}

const step = name => median(samples[name].steps.map(({time}) => time));
const start = name => median(samples[name].starts);
const compare = (ours, theirs, target) => ({
	tdbg: `${ours.toFixed(1)} ms`, 'node inspect': `${theirs.toFixed(1)} ms`, ratio: Number((ours / theirs).toFixed(3)), 'at most': target,
});

console.log(`Node ${process.versions.node}, ${os.availableParallelism()} cores, ${os.cpus()[0].model}. Medians of ${rounds} starts and ${rounds * stepsPerRound} steps.`);
console.table({
	'A step in line mode': compare(step('lineMode'), step('nodeInspect'), 0.1),
	'A step in line mode, attached': compare(step('attachedLineMode'), step('attachedInspect'), 0.1),
	'Key to updated screen, 120x40': compare(step('fullScreen'), step('nodeInspect'), 0.5),
	'First stop on screen': compare(start('fullScreen'), start('nodeInspect'), 1.5),
	'Most bytes for a step': {tdbg: Math.max(...samples.fullScreen.steps.map(({bytes}) => bytes)), 'at most': 1500},
});
