// Times tdbg against `node inspect`, in turns, in one run. Only the ratios mean anything across machines.
/* eslint-disable no-await-in-loop -- nothing may run alongside what is being timed */
import fs from 'node:fs';
import os from 'node:os';
import process from 'node:process';
import {setTimeout} from 'node:timers/promises';
import * as drivers from './drivers.js';
import {median} from './shared.js';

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

/** A keyboard repeats about 30 times a second. The lag runs from the last repeat to the last byte drawn. */
async function heldKeyLag({terminal}) {
	let pressed = 0;
	let drawn = 0;
	const listening = terminal.pty.onData(() => {
		drawn = performance.now();
	});
	for (let repeat = 0; repeat < 90; repeat++) {
		await setTimeout(33);
		pressed = performance.now();
		terminal.type('n');
	}

	await setTimeout(2000);
	listening.dispose();
	return drawn - pressed;
}

/** The milliseconds that all the threads of a process, and of its children, have spent on a CPU. */
function cpuOf(pid) {
	let total = 0;
	for (const task of fs.readdirSync(`/proc/${pid}/task`)) {
		const fieldsOf = name => fs.readFileSync(`/proc/${pid}/task/${task}/${name}`, 'utf8').split(' ');
		const [nanoseconds] = fieldsOf('schedstat');
		total += Number(nanoseconds) / 1e6;
		for (const child of fieldsOf('children').filter(Boolean)) {
			total += cpuOf(child);
		}
	}

	return total;
}

/** V8 tidies its heaps once, some seconds after the last work. The count starts after that. */
async function whileIdle({terminal}) {
	await setTimeout(60_000);
	const {bytes} = terminal;
	const cpu = cpuOf(terminal.pty.pid);
	await setTimeout(10_000);
	return {bytes: terminal.bytes - bytes, cpu: cpuOf(terminal.pty.pid) - cpu};
}

const screen = await drivers.fullScreen();
await screen.toLoop();
const lag = await heldKeyLag(screen);
const idle = await whileIdle(screen);
await screen.close();

const step = name => median(samples[name].steps.map(({time}) => time));
const start = name => median(samples[name].starts);
const compare = (ours, theirs, target) => ({
	tdbg: `${ours.toFixed(1)} ms`,
	'node inspect': `${theirs.toFixed(1)} ms`,
	ratio: Number((ours / theirs).toFixed(3)),
	'at most': target,
});

const machine = `Node ${process.versions.node}, ${os.availableParallelism()} cores, ${os.cpus()[0].model}`;
console.log(`${machine}. Medians of ${rounds} starts and ${rounds * stepsPerRound} steps.`);
console.table({
	'First stop, full screen': compare(start('fullScreen'), start('nodeInspect'), 1.2),
	'First stop, line mode': compare(start('lineMode'), start('nodeInspect'), 1),
	'A step in line mode': compare(step('lineMode'), step('nodeInspect'), 0.067),
	'A step in line mode, attached': compare(step('attachedLineMode'), step('attachedInspect'), 0.1),
	'Key to updated screen, 120x40': compare(step('fullScreen'), step('nodeInspect'), 0.25),
	'Lag after a key held for 3 s': compare(lag, step('nodeInspect'), 0.25),
	'Most bytes for a step': {tdbg: Math.max(...samples.fullScreen.steps.map(({bytes}) => bytes)), 'at most': 800},
	'Idle for 10 s': {tdbg: `${idle.bytes} bytes, ${idle.cpu.toFixed(1)} ms of CPU`, 'at most': 0},
});
