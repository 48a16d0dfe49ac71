// `tdbg replay`: runs the commands of transcripts again, and compares the output with what each file has.
import fs from 'node:fs';
import path from 'node:path';
import type {Line} from '../commands/lines.js';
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
import {linesOf, runTranscribed} from './transcribed.js';

type Flags = {update?: boolean; runtime?: string; timeout: number};

/** `cwd` is the absolute path of the folder that it runs in. */
type TranscriptFile = Transcript & {file: string; cwd: string};

type Report = {lines: Line[]; hasFailed: boolean};

/** Throws if the transcript cannot be run again. */
function readTranscript(file: string): TranscriptFile {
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

/** Each comment stays with its command. A command that the run never reached stays too, with no output. */
function updatedEntries(old: Entry[], fresh: Entry[]): Entry[] {
	const reached = fresh.map((entry, index) => ({...entry, comments: old[index]?.comments ?? []}));
	const unreached = old.slice(fresh.length).map(entry => ({...entry, output: []}));
	return [...reached, ...unreached];
}

async function replayOne(transcript: TranscriptFile, {update, runtime, timeout}: Flags): Promise<Report> {
	const {file, cwd, call, entries: old} = transcript;
	const flags = [replayingFlag, path.resolve(file)];
	if (runtime) {
		flags.push('--runtime', runtime);
	}

	const {entries: fresh} = await runTranscribed([...flags, ...call], {cwd, timeout});
	const comparison = {before: linesOf(old), after: linesOf(fresh), isCut: false};
	const differences = comparisonLines(comparison, [file, 'this run']);
	if (differences.length === 0) {
		return {lines: [{text: `same     ${file}`, style: 'plain'}], hasFailed: false};
	}

	if (update) {
		replaceFile(file, headText(transcript) + entriesText(updatedEntries(old, fresh)));
		return {lines: [{text: `updated  ${file}`, style: 'heading'}], hasFailed: false};
	}

	return {lines: [{text: `differs  ${file}`, style: 'heading'}, ...differences], hasFailed: true};
}

/** A transcript that fails does not keep the others from running. */
async function reportOn(transcript: TranscriptFile, flags: Flags): Promise<Report> {
	try {
		return await replayOne(transcript, flags);
	} catch (error) {
		return {lines: [{text: `failed   ${transcript.file}: ${messageOf(error)}`, style: 'error'}], hasFailed: true};
	}
}

export async function replay(files: string[], flags: Flags): Promise<number> {
	const transcripts = files.map(file => readTranscript(file));
	// Each transcript runs in a folder of its own, where a relative path would mean something else.
	const runtime = flags.runtime && findExecutable(flags.runtime);
	const writer = new Writer(() => 'auto');
	let status = 0;
	for (const transcript of transcripts) {
		// eslint-disable-next-line no-await-in-loop -- the programs may share ports and files
		const {lines, hasFailed} = await reportOn(transcript, {...flags, runtime});
		writer.lines(lines);
		if (hasFailed) {
			status = 1;
		}
	}

	return status;
}
