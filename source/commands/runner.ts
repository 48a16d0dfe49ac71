import {DisconnectedError} from '../session/api.js';
import {ThrownError} from '../session/model.js';
import {messageOf, UserError} from '../support/errors.js';
import {reportInternalError} from '../support/internal-errors.js';
import {findCommand, type Context} from './command.js';
import {printValue} from './evaluation.js';
import {suggestCommand, usageOf, type Parsed} from './parser.js';
import {errorLine} from './report.js';

/** What to add to the failure of a lone word, which may have been meant as a command. */
function hintFor({setup: {commands}, session, within}: Context, word: string): string {
	const command = word.length > 2 && !within.includes(word) ? findCommand(commands, word) : undefined;
	if (command) {
		return session.console.jobs.current.id > 0 ? ' This job takes JavaScript; "exit" leaves it.' : ` ${usageOf(command)}`;
	}

	return word.length > 2 ? suggestCommand(commands, word, {strict: true}) : '';
}

async function runCode(context: Context, code: string): Promise<void> {
	const {session, setup: {settings, commands}} = context;
	const word = /^[a-z_]+$/v.test(code) ? code : '';
	if (!settings.get('autoeval') && session.console.jobs.current.id === 0) {
		throw new UserError(`No command "${code.split(/\s/v)[0]}".${suggestCommand(commands, word, {strict: true})} With autoeval off, JavaScript needs "p".`);
	}

	try {
		await printValue(context, code, {isBare: true});
	} catch (error) {
		const isUnknown = !(error instanceof ThrownError) || messageOf(error).endsWith(' is not defined');
		const hint = isUnknown ? hintFor(context, word) : '';
		throw hint ? new UserError(`${messageOf(error).replace(/\.$/v, '')}.${hint}`) : error;
	}
}

/** Runs one input, and tells of its failure, after `origin` if it has one. Gives whether it worked. */
export async function runParsed(parsed: Parsed, context: Context, origin: string | undefined): Promise<boolean> {
	const {print, setup: {settings}, session} = context;
	try {
		if (parsed.kind === 'error') {
			throw new UserError(parsed.message);
		}

		await (parsed.kind === 'command' ? parsed.action(context) : runCode(context, parsed.code));
		return true;
	} catch (error) {
		// `process.exit()` is one way to leave the REPL.
		if (error instanceof DisconnectedError && session.program.isRepl) {
			await session.events.until(() => session.state.kind !== 'running');
			return true;
		}

		const stack = error instanceof ThrownError && settings.get('stack-on-error') ? await error.trace().catch(() => []) : [];
		const cause = error instanceof UserError ? error.message : reportInternalError(error);
		print([errorLine(origin ? `${origin}: ${cause}` : cause).text, ...stack.slice(0, settings.get('backtrace-limit'))].join('\n'), 'error');
		return false;
	}
}
