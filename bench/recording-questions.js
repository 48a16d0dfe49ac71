// How long the questions to a full recording take, from Enter to the next prompt. Each condition holds only at the end.
/* eslint-disable no-await-in-loop -- nothing may run alongside what is being timed */
import process from 'node:process';
import {bin} from '../test/helpers/process.js';
import {Terminal} from '../test/helpers/terminal.js';
import {inFolder, medianOfFields, printFigures} from './shared.js';

const rounds = 3;
const turns = 400_000;
const program = `function priceOf(row, turn) {
	return row.count * 2 + turn;
}
const state = {total: 0};
for (let turn = 1; turn <= ${turns}; turn++) {
	const row = {count: turn};
	state.total += priceOf(row, turn);
}
debugger;
`;

/** Each with a part of its answer. The first question at a stop also pays for decoding the log. */
const questions = [
	['why state.total', 'This statement changes'],
	['hits 7 {turn}', 'main.js:7'],
	['calls priceOf', 'priceOf(row='],
	[`hits 7 if turn === ${turns}`, 'main.js:7'],
	[`hits 7 if row.count === ${turns}`, 'main.js:7'],
	[`calls priceOf if turn === ${turns}`, 'priceOf(row='],
];

async function secondsForEach(cwd) {
	const words = [bin, '--line', '--record', '--no-stop', 'main.js'];
	// The terminal is tall enough for a whole list, so that no pager waits.
	const terminal = new Terminal(process.execPath, words, {cwd, rows: 250});
	await terminal.writes(text => /main.js:9 .*\(tdbg\) /sv.test(text));
	const seconds = {};
	for (const [question, answer] of questions) {
		const from = terminal.raw.length;
		const began = performance.now();
		terminal.type(`${question}\r`);
		await terminal.writes(text => text.split(answer).slice(1).at(-1)?.includes('(tdbg'), from);
		seconds[question] = (performance.now() - began) / 1000;
	}

	await terminal.close();
	return seconds;
}

await inFolder({'main.js': program}, async cwd => {
	const samples = [];
	for (let round = 0; round < rounds; round++) {
		samples.push(await secondsForEach(cwd));
	}

	for (const [question, seconds] of Object.entries(medianOfFields(samples))) {
		printFigures(question, {seconds, goal: 1});
	}
});
