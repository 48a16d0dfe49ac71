// What a hit that does not stop costs, against V8's bare false condition under a client that does nothing.
/* eslint-disable no-await-in-loop -- nothing may run alongside what is being timed */
import {spawn} from 'node:child_process';
import {once} from 'node:events';
import process from 'node:process';
import {text} from 'node:stream/consumers';
import WebSocket from 'ws';
import {bin, environment, root} from '../test/helpers/process.js';
import {lineOf} from '../test/helpers/tdbg.js';
import {median, outputOf} from './shared.js';

const rounds = 7;
const options = {cwd: `${root}fixtures/bench`, env: environment()};
const line = lineOf('bench/hits.cjs', 'hit');
const timeIn = output => Number(/^microseconds (.*)$/mv.exec(output)[1]);

async function bare() {
	const program = spawn(process.execPath, ['--inspect-brk=0', 'hits.cjs'], options);
	const [banner] = await once(program.stderr, 'data');
	const socket = new WebSocket(/ws:\S+/v.exec(banner)[0]);
	let id = 0;
	const send = (method, parameters) => socket.send(JSON.stringify({id: ++id, method, params: parameters}));
	socket.on('message', message => {
		if (message.includes('"Debugger.paused"')) {
			send('Debugger.resume');
		}
	});
	program.stderr.on('data', said => {
		if (said.includes('Waiting for the debugger')) {
			socket.close();
		}
	});
	await once(socket, 'open');
	send('Debugger.enable');
	send('Debugger.setBreakpointByUrl', {urlRegex: 'hits.cjs$', lineNumber: line - 1, condition: 'false'});
	send('Runtime.runIfWaitingForDebugger');
	return timeIn(await text(program.stdout));
}

async function under(command) {
	const tdbg = [process.execPath, bin, '--batch', '--no-stop', '-e', command, 'hits.cjs'];
	return timeIn(await outputOf(tdbg, options.cwd));
}

const cases = {
	'A false condition': `break ${line} if turn < 0`,
	'A hit count': `break ${line} hit 99999`,
	'A condition and a count': `break ${line} if turn % 2 hit 99999`,
	'A log point that prints': `log ${line} turn {turn}`,
	'A log point with a condition and a count': `log ${line} turn {turn} if turn % 2 hit %10`,
};

const samples = Object.fromEntries(['bare', ...Object.keys(cases)].map(name => [name, []]));
for (let round = 0; round < rounds; round++) {
	for (const name of Object.keys(samples)) {
		samples[name].push(name === 'bare' ? await bare() : await under(cases[name]));
	}
}

const base = median(samples.bare);

function rowOf(name) {
	const time = median(samples[name]);
	return {tdbg: `${time.toFixed(1)} µs`, ratio: Number((time / base).toFixed(2)), 'at most': 2};
}

console.log(`Medians of ${rounds} runs of 10,000 hits. V8's bare false condition: ${base.toFixed(1)} µs a hit.`);
console.table(Object.fromEntries(Object.keys(cases).map(name => [name, rowOf(name)])));
