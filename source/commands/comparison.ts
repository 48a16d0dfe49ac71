import type {Comparison} from '../session/model.js';
import {diffLines, diffText, type DiffOptions} from '../support/diff.js';
import {plural} from '../support/text.js';
import type {Line} from './command.js';

const styles = {
	'-': 'removed', '+': 'added', ' ': 'plain', '…': 'plain',
} as const;

/** None if the two are alike. Past `most` lines, the rest is only counted. */
export function comparisonLines({before, after, isCut}: Comparison, [first, second]: string[], {most = Infinity, ...options}: DiffOptions & {most?: number} = {}): Line[] {
	const lines = diffLines(before, after, options).map((line): Line => ({text: diffText(line), style: styles[line.mark]}));
	const notes = [lines.length > most && `... ${plural(lines.length - most, 'more line')}. "diff" shows them all.`, isCut && 'The values are too large, so only their first parts were compared.'];
	return lines.length === 0
		? []
		: [{text: `--- ${first}`, style: 'removed'}, {text: `+++ ${second}`, style: 'added'}, ...lines.slice(0, most), ...notes.flatMap((text): Line[] => text ? [{text, style: 'note'}] : [])];
}

export const assertedSides = ['expected', 'actual'];
