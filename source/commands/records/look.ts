import {selectedFrame} from '../../session/model.js';
import {checkHasVariables} from '../../session/values/values.js';
import {within} from '../../support/async.js';
import {UserError} from '../../support/errors.js';
import {plural} from '../../support/text.js';
import {define, type Context} from '../command.js';
import {code, ids, optional} from '../grammar.js';
import {displayLine} from '../report.js';

/** Longer than any evaluation may take, so that it runs out only for a thread that reads no messages. */
const answerPatience = 6000;

const optionalCode = optional(code);

export async function printValue({session, print, width}: Context, source: string): Promise<void> {
	const printing = session.values.print(source, {depth: 2, width: Math.min(width(), 80)});
	const text = await (session.state.kind === 'running' ? within(answerPatience, printing) : printing);
	if (text === undefined) {
		throw new UserError('The program is inside a native call, and cannot answer until that returns.');
	}

	print(`=> ${text}`, 'value');
}

export const lookCommands = [
	define({
		names: ['p', 'print', 'eval'],
		group: 'Look',
		usage: 'EXPR',
		summary: 'Evaluate JavaScript in the selected frame, and show its value',
		details: 'Input that is no command is evaluated too, so "p" is needed only for a name such as n or c. It may assign. Showing a value runs no getter, proxy trap or custom inspector.',
		needsProgram: true,
		grammar: code,
		run: printValue,
	}),
	define({
		names: ['disp[lay]'],
		group: 'Look',
		usage: '[EXPR]',
		summary: 'Show an expression at every stop, or list them',
		details: 'These are the Watches pane. An expression that would change anything is not run.',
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
	define({
		names: ['v[ar]'],
		group: 'Look',
		usage: 'local',
		summary: 'Show the variables of the selected frame',
		needsProgram: true,
		grammar: rest => rest !== '' && 'locals'.startsWith(rest) ? true : undefined,
		async run({session, print}) {
			const {stop} = session;
			checkHasVariables(selectedFrame(stop));
			const [local] = await session.values.scopes({style: 'inspect', expanded: {}});
			const {variables, more} = local ?? {variables: [], more: 0};
			for (const {name, text} of variables) {
				print(`${name} = ${text}`);
			}

			if (more > 0 || variables.length === 0) {
				print(more > 0 ? `... ${plural(more, 'more variable')}` : `No local variables in frame ${stop.selected}.`, 'note');
			}
		},
	}),
];
