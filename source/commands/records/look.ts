// Commands that show the value of an expression.
import {plural} from '../../support/text.js';
import {inColumns} from '../columns.js';
import {define, noLines, type Command} from '../command.js';
import {evaluate, evaluatedLines, evaluateInput} from '../evaluation.js';
import {code, ids, optionalCode} from '../grammar.js';
import {listed, note} from '../lines.js';
import {displayText, readDisplay} from '../report.js';

const evaluating = {
	group: 'Look', usage: 'EXPR', completes: 'code', needsProgram: true, grammar: code,
} as const;

const inNaturalOrder = (a: string, b: string): number => a.localeCompare(b, 'en', {numeric: true});

function inColumnsCommand(name: string, isSorted: boolean): Command {
	return define({
		...evaluating,
		names: [name],
		summary: `Show the elements of a list, or the keys of an object, in columns${isSorted ? ', sorted' : ''}`,
		async run({session}, source) {
			const value = await evaluate(session, source, {isRemembered: true});
			const {texts, more} = await value.items();
			return {items: isSorted ? texts.toSorted(inNaturalOrder) : texts, more};
		},
		render({items, more}, {width}) {
			const lines = listed(inColumns(items, width), '(empty)');
			return more > 0 ? [...lines, ...note(`... ${plural(more, 'more item')}`)] : lines;
		},
	});
}

export const lookCommands = [
	define({
		...evaluating,
		names: ['p', 'print', 'eval'],
		summary: 'Evaluate JavaScript in the selected frame, and show its value',
		details: 'Input that is no command is evaluated too, so "p" is needed only for a name such as n or c. '
			+ 'It may assign. Showing a value runs no getter, proxy trap or custom inspector.',
		isPreviewed: true,
		run: async (context, source) => evaluateInput(context, source),
		render: evaluatedLines,
	}),
	define({
		...evaluating,
		names: ['pp'],
		summary: 'Evaluate JavaScript, and show its value to any depth',
		isPreviewed: true,
		run: async (context, source) => evaluateInput(context, source, {style: 'deep'}),
		render: evaluatedLines,
	}),
	inColumnsCommand('ps', true),
	inColumnsCommand('putl', false),
	define({
		...evaluating,
		names: ['copy'],
		summary: 'Copy a value to the clipboard: a string as it is, anything else as it is shown',
		details: 'It asks the terminal by OSC 52, which reaches your own machine through SSH.',
		inJobs: true,
		async run({session, copy}, source) {
			const value = await evaluate(session, source);
			const text = await value.whole();
			copy(text);
			return {length: text.length};
		},
		render: ({length}) => note(`Copied ${plural(length, 'character')}.`),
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
		async run({session}, {value}) {
			const displays = value === undefined ? session.displays.list() : [session.displays.add(value)];
			return Promise.all(displays.map(async display => readDisplay(session, display)));
		},
		render: readings => listed(readings.map(reading => displayText(reading)), 'No displays.'),
	}),
	define({
		names: ['undisp[lay]'],
		group: 'Look',
		usage: '[N...]',
		summary: 'Remove displays: all of them, if no number is given',
		needsProgram: false,
		grammar: ids,
		async run({session: {displays}, confirm}, given) {
			if (given.length > 0) {
				displays.remove(given);
			} else if (await confirm('Remove all displays?')) {
				displays.remove(displays.list().map(({id}) => id));
			}
		},
		render: noLines,
	}),
];
