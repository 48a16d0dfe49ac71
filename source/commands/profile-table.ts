// A profile as text.
import {
	placeText, type Callee, type Profile, type ProfileRow,
} from '../session/model.js';
import {plural} from '../support/text.js';
import {heading, note, type Line} from './lines.js';

const longestTable = 30;
const widths = [6, 10, 8, 11, 10, 10];

export const whereOf = ({place, origin}: Callee): string => place ? placeText(place) : origin ?? '';

const labelOf = (callee: Callee): string => `${callee.name} ${whereOf(callee)}`;
const seconds = (microseconds: number): string => (microseconds / 1e6).toFixed(3);

function row(cells: string[], name: string): string {
	const padded = cells.map((cell, index) => cell.padStart(widths[index]!));
	return `${padded.join('')}  ${name}`.trimEnd();
}

function millisecondsPerCall(microseconds: number, calls: number | undefined): string {
	if (!calls) {
		return '';
	}

	const milliseconds = microseconds / 1000 / calls;
	const isTiny = milliseconds > 0 && milliseconds < 0.01;
	return milliseconds.toFixed(isTiny ? 5 : 2);
}

function figuresOf({self, total, calls}: ProfileRow, cumulative: number, wholeTime: number): string[] {
	return [
		(100 * self / Math.max(1, wholeTime)).toFixed(1),
		seconds(cumulative),
		seconds(self),
		calls?.toString() ?? '',
		millisecondsPerCall(self, calls),
		millisecondsPerCall(total, calls),
	];
}

/** What makes the figures differ from those of the program alone. */
export function profileCaveats({countsCalls, unseen}: Profile): string[] {
	const caveats: string[] = [];
	if (unseen.length > 0) {
		const names = unseen.map(callee => labelOf(callee)).join(', ');
		caveats.push(`With a breakpoint in it, a function's time counts as its caller's: ${names}.`);
	}

	if (countsCalls) {
		caveats.push('Counting calls keeps V8 from optimising, so times are longer than alone; '
			+ '"no-calls" turns it off.');
	}

	return caveats;
}

/** The flat table, as gprof has it: "cumulative" is the running sum of self time. */
export function profileTable(profile: Profile): Line[] {
	const {rows, tree} = profile;
	const lines = [
		...heading(row(['%', 'cumul.', 'self', '', 'self', 'total'], '')),
		...heading(row(['time', 'seconds', 'seconds', 'calls', 'ms/call', 'ms/call'], 'name')),
	];
	let cumulative = 0;
	for (const entry of rows.slice(0, longestTable)) {
		cumulative += entry.self;
		lines.push({text: row(figuresOf(entry, cumulative, tree.total), labelOf(entry)), style: 'plain'});
	}

	if (rows.length > longestTable) {
		lines.push(...note(`... ${plural(rows.length - longestTable, 'more function')}`));
	}

	return [...lines, ...profileCaveats(profile).flatMap(caveat => note(caveat))];
}
