// A transcript: a run as readable text, which can be run again.
import fs from 'node:fs';
import {UserError} from '../../support/errors.js';
import {readText, writeNamed} from '../files.js';
import {shellWords, splitWords} from '../settings/kinds.js';

const version = 1;

/** `tdbg replay` starts another tdbg with this option, which names the transcript to take the commands from. */
export const replayingFlag = '--replaying';

/** When a command is run: from an init file, before the program starts, while it runs, or when it has come to rest. */
export type Phase = 'init' | 'ready' | 'running' | 'started';

/** The first entry has no input: it holds what came before any command. */
export type Entry = {comments: string[]; input?: {phase: Phase; text: string}; output: string[]};

export type Transcript = {
	/** The working folder, from that of the file. */
	folder: string;
	/** The arguments of tdbg. */
	call: string[];
	entries: Entry[];
};

const prompts: Record<Phase, string> = {
	init: '(tdbg:init)', ready: '(tdbg:ready)', running: '(tdbg:running)', started: '(tdbg)',
};
const continuation = '(....)';

/** A line of the file, with the continuation lines after it. `rest` is all that follows its first word. */
type LogicalLine = {prompt: string; rest: string; line: string; number: number};

/** A backslash goes before output that would read as something else. */
export function outputText(line: string): string {
	const needsEscape = /^(?:[#$\\]|\((?:tdbg|\.{4}))/v.test(line);
	return needsEscape ? `\\${line}\n` : `${line}\n`;
}

/** Text of any number of lines after a prompt. */
function prompted(prompt: string, text: string): string {
	const continued = text.replaceAll('\n', `\n${continuation} `);
	return `${prompt} ${continued}\n`;
}

export function inputText({phase, text}: NonNullable<Entry['input']>): string {
	return prompted(prompts[phase], text);
}

export function headText({folder, call}: Pick<Transcript, 'folder' | 'call'>): string {
	const cd = folder ? prompted('$', shellWords.show(['cd', folder])) : '';
	const tdbg = prompted('$', shellWords.show(['tdbg', ...call]));
	return `# tdbg transcript ${version}\n${cd}${tdbg}`;
}

function entryText({comments, input, output}: Entry): string {
	return [
		...comments.map(line => `${line}\n`),
		input ? inputText(input) : '',
		...output.map(line => outputText(line)),
	].join('');
}

export function entriesText(entries: Entry[]): string {
	return entries.map(entry => entryText(entry)).join('');
}

/** Blank lines at the end of an entry, and spaces at the end of a line, mean nothing: editors add and drop them. */
function tidy(entry: Entry): Entry {
	return {...entry, output: entry.output.slice(0, entry.output.findLastIndex(Boolean) + 1)};
}

function checkVersion(line: string, name: string): void {
	const found = /^# tdbg transcript (\d+)$/v.exec(line.trim())?.[1];
	if (found === undefined) {
		throw new UserError(`${name} is no transcript: its first line must be "# tdbg transcript ${version}".`);
	}

	if (Number(found) > version) {
		throw new UserError(`${name} is a transcript of version ${found}, from a newer tdbg.`);
	}
}

/** `lines` begin with the file's second. */
function logicalLines(lines: string[]): LogicalLine[] {
	const joined: LogicalLine[] = [];
	for (const [index, line] of lines.entries()) {
		const prompt = line.split(' ', 1)[0]!;
		const rest = line.slice(prompt.length + 1);
		if (prompt === continuation && joined.length > 0) {
			joined.at(-1)!.rest += `\n${rest}`;
		} else {
			joined.push({
				prompt, rest, line, number: index + 2,
			});
		}
	}

	return joined;
}

/** Comments go with the command after them, or else with an entry of their own at the end. */
export function parseTranscript(text: string, name: string): Transcript {
	const [first = '', ...lines] = text.trimStart().split(/\r\n|[\n\r]/v).map(line => line.trimEnd());
	checkVersion(first, name);
	const entries: Entry[] = [{comments: [], output: []}];
	// The arguments of the lines that start with `$`, by their command.
	const calls = new Map<string, string[]>();
	const comments: string[] = [];
	for (const {prompt, rest, line, number} of logicalLines(lines)) {
		const phase = (Object.keys(prompts) as Phase[]).find(candidate => prompts[candidate] === prompt);
		if (line.startsWith('#')) {
			comments.push(line);
		} else if (prompt === '$') {
			const [word = '', ...words] = splitWords(rest);
			if (!['cd', 'tdbg'].includes(word) || calls.has('tdbg')) {
				throw new UserError(`${name}:${number}: a transcript has one "$ tdbg ..." line, `
					+ 'with at most a "$ cd FOLDER" before it.');
			}

			calls.set(word, words);
			entries[0]!.comments.push(...comments.splice(0));
		} else if (phase) {
			entries.push({comments: comments.splice(0), input: {phase, text: rest}, output: []});
		} else if (line !== '' || calls.has('tdbg')) {
			entries.at(-1)!.output.push(line.replace(/^\\/v, ''));
		}
	}

	if (!calls.has('tdbg')) {
		throw new UserError(`${name} names no program. It needs a line such as "$ tdbg app.js".`);
	}

	if (comments.length > 0) {
		entries.push({comments, output: []});
	}

	return {folder: calls.get('cd')?.[0] ?? '', call: calls.get('tdbg')!, entries: entries.map(entry => tidy(entry))};
}

/** Gives the path of a file that a transcript can be written to. Nothing else of the user's is replaced. */
export function beginTranscript(name: string): string {
	const exists = fs.statSync(name, {throwIfNoEntry: false})?.isFile();
	if (exists && !/^\s*(?:$|# tdbg transcript )/v.test(readText(name))) {
		throw new UserError(`--transcript ${name}: the file is no transcript, so it is left as it is.`);
	}

	return writeNamed(name, '', 'a');
}
