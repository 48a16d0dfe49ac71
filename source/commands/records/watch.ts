import type {Session} from '../../session/api.js';
import {EvaluationError} from '../../session/model.js';
import {define} from '../command.js';
import {code} from '../grammar.js';
import {note, plain, type Line} from '../lines.js';

/** Nothing if the expression may well have a value later, as a property of what is still undefined does. */
async function textNow({console}: Session, expression: string): Promise<string | undefined> {
	try {
		const value = await console.peek(expression);
		return await value.line();
	} catch (error) {
		if (error instanceof EvaluationError && (error.problem === 'type-error' || error.problem === 'uninitialized')) {
			return undefined;
		}

		throw error;
	}
}

export function slownessNote({runsBySteps}: {runsBySteps: boolean}): Line[] {
	const text = 'Without a recording, "continue" goes by steps, which is slow. --record makes it fast.';
	return runsBySteps ? note(text) : [];
}

export const watchCommands = [
	define({
		names: ['wat[ch]'],
		group: 'Stop',
		usage: 'EXPR',
		summary: 'Stop when a value changes, whichever function changes it',
		details: 'EXPR keeps the meaning that it has in this frame. It is listed and deleted like a breakpoint, '
			+ 'and ends with the run. For the Watches pane, see "display".',
		completes: 'code',
		needsProgram: true,
		grammar: code,
		async run({session}, expression) {
			const text = await textNow(session, expression);
			const {breakpoint: {id}, runsBySteps} = await session.watch(expression);
			return {
				id, expression, text, runsBySteps,
			};
		},
		render: watch => [
			...plain(`Watchpoint ${watch.id}: ${watch.expression} = ${watch.text ?? '<no value>'}`),
			...slownessNote(watch),
		],
	}),
];
