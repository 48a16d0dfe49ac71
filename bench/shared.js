// What several benchmarks do alike.
import {execFile} from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import {promisify} from 'node:util';
import {environment} from '../test/helpers/process.js';

/** The sequence with which the full screen ends each frame. */
export const frameEnd = '\u001B[?2026l';

export const median = values => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** Of samples that have the same fields, the median of each field. */
export function medianOfFields(samples) {
	const names = Object.keys(samples[0]);
	return Object.fromEntries(names.map(name => [name, median(samples.map(sample => sample[name]))]));
}

/** Runs a command to its end, and gives its standard output. */
export async function outputOf([command, ...words], cwd, variables) {
	const {stdout} = await promisify(execFile)(command, words, {cwd, env: environment(variables)});
	return stdout;
}

/** Writes the files to a temporary folder, and calls `task` with that folder and the name of the first file. */
export async function inFolder(files, task) {
	const cwd = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'tdbg-bench-')));
	for (const [name, text] of Object.entries(files)) {
		fs.mkdirSync(path.dirname(path.join(cwd, name)), {recursive: true});
		fs.writeFileSync(path.join(cwd, name), text);
	}

	return task(cwd, Object.keys(files)[0]).finally(() => fs.rmSync(cwd, {recursive: true}));
}

/** Prints a row's figures on one line, to three digits each. */
export function printFigures(name, figures) {
	const texts = Object.entries(figures).map(([what, value]) => `${what} ${Number(value.toPrecision(3))}`);
	console.log(`${name}: ${texts.join('; ')}`);
}
