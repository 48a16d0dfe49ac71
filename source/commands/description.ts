// What is known of a command without running it, and how a word finds its command.
import {didYouMean} from '../support/text.js';

/** The names that the user has defined, each with the commands that it stands for. */
export type UserNames = {aliases: ReadonlyMap<string, string>; bindings: ReadonlyMap<string, string>};

/** What a command's arguments are completed from. A function gives the words that may follow the ones before. */
export type Completion =
	| 'code'
	| 'location'
	| 'file'
	| 'command'
	| ((before: string[], defined: UserNames) => string[] | Promise<string[]>);

/** Parsing, queueing, completion, help and the manual derive from this. */
export type CommandDescription = {
	/** `s[tep]` answers to `s`, `st`, `ste` and `step`. The first is its main name. */
	names: string[];
	/** Built-in ones are Run, Stop, Stack, Look, Source, Console, Time and Set-up. */
	group: string;
	/** Its arguments, as help shows them. */
	usage: string;
	summary: string;
	details?: string;
	/** The words that may follow its name, each with its own arguments, and what they do. */
	subcommands?: Record<string, string>;
	completes?: Completion;
	/** Whether its argument is code whose value is shown while it is typed. */
	isPreviewed?: boolean;
	/** Whether it needs a program that has started and not ended. Those that do not can run before the start. */
	needsProgram: boolean;
	/**
	For a command that must reach a program which will not stop by itself:
	- `pauses`: it runs once the program has run for a while, even if it was typed ahead;
	- `quits`: it interrupts an evaluation, and does not wait long for the commands before it.
	*/
	urgency?: 'pauses' | 'quits';
	/** Whether it sets a breakpoint. A running program may stop there before the command has said where that is. */
	setsBreakpoint?: boolean;
	/** Whether it stays a command in a job, where other input is JavaScript if it can be. */
	inJobs?: boolean;
	/** Whether its name is a likely variable, so that all input which can be JavaScript or TypeScript stays that. */
	yieldsToCode?: boolean;
	/** Whether its name begins a declaration in JavaScript too, so that a faulty one gets its syntax error. */
	isDeclarationKeyword?: boolean;
	/** Whether its notes tell of a surprise. A key shows those, and leaves out the notes that only confirm. */
	notesAreWarnings?: boolean;
	/** If these arguments end in a list of commands: matches the first command after a `;;` that is not in the list. */
	listEnd?: (rest: string) => RegExp | undefined;
};

export function fullName(pattern: string): string {
	return pattern.replaceAll(/[\[\]]/gv, '');
}

export function mainName({names}: Pick<CommandDescription, 'names'>): string {
	return fullName(names[0]!);
}

function answersTo(pattern: string, word: string): boolean {
	// The first test is only for speed: it spares most names the other two.
	return pattern.codePointAt(0) === word.codePointAt(0)
		&& word.startsWith(pattern.split('[')[0]!)
		&& fullName(pattern).startsWith(word);
}

export function findCommand<Found extends CommandDescription>(
	commands: readonly Found[],
	word: string,
): Found | undefined {
	return commands.find(({names}) => names.some(pattern => answersTo(pattern, word)));
}

/** Every name of every command, in full. */
export function allNames(commands: readonly CommandDescription[]): string[] {
	return commands.flatMap(({names}) => names.map(name => fullName(name)));
}

/** The first word of each subcommand. */
export function subcommandWords({subcommands = {}}: CommandDescription): string[] {
	return Object.keys(subcommands).map(usage => usage.split(' ')[0]!);
}

/** Completes the first argument from a fixed list. */
export function firstArgumentFrom(...words: string[]): Completion {
	return before => before.length === 0 ? words : [];
}

/** A sentence with a leading space, or nothing. A word that may as well be a variable gets only a `strict` one. */
export function suggestCommand(commands: readonly CommandDescription[], word: string, {strict = false} = {}): string {
	const names = allNames(commands).filter(name => name.length > 2);
	const longer = strict ? [] : names.filter(name => name.startsWith(word)).slice(0, 3);
	return longer.length > 0 ? ` Did you mean ${longer.join(' or ')}?` : didYouMean(word, names, {strict});
}

export function usageOf(command: CommandDescription): string {
	const usage = `Usage: ${mainName(command)} ${command.usage}`.trim();
	return command.usage.includes('LOCATION') ? `${usage}, where LOCATION is LINE, FILE:LINE or a function` : usage;
}
