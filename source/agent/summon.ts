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
		return false;
	}
}

/** Why tdbg cannot be had, or nothing once it is attached. It stays out of sight until there is a stop to show. One that `onlyPrints` needs no terminal. */
export function summon(onlyPrints = false): string | undefined {
	if (link ? link.isOpen() && (onlyPrints || hasTerminal()) : helperKey in process) {
		return undefined;
	}

	if (!isMainThread || !(onlyPrints || hasTerminal())) {
		return isMainThread ? 'there is no terminal' : 'a worker thread cannot open tdbg';
	}

	const obstacle = permissionObstacle();
	if (obstacle) {
		return obstacle;
	}

	link = connect({summon: [process.execPath, path.join(__dirname, '../cli.cjs')], environment: {...process.env}, onlyPrints});
	return link.isOpen() ? undefined : 'tdbg did not start';
}

export function warnOnce(text: string): void {
	if (!hasWarned) {
		hasWarned = true;
		fs.writeSync(2, `tdbg: ${text}\n`);
	}
}
