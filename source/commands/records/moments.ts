// Commands that list moments of the recording, and go to one.
import type {Passes} from '../../session/api.js';
import {placeText, type Traits} from '../../session/model.js';
import {printable} from '../../support/text.js';
import {passText} from '../clauses.js';
import {define, noLines, type MomentList} from '../command.js';
import {firstArgumentFrom} from '../description.js';
import type {Grammar, LocationText} from '../grammar.js';
import {note, plain, type Line} from '../lines.js';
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
	const [, from, query = ''] = /^(?:@(\d{1,10})\s+)?(.*)$/sv.exec(rest)!;
	const text = passText(query, isJavaScript);
	return text && {...text, query, from: from === undefined ? undefined : Number(from)};
};

/** Each row is one line, whatever its text has in it. */
function rowsOf({list}: Hits): MomentList['rows'] {
	return list.map(({moment, place, text, fault}) => {
		const remark = fault === undefined ? text : `<The condition failed: ${fault}>`;
		const oneLine = printable(remark.replaceAll('\n', String.raw`\n`));
		return {moment, text: `@${moment} ${placeText(place)} ${oneLine}`.trimEnd()};
	});
}

const commandForMore = ({next, query}: Hits): string | undefined =>
	next === undefined ? undefined : `hits @${next} ${query}`;

function hitsLines(hits: Hits): Line[] {
	const more = commandForMore(hits);
	const lines = rowsOf(hits).flatMap(({text}) => plain(text));
	if (hits.hasLostEarlier) {
		lines.unshift(...note('Older moments are no longer kept. "set record-limit" keeps more.'));
	}

	if (more) {
		lines.push(...note(`${hits.isInterrupted ? 'Interrupted' : 'There are more'}. To go on: ${more}`));
	} else if (hits.list.length === 0) {
		lines.push(...note('No recorded pass.'));
	}

	return lines;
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
			const {session: {timeline}, showMoments} = context;
			const place = await resolveLocation(context, location);
			const hits = {...await timeline.passes(place, traits, from), query};
			if (hits.list.length > 0) {
				showMoments?.({title: `hits ${query}`, rows: rowsOf(hits), commandForMore: commandForMore(hits)});
			}

			return hits;
		},
		render: hitsLines,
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
