// Runs a program of fixtures/differential with a breakpoint on every line, as plain JavaScript or through a compiler,
// and notes what tdbg shows. A place is named without its extension, as `main:3`, so that it is the same in both.
import fs from 'node:fs';
import path from 'node:path';
import {compiled, plain} from './compilers.js';
import {fixtures, run, start} from './tdbg.js';

const folder = path.join(fixtures, 'differential');

export const programs = fs.readdirSync(folder);

export function textsOf(program) {
	const names = fs.readdirSync(path.join(folder, program));
	return Object.fromEntries(names.map(name => [name, fs.readFileSync(path.join(folder, program, name), 'utf8')]));
}

const placeOf = (file, line) => `${path.parse(file).name}:${line}`;

/** Every line but the blank ones and the comments, which tdbg moves a breakpoint from before any code has loaded. */
function linesOf(program) {
	return Object.entries(textsOf(program)).flatMap(([name, text]) => text.split('\n')
		.flatMap((line, index) => /^\s*(?:$|\/[\/*])/v.test(line) ? [] : [placeOf(name, index + 1)]));
}

/**
Each stop has its `place`, the `name` of its function, the `locals` as text by name, and all the `lines` that followed
it.
*/
function stopsIn(stdout) {
	return stdout.split(/^(?=Stopped at )/mv).filter(text => text.startsWith('Stopped at ')).map(text => {
		const [heading, ...rest] = text.trimEnd().split('\n');
		const [, file, line, name] = /^Stopped at (.+?):(\d+) in (.*?) \(/v.exec(heading);
		const lines = rest.filter(row => !/^[ >]{3}\s*\d+ \|/v.test(row));
		const locals = lines.map(row => /^([\w$]+) = (.*)/v.exec(row)?.slice(1)).filter(Boolean);
		return {
			place: placeOf(file, line), name, locals: Object.fromEntries(locals), lines,
		};
	});
}

/**
Runs a program with a breakpoint on every line. Only those on the lines that are `live` stop. The others have a false
condition, and only show where they bind.
*/
async function observe(t, program, way, {live, commands}) {
	const {cwd, main} = await compiled(t, textsOf(program), way);
	const places = linesOf(program);
	const flags = places.flatMap(place => {
		const location = place.replace(':', way.isPlain ? '.js:' : '.ts:');
		return ['-b', live.includes(place) ? `${location} do: ${commands}` : `${location} if false`];
	});
	const call = ['--batch', '--no-stop', ...way.isRecorded ? ['--record'] : [], ...flags, ...[main].flat()];
	const {stdout, stderr, status, errors} = await run(t, call, {cwd});
	if (status !== 0) {
		throw new Error(`${program} ended with ${status}:\n${stdout.slice(-2000)}\n${stderr}`);
	}

	const moves = stdout.matchAll(/^Line \d+ cannot stop, so breakpoint (\d+) moved to (.+):(\d+)\.$/gmv);
	const moved = Object.fromEntries(Array.from(moves, ([, id, file, line]) => [places[id - 1], placeOf(file, line)]));
	const refusals = stdout.matchAll(/^(\S+):(\d+) (?:cannot stop|never runs): (.*)\.$/gmv);
	const refused = Object.fromEntries(Array.from(refusals, ([, file, line, cause]) => [placeOf(file, line), cause]));
	const bound = places.filter(place => !(place in moved) && !(place in refused));
	return {
		stops: stopsIn(stdout), bound, moved, refused, errors, stdout,
	};
}

const plainRuns = new Map();

/**
What tdbg shows of the program as plain JavaScript, with `commands` run at each stop:
- `stops`, in order;
- `bound`, the lines on which a breakpoint stayed;
- `moved` and `refused`, by line: where each other one went, or why it could not stop;
- `errors` of the commands, and the whole `stdout`.
*/
export async function plainRun(t, program, commands = 'var local') {
	const key = `${program} ${commands}`;
	if (!plainRuns.has(key)) {
		const {bound} = await observe(t, program, plain, {live: linesOf(program), commands: '0'});
		plainRuns.set(key, await observe(t, program, plain, {live: bound, commands}));
	}

	return plainRuns.get(key);
}

/** The same through one of the ways in compilers.js. If the way `isRecorded`, it runs under `--record`. */
export async function compiledRun(t, program, way, commands = 'var local') {
	const {bound} = await plainRun(t, program, commands);
	return observe(t, program, way, {live: bound, commands});
}

/**
Pairs each stop of the compiled run with the same of the plain one. A line that stopped another number of times has
no pairs: `stopDifferences` reports it.
*/
export function pairedStops(expected, actual) {
	const at = ({stops}, place) => stops.filter(stop => stop.place === place);
	return expected.bound.flatMap(place => {
		const [wanted, seen] = [at(expected, place), at(actual, place)];
		return wanted.length === seen.length
			? wanted.map((stop, index) => ({place, expected: stop, actual: seen[index]}))
			: [];
	});
}

/** The lines that stop in plain JavaScript, and of which tdbg has said that they cannot in the compiled code. */
export function linesWithoutPlace(expected, actual) {
	return expected.bound.filter(place => !actual.bound.includes(place));
}

/** How the stops differ otherwise, as sentences. */
export function stopDifferences(expected, actual) {
	const gained = actual.bound
		.filter(place => !expected.bound.includes(place))
		.map(place => `${place} has a place to stop`);
	const wanted = expected.stops.map(({place}) => place).filter(place => actual.bound.includes(place));
	const seen = actual.stops.map(({place}) => place);
	const times = (places, place) => places.filter(other => other === place).length;
	const miscounted = [...new Set([...wanted, ...seen])]
		.filter(place => times(wanted, place) !== times(seen, place))
		.map(place => `${place} stopped ${times(seen, place)} times, not ${times(wanted, place)}`);
	const turn = miscounted.length === 0 ? wanted.findIndex((place, index) => place !== seen[index]) : -1;
	const misordered = turn === -1 ? [] : [`stop ${turn + 1} was at ${seen[turn]}, not ${wanted[turn]}`];
	return [...gained, ...miscounted, ...misordered];
}

/**
The stops of a program, as `place in function`, when one command is given again and again. It starts at the entry,
and has a breakpoint on each of the `breakpoints`, so that `next` and `finish` get into functions too.
*/
export async function walk(t, program, way, {command, breakpoints = []}) {
	const {cwd, main} = await compiled(t, textsOf(program), way);
	const flags = breakpoints.flatMap(place => ['-b', place.replace(':', way.isPlain ? '.js:' : '.ts:')]);
	const tdbg = start(t, [...flags, ...[main].flat()], {cwd});
	const outcome = /^(?:Stopped at|Program exited|\*\*\*) .*\n/mv;
	let [line] = await tdbg.says(outcome);
	while (!line.startsWith('Program exited')) {
		// The outermost frame cannot be finished.
		// eslint-disable-next-line no-await-in-loop -- each command follows the stop before it
		[line] = await tdbg.send(line.startsWith('***') ? 'continue' : command, outcome);
	}

	tdbg.child.stdin.end();
	await tdbg.exit();
	return stopsIn(tdbg.stdout).map(({place, name}) => `${place} in ${name}`);
}

/** The line at which each function first stops. */
export function firstLines(stops) {
	const firsts = stops.filter((stop, index) => stops.findIndex(({name}) => name === stop.name) === index);
	return firsts.filter(({name}) => !/^<(?!anonymous)/v.test(name)).map(({place}) => place);
}
