// Commands that choose which errors and which files the debugger attends to.
import type {Session} from '../../session/api.js';
import type {SkipRule} from '../../session/model.js';
import {define, type Context} from '../command.js';
import {
	conditional, fileName, optional, optionalFile,
} from '../grammar.js';

const catchTarget = optional(conditional(rest => /^[\w$]+$/v.test(rest) ? rest : undefined));

function catchLines(catches: Session['catches']): string {
	const {uncaught} = catches;
	const all = [...catches.list(), ...(uncaught ? [{what: 'uncaught', ...uncaught}] : [])];
	return all.map(({what, condition}) => `Catch ${what}${condition ? ` if ${condition}` : ''}`).join('\n') || 'No error stops the program.';
}

function applyRule({session, print}: Context, rule?: SkipRule): void {
	const {skips} = session;
	if (rule) {
		skips.add(rule);
	}

	print(['Skipping node_modules', ...skips.list().map(({glob: text, skips: isSkipped}) => `${isSkipped ? 'Skipping' : 'Not skipping'} ${text}`)].join('\n'));
}

export const filterCommands = [
	define({
		names: ['cat[ch]'],
		group: 'Stop',
		usage: '[CLASS | all | uncaught | off] [if EXPR]',
		summary: 'Stop where an error is thrown, even if it is handled',
		details: 'A class catches its subclasses too. In EXPR, and at the stop, the error is $error. "off" removes every catch but "uncaught", which is on unless --no-post-mortem is given.',
		needsProgram: false,
		completes: before => before.length === 0 ? ['all', 'uncaught', 'off', 'Error', 'TypeError', 'RangeError', 'SyntaxError', 'ReferenceError'] : [],
		grammar: catchTarget,
		async run({session: {catches}, print}, {value}) {
			if (value) {
				await catches.add({what: value.subject, condition: value.condition});
			}

			print(catchLines(catches));
		},
	}),
	define({
		names: ['skip'],
		group: 'Stop',
		usage: '[GLOB]',
		summary: 'Keep stepping out of some files, or list what is skipped',
		details: 'GLOB matches the end of a path, or a folder on it: vendor, *.min.js, src/generated/**. Breakpoints there still stop.',
		needsProgram: false,
		completes: 'file',
		grammar: optionalFile,
		run(context, {value}) {
			applyRule(context, value === undefined ? undefined : {glob: value, skips: true});
		},
	}),
	define({
		names: ['unskip'],
		group: 'Stop',
		usage: 'GLOB',
		summary: 'Undo a skip, or let stepping into a package: unskip express',
		needsProgram: false,
		grammar: fileName,
		run(context, value) {
			applyRule(context, {glob: value, skips: false});
		},
	}),
];
