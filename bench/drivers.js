// Each debugger, driven through a pty. A wait ends when the last byte of the answer has arrived.
import {spawn} from 'node:child_process';
import {once} from 'node:events';
import process from 'node:process';
import {bin, environment, root} from '../test/helpers/process.js';
import {Terminal} from '../test/helpers/terminal.js';
import {frameEnd} from './shared.js';

const size = {columns: 120, rows: 40, cwd: `${root}fixtures/bench`};

/**
Starts a debugger, and times its first stop. The second argument says how to talk to it: how to tell a stop in its
output, how to reach the program's loop, and the keys to step and to quit.
*/
async function drive(arguments_, {isStop, isFirstStop = isStop, toLoop, step, quit}, options = {}) {
	const began = performance.now();
	const terminal = new Terminal(process.execPath, arguments_, {...size, ...options});
	await terminal.writes(isFirstStop);
	const start = performance.now() - began;
	const send = async (keys, isDone = isStop) => {
		const from = terminal.raw.length;
		const {bytes} = terminal;
		const time = performance.now();
		terminal.type(keys);
		await terminal.writes(isDone, from);
		return {time: performance.now() - time, bytes: terminal.bytes - bytes};
	};

	return {
		start,
		terminal,
		toLoop: async () => toLoop(send, terminal),
		step: async () => send(step),
		async close() {
			terminal.type(quit);
			await terminal.exit();
		},
	};
}

const inspectDialogue = {
	isStop: text => /(?:reak on start|break|step) in .*> ?\d+.*debug> /sv.test(text),
	toLoop: async send => send('n\r').then(async () => send('s\r')),
	step: 'n\r',
	quit: '.exit\r',
};

const lineDialogue = {
	isStop: text => /Stopped at.*\(tdbg\) /sv.test(text),
	toLoop: async send => send('until 5\r'),
	step: 'n\r',
	quit: 'q!\r',
};

export const nodeInspect = async () => drive(['inspect', '--port=0', 'orders.cjs'], inspectDialogue);

export const lineMode = async () => drive([bin, '--line', 'orders.cjs'], lineDialogue);

/** Starts the program with its inspector open, for a debugger to attach to. */
async function attached(argumentsFor, dialogue) {
	const program = spawn(process.execPath, ['--inspect-brk=0', 'orders.cjs'], {cwd: size.cwd, env: environment()});
	const [banner] = await once(program.stderr, 'data');
	const driver = await drive(argumentsFor(/ws:\/\/([^\/]+)/v.exec(banner)[1]), dialogue);
	return {
		...driver,
		async close() {
			await driver.close();
			program.kill('SIGKILL');
		},
	};
}

export const attachedInspect = async () => attached(address => ['inspect', address], inspectDialogue);

export const attachedLineMode = async () => attached(address => [bin, 'attach', '--line', address], lineDialogue);

export const fullScreen = async () => drive([bin, 'orders.cjs'], {
	isFirstStop: text => /entry/v.test(text) && text.endsWith(frameEnd),
	isStop: text => text.endsWith(frameEnd),
	async toLoop(_, terminal) {
		const addWatches = 'wtotal\rwtotal > 50\rworders.length\r';
		await terminal.press(`:until 5\r\u0007${addWatches}`, /orders.cjs:5.*3 orders.length.*n next/sv);
	},
	step: 'n',
	quit: 'qy',
}, {background: 'rgb:0000/0000/0000'});
