// Commands that record the program, and go back in the recording.
import type {RecordedChange, Session} from '../../session/api.js';
import {isAlive, isPast, placeText} from '../../session/model.js';
import {UserError} from '../../support/errors.js';
import {plural} from '../../support/text.js';
import {define, noLines, type Command} from '../command.js';
import {firstArgumentFrom} from '../description.js';
import {
	code, count, matching, nothing, type Grammar,
} from '../grammar.js';
import {note, plain, type Line} from '../lines.js';

/** `earlier` changes were left out. */
type Changes = {expression: string; changes: RecordedChange[]; earlier: number};

const takesExpression = {
	group: 'Time', usage: 'EXPR', completes: 'code', needsProgram: true, grammar: code,
} as const;

const once: Grammar<number> = rest => rest === '' ? 1 : undefined;

function backwards(name: string, style: 'step' | 'next' | 'finish' | 'continue', summary: string): Command {
	return define({
		names: [name, `reverse-${style}`],
		group: 'Time',
		usage: style === 'continue' ? '' : '[N]',
		summary: `${summary}; also "${style} back"`,
		needsProgram: true,
		repeats: 'whole',
		grammar: style === 'continue' ? once : count,
		run: async ({session}, times) => session.timeline.go({style, times, direction: -1}),
		render: noLines,
	});
}

/** Gives whether code has loaded already, and so is not recorded. */
async function startRecording(session: Session): Promise<boolean> {
	const {state, program, preferences: {records: wasRecording}} = session;
	const hasProbes = session.timeline.isStarted;
	await session.prefer({records: true});
	if (wasRecording || hasProbes) {
		return false;
	}

	// At the entry nothing has happened yet, so a restart loses nothing.
	if (state.kind === 'stopped' && state.stop.reason.kind === 'entry' && !program.runsOnAlone) {
		await session.restart();
		return false;
	}

	return isAlive(state);
}

async function stopRecording(session: Session): Promise<void> {
	if (isPast(session.state)) {
		await session.timeline.toPresent();
	}

	await session.prefer({records: false});
}

function changeLines({expression, changes, earlier}: Changes): Line[] {
	const width = Math.max(...changes.map(({place}) => placeText(place).length));
	const rows = changes.flatMap(({place, text, isAhead, remark}) => {
		const remarks = `${remark ? ` (${remark})` : ''}${isAhead ? ' (later)' : ''}`;
		return plain(`${placeText(place).padEnd(width)}  ${expression} = ${text}${remarks}`);
	});
	return earlier > 0 ? [...plain(`... ${plural(earlier, 'earlier change')}`), ...rows] : rows;
}

export const timeCommands = [
	define({
		names: ['rec[ord]'],
		group: 'Time',
		usage: '[on | off]',
		summary: 'Keep a timeline of your code, to go back in; alone, tell whether one is kept',
		details: 'Code is instrumented as it loads. At the entry "record on" restarts the program; '
			+ 'later, it records only what loads from then on. After "record off" it resumes, with a gap.',
		completes: firstArgumentFrom('on', 'off'),
		needsProgram: false,
		grammar: matching(/^(?:on|off|)$/v),
		async run({session}, word) {
			let missesLoadedCode = false;
			if (word === 'on') {
				missesLoadedCode = await startRecording(session);
			} else if (word === 'off') {
				await stopRecording(session);
			}

			const {records, recordLimit} = session.preferences;
			return {isRecording: records, limit: recordLimit, missesLoadedCode};
		},
		render({isRecording, limit, missesLoadedCode}) {
			const status = note(isRecording ? `Recording the last ${plural(limit, 'statement')}.` : 'Not recording.');
			const warning = note('What has already loaded is not recorded until "restart".');
			return missesLoadedCode ? [...warning, ...status] : status;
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
		render: noLines,
	}),
	define({
		...takesExpression,
		names: ['why'],
		summary: 'Go back to the statement that last wrote a variable, a property or a Map\'s entry',
		details: 'It shows the moment before that statement, so "why" can be asked again there.',
		run: async ({session}, expression) => session.timeline.why(expression),
		render: answer => answer === undefined ? [] : plain(answer),
	}),
	define({
		...takesExpression,
		names: ['changes'],
		summary: 'List the values that a variable, a property or an entry has had, and where each was written',
		async run({session}, expression): Promise<Changes> {
			const {list, more} = await session.timeline.changes(expression);
			if (list.length === 0) {
				throw new UserError(`No recorded statement wrote ${expression}.`);
			}

			return {expression, changes: list, earlier: more};
		},
		render: changeLines,
	}),
];
