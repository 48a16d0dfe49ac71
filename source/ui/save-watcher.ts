import fs from 'node:fs';
import path from 'node:path';
import {logFailure} from '../support/log.js';
import {ignoreSystemError} from '../support/refusals.js';

/** An editor may save in several writes, and the file is read once they are over. */
const settleTime = 60;

/** Tells when the file in view is saved. Where the system gives no such events, it stays silent. */
export class SaveWatcher {
	#file: string | undefined;
	#watcher: fs.FSWatcher | undefined;
	#timer: NodeJS.Timeout | undefined;

	constructor(private readonly onSave: (file: string) => void) {}

	watch(file: string | undefined): void {
		if (file === this.#file) {
			return;
		}

		this.#file = file;
		this.#watcher?.close();
		this.#watcher = file && path.isAbsolute(file) ? this.#start(file) : undefined;
	}

	/** It watches the folder, because many editors save by putting a new file in the place of the old. */
	#start(file: string): fs.FSWatcher | undefined {
		try {
			const watcher = fs.watch(path.dirname(file), {persistent: false}, (_, name) => {
				if (name === path.basename(file)) {
					clearTimeout(this.#timer);
					this.#timer = setTimeout(this.onSave, settleTime, file).unref();
				}
			});
			return watcher.on('error', error => {
				logFailure('watching for saves', error);
				watcher.close();
			});
		} catch (error) {
			ignoreSystemError(error);
			return undefined;
		}
	}
}
