import fs from 'node:fs';
import process from 'node:process';
import {codeOf} from './errors.js';

/** No holder needs a lock for this long, so one that is older was left by a process that was killed. */
const lockLife = 3000;
const lockPoll = 5;

/** Only the user can read the file, and it is at all times either the old one or the new one, whole. */
export function writeAtomically(file: string, text: string): void {
	// A link stays a link, and a device stays a device.
	const target = fs.existsSync(file) ? fs.realpathSync(file) : file;
	if (fs.existsSync(target) && !fs.statSync(target).isFile()) {
		fs.writeFileSync(target, text);
		return;
	}

	const draft = `${target}.${process.pid}.tmp`;
	try {
		fs.rmSync(draft, {force: true});
		fs.writeFileSync(draft, text, {mode: 0o600, flag: 'wx', flush: true});
		fs.renameSync(draft, target);
	} catch (error) {
		fs.rmSync(draft, {force: true});
		throw error;
	}
}

function tryLock(lock: string): boolean {
	try {
		fs.mkdirSync(lock);
		return true;
	} catch (error) {
		if (codeOf(error) !== 'EEXIST') {
			throw error;
		}

		if (Math.abs(Date.now() - (fs.statSync(lock, {throwIfNoEntry: false})?.mtimeMs ?? Date.now())) > lockLife) {
			fs.rmSync(lock, {recursive: true, force: true});
		}

		return false;
	}
}

/** Runs `task` while no other process does so for the file. It blocks, because it must also work as tdbg exits. */
export function withLock<Value>(file: string, task: () => Value): Value {
	const lock = `${file}.lock`;
	while (!tryLock(lock)) {
		Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, lockPoll);
	}

	try {
		return task();
	} finally {
		fs.rmSync(lock, {recursive: true, force: true});
	}
}
