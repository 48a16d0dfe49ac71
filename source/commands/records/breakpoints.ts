import {placeText} from '../../session/breakpoints/breakpoints.js';
import type {Breakpoint} from '../../session/model.js';
import {
	define, type Command, type Context, type Grammar,
} from '../command.js';
import {
	conditional, ids, location, optional,
} from '../grammar.js';

function describe(breakpoint: Breakpoint): string {
	const {id, condition, hits, enabled, pending} = breakpoint;
	const marks = [condition && `if ${condition}`, hits > 0 && `(hit ${hits})`, !enabled && '(disabled)', pending && enabled && '(pending)'];
	return [`${id} ${placeText(breakpoint)}`, ...marks].filter(Boolean).join(' ');
}

/** The ids given, or all if none were. */
function chosen(given: number[], all: Array<{id: number}>): number[] {
	return given.length > 0 ? [...new Set(given)] : all.map(({id}) => id);
}

function tell({print}: Context, verb: string, noun: string, list: number[]): void {
	print(list.length > 0 ? `${verb} ${noun}${list.length > 1 ? 's' : ''} ${list.join(', ')}` : `No ${noun}s.`, 'note');
}

const breakTarget = optional(conditional(location));

const switchTargets: Grammar<{displays: boolean; ids: number[]}> = (rest, isJavaScript) => {
	const [, word = '', numbers = ''] = /^([a-z]*)\s*(.*)$/sv.exec(rest)!;
	const list = ids(numbers, isJavaScript);
	const displays = word !== '' && 'displays'.startsWith(word);
	return list && (displays || 'breakpoints'.startsWith(word)) ? {displays, ids: list} : undefined;
};

function switching(name: string, enabled: boolean): Command {
	return define({
		names: [name],
		group: 'Stop',
		usage: '[display] [N...]',
		summary: `Turn breakpoints or displays ${enabled ? 'on' : 'off'}: all of them, if no number is given`,
		needsProgram: false,
		grammar: switchTargets,
		async run(context, target) {
			const {breakpoints, displays} = context.session;
			const list = chosen(target.ids, (target.displays ? displays : breakpoints).list());
			if (target.displays) {
				displays.enable(list, enabled);
			} else {
				await breakpoints.update(list, {enabled});
			}

			tell(context, enabled ? 'Enabled' : 'Disabled', target.displays ? 'display' : 'breakpoint', list);
		},
	});
}

export const breakpointCommands = [
	define({
		names: ['b[reak]'],
		group: 'Stop',
		usage: '[LOCATION [if EXPR]]',
		summary: 'Set a breakpoint, or list them',
		details: 'A LOCATION is LINE or FILE:LINE[:COLUMN]. FILE may be any unique end of a path, and need not be loaded yet. With a condition, it stops only when EXPR is true, or throws.',
		needsProgram: false,
		grammar: breakTarget,
		async run({session: {breakpoints}, listing, print}, {value}) {
			if (!value) {
				print(breakpoints.list().map(breakpoint => describe(breakpoint)).join('\n') || 'No breakpoints.');
				return;
			}

			const place = listing.resolve(value.subject);
			const breakpoint = await breakpoints.add(place, value.condition);
			print(`Breakpoint ${breakpoint.id} at ${placeText(breakpoint)}${breakpoint.pending ? ' (pending)' : ''}`);
			if (breakpoint.line !== place.line) {
				print(`Line ${place.line} cannot stop, so it moved to line ${breakpoint.line}.`, 'note');
			}
		},
	}),
	define({
		names: ['cond[ition]'],
		group: 'Stop',
		usage: 'N [EXPR]',
		summary: 'Change a breakpoint\'s condition, or remove it',
		needsProgram: false,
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
		grammar: ids,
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
