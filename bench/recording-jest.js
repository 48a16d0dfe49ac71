// What a recording costs in a Jest suite, against the same suite under tdbg with no recording.
/* eslint-disable no-await-in-loop -- nothing may run alongside what is being timed */
import fs from 'node:fs';
import process from 'node:process';
import {bin, root} from '../test/helpers/process.js';
import {
	inFolder, median, outputOf, printFigures,
} from './shared.js';

const rounds = 5;
const testFiles = 40;
const sharedModules = 10;
const goal = 1.3;

const numbersTo = length => Array.from({length}, (_, index) => index);

const moduleText = number => `class Ledger${number} {
	constructor() {
		this.rows = [];
		this.totals = new Map();
	}

	add(name, amount) {
		if (amount < 0) {
			throw new RangeError('An amount cannot be negative');
		}

		this.rows.push({name, amount});
		this.totals.set(name, (this.totals.get(name) ?? 0) + amount);
		return this;
	}

	largest(count) {
		return [...this.totals].sort((a, b) => b[1] - a[1]).slice(0, count).map(([name]) => name);
	}

	get sum() {
		let sum = 0;
		for (const {amount} of this.rows) {
			sum += amount;
		}

		return sum;
	}
}

module.exports = Ledger${number};
`;

const testText = number => `const ledgers = [
${numbersTo(sharedModules).map(index => `\trequire('./ledger${index}.js'),`).join('\n')}
];

test.each(ledgers)('suite ${number} adds up in ledger %#', Ledger => {
	const ledger = new Ledger();
	for (let amount = 0; amount < 100; amount++) {
		ledger.add('name' + (amount % 10), amount + ${number});
	}

	expect(ledger.sum).toBe(4950 + ${number * 100});
	expect(ledger.largest(2)).toEqual(['name9', 'name8']);
});
`;

const files = Object.fromEntries([
	['package.json', '{"jest": {"cacheDirectory": "<rootDir>/cache"}}'],
	...numbersTo(sharedModules).map(number => [`ledger${number}.js`, moduleText(number)]),
	...numbersTo(testFiles).map(number => [`suite${number}.test.js`, testText(number)]),
]);

/** The seconds from tdbg's start to its end. A test that fails makes this throw. */
async function timed(cwd, flags) {
	const jest = ['--', 'node_modules/.bin/jest', '--runInBand'];
	const began = performance.now();
	await outputOf([process.execPath, bin, '--batch', '-e', 'continue', ...flags, ...jest], cwd);
	return (performance.now() - began) / 1000;
}

await inFolder(files, async cwd => {
	// An argument names another node_modules, to measure another version of Jest.
	fs.symlinkSync(process.argv[2] ?? `${root}fixtures/tools/node_modules`, `${cwd}/node_modules`);
	// This fills Jest's cache of transformed files.
	await timed(cwd, []);
	const pairs = [];
	for (let round = 0; round < rounds; round++) {
		pairs.push({without: await timed(cwd, []), recorded: await timed(cwd, ['--record'])});
	}

	printFigures(`Jest, ${testFiles} test files that each load ${sharedModules} modules`, {
		'seconds with no recording': median(pairs.map(({without}) => without)),
		'seconds recorded': median(pairs.map(({recorded}) => recorded)),
		ratio: median(pairs.map(({without, recorded}) => recorded / without)),
		goal,
	});
});
