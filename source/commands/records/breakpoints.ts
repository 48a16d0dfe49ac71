import {
	clausesOf, placeText, watchText, type Breakpoint, type Traits,
} from '../../session/model.js';
import {shortPath} from '../../sources/paths.js';
import {UserError} from '../../support/errors.js';
import {
	breakText, commandListEnd, logText, type BreakText,
} from '../clauses.js';
import {
	define, type Command, type Context, type Grammar,
} from '../command.js';
import {ids} from '../grammar.js';
import {resolveLocation} from '../places.js';
import {addWatch} from './watch.js';

export function describe(breakpoint: Breakpoint): string {
	const {id, column, symbol, watch, log, temporary, hits, enabled, pending} = breakpoint;
	const states = [temporary && '(temporary)', hits > 0 && `(hit ${hits})`, !enabled && '(disabled)', pending && enabled && '(pending)'];
	const marks = [symbol && `in ${symbol}`, log !== undefined && 'log', clausesOf(breakpoint), ...states];
	return [`${id} ${watch ? watchText(watch) : placeText(breakpoint)}${column === undefined || symbol ? '' : `:${column + 1}`}`, ...marks].filter(Boolean).join(' ');
}

async function add(context: Context, {location, traits}: BreakText, more?: Traits): Promise<void> {
	const {session: {breakpoints, sources}, print} = context;
	if (!location && traits.condition) {
		if (Object.values({...traits, ...more}).filter(Boolean).length > 1) {
			throw new UserError('A condition that holds anywhere takes no other clause. Give a location too.');
		}

		await addWatch(context, traits.condition, true);
		return;
	}

	const place = await resolveLocation(context, location);
	const breakpoint = await breakpoints.add({...place, ...traits, ...more});
	print(`Breakpoint ${breakpoint.id} at ${placeText(breakpoint)}${breakpoint.pending ? ' (pending)' : ''}`);
	const text = breakpoints.textOf(breakpoint.id);
	if (breakpoint.line !== place.line && !place.symbol && (place.text ?? text) === text) {
		print(`Line ${place.line} cannot stop, so it moved to line ${breakpoint.line}.`, 'note');
	}

	if (!place.text && !place.call && sources.isLoaded(place.file) && text !== await sources.running(place.file)) {
		const more = breakpoint.pending ? ', and binds when the program loads that' : '';
		context.session.notify(`${shortPath(place.file)} has changed since it was loaded. The breakpoint is at line ${breakpoint.line} of the new text${more}.`);
	}
}

/** The ids given, or all if none were. */
function chosen(given: number[], all: Array<{id: number}>): number[] {
	return given.length > 0 ? [...new Set(given)] : all.map(({id}) => id);
}

function tell({print}: Context, verb: string, noun: string, list: number[]): void {
	print(list.length > 0 ? `${verb} ${noun}${list.length > 1 ? 's' : ''} ${list.join(', ')}` : `No ${noun}s.`, 'note');
}

const switchTargets: Grammar<{displays: boolean; ids: number[]; isLast: boolean}> = (rest, isJavaScript) => {
	const isLast = /(?:^|\s)last$/v.test(rest);
	const [, word = '', numbers = ''] = /^([a-z]*)\s*(.*)$/sv.exec(isLast ? rest.slice(0, -4) : rest)!;
	const list = ids(numbers, isJavaScript);
	const displays = word !== '' && 'displays'.startsWith(word);
	return list && (displays || 'breakpoints'.startsWith(word)) ? {displays, ids: list, isLast} : undefined;
};

function switching(name: string, enabled: boolean): Command {
	return define({
		names: [name],
		group: 'Stop',
		usage: '[display] [N... | last]',
		summary: `Turn breakpoints or displays ${enabled ? 'on' : 'off'}: all of them, if no number is given`,
		needsProgram: false,
		completes: before => before.length === 0 ? ['display'] : [],
		grammar: switchTargets,
		async run(context, target) {
			const {breakpoints, displays} = context.session;
			const list = chosen(target.ids, (target.displays ? displays : breakpoints).list().slice(target.isLast ? -1 : 0));
			if (target.displays) {
				displays.enable(list, enabled);
			} else {
				await breakpoints.update(list, {enabled});
			}

			tell(context, enabled ? 'Enabled' : 'Disabled', target.displays ? 'display' : 'breakpoint', list);
		},
	});
}

const setting = {
	group: 'Stop', completes: 'location', needsProgram: false, listEnd: commandListEnd, grammar: breakText,
} as const;

export const breakpointCommands = [
	define({
		...setting,
		names: ['b[reak]'],
		usage: '[LOCATION] [if EXPR] [hit N | >=N | %N] [pre: CMDS | do: CMDS]',
		summary: 'Set a breakpoint, or list them',
		details: 'A LOCATION is LINE, FILE:LINE[:COLUMN], function, Class.method or FILE:function, and need not be loaded yet. FILE may be any unique end of a path. '
			+ 'It stops only when EXPR is true, or throws; and of those hits only at the Nth, from the Nth on, or at every Nth. "break if EXPR" stops wherever EXPR becomes true. '
			+ '"pre:" runs commands at the stop, and "do:" runs them and goes on. CMDS is the rest of the line up to a "continue", unless it is quoted.',
		async run(context, text) {
			const {session, print} = context;
			if (text.location ?? Object.values(text.traits).some(Boolean)) {
				await add(context, text);
			} else {
				await session.countHits();
				print(session.breakpoints.list().map(breakpoint => describe(breakpoint)).join('\n') || 'No breakpoints.');
			}
		},
	}),
	define({
		...setting,
		names: ['tb[reak]'],
		usage: '[LOCATION] ...',
		summary: 'Set a breakpoint that is deleted at its first stop',
		details: 'It takes all that "break" does.',
		run: async (context, text) => add(context, text, {temporary: true}),
	}),
	define({
		names: ['log'],
		group: 'Stop',
		usage: 'LOCATION TEXT [if EXPR] [hit N | >=N | %N]',
		summary: 'Print TEXT at a location without stopping, with the value of each {EXPR} in it',
		details: String.raw`It is listed and deleted like a breakpoint. \{ is a plain brace. Quote a TEXT that ends like a clause.`,
		completes: 'location',
		needsProgram: false,
		grammar: logText,
		run: async (context, text) => add(context, text),
	}),
	define({
		names: ['cond[ition]'],
		group: 'Stop',
		usage: 'N [EXPR]',
		summary: 'Change a breakpoint\'s condition, or remove it',
		needsProgram: false,
		completes: 'code',
		grammar: rest => /^(\d+)(?:\s+(.+))?$/sv.exec(rest) ?? undefined,
		async run({session, print}, [, id, condition]) {
			await session.breakpoints.update([Number(id)], {condition});
			print(`Breakpoint ${id} stops ${condition ? `if ${condition}` : 'every time'}`, 'note');
		},
	}),
	define({
		names: ['del[ete]'],
		group: 'Stop',
		usage: '[N...]',
		summary: 'Delete breakpoints: all of them, if no number is given',
		needsProgram: false,
		grammar: (rest, isJavaScript) => ids(rest.replace(/^breakpoints\b\s*/v, ''), isJavaScript && !rest.startsWith('breakpoints')),
		async run(context, given) {
			const {session: {breakpoints}, confirm} = context;
			const list = chosen(given, breakpoints.list());
			if (given.length > 0 || list.length === 0 || await confirm('Delete all breakpoints?')) {
				await breakpoints.remove(list);
				tell(context, 'Deleted', 'breakpoint', list);
			}
		},
	}),
	switching('en[able]', true),
	switching('disa[ble]', false),
];
