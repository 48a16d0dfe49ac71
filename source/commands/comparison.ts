// The difference between two values, as the lines of a unified diff.
import type {Comparison} from '../session/model.js';
import {diffLines, diffText, type DiffOptions} from '../support/diff.js';
import {plural} from '../support/text.js';
import {note, type Line} from './lines.js';

const styles = {
	'-': 'removed', '+': 'added', ' ': 'plain', '…': 'plain',
} as const;

/** The names of the two sides of a failed assertion. */
export const assertedSides = ['expected', 'actual'];

/** None if the two are alike. Past `most` lines, the rest is only counted. */
export function comparisonLines(
	{before, after, isCut}: Comparison,
	[firstName, secondName]: string[],
	{most = Infinity, ...options}: DiffOptions & {most?: number} = {},
): Line[] {
	const changes = diffLines(before, after, options);
	if (changes.length === 0) {
		return [];
	}

	const lines: Line[] = [
		{text: `--- ${firstName}`, style: 'removed'},
		{text: `+++ ${secondName}`, style: 'added'},
		...changes.slice(0, most).map(change => ({text: diffText(change), style: styles[change.mark]})),
	];
	if (changes.length > most) {
		lines.push(...note(`... ${plural(changes.length - most, 'more line')}. "diff" shows them all.`));
	}

	if (isCut) {
		lines.push(...note('The values are too large, so only their first parts were compared.'));
	}

	return lines;
}
