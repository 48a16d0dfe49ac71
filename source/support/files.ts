import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import {isGone} from '../platform/signals.js';
import {codeOf} from './errors.js';

/** No holder needs a lock for this long, so one that is older was left by a process that was killed. */
const lockLife = 3000;
const lockPoll = 5;

const draftOf = (file: string, pid: number): string => `${file}.${pid}.tmp`;

/** Only the user can read the file, and it is at all times either the old one or the new one, whole. */
export function writeAtomically(file: string, text: string): void {
	// A link stays a link, and a device stays a device.
	const target = fs.existsSync(file) ? fs.realpathSync(file) : file;
	if (fs.existsSync(target) && !fs.statSync(target).isFile()) {
		fs.writeFileSync(target, text);
		return;
	}

	const draft = draftOf(target, process.pid);
	try {
		fs.rmSync(draft, {force: true});
		fs.writeFileSync(draft, text, {mode: 0o600, flag: 'wx', flush: true});
		fs.renameSync(draft, target);
	} catch (error) {
		fs.rmSync(draft, {force: true});
		throw error;
	}
}

/** The lock is a folder, with a file in it that is named after its holder's host and pid. What a killed holder left is cleared. */
function tryLock(lock: string, file: string): boolean {
	try {
		fs.mkdirSync(lock);
		fs.closeSync(fs.openSync(path.join(lock, `${process.pid}@${os.hostname()}`), 'w'));
		return true;
	} catch (error) {
		if (codeOf(error) !== 'EEXIST') {
			throw error;
		}
	}

	try {
		const [pid, host] = fs.readdirSync(lock)[0]?.split('@') ?? [];
		if ((host === os.hostname() && isGone(Number(pid))) || Math.abs(Date.now() - fs.statSync(lock).mtimeMs) > lockLife) {
			fs.rmSync(draftOf(file, Number(pid)), {force: true});
			fs.rmSync(lock, {recursive: true, force: true});
		}
	} catch (error) {
		if (codeOf(error) !== 'ENOENT') {
			throw error;
		}
	}

	return false;
}

/** Runs `task` while no other process does so for the file. It blocks, because it must also work as tdbg exits. */
export function withLock<Value>(file: string, task: () => Value): Value {
	const lock = `${file}.lock`;
	while (!tryLock(lock, file)) {
		Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, lockPoll);
	}

	try {
		return task();
	} finally {
		fs.rmSync(lock, {recursive: true, force: true});
	}
}
