// The interpreter on a real program, with a front end that keeps the outcomes as they come.
import path from 'node:path';
import test from 'ava';
import {define} from '../../source/commands/command.js';
import {findCommand, mainName} from '../../source/commands/description.js';
import {CommandList} from '../../source/commands/input.js';
import {Interpreter} from '../../source/commands/interpreter.js';
import {plain} from '../../source/commands/lines.js';
import {linesOf} from '../../source/commands/outcome.js';
import {openSession} from '../../source/session/api.js';
import {scriptProgram} from '../../source/target/programs.js';
import {fixtures, lineOf} from '../helpers/tdbg.js';

const cart = path.join(fixtures, 'cart.js');
const sumLine = lineOf('cart.js', 'sum');

function isPlain(data) {
	if (typeof data !== 'object') {
		return ['string', 'number', 'boolean', 'undefined'].includes(typeof data);
	}

	const hasNoClass = Array.isArray(data) || Object.getPrototypeOf(data) === Object.prototype;
	return hasNoClass && Object.values(data).every(member => isPlain(member));
}

/** Starts shop.js, and gives an interpreter that is stopped in Cart.total. */
async function stoppedInTotal(t) {
	const node = {flags: [], include: [], debug: false};
	const streams = {sharesInput: false, capture: 'merged'};
	const session = openSession(scriptProgram([path.join(fixtures, 'shop.js')], node, streams), {stopsAtEntry: true});
	t.teardown(() => {
		session.end();
	});
	const outcomes = [];
	const interpreter = new Interpreter(session, {
		report: outcome => outcomes.push(outcome),
		width: () => 80,
		caughtUp: async () => undefined,
	});

	/** Submits the inputs all at once, and gives their outcomes. */
	async function run(...inputs) {
		await Promise.all(inputs.map(text => interpreter.submit(new CommandList(text))));
		await interpreter.finished();
		return outcomes.splice(0);
	}

	await session.start();
	await run(`continue ${cart}:${sumLine}`);
	return {interpreter, run};
}

test.serial('a step is parsed once, though it is asked about, queued, run and repeated', async t => {
	const {interpreter, run} = await stoppedInTotal(t);
	const next = findCommand(interpreter.setup.commands, 'next');
	const {parse} = next;
	const parsed = [];
	t.teardown(() => Object.assign(next, {parse}));
	next.parse = (rest, isJavaScript) => {
		parsed.push(rest);
		return parse(rest, isJavaScript);
	};

	const input = new CommandList('next 1');
	t.false(interpreter.needsMore('next 1'));
	t.true(interpreter.needsStop(input, {origin: 'typed', callers: []}));
	await interpreter.submit(input);
	const outcomes = await run('', 'p 1;; next 2');
	t.deepEqual(outcomes.map(({command}) => mainName(command)), ['next', 'next', 'p', 'next']);
	t.deepEqual(parsed, ['1', '2']);
});

test.serial('a command that waits takes the meaning that its words have at its turn', async t => {
	const {run} = await stoppedInTotal(t);
	const outcomes = await run('alias sum "p 7"', 'sum', 'unalias sum', 'sum', 'let n = 5', 'repl', 'n', 'exit');
	const values = outcomes.filter(({data}) => data?.text).map(({command, data}) => [mainName(command), data.text]);
	t.deepEqual(values, [['p', '7'], ['javascript', '0'], ['javascript', 'undefined'], ['javascript', '5']]);
});

test.serial('a command gives data that JSON can carry, or a failure', async t => {
	const {run} = await stoppedInTotal(t);
	const [value, stack, variables, failure] = await run('p sum', 'where', 'var args', 'frame 9');
	t.like(value, {kind: 'done', data: {text: '0'}});
	t.like(stack.data.frames[0], {
		index: 0, function: 'Cart.total', file: cart, line: sumLine,
	});
	t.deepEqual(variables.data.variables, [{name: 'discount', text: '0.1', type: 'number'}]);
	t.like(failure, {kind: 'failed', message: 'No frame 9. The stack has 3 frames, from 0.', stack: []});

	const showing = [
		'break 16;; break;; info breakpoints 1;; watch sum;; catch;; skip;; display sum;; up;; down;; thread',
		'ls;; method Map;; ps [1];; diff 1, 2;; list;; whereami;; show_source this.add;; show_doc this.add',
		'info file;; info line;; info program;; jobs;; cd this;; history;; record;; trace;; help;; show;; alias',
	];
	const outcomes = await run(...showing);
	t.deepEqual(outcomes.filter(({kind, data}) => kind !== 'done' || data === undefined || !isPlain(data)), []);
});

test.serial('one record is all that a new command needs', async t => {
	const {interpreter, run} = await stoppedInTotal(t);
	interpreter.setup.add(define({
		names: ['dep[th]'],
		group: 'Stack',
		usage: '',
		summary: 'Count the frames',
		needsProgram: true,
		grammar: rest => rest === '' || undefined,
		run: ({session}) => ({frames: session.stop.frames.length}),
		render: ({frames}) => plain(`${frames} frames`),
	}));
	const outcomes = await run('dep', 'help depth', 'depth 1');
	const texts = outcomes.flatMap(outcome => linesOf(outcome, interpreter.layout)).map(({text}) => text);
	t.deepEqual(texts, ['3 frames', 'dep[th]', '  Count the frames.', '*** Cannot read "1". Usage: depth']);
});
