// Sends seeded random keys, pastes, resizes and commands through a pty, some of which kill the program or its relay.
// It throws at the first thing that is wrong.
/* eslint-disable no-await-in-loop -- a user does one thing after another */
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import fc from 'fast-check';
import {bin, root} from './process.js';
import {ended, isAlive} from './tdbg.js';
import {Terminal} from './terminal.js';

/** Ctrl-G, which leaves a field or an overlay. */
const leave = '\u0007';
const sequenceEnds = ['A', 'B', 'C', 'D', '5~', '6~', 'H', 'F', 'Z', '3~', '15~', '20~', '21~', '23~', '1;5A', '1;5B'];
const sequences = sequenceEnds.map(tail => `\u001B[${tail}`);
const commands = [
	...'next 3|step back|continue|finish|up|bt|list|restart|restart 1|kill|pause|present|rc'.split('|'),
	...'record on|record off|info threads|thread 2|thread 1|diff box, wide|why count|changes count'.split('|'),
	...'break 18|log 15 {count}|break turn if count > 4|catch all|catch off|watch count|delete 1'.split('|'),
	...'display box|trace call|trace off|profile start|profile stop|set theme none|help|repl|cd box|fg 0'.split('|'),
	'box',
	'count = 7',
	String.raw`process.stdout.write("\x1B[?1049l\x1B]0;x\x07")`,
	'await 1',
	'throw 1',
	'endRelay()',
	'process.kill(process.pid, "SIGKILL")',
	'"漢".repeat(999)',
];

const characters = 'nnnsssfccctrNSFCPWbB xy=wud.kjhlgG/123456z<>eo?p:q\r\t\u0003\u0010\u000C\u007F';
const key = fc.constantFrom(...characters, ...sequences, leave, leave, leave);
const command = fc.constantFrom(...commands).map(text => `${leave}${leave}:${text}\r${leave}`);
const paste = fc.string({unit: 'binary', maxLength: 30}).map(text => `\u001B[200~${text}\n${text}\u001B[201~`);
const size = fc.record(
	{columns: fc.integer({min: 1, max: 200}), rows: fc.integer({min: 1, max: 60})},
	{noNullPrototype: true},
);
const action = fc.oneof(
	{weight: 8, arbitrary: key},
	{weight: 3, arbitrary: command},
	{weight: 1, arbitrary: paste},
	{weight: 1, arbitrary: size},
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

function check(isMet, fault, terminal) {
	if (!isMet) {
		throw new Error(`${fault}:\n${terminal.text}`);
	}
}

/** The wall is the vertical line between the left and the right panes. */
function isWallStraight(terminal) {
	const columns = Array.from({length: 100}, (_, column) => column);
	const wall = columns.find(column => terminal.cell(1, column).getChars() === '┬');
	const last = terminal.rows.findIndex(row => row.includes(' 6 Console'));
	const hasWall = row => '│├┴'.includes(terminal.cell(row, wall).getChars() || '?');
	return wall > 0 && last > 2 && terminal.rows.slice(2, last + 1).every((_, index) => hasWall(index + 2));
}

/** Checks that keys still answer, whatever has been left open, by a search for `mark`. The wall must be straight. */
async function checkScreen(terminal, mark) {
	const isOver = () => terminal.status !== undefined;
	terminal.resize(100, 30);
	const showsMark = text => text.includes(`/${mark}`) || text.includes(` ${mark}`) || isOver();
	await terminal.press(`${leave.repeat(3)}1/${mark}`, showsMark);
	await terminal.press(leave.repeat(2), text => (!text.includes(mark) && isWallStraight(terminal)) || isOver());
}

/** A step is text to type, or a new size for the terminal. */
function perform(terminal, step) {
	if (typeof step === 'string') {
		terminal.type(step);
	} else {
		terminal.resize(step.columns, step.rows);
	}
}

async function play(terminal, batches) {
	await terminal.shows('entry');
	for (const [index, batch] of batches.entries()) {
		for (const step of batch) {
			if (terminal.status === undefined) {
				perform(terminal, step);
			}
		}

		if (terminal.status === undefined) {
			await checkScreen(terminal, `mark${index}x`);
		}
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
	const flags = seed % 2 === 0 ? ['--record'] : [];
	const env = {TMPDIR: temporary, EDITOR: 'true'};
	const terminal = new Terminal(process.execPath, [bin, ...flags, 'wild.js'], {cwd: folder, env});
	try {
		await play(terminal, batches);
		check(!terminal.raw.includes('Internal error'), /Internal error.{0,200}/sv.exec(terminal.raw)?.[0], terminal);
		check([0, 1, 3, 130, 137].includes(terminal.status), `It ended with ${terminal.status}`, terminal);
		const hasCursor = terminal.raw.lastIndexOf('\u001B[?25h') > terminal.raw.lastIndexOf('\u001B[?25l');
		const isRestored = !terminal.isOnAlternateScreen && !terminal.emulator.modes.bracketedPasteMode && hasCursor;
		check(isRestored, 'The terminal is not restored', terminal);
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
