import {placeText, type Callee, type Profile} from '../session/model.js';
import {plural} from '../support/text.js';
import type {Line} from './command.js';

const longestTable = 30;
const widths = [6, 10, 8, 11, 10, 10];

export const whereOf = ({place, origin}: Callee): string => place ? placeText(place) : origin ?? '';

const seconds = (microseconds: number): string => (microseconds / 1e6).toFixed(3);
const row = (cells: string[], name: string): string => `${cells.map((cell, index) => cell.padStart(widths[index]!)).join('')}  ${name}`.trimEnd();

function perCall(microseconds: number, calls: number | undefined): string {
	const milliseconds = microseconds / 1000 / (calls ?? 1);
	return calls ? milliseconds.toFixed(milliseconds < 0.01 && milliseconds > 0 ? 5 : 2) : '';
}

/** What makes the figures differ from those of the program alone. */
export function profileCaveats({countsCalls, unseen}: Profile): string[] {
	const names = unseen.map(callee => `${callee.name} ${whereOf(callee)}`).join(', ');
	return [
		...(names ? [`With a breakpoint in it, a function's time counts as its caller's: ${names}.`] : []),
		...(countsCalls ? ['Counting calls keeps V8 from optimising, so times are longer than alone; "no-calls" turns it off.'] : []),
	];
}

/** The flat table, as gprof has it: "cumulative" is the running sum of self time. */
export function profileTable(profile: Profile): Line[] {
	const {rows, tree: {total: whole}} = profile;
	let cumulative = 0;
	const lines = rows.slice(0, longestTable).map((entry): Line => {
		const {self, total, calls, name} = entry;
		cumulative += self;
		const figures = [(100 * self / Math.max(1, whole)).toFixed(1), seconds(cumulative), seconds(self), calls?.toString() ?? '', perCall(self, calls), perCall(total, calls)];
		return {style: 'plain', text: row(figures, `${name} ${whereOf(entry)}`)};
	});
	const notes = [...(rows.length > longestTable ? [`... ${plural(rows.length - longestTable, 'more function')}`] : []), ...profileCaveats(profile)];
	return [
		{style: 'heading', text: row(['%', 'cumulative', 'self', '', 'self', 'total'].map((cell, index) => index === 1 ? 'cumul.' : cell), '')},
		{style: 'heading', text: row(['time', 'seconds', 'seconds', 'calls', 'ms/call', 'ms/call'], 'name')},
		...lines,
		...notes.map((text): Line => ({text, style: 'note'})),
	];
}
