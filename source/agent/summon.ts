// Opens tdbg from inside a program that was started with plain `node`.
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import tty from 'node:tty';
import {isMainThread} from 'node:worker_threads';
import {ownTerminal} from '../platform/system.js';
import {connect, type Link} from './connect.js';
import {permissionObstacle} from './obstacles.js';
import {helperKey} from './protocol.js';

let link: Link | undefined;
let hasWarned = false;

function hasTerminal(): boolean {
	try {
		fs.closeSync(fs.openSync(ownTerminal, 'r+'));
		return [0, 1, 2].some(descriptor => tty.isatty(descriptor));
	} catch {
		// ENXIO: the process has no controlling terminal. Any other refusal leaves it without one just as well.
		return false;
	}
}

/**
Attaches a tdbg, which shows nothing until there is a stop. Gives why that cannot be done, or nothing once it is done.
A tdbg that `onlyPrints` needs no terminal.
*/
export function summon(onlyPrints = false): string | undefined {
	const canShow = (): boolean => onlyPrints || hasTerminal();
	// With no link of its own, the program may have been started by tdbg, whose helper is then here.
	const isAttached = link ? link.isOpen() && canShow() : helperKey in process;
	if (isAttached) {
		return undefined;
	}

	if (!isMainThread) {
		return 'a worker thread cannot open tdbg';
	}

	if (!canShow()) {
		return 'there is no terminal';
	}

	const obstacle = permissionObstacle();
	if (obstacle) {
		return obstacle;
	}

	const command = [process.execPath, path.join(__dirname, '../cli.cjs')];
	link = connect({summon: command, environment: {...process.env}, onlyPrints});
	return link.isOpen() ? undefined : 'tdbg did not start';
}

export function warnOnce(text: string): void {
	if (!hasWarned) {
		hasWarned = true;
		fs.writeSync(2, `tdbg: ${text}\n`);
	}
}
