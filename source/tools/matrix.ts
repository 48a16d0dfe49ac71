// `tdbg matrix`: runs one program under several Nodes, and compares each transcript with the first, the baseline.
import {spawnSync} from 'node:child_process';
import type {Line} from '../commands/lines.js';
import type {Entry} from '../commands/transcript/format.js';
import {Writer} from '../line/writer.js';
import {messageOf, UserError} from '../support/errors.js';
import {findExecutable} from '../target/node-command.js';
import {checkScript} from '../target/script.js';
import {linesOf, runTranscribed} from './transcribed.js';

type Flags = {runtimes: string[]; commands: string[]; timeout: number};

type Run = {
	status: number;
	entries: Entry[];
	/** What is compared: the lines of the entries, or else one line with the failure. */
	lines: string[];
	/** Why the run gave no transcript. */
	failure?: string;
};

type Result = Run & {runtime: string; version: string};

/** How many of the lines that the runs share are shown before the first difference. */
const linesBefore = 2;

function versionOf(runtime: string): string {
	const {stdout} = spawnSync(findExecutable(runtime), ['--version'], {timeout: 10_000, encoding: 'utf8'});
	if (!/^v\d+\.\d+\.\d+/v.test(stdout)) {
		throw new UserError(`${runtime} is not Node: its --version gives no version.`);
	}

	return stdout.trim();
}

/** A failure is a result like any other, since a program may start under one Node and not under another. */
async function runOnce(words: string[], timeout: number): Promise<Run> {
	try {
		const {entries, status} = await runTranscribed(words, {timeout});
		return {status, entries, lines: linesOf(entries)};
	} catch (error) {
		const failure = messageOf(error);
		return {
			status: 2, entries: [], lines: [`*** ${failure}`], failure,
		};
	}
}

/** The index of the first line in which a run differs from the baseline, if it does. */
function firstDifference(baseline: Run, {lines}: Run): number | undefined {
	const longer = baseline.lines.length > lines.length ? baseline.lines : lines;
	return [...longer.keys()].find(index => baseline.lines[index] !== lines[index]);
}

function verdictOn(run: Run, baseline: Run): string {
	if (run === baseline) {
		return 'baseline';
	}

	const index = firstDifference(baseline, run);
	return index === undefined ? 'same' : `differs at line ${index + 1}`;
}

/** A transcript has its stops only as the lines that were printed for them. */
function countStops({entries}: Run): number {
	return entries.flatMap(({output}) => output).filter(line => line.startsWith('Stopped at ')).length;
}

function tableOf(results: Result[]): Line[] {
	const heading = ['Runtime', 'Version', 'Status', 'Stops', 'Lines', 'Result'];
	const body = results.map(result => [
		result.runtime,
		result.version,
		String(result.status),
		String(countStops(result)),
		String(result.lines.length),
		verdictOn(result, results[0]!),
	]);
	const rows = [heading, ...body];
	const widths = heading.map((_, column) => Math.max(...rows.map(row => row[column]!.length)));
	return rows.map(row => {
		const cells = row.map((cell, column) => cell.padEnd(widths[column]!));
		return {text: cells.join('  ').trimEnd(), style: row === heading ? 'heading' : 'plain'};
	});
}

/** The first line of the last command that comes before the line at `index`. */
function commandBefore({entries}: Run, index: number): string | undefined {
	let command: string | undefined;
	let start = 0;
	for (const entry of entries) {
		if (start < index && entry.input) {
			command = entry.input.text.split('\n')[0];
		}

		start += linesOf([entry]).length;
	}

	return command;
}

/** What each run has at the line of this `index`, after the lines that lead up to it. */
function differenceLines(results: Result[], index: number): Line[] {
	const baseline = results[0]!;
	const command = commandBefore(baseline, index);
	const after = command ? `, after "${command}"` : '';
	const width = Math.max(...results.map(({version}) => version.length));
	const labelled = (label: string, text: string): string => `${label.padEnd(width)}  ${text}`;
	const shared = baseline.lines.slice(Math.max(0, index - linesBefore), index);
	return [
		{text: '', style: 'plain'},
		{text: `The first difference is at line ${index + 1}${after}:`, style: 'heading'},
		...shared.map((text): Line => ({text: labelled('', text), style: 'note'})),
		...results.map(({version, lines}): Line => ({
			text: labelled(version, lines[index] ?? '(no more lines)'),
			style: lines[index] === baseline.lines[index] ? 'plain' : 'removed',
		})),
	];
}

export async function matrix(words: string[], {runtimes, commands, timeout}: Flags): Promise<number> {
	if (runtimes.length < 2) {
		throw new UserError('Name two Nodes or more, before the script: tdbg matrix --runtime A --runtime B app.js');
	}

	checkScript(words[0]!);
	const nodes = runtimes.map(runtime => ({runtime, version: versionOf(runtime)}));
	const toTheEnd = ['--no-stop', '--no-post-mortem', '--through'];
	const flags = commands.length > 0 ? commands.flatMap(text => ['-e', text]) : toTheEnd;
	const results: Result[] = [];
	for (const node of nodes) {
		// eslint-disable-next-line no-await-in-loop -- the runs may share ports and files
		const run = await runOnce(['--runtime', node.runtime, ...flags, ...words], timeout);
		results.push({...node, ...run});
	}

	const baseline = results[0]!;
	const differences = results.flatMap(result => firstDifference(baseline, result) ?? []);
	const isSame = differences.length === 0;
	// Runs that all fail alike have compared nothing.
	if (isSame && baseline.failure !== undefined) {
		throw new UserError(baseline.failure);
	}

	const report = tableOf(results);
	if (!isSame) {
		report.push(...differenceLines(results, Math.min(...differences)));
	}

	new Writer(() => 'auto').lines(report);
	return isSame ? 0 : 1;
}
