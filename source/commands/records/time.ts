import {isAlive, isPast, placeText} from '../../session/model.js';
import {UserError} from '../../support/errors.js';
import {plural} from '../../support/text.js';
import {define, type Command} from '../command.js';
import {code, count, nothing} from '../grammar.js';

const about = {
	group: 'Time', usage: 'EXPR', completes: 'code', needsProgram: true, grammar: code,
} as const;

function backwards(name: string, style: 'step' | 'next' | 'finish' | 'continue', summary: string): Command {
	return define({
		names: [name, `reverse-${style}`],
		group: 'Time',
		usage: style === 'continue' ? '' : '[N]',
		summary: `${summary}; also "${style} back"`,
		needsProgram: true,
		repeats: 'whole',
		grammar: style === 'continue' ? (rest, isJavaScript) => nothing(rest, isJavaScript) && 1 : count,
		run: async ({session}, times) => session.timeline.go({style, times, direction: -1}),
	});
}

export const timeCommands = [
	define({
		names: ['rec[ord]'],
		group: 'Time',
		usage: '[on | off]',
		summary: 'Keep a timeline of your code, to go back in; alone, tell whether one is kept',
		details: 'Code is instrumented as it loads. At the entry "record on" restarts the program; later, it records only what loads from then on.',
		completes: before => before.length === 0 ? ['on', 'off'] : [],
		needsProgram: false,
		grammar: rest => /^(?:on|off|)$/v.test(rest) ? rest : undefined,
		async run({session, print}, word) {
			const {preferences, state} = session;
			const isNew = word === 'on' && !preferences.records;
			await (word === 'off' && isPast(state) ? session.timeline.toPresent() : undefined);
			await (word && session.prefer({records: word === 'on'}));
			if (isNew && state.kind === 'stopped' && state.stop.reason.kind === 'entry' && !session.program.runsOnAlone) {
				await session.restart();
			} else if (isNew && isAlive(state)) {
				print('What has already loaded is not recorded until "restart".', 'note');
			}

			print(preferences.records ? `Recording the last ${plural(preferences.recordLimit, 'statement')}.` : 'Not recording.', 'note');
		},
	}),
	backwards('rs', 'step', 'Go back a line, into calls'),
	backwards('rn', 'next', 'Go back a line, over calls'),
	backwards('rf', 'finish', 'Go back to the call of the selected frame'),
	backwards('rc', 'continue', 'Go back to a breakpoint, or to a change of a watched value'),
	define({
		names: ['present'],
		group: 'Time',
		usage: '',
		summary: 'Leave the past for where the program really is',
		details: 'In the past, step, next, finish and continue replay, and end at the present.',
		needsProgram: true,
		grammar: nothing,
		run: async ({session}) => session.timeline.toPresent(),
	}),
	define({
		...about,
		names: ['why'],
		summary: 'Go back to the statement that last wrote a variable, a property or a Map\'s entry',
		details: 'It shows the moment before that statement, so "why" can be asked again there.',
		run: async ({session}, expression) => session.timeline.why(expression),
	}),
	define({
		...about,
		names: ['changes'],
		summary: 'List the values that a variable, a property or an entry has had, and where each was written',
		async run({session, print}, expression) {
			const {list, more} = await session.timeline.changes(expression);
			if (list.length === 0) {
				throw new UserError(`No recorded statement wrote ${expression}.`);
			}

			const width = Math.max(...list.map(({place}) => placeText(place).length));
			const rows = list.map(({place, text, isAhead}) => `${placeText(place).padEnd(width)}  ${expression} = ${text}${isAhead ? ' (later)' : ''}`);
			print([...(more > 0 ? [`... ${plural(more, 'earlier change')}`] : []), ...rows].join('\n'));
		},
	}),
];
