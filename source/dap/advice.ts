// Rewords the session's messages for an editor. They advise a user at a terminal to type commands and flags, but an
// editor's user has buttons and a configuration, and types a colon before a command.
import {commands} from '../commands/records/index.js';
import {ThrownError} from '../session/model.js';
import {messageOf} from '../support/errors.js';

/** Advice that an editor's user follows in some other way than by a command. */
const rewordings: Array<[terminal: string | RegExp, editor: string]> = [
	['Use "continue" or "restart".', 'Continue, or restart the session.'],
	['The program has not started. Use "continue".', 'The program has not started.'],
	['outermost frame. Use "continue".', 'outermost frame. Continue instead.'],
	['"finish" has no caller', 'A step out has no caller'],
	['Use "pause" to stop it.', 'Pause it first.'],
	['set a breakpoint, or "pause".', 'set a breakpoint, or pause it.'],
	['Use "restart" to run it again.', 'Restart the session to run it again.'],
	['then use "restart".', 'then restart the session.'],
	['"restart" runs the whole program again.', 'Restart the session to run the whole program again.'],
	['until "restart".', 'until the session is restarted.'],
	['run on like "continue".', 'run on.'],
	[' It is next after "continue".', ''],
	[' "thread list" shows them.', ''],
	['Select another with "down".', 'Select another frame.'],
	['Select one of yours with "up".', 'Select a frame of your own code.'],
	['are initialized. Try "up".', 'are initialized. Try the caller\'s frame.'],
	['Use "finish" or "next" to run in it', 'Step out or over to run in it'],
	['Start tdbg with --record, or use "record on".', 'Set "record": true in the launch configuration.'],
	[/^--node-arg (?=\S+: that is not one of Node's flags)/v, '"runtimeArgs" has '],
	['as --node-arg=--flag=value.', 'as one string, --flag=value.'],
];

/** A quoted word that starts a sentence or follows "use" and the like: advice, and not a name in the program. */
const advisedCommand = /(?<=(?:\. |\b(?:[Uu]se|[Tt]ry|[Ss]ee|or) ))"([a-z]+)(?: [^"]*)?"/gv;

const mapFlag = /--map ([^\s=]+)=(\S*[^\s.,"])/gv;

function isCommand(word: string): boolean {
	return commands.some(({names}) => names.some(name => name.replaceAll(/[\[\]]/gv, '') === word));
}

/** Changes only tdbg's exact phrases, so it is safe on a message that is mostly the program's own. */
function reworded(text: string): string {
	let result = text;
	for (const [terminal, editor] of rewordings) {
		result = result.replace(terminal, editor);
	}

	return result;
}

/** Rewords a message that tdbg wrote, with the commands and the flags that it names. */
export function forEditor(text: string): string {
	return reworded(text)
		.replaceAll(advisedCommand, (quoted, word: string) => isCommand(word) ? `":${quoted.slice(1)}` : quoted)
		.replaceAll(mapFlag, '"remoteRoot": "$1", "localRoot": "$2"');
}

/** What to tell an editor's user of a failure. */
export function failureText(error: unknown): string {
	return error instanceof ThrownError ? reworded(error.message) : forEditor(messageOf(error));
}
