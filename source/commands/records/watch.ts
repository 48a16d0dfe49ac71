import {UserError} from '../../support/errors.js';
import {define, type Context} from '../command.js';
import {code} from '../grammar.js';

async function valueNow({console}: Context['session'], expression: string): Promise<string> {
	try {
		const value = await console.peek(expression);
		return await value.line();
	} catch (error) {
		// It may well have a value later, as a property of what is still undefined does.
		if (!(error instanceof UserError) || !/^TypeError|not initialized/v.test(error.message)) {
			throw error;
		}

		return '<no value>';
	}
}

/** Adds a watchpoint, or a condition that holds `anywhere`. */
export async function addWatch({session, print}: Context, expression: string, anywhere: boolean): Promise<void> {
	const value = anywhere ? undefined : await valueNow(session, expression);
	const {breakpoint: {id}, runsBySteps} = await (anywhere ? session.watchAnywhere(expression) : session.watch(expression));
	print(anywhere ? `Breakpoint ${id} wherever ${expression}` : `Watchpoint ${id}: ${expression} = ${value}`);
	if (runsBySteps) {
		print('Without a recording, "continue" goes by steps, which is slow. --record makes it fast.', 'note');
	}
}

export const watchCommands = [
	define({
		names: ['wat[ch]'],
		group: 'Stop',
		usage: 'EXPR',
		summary: 'Stop when a value changes, whichever function changes it',
		details: 'EXPR keeps the meaning that it has in this frame. It is listed and deleted like a breakpoint, and ends with the run. For the Watches pane, see "display".',
		completes: 'code',
		needsProgram: true,
		grammar: code,
		run: async (context, expression) => addWatch(context, expression, false),
	}),
];
