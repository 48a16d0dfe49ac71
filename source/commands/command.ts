import type {Session} from '../session/api.js';
import type {Place, Profile} from '../session/model.js';
import type {Listing} from './listing.js';
import type {Setup} from './setup.js';

/** What a line of output is, for a front end to colour it by. */
export type LineStyle = 'plain' | 'value' | 'error' | 'note' | 'heading' | 'current' | 'code' | 'added' | 'removed';

/** A listing that `isUnasked` comes or not by the front end. */
export type Line = {text: string; style: LineStyle; isUnasked?: boolean};

/** What a front end lends to commands. */
export type FrontEnd = {
	print: (line: Line) => void;
	/** The columns that output may fill. */
	width: () => number;
	/** True without asking, where there is nobody to ask. */
	confirm: (question: string) => Promise<boolean>;
	quit: () => void;
	/** Resolves when all that the session has done so far is shown. */
	caughtUp: () => Promise<void>;
	copy: (text: string) => void;
	/** Gives whether the file changed. */
	edit: (place: Place) => Promise<boolean>;
	/** Present if source is always in view, so that nothing need be listed unasked. */
	showSource?: (place: Place) => Promise<void>;
	showProfile?: (profile: Profile) => void;
};

/** How commands are run on behalf of another. */
export type Nesting = {
	/** The file and line to name in an error. */
	origin?: string;
	/** Leaves out the notes that only confirm, and the values of declarations. */
	isQuiet?: boolean;
	/** The aliases and files that are being run, outermost first. */
	within?: string[];
	/** Whether it means a built-in command, whatever the user has defined, and whichever job is current. */
	isBuiltIn?: boolean;
};

export type Context = Omit<FrontEnd, 'print'> & {
	session: Session;
	listing: Listing;
	setup: Setup;
	within: string[];
	/** Takes text of several lines too. */
	print: (text: string, style?: LineStyle, isUnasked?: boolean) => void;
	/** Runs other commands now, each when the program is ready for it. */
	run: (input: string, nesting?: Nesting) => Promise<void>;
	/** A context for work that outlasts this command. `rest` resolves when the program is stopped or over. */
	aside: () => Context & {rest: () => Promise<void>};
};

/** Reads a command's arguments, or gives `undefined` if they do not fit. `isJavaScript` says whether the whole input could be code. */
export type Grammar<Arguments> = (rest: string, isJavaScript: boolean) => Arguments | undefined;

export type Action = (context: Context) => Promise<void> | void;

/** What a command's arguments are completed from. A function gives the words that may follow the ones before. */
export type Completion = 'code' | 'location' | 'file' | 'command' | ((before: string[], setup: Setup) => string[] | Promise<string[]>);

/** All that there is to know of a command. Parsing, completion, help and the manual derive from it. */
export type Command = {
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
	/** Whether it needs a program that has started and not ended. Those that do not can run before the start. */
	needsProgram: boolean;
	/** Whether it stays a command in a job, where other input is JavaScript if it can be. */
	inJobs?: boolean;
	/** What an empty line runs after it: the same again, or its bare name. */
	repeats?: 'whole' | 'bare';
	/** If these arguments end in a list of commands: which of those after a `;;` is the first that is not in the list. */
	listEnd?: (rest: string) => RegExp | undefined;
	parse: Grammar<Action>;
};

type Definition<Arguments> = Omit<Command, 'parse'> & {
	grammar: Grammar<Arguments>;
	run: (context: Context, arguments_: Arguments) => Promise<void> | void;
};

export function define<Arguments>({grammar, run, ...record}: Definition<Arguments>): Command {
	return {
		...record,
		parse(rest, isJavaScript) {
			const arguments_ = grammar(rest, isJavaScript);
			return arguments_ === undefined ? undefined : async context => run(context, arguments_);
		},
	};
}

export function fullName(pattern: string): string {
	return pattern.replaceAll(/[\[\]]/gv, '');
}

export function mainName({names}: Command): string {
	return fullName(names[0]!);
}

export function findCommand(commands: readonly Command[], word: string): Command | undefined {
	return commands.find(({names}) => names.some(pattern => pattern.codePointAt(0) === word.codePointAt(0) && word.startsWith(pattern.split('[')[0]!) && fullName(pattern).startsWith(word)));
}

export function printLines({print}: Pick<Context, 'print'>, lines: Line[]): void {
	for (const {text, style, isUnasked} of lines) {
		print(text, style, isUnasked);
	}
}
