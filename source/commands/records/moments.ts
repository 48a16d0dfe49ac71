// Commands that list moments of the recording, and go to one.
import type {Passes} from '../../session/api.js';
import type {Traits} from '../../session/model.js';
import {passText} from '../clauses.js';
import {define, noLines} from '../command.js';
import {firstArgumentFrom} from '../description.js';
import type {Grammar, LocationText} from '../grammar.js';
import {
	momentRow, olderMomentsLost, pageLines, showPage, splitPageStart, type MomentPage,
} from '../moment-list.js';
import {resolveLocation} from '../places.js';

/** `query` is the text after `@N`, with which a list that was cut can go on. */
type HitsText = {from?: number; query: string; location: LocationText; traits: Traits};

type Hits = Passes & {query: string};

const momentName: Grammar<number | 'first' | 'last'> = rest => {
	if (rest === 'first' || rest === 'last') {
		return rest;
	}

	return /^@?\d{1,10}$/v.test(rest) ? Number(rest.replace('@', '')) : undefined;
};

const hitsText: Grammar<HitsText> = (rest, isJavaScript) => {
	const {from, query} = splitPageStart(rest);
	const text = passText(query, isJavaScript);
	return text && {...text, query, from};
};

function pageOf({list, next, query, hasLostEarlier, isInterrupted}: Hits): MomentPage {
	return {
		title: `hits ${query}`,
		rows: list.map(({moment, place, text, fault}) =>
			momentRow(moment, place, fault === undefined ? text : `<The condition failed: ${fault}>`)),
		commandForMore: next === undefined ? undefined : `hits @${next} ${query}`,
		ifEmpty: 'No recorded pass.',
		remark: hasLostEarlier ? olderMomentsLost : undefined,
		isInterrupted,
	};
}

export const momentCommands = [
	define({
		names: ['hits'],
		group: 'Time',
		usage: '[@N] LOCATION [TEXT] [if EXPR]',
		summary: 'List the recorded passes through a line, as a log point there would have printed them',
		details: 'TEXT has {EXPR} in it as for "log". Each row starts with its moment, for "goto". '
			+ 'With @N the list starts at that moment. On the screen, the panes follow the list\'s cursor.',
		completes: 'location',
		needsProgram: true,
		yieldsToCode: true,
		grammar: hitsText,
		async run(context, {from, query, location, traits}): Promise<Hits> {
			const place = await resolveLocation(context, location);
			const hits = {...await context.session.timeline.passes(place, traits, from), query};
			showPage(context, pageOf(hits));
			return hits;
		},
		render: hits => pageLines(pageOf(hits)),
	}),
	define({
		names: ['goto'],
		group: 'Time',
		usage: '@N | first | last',
		summary: 'Go to a moment that a list has named, or to the first or the last recorded statement',
		completes: firstArgumentFrom('first', 'last'),
		needsProgram: true,
		yieldsToCode: true,
		grammar: momentName,
		run: async ({session}, moment) => session.timeline.goTo(moment),
		render: noLines,
	}),
];
