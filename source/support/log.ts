// The log that TDBG_LOG=FILE asks for. It is for finding faults in tdbg itself.
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {causeOf, codeOf, UserError} from './errors.js';
import {sourceStackOf} from './stacks.js';

/** In characters. A script's source or a long string would bury the entries around it. */
const longestEntry = 20_000;

/** The log holds the program's source and values. */
const onlyTheUser = 0o600;

let descriptor: number | undefined;
let failureToOpen: string | undefined;

function open(name: string): void {
	try {
		const file = path.resolve(name);
		const opened = fs.openSync(file, 'a', onlyTheUser);
		// The file may have been there already. A terminal or another device keeps its mode.
		if (fs.fstatSync(opened).isFile()) {
			fs.fchmodSync(opened, onlyTheUser);
		}

		descriptor = opened;
		// A tdbg that this one starts in another folder must find the same file.
		process.env.TDBG_LOG = file;
	} catch (error) {
		failureToOpen = `Cannot write the log ${name}, which TDBG_LOG names: ${causeOf(error)}.`;
	}
}

// At once, so that a failure of the very start is logged too.
if (process.env.TDBG_LOG) {
	open(process.env.TDBG_LOG);
}

export const isLogging = descriptor !== undefined;

/** Throws if a log was asked for, and could not be opened. */
export function checkLog(): void {
	if (failureToOpen) {
		throw new UserError(failureToOpen);
	}
}

function shortened(text: string): string {
	if (text.length <= longestEntry) {
		return text;
	}

	return `${text.slice(0, longestEntry)} [cut: ${text.length - longestEntry} more characters]`;
}

/** Adds an entry to the log, if there is one. Its lines after the first start with a tab. */
export function log(topic: string, text: string): void {
	if (descriptor === undefined) {
		return;
	}

	const body = shortened(text).replaceAll('\n', '\n\t');
	try {
		// One write to a file that is open for appending, so the entries of several tdbgs cannot run into each other.
		fs.writeFileSync(descriptor, `${new Date().toISOString()} ${process.pid} ${topic} ${body}\n`);
	} catch (error) {
		if (codeOf(error) === undefined) {
			throw error;
		}

		// The disk is full, or a pipe's reader has gone. The session matters more than its log, which ends here.
		descriptor = undefined;
	}
}

/** Logs a failure that the user is not shown. `task` says what was being done, as in "reading a preview". */
export function logFailure(task: string, error: unknown): void {
	if (isLogging) {
		log('ignored', `${task}: ${sourceStackOf(error)}`);
	}
}

/** For `promise.catch`: logs any failure of the task, and gives `undefined` in place of its value. */
export function loggedAs(task: string): (error: unknown) => undefined {
	return error => {
		logFailure(task, error);
	};
}
