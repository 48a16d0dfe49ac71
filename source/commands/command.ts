import type {Session} from '../session/session.js';
import type {Listing} from './listing.js';

/** What a line of output is, for a front end to colour it by. */
export type LineStyle = 'plain' | 'value' | 'error' | 'note' | 'heading' | 'current';

export type Line = {text: string; style: LineStyle};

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
	/** Whether the source is always in view, so that nothing need be listed unasked. */
	showsSource: boolean;
};

export type Context = Omit<FrontEnd, 'print'> & {
	session: Session;
	listing: Listing;
	commands: readonly Command[];
	/** Takes text of several lines too. */
	print: (text: string, style?: LineStyle) => void;
};

export type Group = 'Run' | 'Stop' | 'Stack' | 'Look' | 'Source' | 'Set-up';

/** Reads a command's arguments, or gives `undefined` if they do not fit. `isJavaScript` says whether the whole input could be code. */
export type Grammar<Arguments> = (rest: string, isJavaScript: boolean) => Arguments | undefined;

export type Action = (context: Context) => Promise<void> | void;

/** All that there is to know of a command. Parsing, help and the manual derive from it. */
export type Command = {
	/** `s[tep]` answers to `s`, `st`, `ste` and `step`. The first is its main name. */
	names: string[];
	group: Group;
	/** Its arguments, as help shows them. */
	usage: string;
	summary: string;
	details?: string;
	/** Whether it needs a program that has started and not ended. Those that do not can run before the start. */
	needsProgram: boolean;
	/** What an empty line runs after it: the same again, or its bare name. */
	repeats?: 'whole' | 'bare';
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
	return commands.find(({names}) => names.some(pattern => word.startsWith(pattern.split('[')[0]!) && fullName(pattern).startsWith(word)));
}
