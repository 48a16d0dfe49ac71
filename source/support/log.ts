// The log that TDBG_LOG=FILE asks for. It is for finding faults in tdbg itself.
import fs from 'node:fs';
import process from 'node:process';

const file = process.env.TDBG_LOG;

export const isLogging = Boolean(file);

/** Adds an entry to the log, if there is one. */
export function log(topic: string, text: string): void {
	if (file) {
		fs.appendFileSync(file, `${new Date().toISOString()} ${topic} ${text}\n`, {mode: 0o600});
	}
}

/** Logs a failure that the user is not shown. `task` says what was being done, as in "reading a preview". */
export function logFailure(task: string, error: unknown): void {
	if (isLogging) {
		log('ignored', `${task}: ${error instanceof Error ? error.stack : String(error)}`);
	}
}

/** For `promise.catch`: logs any failure of the task, and gives `undefined` in place of its value. */
export function loggedAs(task: string): (error: unknown) => undefined {
	return error => {
		logFailure(task, error);
	};
}
