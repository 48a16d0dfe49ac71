import type {Session} from '../session/api.js';
import type {Command} from './command.js';
import {
	isInAlias, mayYieldToCode, meansBuiltIn, type Provenance,
} from './origin.js';
import type {CommandText, Vocabulary} from './parser.js';
import type {Customizations} from './customizations.js';

/** In a job all input is JavaScript that can be. So is a user's name in the REPL, while there is nothing to step. */
function prefersCode({console, program, state}: Session, command: Command, {word, rest}: CommandText): boolean {
	if (console.jobs.current.id > 0 && !command.inJobs) {
		return true;
	}

	if (!program.isRepl || state.kind === 'stopped') {
		return false;
	}

	// A lone letter is more likely a variable than a command, but for `h` and `@`.
	return console.isUsersName(word) || (rest === '' && /^[^h@]$/v.test(word));
}

/** What words mean now, in a command that comes from there. */
export function vocabularyFor(session: Session, setup: Customizations<Command>, provenance: Provenance): Vocabulary {
	const {builtIns, commands} = setup;
	if (meansBuiltIn(provenance)) {
		return {commands: builtIns};
	}

	if (mayYieldToCode(provenance)) {
		return {commands, prefersCode: (command, text) => prefersCode(session, command, text)};
	}

	// Inside an alias its own name has the meaning from before, so that it can stand for the command that it hides.
	const isBeingRun = (command: Command): boolean =>
		isInAlias(provenance.callers, command.names[0]!) && !builtIns.includes(command);
	return {commands: commands.filter(command => !isBeingRun(command))};
}
