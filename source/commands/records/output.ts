// `info output`: what the program has printed, with the moment of each line.
import type {Output} from '../../session/api.js';
import {plural, printable} from '../../support/text.js';
import type {Behaviour} from '../command.js';
import {
	compiled, count, filtered, type Pattern,
} from '../grammar.js';
import {
	momentRow, pageLines, showPage, type MomentPage, type MomentRow,
} from '../moment-list.js';

type Listed = Output & {pattern?: Pattern};

function rowOf({text, cut, by}: Output['list'][number]): MomentRow {
	const shown = cut > 0 ? `${text}... ${plural(cut, 'more character')}` : text;
	return by ? momentRow(by.moment, by.place, shown) : {text: `- ${printable(shown)}`.trimEnd()};
}

function pageOf({list, next, hasLostEarlier, lostTo, pattern}: Listed): MomentPage {
	const advice = lostTo ? `\n"set ${lostTo}" keeps more.` : '';
	const filter = pattern ? ` /${pattern.source}/${pattern.flags}` : '';
	return {
		title: `info output${filter}`,
		rows: list.map(line => rowOf(line)),
		commandForMore: next === undefined ? undefined : `info output ${next}${filter}`,
		ifEmpty: pattern ? 'No line of output matches.' : 'No output.',
		remark: hasLostEarlier ? `Older output is no longer kept.${advice}` : undefined,
	};
}

export const outputBehaviour: Behaviour<{subject: number; pattern?: Pattern}, Listed> = {
	grammar: filtered(count),
	async run(context, {subject: from, pattern}) {
		const output = await context.session.listOutput({from, pattern: pattern && compiled(pattern)});
		const listed = {...output, pattern};
		showPage(context, pageOf(listed));
		return listed;
	},
	render: listed => pageLines(pageOf(listed)),
};
