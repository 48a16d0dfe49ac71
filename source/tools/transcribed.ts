import {spawn} from 'node:child_process';
import {once} from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import {text} from 'node:stream/consumers';
import {parseTranscript, type Entry} from '../commands/transcript/format.js';
import {UserError} from '../support/errors.js';
import {endWithProcess} from '../support/lifetime.js';

export type Outcome = {entries: Entry[]; status: number};

/** Runs another tdbg under --batch, and gives its transcript. Throws if that cannot start its program, or does not end. */
export async function runTranscribed(words: string[], {cwd, timeout}: {cwd?: string; timeout: number}): Promise<Outcome> {
	const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'tdbg-'));
	const file = path.join(folder, 'transcript');
	const child = spawn(process.execPath, [process.argv[1]!, '--batch', '--no-init', '--no-quit', '--transcript', file, ...words], {cwd, stdio: ['ignore', 'ignore', 'pipe'], timeout: 1000 * timeout});
	const cleanUp = (): void => {
		child.kill();
		fs.rmSync(folder, {recursive: true, force: true});
	};

	const forget = endWithProcess(cleanUp);
	try {
		const [complaint, [status]] = await Promise.all([text(child.stderr), once(child, 'exit') as Promise<[number]>]);
		if (child.killed) {
			throw new UserError(`It was still running after ${timeout} s. --timeout allows more.`);
		}

		if (complaint.startsWith('tdbg: ')) {
			throw new UserError(complaint.replace('tdbg: ', '').trim());
		}

		return {entries: parseTranscript(fs.readFileSync(file, 'utf8'), file).entries, status};
	} finally {
		forget();
		cleanUp();
	}
}
