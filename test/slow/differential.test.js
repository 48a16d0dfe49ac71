// Each program of fixtures/differential stops at the same lines, with the same variables, through every compiler.
import test from 'ava';
import {
	compiled, compilers, jest, plain, vitest, webpack,
} from '../helpers/compilers.js';
import {
	compiledRun, firstLines, linesWithoutPlace, plainRun, programs, stopDifferences, walk,
} from '../helpers/differential.js';
import {knownLocalsDifferences, localsDifferences} from '../helpers/locals.js';
import {debug} from '../helpers/tdbg.js';

const forEs5 = ['tsc for ES5', 'swc for ES5', 'Babel for ES5'];
const forOldTargets = [...forEs5, 'esbuild for ES2015'];

/** The lines for which a compiler has left no place. For each, tdbg says that it cannot stop. */
const withoutPlace = [
	// V8 stops at the head of a class in its default constructor, which these compilers replace or put at the place of
	// a `var`.
	[
		[...forOldTargets, 'esbuild for ES2022'],
		{
			async: ['main:40'], exports: ['meter:10'], modules: ['basket:5'], namesakes: ['main:54'],
		},
	],
	// V8 stops at the end of a class once its fields have values. For old targets the constructor assigns them.
	[
		forOldTargets,
		{
			async: ['main:47'], classes: ['main:27', 'main:48'], modules: ['basket:13'], namesakes: ['main:66'],
		},
	],
	// `let mark;` becomes `var mark;`, which runs nothing.
	[forEs5, {guards: ['main:9']}],
];

/**
V8 passes the closing brace of an async generator without stopping. Once that is lowered, the brace stops as it is
reached.
*/
const otherwise = [[forOldTargets, {awaits: ['main:7 stopped 1 times, not 0']}]];

const listed = (table, program, name) =>
	table.flatMap(([names, lines]) => (names.includes(name) ? (lines[program] ?? []) : []));

async function inPairs(items, task) {
	const queue = [...items];
	const work = async () => {
		while (queue.length > 0) {
			await task(queue.shift()); // eslint-disable-line no-await-in-loop -- more at once would starve each other
		}
	};

	await Promise.all([work(), work()]);
}

for (const program of programs) {
	test.serial(
		`every line of the ${program} program stops through each compiler as it does in plain JavaScript`,
		async t => {
			const expected = await plainRun(t, program);
			t.true(expected.stops.length > 20);
			await inPairs(Object.entries(compilers), async ([name, way]) => {
				const actual = await compiledRun(t, program, way);
				t.deepEqual(actual.errors, [], name);
				t.deepEqual(linesWithoutPlace(expected, actual), listed(withoutPlace, program, name), name);
				t.deepEqual(stopDifferences(expected, actual), listed(otherwise, program, name), name);
				const known = knownLocalsDifferences(program, name);
				t.deepEqual(localsDifferences(expected, actual).toSorted(), known.toSorted(), name);
			});
		},
	);
}

test.serial('every line stops under Vitest, Jest and webpack as it does in plain JavaScript', async t => {
	const expected = await plainRun(t, 'guards');
	const devtools = ['source-map', 'eval', 'eval-source-map', 'eval-cheap-module-source-map'];
	const ways = [['Vitest', vitest], ['Jest', jest], ...devtools.map(devtool => [devtool, webpack(devtool)])];
	await inPairs(ways, async ([name, way]) => {
		const actual = await compiledRun(t, 'guards', way);
		t.deepEqual([...stopDifferences(expected, actual), ...linesWithoutPlace(expected, actual)], [], name);
	});
});

for (const [command, program] of [
	['next', 'awaits'],
	['next', 'closures'],
	['next', 'generators'],
	['step', 'guards'],
]) {
	test.serial(
		`${command} takes the same way through the ${program} program at old targets as in plain JavaScript`,
		async t => {
			// `ticks` is an async generator, in which `next` goes another way once it is lowered: see the last test.
			const {stops} = await plainRun(t, program);
			const how = {
				command,
				breakpoints: command === 'next' ? firstLines(stops.filter(({name}) => name !== 'ticks')) : [],
			};
			const expected = await walk(t, program, plain, how);
			t.true(expected.length > 20);
			await inPairs(forOldTargets, async name => {
				const lost = listed(withoutPlace, program, name);
				const wanted = expected.filter(stop => !lost.includes(stop.split(' ')[0]));
				t.deepEqual(await walk(t, program, compilers[name], how), wanted, name);
			});
		},
	);
}

const ticking = `async function * ticks() {
	yield 1; // @first
	yield 2; // @second
}
(async () => {
	for await (const tick of ticks()) {
		console.log(tick);
	}
})();
`;

// In plain JavaScript the step goes to the loop that reads the generator. Once the generator is lowered, its `yield` is
// a return to a compiler's helper, like its `await`, and the step follows the same call. docs/compilers.md says so.
test.serial('at a yield of a lowered async generator, next goes on in the generator', async t => {
	await inPairs(forOldTargets, async name => {
		const {cwd, main} = await compiled(t, {'main.js': ticking}, compilers[name]);
		const {path} = await debug(t, `--no-stop -b main.ts@first ${main}`, 'next', {cwd});
		t.deepEqual(path, ['first', 'second'], name);
	});
});
