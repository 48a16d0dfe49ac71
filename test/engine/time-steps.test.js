// Steps through a program three ways: live, live under a recording, and back through that recording.
import test from 'ava';
import {debug, runtimeMajor} from '../helpers/tdbg.js';

const entries = 'JSON.stringify(Object.entries(state))';
const collections = 'JSON.stringify([[...state.names ?? []], [...state.seen ?? []]])';
const look = `backtrace 2;; p ${entries} + ${collections}`;

/** Each stop's `line`, and what was `shown` there: the place and function, the stack, and the value or the error. */
function stopsOf({stdout}) {
	return stdout.split(/^Stopped at /mv).slice(1).map(text => {
		const heading = text.slice(0, text.indexOf(' ('));
		const answers = text.split('\n').filter(line => /^(?:=> |\*\*\* |(?:-->| {3}) #\d)/v.test(line));
		return {line: Number(/:(\d+) in /v.exec(heading)[1]), shown: [heading, ...answers].join('\n')};
	});
}

// A route lists each stop of a program, up to its line @end. Most are made in both directions.
const bothWays = (...lines) => lines.map(line => ({line, isLive: true, isPast: true}));
const onlyLive = (...lines) => lines.map(line => ({line, isLive: true, isPast: false}));
const onlyPast = line => [{line, isLive: false, isPast: true}];

// V8 stops at a class's field, and at the return of its default constructor, which it puts at the head of the class.
// Before Node 24 it also puts the return of the fields' initializer on a line of its own, the class's closing brace.
// A recording has a moment only for the field. The default constructor has no code, and so no frame in the past.
const tallysField = {...bothWays(3)[0], lacksFrame: /#1 Tally.*/v};
const makingTally = [tallysField, ...runtimeMajor < 24 ? onlyLive(9, 2) : onlyLive(2)];

// V8 stops again at the end of a `return`, which here is on another line. A recording has one moment for a statement.
const endOfReturn = onlyLive(17);

// A recording has a moment at the head of a `for...of` for its last look for an item. Node 26 stops at the head only
// once it has got an item, and so not after the last turn.
const lastLookForItem = runtimeMajor < 26 ? bothWays(30) : onlyPast(30);

const turnOfLoop = bothWays(30, 31, 14, 15, 16, 32, 33, 34, 35, 5, 6, 7);

const routes = {
	'time/objects.cjs': [
		bothWays(1, 28),
		makingTally,
		bothWays(29, 12, 13),
		endOfReturn,
		turnOfLoop,
		turnOfLoop,
		lastLookForItem,
		bothWays(38, 39, 40, 41, 43, 21, 22, 45, 48),
	],
	'time/loops.cjs': [
		bothWays(1, 2, 3, 4, 3, 4, 3),
		bothWays(7, 8, 7, 8, 7),
		bothWays(12, 13, 12, 13),
		bothWays(15, 16, 17, 16, 17),
		bothWays(19, 21, 22, 27, 29, 32),
	],
	// After the generator has yielded, V8 stops in the middle of the calling statement, at the call of `unshift` that
	// is still to come. A recording has a moment only at the start of that statement.
	'time/awaits.mjs': [
		bothWays(1, 15, 8, 9, 10, 11, 12, 16, 17),
		bothWays(18, 3),
		onlyLive(18),
		bothWays(19, 4),
		onlyLive(19),
		bothWays(21, 22, 23),
	],
};

/** What the past must show at each of its stops on a route, oldest first, given the stops of a live run. */
function pastOf(route, liveStops) {
	const ahead = [...liveStops];
	const past = [];
	for (const {line, isLive, isPast, lacksFrame} of route) {
		const stop = isLive ? ahead.shift() : ahead[0];
		if (isPast) {
			// A stop that only the past has shows what the next live one does, at its own line.
			const place = new RegExp(String.raw`js:${stop.line}\b`, 'gv');
			const shown = lacksFrame ? stop.shown.replace(lacksFrame, '#1 <main> at time/objects.cjs:28') : stop.shown;
			past.push({line, shown: shown.replaceAll(place, `js:${line}`)});
		}
	}

	return past;
}

for (const [file, parts] of Object.entries(routes)) {
	test.serial(`${file}: steps are the same with a recording, and the same backwards`, async t => {
		const route = parts.flat();
		const liveLines = route.filter(({isLive}) => isLive).map(({line}) => line);
		const forward = look + `;; step;; ${look}`.repeat(liveLines.length - 1);
		const live = stopsOf(await debug(t, file, forward));
		t.deepEqual(live.map(({line}) => line), liveLines);
		t.regex(live.at(-1).shown, /^=> /mv);

		// The last stop is the present, which the steps back set out from.
		const past = pastOf(route, live).slice(0, -1);
		const backward = `;; step back;; ${look}`.repeat(past.length);
		const recorded = stopsOf(await debug(t, `--record ${file}`, forward + backward));
		t.deepEqual(recorded, [...live, ...past.toReversed()]);
	});
}

test.serial('in the past, a property that was deleted later has its place among the others', async t => {
	const commands = 'next;; p Object.keys(state);; continue;; break time/objects.cjs@sort;; rc;; p Object.keys(state)';
	const {values} = await debug(t, '--record time/objects.cjs', commands);
	t.deepEqual(values, [
		'[ \'list\', \'names\', \'seen\', \'count\' ]',
		'[ \'list\', \'names\', \'seen\', \'count\' ]',
	]);
});
