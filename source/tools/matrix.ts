import {spawnSync} from 'node:child_process';
import type {Line} from '../commands/command.js';
import {Writer} from '../line/writer.js';
import {messageOf, UserError} from '../support/errors.js';
import {findExecutable} from '../target/node-command.js';
import {checkScript} from '../target/script.js';
import {linesOf} from './replay.js';
import {runTranscribed} from './transcribed.js';

type Flags = {runtimes: string[]; commands: string[]; timeout: number};
type Result = {runtime: string; version: string; status: number; lines: string[]};

const linesBefore = 2;

function versionOf(runtime: string): string {
	const {stdout} = spawnSync(findExecutable(runtime), ['--version'], {timeout: 10_000, encoding: 'utf8'});
	if (!/^v\d+\.\d+\.\d+/v.test(stdout)) {
		throw new UserError(`${runtime} is not Node: its --version gives no version.`);
	}

	return stdout.trim();
}

/** The index of the first line that differs, if one does. */
function departure({lines: base}: Result, {lines}: Result): number | undefined {
	return [...(base.length > lines.length ? base : lines).keys()].find(index => base[index] !== lines[index]);
}

function tableOf(results: Result[]): Line[] {
	const rows = [['Runtime', 'Version', 'Status', 'Stops', 'Lines', 'Result'], ...results.map((result, index) => {
		const {runtime, version, status, lines} = result;
		const at = departure(results[0]!, result);
		const verdict = index === 0 ? 'baseline' : (at === undefined ? 'same' : `differs at line ${at + 1}`);
		return [runtime, version, String(status), String(lines.filter(line => line.startsWith('Stopped at ')).length), String(lines.length), verdict];
	})];
	const widths = rows[0]!.map((_, column) => Math.max(...rows.map(row => row[column]!.length)));
	return rows.map((row, index) => ({text: row.map((cell, column) => cell.padEnd(widths[column]!)).join('  ').trimEnd(), style: index === 0 ? 'heading' : 'plain'}));
}

function firstDifference(results: Result[], at: number): Line[] {
	const {lines} = results[0]!;
	const command = lines.slice(0, at).findLast(line => line.startsWith('(tdbg'))?.replace(/^\S+ /v, '');
	const width = Math.max(...results.map(({version}) => version.length));
	return [
		{text: '', style: 'plain'},
		{text: `The first difference is at line ${at + 1}${command ? `, after "${command}"` : ''}:`, style: 'heading'},
		...lines.slice(Math.max(0, at - linesBefore), at).map((text): Line => ({text: `${' '.repeat(width)}  ${text}`, style: 'note'})),
		...results.map(({version, lines: own}): Line => ({text: `${version.padEnd(width)}  ${own[at] ?? '(no more lines)'}`, style: own[at] === lines[at] ? 'plain' : 'removed'})),
	];
}

export async function matrix(words: string[], {runtimes, commands, timeout}: Flags): Promise<number> {
	if (runtimes.length < 2) {
		throw new UserError('Name two Nodes or more, before the script: tdbg matrix --runtime A --runtime B app.js');
	}

	checkScript(words[0]!);
	const versions = runtimes.map(runtime => versionOf(runtime));
	const driving = commands.length > 0 ? commands.flatMap(text => ['-e', text]) : ['--no-stop', '--no-post-mortem', '--through'];
	const results: Result[] = [];
	for (const [index, runtime] of runtimes.entries()) {
		// eslint-disable-next-line no-await-in-loop -- the runs may share ports and files
		const {lines, status} = await runTranscribed(['--runtime', runtime, ...driving, ...words], {timeout})
			.then(outcome => ({...outcome, lines: linesOf(outcome.entries)}), (error: unknown) => ({lines: [`*** ${messageOf(error)}`], status: 2}));
		results.push({
			runtime, version: versions[index]!, status, lines,
		});
	}

	const at = Math.min(...results.map(result => departure(results[0]!, result) ?? Infinity));
	if (at === Infinity && results[0]!.lines.length === 1 && results[0]!.lines[0]!.startsWith('*** ')) {
		throw new UserError(results[0]!.lines[0]!.slice('*** '.length));
	}

	new Writer(() => 'auto').lines([...tableOf(results), ...(at === Infinity ? [] : firstDifference(results, at))]);
	return Number(at !== Infinity);
}
