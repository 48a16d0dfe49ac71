// Runs a program under another tdbg, and gives what happened as a transcript. `replay` and `matrix` compare those.
import {spawn} from 'node:child_process';
import {once} from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {createInterface} from 'node:readline';
import {text} from 'node:stream/consumers';
import {entriesText, parseTranscript, type Entry} from '../commands/transcript/format.js';
import {UserError} from '../support/errors.js';
import {endWithProcess} from '../support/lifetime.js';
import {inTemporaryFolder} from '../support/temporary.js';

export type Outcome = {entries: Entry[]; status: number};

/** `timeout` is in seconds. */
type RunOptions = {cwd?: string; timeout: number};

/** What starts the line on which tdbg gives up, on its standard error. */
const failureMark = 'tdbg: ';

/** The lines by which transcripts are compared: commands and output, without comments. */
export function linesOf(entries: Entry[]): string[] {
	const withoutComments = entries.map(entry => ({...entry, comments: []}));
	// The text ends with a newline.
	return entriesText(withoutComments).split('\n').slice(0, -1);
}

async function temporaryTranscript(): Promise<string> {
	return inTemporaryFolder('tdbg-', folder => {
		const file = path.join(folder, 'transcript');
		// Writing a newline shows that there is room in this folder.
		fs.writeFileSync(file, '\n');
		return file;
	});
}

/**
Reads the other tdbg's output to its end, for the notice that it could not write the transcript. One that a full disk
has cut short is not what the program did, and cannot itself say so.
*/
async function failureToWrite(file: string, output: NodeJS.ReadableStream): Promise<string | undefined> {
	let failure: string | undefined;
	for await (const line of createInterface({input: output})) {
		const start = line.indexOf(`Cannot write ${file}: `);
		if (start !== -1) {
			failure ??= line.slice(start);
		}
	}

	return failure;
}

/** Runs another tdbg under --batch, with these arguments. Throws if that cannot start its program, or does not end. */
export async function runTranscribed(words: string[], {cwd, timeout}: RunOptions): Promise<Outcome> {
	const file = await temporaryTranscript();
	const tdbg = process.argv[1]!;
	const flags = ['--batch', '--no-init', '--no-quit', '--transcript', file];
	const child = spawn(process.execPath, [tdbg, ...flags, ...words], {
		cwd,
		stdio: ['ignore', 'pipe', 'pipe'],
		timeout: 1000 * timeout,
	});
	const cleanUp = (): void => {
		child.kill();
		fs.rmSync(path.dirname(file), {recursive: true, force: true});
	};

	const cancelCleanUp = endWithProcess(cleanUp);
	try {
		const [errorOutput, failedWrite, [status]] = await Promise.all([
			text(child.stderr),
			failureToWrite(file, child.stdout),
			once(child, 'exit') as Promise<[number]>,
		]);
		if (child.killed) {
			throw new UserError(`It was still running after ${timeout} s. --timeout allows more.`);
		}

		if (errorOutput.startsWith(failureMark)) {
			throw new UserError(errorOutput.slice(failureMark.length).trim());
		}

		if (failedWrite) {
			throw new UserError(failedWrite);
		}

		const {entries} = parseTranscript(fs.readFileSync(file, 'utf8'), file);
		return {entries, status};
	} finally {
		cancelCleanUp();
		cleanUp();
	}
}
