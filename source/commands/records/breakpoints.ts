// Commands that set, list and change breakpoints and log points.
import type {Session} from '../../session/api.js';
import {
	clausesOf, placeText, watchText, type Breakpoint, type BreakpointRequest, type Traits,
} from '../../session/model.js';
import {shortPath} from '../../sources/paths.js';
import {UserError} from '../../support/errors.js';
import {
	breakText, commandListEnd, logText, type BreakText,
} from '../clauses.js';
import {
	define, FollowedUp, type Answer, type Command, type Context,
} from '../command.js';
import {firstArgumentFrom} from '../description.js';
import {groups, ids, type Grammar} from '../grammar.js';
import {
	listed, note, plain, type Line,
} from '../lines.js';
import {resolveLocation} from '../places.js';
import {slownessNote} from './watch.js';

type Added =
	/** `movedFrom` is the line that was asked for, if that cannot stop. */
	| {kind: 'placed'; breakpoint: Breakpoint; movedFrom?: number}
	| {kind: 'anywhere'; id: number; condition: string; runsBySteps: boolean};

type Listed = {kind: 'list'; breakpoints: Breakpoint[]};

/** What a command has changed. */
type Changed = {noun: 'breakpoint' | 'display'; ids: number[]};

/** The column is shown if the user gave it. */
export function columnSuffix({column, symbol}: Breakpoint): string {
	return column === undefined || symbol ? '' : `:${column + 1}`;
}

/** A breakpoint's row in the list. */
export function breakpointText(breakpoint: Breakpoint): string {
	const {id, symbol, watch, log, temporary, hits, enabled, pending} = breakpoint;
	const subject = watch ? watchText(watch) : placeText(breakpoint);
	const parts = [
		`${id} ${subject}${columnSuffix(breakpoint)}`,
		symbol && `in ${symbol}`,
		log !== undefined && 'log',
		clausesOf(breakpoint),
		temporary && '(temporary)',
		hits > 0 && `(hit ${hits})`,
		!enabled && '(disabled)',
		pending && enabled && '(pending)',
	];
	return parts.filter(Boolean).join(' ');
}

async function addAnywhere(session: Session, condition: string, traits: Traits): Promise<Added> {
	if (Object.values(traits).filter(Boolean).length > 1) {
		throw new UserError('A condition that holds anywhere takes no other clause. Give a location too.');
	}

	const {breakpoint: {id}, runsBySteps} = await session.watchAnywhere(condition);
	return {
		kind: 'anywhere', id, condition, runsBySteps,
	};
}

/** A line that was named with its file counts in the newest text, and the program may be running an older one. */
async function tellIfEdited(session: Session, place: BreakpointRequest, breakpoint: Breakpoint): Promise<void> {
	const {breakpoints, sources} = session;
	const countsInNewest = !place.text && !place.call && sources.isLoaded(place.file);
	if (countsInNewest && breakpoints.textOf(breakpoint.id) !== await sources.running(place.file)) {
		const binding = breakpoint.pending ? ', and binds when the program loads that' : '';
		session.notify(`${shortPath(place.file)} has changed since it was loaded. `
			+ `The breakpoint is at line ${breakpoint.line} of the new text${binding}.`);
	}
}

async function add(context: Context, {location, traits}: BreakText): Promise<Answer<Added>> {
	const {session} = context;
	if (!location && traits.condition) {
		return addAnywhere(session, traits.condition, traits);
	}

	const place = await resolveLocation(context, location);
	const breakpoint = await session.breakpoints.add({...place, ...traits});
	const countsInSameText = !place.text || place.text === session.breakpoints.textOf(breakpoint.id);
	const hasMoved = breakpoint.line !== place.line && !place.symbol && countsInSameText;
	const added: Added = {kind: 'placed', breakpoint, movedFrom: hasMoved ? place.line : undefined};
	return new FollowedUp(added, async () => tellIfEdited(session, place, breakpoint));
}

function addedLines(added: Added): Line[] {
	if (added.kind === 'anywhere') {
		return [...plain(`Breakpoint ${added.id} wherever ${added.condition}`), ...slownessNote(added)];
	}

	const {breakpoint, movedFrom} = added;
	const {id, line, pending} = breakpoint;
	const lines = plain(`Breakpoint ${id} at ${placeText(breakpoint)}${pending ? ' (pending)' : ''}`);
	if (movedFrom !== undefined) {
		lines.push(...note(`Line ${movedFrom} cannot stop, so it moved to line ${line}.`));
	}

	return lines;
}

/** The ids given, or all if none were. */
function chosen(given: number[], all: Array<{id: number}>): number[] {
	return given.length > 0 ? [...new Set(given)] : all.map(({id}) => id);
}

function changedLines(verb: string, {noun, ids}: Changed): Line[] {
	if (ids.length === 0) {
		return note(`No ${noun}s.`);
	}

	return note(`${verb} ${noun}${ids.length > 1 ? 's' : ''} ${ids.join(', ')}`);
}

