// Commands that choose which errors and which files the debugger attends to.
import type {Catch, SkipRule} from '../../session/model.js';
import {define} from '../command.js';
import {firstArgumentFrom} from '../description.js';
import {
	conditional, fileName, matching, optional, optionalFile,
} from '../grammar.js';
import {listed, plain, type Line} from '../lines.js';

const errorClasses = ['Error', 'TypeError', 'RangeError', 'SyntaxError', 'ReferenceError'];
const catchTarget = optional(conditional(matching(/^[\w$]+$/v)));

/** The arguments of the `catch` command that makes this catch. */
export function catchText({what, condition}: Catch): string {
	return condition ? `${what} if ${condition}` : what;
}

function ruleLines(rules: readonly SkipRule[]): Line[] {
	const rows = rules.map(({glob, skips}) => `${skips ? 'Skipping' : 'Not skipping'} ${glob}`);
	return plain(['Skipping node_modules', ...rows].join('\n'));
}

export const filterCommands = [
	define({
		names: ['cat[ch]'],
		group: 'Stop',
		usage: '[CLASS | all | uncaught | tests | off] [if EXPR]',
		summary: 'Stop where an error is thrown, even if it is handled',
		details: 'A class catches its subclasses too. In EXPR, and at the stop, the error is $error. '
			+ '"tests" stops at each failed test, as --record and --watch do. '
			+ '"off" removes every catch but "uncaught", which is on unless --no-post-mortem is given.',
		needsProgram: false,
		completes: firstArgumentFrom('all', 'uncaught', 'tests', 'off', ...errorClasses),
		grammar: catchTarget,
		async run({session: {catches}}, {value}): Promise<Catch[]> {
			if (value) {
				await catches.add({what: value.subject, condition: value.condition});
			}

			const {uncaught, stopsAtFailedTests} = catches;
			const list = [...catches.listAsked(), ...uncaught ? [{what: 'uncaught', ...uncaught}] : []];
			return list.length === 0 && stopsAtFailedTests ? [{what: 'tests'}] : list;
		},
		render: catches => listed(catches.map(entry => `Catch ${catchText(entry)}`), 'No error stops the program.'),
	}),
	define({
		names: ['skip'],
		group: 'Stop',
		usage: '[GLOB]',
		summary: 'Keep stepping out of some files, or list what is skipped',
		details: 'GLOB matches the end of a path, or a folder on it: vendor, *.min.js, src/generated/**. '
			+ 'Breakpoints there still stop.',
		needsProgram: false,
		completes: 'file',
		grammar: optionalFile,
		run({session: {skips}}, {value: glob}) {
			if (glob !== undefined) {
				skips.add({glob, skips: true});
			}

			return skips.list();
		},
		render: ruleLines,
	}),
	define({
		names: ['unskip'],
		group: 'Stop',
		usage: 'GLOB',
		summary: 'Undo a skip, or let stepping into a package: unskip express',
		needsProgram: false,
		grammar: fileName,
		run({session: {skips}}, glob) {
			skips.add({glob, skips: false});
			return skips.list();
		},
		render: ruleLines,
	}),
];
