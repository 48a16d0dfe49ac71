// Input that is no command. It has a record too, though no name finds that and help does not list it.
import {ThrownError} from '../../session/model.js';
import {messageOf, UserError} from '../../support/errors.js';
import {
	define, type Call, type Command, type Context,
} from '../command.js';
import {findCommand, suggestCommand, usageOf} from '../description.js';
import {evaluatedLines, evaluateInput} from '../evaluation.js';
import {isInAlias} from '../origin.js';

/** What to add to the failure of a lone word, which may have been meant as a command. */
function hintFor({setup: {commands}, session, callers}: Context, word: string): string {
	if (word.length <= 2) {
		return '';
	}

	const command = isInAlias(callers, word) ? undefined : findCommand(commands, word);
	if (!command) {
		return suggestCommand(commands, word, {strict: true});
	}

	const isInJob = session.console.jobs.current.id > 0;
	return isInJob ? ' This job takes JavaScript; "exit" leaves it.' : ` ${usageOf(command)}`;
}

/** Whether the failure leaves open that the input named nothing in the program. */
function mayBeUnknownName(error: unknown): boolean {
	return !(error instanceof ThrownError) || error.problem === 'undeclared';
}

const command = define({
	names: ['javascript'],
	group: 'Look',
	usage: 'CODE',
	summary: 'Evaluate JavaScript in the selected frame',
	needsProgram: true,
	grammar: code => code,
	async run(context, code) {
		const {session, setup: {settings, commands}} = context;
		// `this` is no misspelling, however near it is to `hits`.
		const loneWord = /^[a-z_]+$/v.test(code) && code !== 'this' ? code : '';
		if (!settings.get('autoeval') && session.console.jobs.current.id === 0) {
			const [first] = code.split(/\s/v);
			const suggestion = suggestCommand(commands, loneWord, {strict: true});
			throw new UserError(`No command "${first}".${suggestion} With autoeval off, JavaScript needs "p".`);
		}

		try {
			return await evaluateInput(context, code, {isBare: true});
		} catch (error) {
			const hint = mayBeUnknownName(error) ? hintFor(context, loneWord) : '';
			throw hint ? new UserError(`${messageOf(error).replace(/\.$/v, '')}.${hint}`) : error;
		}
	},
	render: evaluatedLines,
});

export function bareJavaScript(code: string): {command: Command; call: Call} {
	return {command, call: command.parse(code, true)!};
}
