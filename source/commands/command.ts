// A command is one record, made by `define`: a description, a grammar, a `run` that gives data, and a `render`.
import type {Session} from '../session/api.js';
import type {Place, Profile} from '../session/model.js';
import type {CommandDescription} from './description.js';
import type {Grammar} from './grammar.js';
import type {Line} from './lines.js';
import type {Listing} from './listing.js';
import type {Caller} from './origin.js';
import type {
	Data, Layout, Outcome, Result,
} from './outcome.js';
import type {Customizations} from './customizations.js';

/** Rows that each stand for a moment of the recording, where one is known. If there are more, a command lists them. */
export type MomentList = {title: string; rows: Array<{moment?: number; text: string}>; commandForMore?: string};

/** What a front end lends to commands. */
export type FrontEndServices = {
	/** The columns that output may fill. */
	width: () => number;
	/** True without asking, where there is nobody to ask. */
	confirm: (question: string) => Promise<boolean>;
	quit: () => void;
	copy: (text: string) => void;
	/** Gives whether the file changed. */
	edit: (place: Place) => Promise<boolean>;
	/** Present if source is always in view, so that nothing need be listed unasked. */
	showSource?: (place: Place) => Promise<void>;
	showProfile?: (profile: Profile) => void;
	showMoments?: (list: MomentList) => void;
};

/** For a plugin, whose work outlasts the command that loaded it. */
export type PluginChannel = {
	report: (outcome: Outcome) => void;
	run: (input: string) => Promise<void>;
	/** Resolves when the program is stopped, idle or over, and the front end has shown that. */
	settled: () => Promise<void>;
};

/** What a command's `run` works with. It has no way to print. */
export type Context = FrontEndServices & {
	session: Session;
	listing: Listing;
	setup: Customizations<Command>;
	/** The aliases, files and commands that are running this one, outermost first. */
	callers: readonly Caller[];
	/** Runs other commands now, each when the program is ready for it. Each gives its own outcome. */
	run: (input: string, caller: Caller) => Promise<void>;
	pluginChannel: PluginChannel;
};

/** Work that must come after a command's data has been shown. It may give more to show, or fail. */
export type FollowUp = () => Promise<Result | void> | void;

/** What an empty line runs after a command: the same again, or its bare name. */
export type Repetition = 'whole' | 'bare';

/** A command whose arguments have been read. */
export type Call = {
	repeats: Repetition | undefined;
	/** Whether all that it asks for is the next stop. A program that was found running may have come to it already. */
	onlyAwaitsStop: boolean;
	/** True if it needs the program, though other forms of its command do not. */
	needsProgram?: boolean;
	perform: (context: Context) => Promise<{result: Result; followUp?: FollowUp}>;
};

export type Command = CommandDescription & {parse: Grammar<Call>};

/** What `run` returns in place of bare data, if it has more to do once that is shown. */
export class FollowedUp<Shown> {
	constructor(readonly data: Shown, readonly followUp: FollowUp) {}
}

/** For a command that fails when it already has something to show. */
export function failingAfter<Shown>(data: Shown, error: unknown): FollowedUp<Shown> {
	return new FollowedUp(data, () => {
		throw error;
	});
}

export type Answer<Shown> = Shown | FollowedUp<Shown>;

/** How a command reads its arguments, what it does, and how its data is shown. The types hold the three together. */
export type Behaviour<Arguments, Shown> = {
	grammar: Grammar<Arguments>;
	repeats?: Repetition | ((arguments_: Arguments) => Repetition);
	onlyAwaitsStop?: (arguments_: Arguments) => boolean;
	/** Does the work, and gives plain data. It throws a `UserError` to refuse. */
	run: (context: Context, arguments_: Arguments) => Promise<Answer<Shown>> | Answer<Shown>;
	/** A pure function: it asks nothing of the session. */
	render: (data: Shown, layout: Layout) => Line[];
};

/** The `render` of a command that has nothing to say, such as a step. */
export const noLines = (_data: void): Line[] => [];

/** The grammar that makes a call of arguments that fit. */
export function callsOf<Arguments, Shown extends Data | void>(behaviour: Behaviour<Arguments, Shown>): Grammar<Call> {
	const {grammar, repeats, onlyAwaitsStop, run, render} = behaviour;
	const resultFor = (data: Shown): Result => ({data: data as Data, render: layout => render(data, layout)});
	return (rest, isJavaScript) => {
		const arguments_ = grammar(rest, isJavaScript);
		if (arguments_ === undefined) {
			return undefined;
		}

		return {
			repeats: typeof repeats === 'function' ? repeats(arguments_) : repeats,
			onlyAwaitsStop: onlyAwaitsStop?.(arguments_) ?? false,
			async perform(context) {
				const answer = await run(context, arguments_);
				if (answer instanceof FollowedUp) {
					return {result: resultFor(answer.data), followUp: answer.followUp};
				}

				return {result: resultFor(answer)};
			},
		};
	};
}

type Definition<Arguments, Shown> = CommandDescription & Behaviour<Arguments, Shown>;

export function define<Arguments, Shown extends Data | void>(definition: Definition<Arguments, Shown>): Command {
	return {...definition, parse: callsOf(definition)};
}
