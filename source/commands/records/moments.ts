// Commands that list moments of the recording, and go to one.
import type {Origin, Passes} from '../../session/api.js';
import type {Traits} from '../../session/model.js';
import {passText} from '../clauses.js';
import {define, noLines} from '../command.js';
import {firstArgumentFrom} from '../description.js';
import {code, type Grammar, type LocationText} from '../grammar.js';
import {
	momentRow, olderMomentsLost, pageLines, showPage, splitPageStart, type MomentPage,
} from '../moment-list.js';
import {resolveLocation} from '../places.js';

/** `query` is the text after `@N`, with which a list that was cut can go on. */
type HitsText = {from?: number; query: string; location: LocationText; traits: Traits};

type CallsText = Omit<HitsText, 'traits'> & {name: string; condition?: string};

type Listed = Passes & {query: string};

type ListedOrigin = Origin & {expression: string};

const momentName: Grammar<number | 'first' | 'last'> = rest => {
	if (rest === 'first' || rest === 'last') {
		return rest;
	}

	return /^@?\d{1,15}$/v.test(rest) ? Number(rest.replace('@', '')) : undefined;
};

const hitsText: Grammar<HitsText> = (rest, isJavaScript) => {
	const {from, query} = splitPageStart(rest);
	const text = passText(query, isJavaScript);
	return text && {...text, query, from};
};

const callsText: Grammar<CallsText> = (rest, isJavaScript) => {
	const {from, query} = splitPageStart(rest);
	const {location, traits: {log, condition} = {}} = passText(query, isJavaScript) ?? {};
	const name = location?.name;
	if (name === undefined || log) {
		return undefined;
	}

	return {
		location: location!, name, condition, query, from,
	};
};

function remarkOn({lostTo, hasGap}: Passes): string | undefined {
	const remarks = [lostTo && olderMomentsLost(lostTo), hasGap && 'The recording has a gap, where it was off.'];
	return remarks.filter(Boolean).join(' ') || undefined;
}

function pageOf(command: 'hits' | 'calls', passes: Listed): MomentPage {
	const {list, next, query, isInterrupted} = passes;
	const isOfCalls = command === 'calls';
	return {
		title: `${command} ${query}`,
		rows: list.map(({moment, place, text, fault}) => {
			const failure = fault === undefined ? '' : `<The condition failed: ${fault}>`;
			return momentRow(moment, isOfCalls ? undefined : place, [text, failure].filter(Boolean).join(' '));
		}),
		commandForMore: next === undefined ? undefined : `${command} @${next} ${query}`,
		ifEmpty: isOfCalls ? 'No recorded call.' : 'No recorded pass.',
		remark: remarkOn(passes),
		isInterrupted,
	};
}

function originPageOf({links, expression, value, ending}: ListedOrigin): MomentPage {
	return {
		title: `origin ${expression}`,
		rows: links.map(({moment, place, text}) => momentRow(moment, place, text)),
		ifEmpty: `${expression} = ${value}. ${ending}`,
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
		async run(context, {from, query, location, traits}): Promise<Listed> {
			const place = await resolveLocation(context, location);
			const hits = {...await context.session.timeline.passes(place, traits, from), query};
			showPage(context, pageOf('hits', hits));
			return hits;
		},
		render: hits => pageLines(pageOf('hits', hits)),
	}),
	define({
		names: ['calls'],
		group: 'Time',
		usage: '[@N] FUNCTION [if EXPR]',
		summary: 'List the recorded calls of a function, each with its arguments and what it returned or threw',
		details: 'EXPR is tested as the call begins. Each row starts with its moment, for "goto". '
			+ 'With @N the list starts at that moment. On the screen, the panes follow the list\'s cursor.',
		completes: 'location',
		needsProgram: true,
		yieldsToCode: true,
		grammar: callsText,
		async run(context, {location, name, query, ...question}): Promise<Listed> {
			const find = async () => resolveLocation(context, location);
			const fullName = location.file ? `${location.file}:${name}` : name;
			const calls = {...await context.session.timeline.calls(fullName, find, question), query};
			showPage(context, pageOf('calls', calls));
			return calls;
		},
		render: calls => pageLines(pageOf('calls', calls)),
	}),
	define({
		names: ['origin'],
		group: 'Time',
		usage: 'EXPR',
		summary: 'Follow a value back through plain copies, to the statement that computed it',
		details: 'It is "why", asked again through assignments, arguments, returns, the fields of literals, '
			+ 'destructuring and "await". It lists the statements, latest first, and goes to the last.',
		completes: 'code',
		needsProgram: true,
		yieldsToCode: true,
		grammar: code,
		async run(context, expression): Promise<ListedOrigin> {
			const {timeline} = context.session;
			const origin = {...await timeline.origin(expression), expression};
			const {links, value, ending} = origin;
			if (links.length > 0) {
				await timeline.goTo(links.at(-1)!.moment, `${expression} = ${value}. ${ending}`);
			}

			// On the screen the list hides the console, and with it the note of the stop.
			const page = originPageOf(origin);
			showPage(context, {...page, rows: links.length > 0 ? [...page.rows, {text: page.ifEmpty}] : []});
			return origin;
		},
		render: origin => pageLines(originPageOf(origin)),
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
