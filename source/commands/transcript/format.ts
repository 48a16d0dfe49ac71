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

/** A backslash goes before output that would read as something else. */
export const outputText = (line: string): string => `${/^(?:[#$\\]|\((?:tdbg|\.{4}))/v.test(line) ? '\\' : ''}${line}\n`;

export function inputText({phase, text}: NonNullable<Entry['input']>): string {
	return text.split('\n').map((line, index) => `${index > 0 ? continuation : prompts[phase]} ${line}\n`).join('');
}

export function headText({folder, call}: Pick<Transcript, 'folder' | 'call'>): string {
	const lines = [...(folder ? [['cd', folder]] : []), ['tdbg', ...call]].map(words => `$ ${shellWords.show(words).replaceAll('\n', `\n${continuation} `)}\n`);
	return `# tdbg transcript ${version}\n${lines.join('')}`;
}

export function entriesText(entries: Entry[]): string {
	return entries.map(({comments, input, output}) => [...comments.map(line => `${line}\n`), input ? inputText(input) : '', ...output.map(line => outputText(line))].join('')).join('');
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

/** Each line with its number, and with the further lines that go on from it. */
function joined(lines: string[]): Array<{prompt: string; rest: string; line: string; number: number}> {
	const whole: ReturnType<typeof joined> = [];
	for (const [index, line] of lines.entries()) {
		const prompt = line.split(' ', 1)[0]!;
		const rest = line.slice(prompt.length + 1);
		if (prompt === continuation && whole.length > 0) {
			whole.at(-1)!.rest += `\n${rest}`;
		} else {
			whole.push({
				prompt, rest, line, number: index + 2,
			});
		}
	}

	return whole;
}

/** Comments go with the command after them, or else with an entry of their own at the end. */
export function parseTranscript(text: string, name: string): Transcript {
	const [first = '', ...lines] = text.trimStart().split(/\r\n|[\n\r]/v).map(line => line.trimEnd());
	checkVersion(first, name);
	const entries: Entry[] = [{comments: [], output: []}];
	const shell = new Map<string, string[]>();
	const comments: string[] = [];
	for (const {prompt, rest, line, number} of joined(lines)) {
		const phase = (Object.keys(prompts) as Phase[]).find(candidate => prompts[candidate] === prompt);
		if (line.startsWith('#')) {
			comments.push(line);
		} else if (prompt === '$') {
			const [word = '', ...words] = splitWords(rest);
			if (!['cd', 'tdbg'].includes(word) || shell.has('tdbg')) {
				throw new UserError(`${name}:${number}: a transcript has one "$ tdbg ..." line, with at most a "$ cd FOLDER" before it.`);
			}

			shell.set(word, words);
			entries[0]!.comments.push(...comments.splice(0));
		} else if (phase) {
			entries.push({comments: comments.splice(0), input: {phase, text: rest}, output: []});
		} else if (line !== '' || shell.has('tdbg')) {
			entries.at(-1)!.output.push(line.replace(/^\\/v, ''));
		}
	}

	if (!shell.has('tdbg')) {
		throw new UserError(`${name} names no program. It needs a line such as "$ tdbg app.js".`);
	}

	return {folder: shell.get('cd')?.[0] ?? '', call: shell.get('tdbg')!, entries: [...entries, ...(comments.length > 0 ? [{comments, output: []}] : [])].map(entry => tidy(entry))};
}

/** Gives the path of a file that a transcript can be written to. Nothing else of the user's is replaced. */
export function beginTranscript(name: string): string {
	if (fs.statSync(name, {throwIfNoEntry: false})?.isFile() && !/^\s*(?:$|# tdbg transcript )/v.test(readText(name))) {
		throw new UserError(`--transcript ${name}: the file is no transcript, so it is left as it is.`);
	}

	return writeNamed(name, '', 'a');
}
