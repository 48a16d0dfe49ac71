import fs from 'node:fs';
import path from 'node:path';
import type {Line} from '../commands/command.js';
import {comparisonLines} from '../commands/comparison.js';
import {readText} from '../commands/files.js';
import {
	entriesText, headText, parseTranscript, replayingFlag, type Entry, type Transcript,
} from '../commands/transcript/format.js';
import {Writer} from '../line/writer.js';
import {realPath} from '../sources/paths.js';
import {messageOf, UserError} from '../support/errors.js';
import {replaceFile} from '../support/files.js';
import {findExecutable} from '../target/node-command.js';
import {runTranscribed} from './transcribed.js';

type Flags = {update?: boolean; runtime?: string; timeout: number};

export const linesOf = (entries: Entry[]): string[] => entriesText(entries.map(entry => ({...entry, comments: []}))).split('\n').slice(0, -1);

function read(file: string): Transcript & {file: string; cwd: string} {
	const transcript = parseTranscript(readText(file), file);
	const cwd = path.resolve(path.dirname(realPath(file)!), transcript.folder);
	if (transcript.call[0] === 'attach') {
		throw new UserError(`${file} is of a program that tdbg attached to, which it cannot run again.`);
	}

	if (!fs.statSync(cwd, {throwIfNoEntry: false})?.isDirectory()) {
		throw new UserError(`${file} runs in the folder ${transcript.folder}, which is not there.`);
	}

	return {...transcript, file, cwd};
}

/** Each comment stays with its command. A command that the run never reached stays too. */
function updated(old: Entry[], fresh: Entry[]): Entry[] {
	return [...fresh.map((entry, index) => ({...entry, comments: old[index]?.comments ?? []})), ...old.slice(fresh.length).map(entry => ({...entry, output: []}))];
}

async function replayOne(transcript: ReturnType<typeof read>, {update, runtime, timeout}: Flags): Promise<{lines: Line[]; hasFailed: boolean}> {
	const {file, cwd, call, entries: old} = transcript;
	const flags = [replayingFlag, path.resolve(file), ...(runtime ? ['--runtime', runtime] : [])];
	const {entries} = await runTranscribed([...flags, ...call], {cwd, timeout});
	const differences = comparisonLines({before: linesOf(old), after: linesOf(entries), isCut: false}, [file, 'this run']);
	if (differences.length === 0) {
		return {lines: [{text: `same     ${file}`, style: 'plain'}], hasFailed: false};
	}

	if (update) {
		replaceFile(file, headText(transcript) + entriesText(updated(old, entries)));
		return {lines: [{text: `updated  ${file}`, style: 'heading'}], hasFailed: false};
	}

	return {lines: [{text: `differs  ${file}`, style: 'heading'}, ...differences], hasFailed: true};
}

export async function replay(files: string[], flags: Flags): Promise<number> {
	const transcripts = files.map(file => read(file));
	const runtime = flags.runtime && findExecutable(flags.runtime);
	const writer = new Writer(() => 'auto');
	let status = 0;
	for (const transcript of transcripts) {
		// eslint-disable-next-line no-await-in-loop -- the programs may share ports and files
		const {lines, hasFailed} = await replayOne(transcript, {...flags, runtime}).catch((error: unknown) => ({
			lines: [{text: `failed   ${transcript.file}: ${messageOf(error)}`, style: 'error' as const}], hasFailed: true,
		}));
		writer.lines(lines);
		status ||= Number(hasFailed);
	}

	return status;
}
