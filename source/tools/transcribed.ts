import {spawn} from 'node:child_process';
import {once} from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {createInterface} from 'node:readline';
import {text} from 'node:stream/consumers';
import {parseTranscript, type Entry} from '../commands/transcript/format.js';
import {UserError} from '../support/errors.js';
import {endWithProcess} from '../support/lifetime.js';
import {inTemporaryFolder} from '../support/temporary.js';

export type Outcome = {entries: Entry[]; status: number};

/** A transcript that a full disk has cut short is not what the program did. Its tdbg says so in a notice. */
async function failureToWrite(file: string, output: NodeJS.ReadableStream): Promise<string | undefined> {
	let failure: string | undefined;
	for await (const line of createInterface({input: output})) {
		const start = line.indexOf(`Cannot write ${file}: `);
		failure ??= start === -1 ? undefined : line.slice(start);
	}

	return failure;
}

/** Runs another tdbg under --batch, and gives its transcript. Throws if that cannot start its program, or does not end. */
export async function runTranscribed(words: string[], {cwd, timeout}: {cwd?: string; timeout: number}): Promise<Outcome> {
	const file = await inTemporaryFolder('tdbg-', folder => {
		// The newline shows that there is room to write.
		fs.writeFileSync(path.join(folder, 'transcript'), '\n');
		return path.join(folder, 'transcript');
	});
	const child = spawn(process.execPath, [process.argv[1]!, '--batch', '--no-init', '--no-quit', '--transcript', file, ...words], {cwd, stdio: ['ignore', 'pipe', 'pipe'], timeout: 1000 * timeout});
	const cleanUp = (): void => {
		child.kill();
		fs.rmSync(path.dirname(file), {recursive: true, force: true});
	};

	const forget = endWithProcess(cleanUp);
	try {
		const ending = once(child, 'exit') as Promise<[number]>;
		const failing = failureToWrite(file, child.stdout);
		const [complaint, failedWrite, [status]] = await Promise.all([text(child.stderr), failing, ending]);
		if (child.killed) {
			throw new UserError(`It was still running after ${timeout} s. --timeout allows more.`);
		}

		if (complaint.startsWith('tdbg: ')) {
			throw new UserError(complaint.replace('tdbg: ', '').trim());
		}

		if (failedWrite) {
			throw new UserError(failedWrite);
		}

		return {entries: parseTranscript(fs.readFileSync(file, 'utf8'), file).entries, status};
	} finally {
		forget();
		cleanUp();
	}
}