/** `[breakpoints | displays] [N... | last]`. */
const switchTargets: Grammar<Changed & {isLast: boolean}> = (rest, isJavaScript) => {
	const isLast = /(?:^|\s)last$/v.test(rest);
	const beforeLast = isLast ? rest.slice(0, -'last'.length) : rest;
	const [, word = '', numbers = ''] = /^([a-z]*)\s*(.*)$/sv.exec(beforeLast)!;
	const given = ids(numbers, isJavaScript);
	const noun = (['breakpoint', 'display'] as const).find(candidate => `${candidate}s`.startsWith(word));
	return given && noun && {noun, ids: given, isLast};
};

function switching(name: string, enabled: boolean): Command {
	return define({
		names: [name],
		group: 'Stop',
		usage: '[display] [N... | last]',
		summary: `Turn breakpoints or displays ${enabled ? 'on' : 'off'}: all of them, if no number is given`,
		needsProgram: false,
		completes: firstArgumentFrom('display'),
		grammar: switchTargets,
		async run({session: {breakpoints, displays}}, {noun, ids: given, isLast}): Promise<Changed> {
			const all = noun === 'display' ? displays.list() : breakpoints.list();
			const switched = chosen(given, isLast ? all.slice(-1) : all);
			if (noun === 'display') {
				displays.enable(switched, enabled);
			} else {
				await breakpoints.update(switched, {enabled});
			}

			return {noun, ids: switched};
		},
		render: changed => changedLines(enabled ? 'Enabled' : 'Disabled', changed),
	});
}

const setting = {
	group: 'Stop',
	completes: 'location',
	needsProgram: false,
	setsBreakpoint: true,
	listEnd: commandListEnd,
	grammar: breakText,
} as const;

export const breakpointCommands = [
	define({
		...setting,
		names: ['b[reak]'],
		usage: '[LOCATION] [if EXPR] [hit N | >=N | %N] [pre: CMDS | do: CMDS]',
		summary: 'Set a breakpoint, or list them',
		details: 'A LOCATION is LINE, FILE:LINE[:COLUMN], function, Class.method or FILE:function, '
			+ 'and need not be loaded yet. FILE may be any unique end of a path. '
			+ 'It stops only when EXPR is true, or throws; and of those hits only at the Nth, from the Nth on, '
			+ 'or at every Nth. "break if EXPR" stops wherever EXPR becomes true. '
			+ '"pre:" runs commands at the stop, and "do:" runs them and goes on. '
			+ 'CMDS is the rest of the line up to a "continue", unless it is quoted.',
		notesAreWarnings: true,
		async run(context, text): Promise<Answer<Added | Listed>> {
			if (text.location ?? Object.values(text.traits).some(Boolean)) {
				return add(context, text);
			}

			await context.session.countHits();
			return {kind: 'list', breakpoints: context.session.breakpoints.list()};
		},
		render: data => data.kind === 'list'
			? listed(data.breakpoints.map(breakpoint => breakpointText(breakpoint)), 'No breakpoints.')
			: addedLines(data),
	}),
	define({
		...setting,
		names: ['tb[reak]'],
		usage: '[LOCATION] ...',
		summary: 'Set a breakpoint that is deleted at its first stop',
		details: 'It takes all that "break" does.',
		run: async (context, {location, traits}) => add(context, {location, traits: {...traits, temporary: true}}),
		render: addedLines,
	}),
	define({
		names: ['log'],
		group: 'Stop',
		usage: 'LOCATION TEXT [if EXPR] [hit N | >=N | %N]',
		summary: 'Print TEXT at a location without stopping, with the value of each {EXPR} in it',
		details: String.raw`It is listed and deleted like a breakpoint. \{ is a plain brace. `
			+ 'Quote a TEXT that ends like a clause.',
		completes: 'location',
		needsProgram: false,
		grammar: logText,
		run: add,
		render: addedLines,
	}),
	define({
		names: ['cond[ition]'],
		group: 'Stop',
		usage: 'N [EXPR]',
		summary: 'Change a breakpoint\'s condition, or remove it',
		needsProgram: false,
		completes: 'code',
		grammar: groups<'number' | 'condition'>(/^(?<number>\d+)(?:\s+(?<condition>.+))?$/sv),
		async run({session}, {number, condition}) {
			const id = Number(number);
			await session.breakpoints.update([id], {condition});
			return {id, condition};
		},
		render: ({id, condition}) => note(`Breakpoint ${id} stops ${condition ? `if ${condition}` : 'every time'}`),
	}),
	define({
		names: ['del[ete]'],
		group: 'Stop',
		usage: '[N...]',
		summary: 'Delete breakpoints: all of them, if no number is given',
		needsProgram: false,
		grammar: (rest, isJavaScript) => ids(rest.replace(/^breakpoints\b\s*/v, ''), isJavaScript),
		async run({session: {breakpoints}, confirm}, given): Promise<Changed | undefined> {
			const doomed = chosen(given, breakpoints.list());
			const asks = given.length === 0 && doomed.length > 0;
			if (asks && !await confirm('Delete all breakpoints?')) {
				return undefined;
			}

			await breakpoints.remove(doomed);
			return {noun: 'breakpoint', ids: doomed};
		},
		render: deleted => deleted ? changedLines('Deleted', deleted) : [],
	}),
	switching('en[able]', true),
	switching('disa[ble]', false),
];
