import {plural} from '../../support/text.js';
import {inColumns} from '../columns.js';
import {define, type Command} from '../command.js';
import {evaluate, printValue} from '../evaluation.js';
import {code, ids, optionalCode} from '../grammar.js';
import {displayLine} from '../report.js';

const evaluating = {
	group: 'Look', usage: 'EXPR', completes: 'code', needsProgram: true, grammar: code,
} as const;

function inColumnsCommand(name: string, isSorted: boolean): Command {
	return define({
		...evaluating,
		names: [name],
		summary: `Show the elements of a list, or the keys of an object, in columns${isSorted ? ', sorted' : ''}`,
		async run(context, source) {
			const value = await evaluate(context, source, {isRemembered: true});
			const {texts, more} = await value.items();
			context.print(inColumns(isSorted ? texts.toSorted((a, b) => a.localeCompare(b, 'en', {numeric: true})) : texts, context.width()).join('\n') || '(empty)');
			if (more > 0) {
				context.print(`... ${plural(more, 'more item')}`, 'note');
			}
		},
	});
}

export const lookCommands = [
	define({
		...evaluating,
		names: ['p', 'print', 'eval'],
		summary: 'Evaluate JavaScript in the selected frame, and show its value',
		details: 'Input that is no command is evaluated too, so "p" is needed only for a name such as n or c. It may assign. Showing a value runs no getter, proxy trap or custom inspector.',
		run: async (context, source) => printValue(context, source),
	}),
	define({
		...evaluating,
		names: ['pp'],
		summary: 'Evaluate JavaScript, and show its value to any depth',
		run: async (context, source) => printValue(context, source, {style: 'deep'}),
	}),
	inColumnsCommand('ps', true),
	inColumnsCommand('putl', false),
	define({
		...evaluating,
		names: ['copy'],
		summary: 'Copy a value to the clipboard: a string as it is, anything else as it is shown',
		details: 'It asks the terminal by OSC 52, which reaches your own machine through SSH.',
		inJobs: true,
		async run(context, source) {
			const value = await evaluate(context, source);
			const text = await value.whole();
			context.copy(text);
			context.print(`Copied ${plural(text.length, 'character')}.`, 'note');
		},
	}),
	define({
		names: ['disp[lay]'],
		group: 'Look',
		usage: '[EXPR]',
		summary: 'Show an expression at every stop, or list them',
		details: 'These are the Watches pane. An expression that would change anything is not run.',
		completes: 'code',
		needsProgram: false,
		grammar: optionalCode,
		async run({session, print}, {value}) {
			const displays = value === undefined ? session.displays.list() : [session.displays.add(value)];
			const lines = await Promise.all(displays.map(async display => displayLine(session, display)));
			print(lines.map(({text}) => text).join('\n') || 'No displays.');
		},
	}),
	define({
		names: ['undisp[lay]'],
		group: 'Look',
		usage: '[N...]',
		summary: 'Remove displays: all of them, if no number is given',
		needsProgram: false,
		grammar: ids,
		async run({session: {displays}, confirm}, given) {
			if (given.length > 0 || await confirm('Remove all displays?')) {
				displays.remove(given.length > 0 ? given : displays.list().map(({id}) => id));
			}
		},
	}),
];
