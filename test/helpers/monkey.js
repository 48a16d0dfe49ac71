// Sends seeded random keys, pastes, resizes and commands through a pty, some of which kill the program or its relay, and throws at the first thing that is wrong.
/* eslint-disable no-await-in-loop -- a user does one thing after another */
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import fc from 'fast-check';
import {bin, root} from './process.js';
import {ended, isAlive} from './tdbg.js';
import {Terminal} from './terminal.js';

const leave = '\u0007';
const sequences = ['A', 'B', 'C', 'D', '5~', '6~', 'H', 'F', 'Z', '3~', '15~', '20~', '21~', '23~', '1;5A', '1;5B'].map(tail => `\u001B[${tail}`);
const commands = [
	...'next 3|step back|continue|finish|up|bt|list|restart|restart 1|kill|pause|present|rc|record on|record off|info threads|thread 2|thread 1|diff box, wide|why count|changes count'.split('|'),
	...'break 18|log 15 {count}|break turn if count > 4|catch all|catch off|watch count|delete 1|display box'.split('|'),
	...'trace call|trace off|profile start|profile stop|set theme none|help|repl|cd box|fg 0'.split('|'),
	'box',
	'count = 7',
	String.raw`process.stdout.write("\x1B[?1049l\x1B]0;x\x07")`,
	'await 1',
	'throw 1',
	'endRelay()',
	'process.kill(process.pid, "SIGKILL")',
	'"漢".repeat(999)',
];

const action = fc.oneof(
	{weight: 8, arbitrary: fc.constantFrom(...'nnnsssfccctrNSFCPWbB xy=wud.kjhlgG/123456z<>eo?p:q\r\t\u0003\u0010\u000C\u007F', ...sequences, leave, leave, leave)},
	{weight: 3, arbitrary: fc.constantFrom(...commands).map(text => `${leave}${leave}:${text}\r${leave}`)},
	{weight: 1, arbitrary: fc.string({unit: 'binary', maxLength: 30}).map(text => `\u001B[200~${text}\n${text}\u001B[201~`)},
	{weight: 1, arbitrary: fc.record({columns: fc.integer({min: 1, max: 200}), rows: fc.integer({min: 1, max: 60})}, {noNullPrototype: true})},
);

/** The processes that have this folder in their environment, and so came from this run. */
function processesOf(folder) {
	return fs.readdirSync('/proc').filter(name => /^\d+$/v.test(name)).map(Number).filter(pid => {
		try {
			return fs.readFileSync(`/proc/${pid}/environ`, 'utf8').includes(`TMPDIR=${folder}\0`) && isAlive(pid);
		} catch {
			return false;
		}
	});
}

function check(holds, fault, terminal) {
	if (!holds) {
		throw new Error(`${fault}:\n${terminal.text}`);
	}
}

function isWallStraight(terminal) {
	const wall = Array.from({length: 100}, (_, column) => column).find(column => terminal.cell(1, column).getChars() === '┬');
	const last = terminal.rows.findIndex(row => row.includes(' 6 Console'));
	return wall > 0 && last > 2 && terminal.rows.slice(2, last + 1).every((_, index) => '│├┴'.includes(terminal.cell(index + 2, wall).getChars() || '?'));
}

/** Whatever has been left open, the keys answer, and the wall between the panes is straight. */
async function checkScreen(terminal, mark) {
	const isOver = () => terminal.status !== undefined;
	terminal.resize(100, 30);
	await terminal.press(`${leave.repeat(3)}1/${mark}`, text => text.includes(`/${mark}`) || text.includes(` ${mark}`) || isOver());
	await terminal.press(leave.repeat(2), text => (!text.includes(mark) && isWallStraight(terminal)) || isOver());
}

async function play(terminal, batches) {
	await terminal.shows('entry');
	for (const [index, batch] of batches.entries()) {
		for (const step of batch) {
			if (terminal.status === undefined) {
				(typeof step === 'string' ? () => terminal.type(step) : () => terminal.resize(step.columns, step.rows))();
			}
		}

		await (terminal.status ?? checkScreen(terminal, `mark${index}x`));
	}

	if (terminal.status === undefined) {
		terminal.type(`${leave}:\u000B\u0015quit!\r`);
	}

	await terminal.exit();
}

export async function monkey(seed, batchCount) {
	const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'tdbg-monkey-')));
	const temporary = path.join(folder, 'tmp');
	fs.mkdirSync(temporary);
	fs.copyFileSync(`${root}fixtures/running/wild.js`, path.join(folder, 'wild.js'));
	const batches = fc.sample(fc.array(action, {minLength: 10, maxLength: 20}), {seed, numRuns: batchCount});
	const terminal = new Terminal(process.execPath, [bin, ...(seed % 2 === 0 ? ['--record'] : []), 'wild.js'], {cwd: folder, env: {TMPDIR: temporary, EDITOR: 'true'}});
	try {
		await play(terminal, batches);
		check(!terminal.raw.includes('Internal error'), /Internal error.{0,200}/sv.exec(terminal.raw)?.[0], terminal);
		check([0, 1, 3, 130, 137].includes(terminal.status), `It ended with ${terminal.status}`, terminal);
		const hasCursor = terminal.raw.lastIndexOf('\u001B[?25h') > terminal.raw.lastIndexOf('\u001B[?25l');
		check(!terminal.isOnAlternateScreen && !terminal.emulator.modes.bracketedPasteMode && hasCursor, 'The terminal is not restored', terminal);
		await Promise.all(processesOf(temporary).map(async pid => ended(pid)));
		check(fs.readdirSync(temporary).length === 0, 'A socket is left', terminal);
		return batches.flat().length;
	} finally {
		for (const pid of processesOf(temporary)) {
			process.kill(pid, 'SIGKILL');
		}

		fs.rmSync(folder, {recursive: true, force: true});
	}
}
