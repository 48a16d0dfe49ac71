// Writes that survive a crash or a full disk, and a lock for a file that several tdbgs share.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import {isGone} from '../platform/signals.js';
import {causeOf, codeOf, UserError} from './errors.js';
import {ignoreSystemError} from './refusals.js';

/** In milliseconds. Nobody needs a lock for this long, so an older one was left by a process that was killed. */
const lockLife = 3000;
const lockPoll = 5;

/** Where a process writes the new text, before it renames that over the file. */
const draftOf = (file: string, pid: number): string => `${file}.${pid}.tmp`;

/** The file is at all times either the old one or the new one, whole. By default only the user can read it. */
export function writeAtomically(file: string, text: string, mode = 0o600): void {
	// A link stays a link, and a device stays a device.
	const target = fs.existsSync(file) ? fs.realpathSync(file) : file;
	if (fs.existsSync(target) && !fs.statSync(target).isFile()) {
		fs.writeFileSync(target, text);
		return;
	}

	const draft = draftOf(target, process.pid);
	try {
		fs.rmSync(draft, {force: true});
		fs.writeFileSync(draft, text, {mode, flag: 'wx', flush: true});
		fs.renameSync(draft, target);
	} catch (error) {
		fs.rmSync(draft, {force: true});
		throw error;
	}
}

/** Writes a file of the user's, with the permissions that it had. If the disk fills up, the old text stays. */
export function replaceFile(file: string, text: string): void {
	try {
		if (fs.existsSync(file)) {
			fs.accessSync(file, fs.constants.W_OK);
		}

		writeAtomically(file, text, fs.statSync(file, {throwIfNoEntry: false})?.mode ?? 0o666);
	} catch (error) {
		throw new UserError(`Cannot write ${file}: ${causeOf(error)}.`);
	}
}

/** Gives whether the lock was free. It is a folder, with a file in it that is named after its owner's pid and host. */
function tryLock(lock: string): boolean {
	try {
		fs.mkdirSync(lock);
		fs.closeSync(fs.openSync(path.join(lock, `${process.pid}@${os.hostname()}`), 'w'));
		return true;
	} catch (error) {
		if (codeOf(error) === 'EEXIST') {
			return false;
		}

		// On a full disk the folder may have been made without its file, and would delay the next tdbg.
		if ((error as NodeJS.ErrnoException).syscall === 'open') {
			fs.rmSync(lock, {recursive: true, force: true});
		}

		throw error;
	}
}

/** Removes the lock, and its owner's draft of the file, if that owner was killed. */
function clearIfAbandoned(lock: string, file: string): void {
	try {
		const [pid, host] = fs.readdirSync(lock)[0]?.split('@') ?? [];
		const isOwnerGone = host === os.hostname() && isGone(Number(pid));
		if (isOwnerGone || Math.abs(Date.now() - fs.statSync(lock).mtimeMs) > lockLife) {
			fs.rmSync(draftOf(file, Number(pid)), {force: true});
			fs.rmSync(lock, {recursive: true, force: true});
		}
	} catch (error) {
		// The owner may have released the lock meanwhile.
		ignoreSystemError(error, 'ENOENT');
	}
}

/** Runs `task` while no other process does so for the file. It blocks, because it must also work as tdbg exits. */
export function withLock<Value>(file: string, task: () => Value): Value {
	const lock = `${file}.lock`;
	while (!tryLock(lock)) {
		clearIfAbandoned(lock, file);
		Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, lockPoll);
	}

	try {
		return task();
	} finally {
		fs.rmSync(lock, {recursive: true, force: true});
	}
}
