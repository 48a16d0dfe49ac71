// The past of generated programs, against the state that each has at each statement in a plain run.
import {execFile} from 'node:child_process';
import process from 'node:process';
import {promisify} from 'node:util';
import test from 'ava';
import fc from 'fast-check';
import {
	library, mixedPrograms, opening, preamble,
} from '../helpers/mixed-programs.js';
import {debug, project, runtime} from '../helpers/tdbg.js';

const seed = Number(process.env.TDBG_TEST_SEED ?? 1);
const mark = '(not recorded)';

// The helper reads the first kind by itself. The second has calls, and so runs on copies, as `p` does.
const read = 'local captured plain parsed nested.inner box.a list split map set bytes words buffer'
	+ ' date pattern.lastIndex plain.a parsed.a list.length list[0] split[1] bytes[1]';
const computed = [
	'JSON.stringify([plain, nested])', 'list.join()', '[...map].join()', 'box.size', 'Object.keys(parsed)',
];
const written = ['local', 'captured', 'plain.a', 'list.length', 'list[1]', 'map.get(1)', 'bytes[2]'];

/** One file of all the programs. `before` gives code to put before the statement of a line. */
function fileOf(programs, before = () => '') {
	const lines = [...preamble.split('\n'), '(async () => { for (const program of ['];
	const statements = [];
	for (const program of programs) {
		lines.push(opening);
		for (const text of [...program.statements, 'return;']) {
			statements.push({line: lines.length + 1, program, text});
			lines.push(before(lines.length + 1) + text);
		}

		lines.push('},');
	}

	return {text: [...lines, ']) await program();', 'debugger; })();'].join('\n'), statements};
}

/** The text of each expression before each line, in a plain run. */
async function truthOf(t, programs, expressions) {
	const options = '{breakLength: Infinity, compact: 3}';
	const texts = `[${expressions}].map(value => typeof value === 'string' ? value : util.inspect(value, ${options}))`;
	const {text} = fileOf(programs, line => `console.log(JSON.stringify([${line}, ${texts}]));`);
	const main = `const util = require('node:util');${text}`;
	const cwd = project(t, {'main.js': main, 'node_modules/library/index.js': library});
	const {stdout} = await promisify(execFile)(runtime, ['main.js'], {cwd, maxBuffer: 1e8});
	return new Map(stdout.trimEnd().split('\n').map(line => JSON.parse(line.replaceAll(/(?:\\n| ) */gv, ' '))));
}

/** Each answer is what follows a `p` of its number. */
async function answersTo(t, programs, questions) {
	const script = questions.map((question, index) => `p 'question ${index}'\n${question}\n`).join('');
	const cwd = project(t, {'main.js': fileOf(programs).text, 'node_modules/library/index.js': library, script});
	const tdbg = await debug(t, '--record --no-stop main.js', 'source script', {cwd});
	return tdbg.stdout.split(/^=> 'question \d+'\n/mv).slice(1);
}

async function checkStates(t, programs, expressions) {
	const {statements} = fileOf(programs);
	const text = expressions.map(expression => `{${expression}}`).join(' | ');
	const [truth, answers] = await Promise.all([
		truthOf(t, programs, expressions),
		answersTo(t, programs, statements.map(({line}) => `hits main.js:${line} ${text}`)),
	]);
	const faults = [];
	let marks = 0;
	for (const [index, {line, program}] of statements.entries()) {
		const shown = (/^@\d+ main.js:\d+ (.*)/mv.exec(answers[index])?.[1] ?? answers[index]).split(/ \|(?: |$)/v);
		for (const [position, expected] of truth.get(line).entries()) {
			const isMarked = shown[position]?.includes(mark);
			marks += Number(isMarked);
			if (shown[position] !== expected && (!isMarked || program.isOwn)) {
				const earlier = statements.filter(other => other.program === program && other.line < line).length;
				const story = program.statements.toSpliced(earlier, 0, '<HERE>').join(' ');
				faults.push(`${expressions[position]} was ${expected}, not ${shown[position]}, in: ${story}`);
			}
		}
	}

	t.deepEqual(faults.slice(0, 5), []);
	// To mark everything would be true, and of no use.
	t.true(marks < statements.length * expressions.length / 50, `${marks} values are marked`);
}

test.serial('each past value is exact or marked, and exact where only own code and built-ins wrote', async t => {
	await checkStates(t, fc.sample(mixedPrograms, {seed, numRuns: 24}), read.split(' '));
});

test.serial('so is what an expression computes from copies of the past', async t => {
	await checkStates(t, fc.sample(mixedPrograms, {seed: seed + 1, numRuns: 4}), computed);
});

test.serial('changes blames each change on the statement that made it, or says that it is not recorded', async t => {
	const programs = fc.sample(mixedPrograms, {seed: seed + 2, numRuns: 15});
	const {statements} = fileOf(programs);
	const ends = statements.filter(({text}) => text === 'return;');
	const questions = ends.flatMap(({line}) => written.map((expression, index) =>
		`${index === 0 ? `present\ntbreak ${line}\ncontinue back\ndelete\n` : ''}changes ${expression}`));
	const [truth, answers] = await Promise.all([truthOf(t, programs, written), answersTo(t, programs, questions)]);
	const faults = [];
	let changes = 0;
	for (const [index, answer] of answers.entries()) {
		const {program} = ends[Math.floor(index / written.length)];
		const position = index % written.length;
		// A statement that calls a function has its change listed at the line of that.
		const hasCall = text => /bump|count|each|fail/v.test(text);
		for (const {line, text} of statements.filter(statement => statement.program === program).slice(0, -1)) {
			const [before, after] = [line, line + 1].map(number => truth.get(number)[position]);
			const row = new RegExp(String.raw`^main.js:${line} .* = (.*?)( \(not recorded.*)?$`, 'gmv');
			const rows = [...answer.matchAll(row)];
			const listed = rows.at(-1)?.[1].replace('<absent>', 'undefined').replaceAll('\'', '');
			const isMissed = before !== after && program.isOwn;
			const isWrong = listed === undefined ? isMissed : listed !== after && !rows.at(-1)[2];
			changes += rows.length;
			if (isWrong && !hasCall(text)) {
				const story = `${program.statements.join(' ')}\n${answer}`;
				faults.push(`${text} takes ${written[position]} from ${before} to ${after}, in: ${story}`);
			}
		}
	}

	t.deepEqual(faults.slice(0, 5), []);
	t.true(changes > 15);
});
