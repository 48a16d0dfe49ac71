// What the user can ask the program to stop for.
import type {HitTest} from '../../agent/protocol.js';
import type {BreakpointOptions} from '../../agent/public.cjs';
import type {SourceText} from '../../sources/text.js';
import type {Place} from './places.js';
import type {LiveFunction} from './values.js';

export type {HitTest} from '../../agent/protocol.js';
export type {Rule as SkipRule} from '../../sources/ownership.js';

/** Commands to run at a stop. After those of `pre` the program stays, and after those of `do` it goes on. */
export type StopCommands = BreakpointOptions;

/** What a breakpoint has besides its place. */
export type Traits = StopCommands & {
	condition?: string;
	/** Which of the hits that meet the condition count. */
	hit?: HitTest;
	/** The text to print in place of stopping. */
	log?: string;
	temporary?: boolean;
	/** The function that it was set on. */
	symbol?: string;
	/** For a watchpoint, or a condition that is tested `anywhere`. It has no place. */
	watch?: {expression: string; anywhere: boolean};
};

export type BreakpointRequest = Place & Traits & {
	/** For a function that has no file to bind in, such as one of Node's. Such a breakpoint ends with the run. */
	call?: LiveFunction;
	enabled?: boolean;
	/** The version of the file that `line` counts in. Without it, the newest. */
	text?: SourceText;
};

export type Breakpoint = Place & Traits & {
	id: number;
	enabled: boolean;
	/** Whether its file is yet to load. Once it has, `line` is where the breakpoint really bound. */
	pending: boolean;
	/** Why the code that has its line has no place for it, as in "never runs: ...". */
	refusal?: string;
	/** Whether the version of its file that is in view lacks its line. */
	isElsewhere?: boolean;
	hits: number;
};

/** A breakpoint that can be set again in a later run, with the version of the file that its line counts in. */
export type RestorableBreakpoint = Place & Traits & {id: number; enabled: boolean; text: SourceText};

/** Stops where an error is thrown, handled or not. `what` is the name of a class, or `all`. */
/** A catch that `isStandIn` for the stops at failed tests counts only in a thread with no runner that tdbg knows. */
export type Catch = {what: string; condition?: string; isStandIn?: boolean};

const traitNames = ['condition', 'hit', 'log', 'pre', 'do', 'temporary', 'symbol', 'watch'] as const;

/** Only the traits, and only those that are set. */
export function traitsOf(all: Traits): Traits {
	const traits: Traits = {};
	for (const name of traitNames) {
		if (all[name] !== undefined) {
			Object.assign(traits, {[name]: all[name]});
		}
	}

	return traits;
}

const quotedIfList = (commands: string): string => commands.includes(';;') ? JSON.stringify(commands) : commands;

/** The clauses that follow the location in a command. */
export function clausesOf({condition, hit, log, pre, do: then}: Traits): string {
	return [
		log !== undefined && JSON.stringify(log),
		condition && `if ${condition}`,
		hit && `hit ${hit.test === '=' ? '' : hit.test}${hit.count}`,
		pre && `pre: ${quotedIfList(pre)}`,
		then && `do: ${quotedIfList(then)}`,
	].filter(Boolean).join(' ');
}

/** What stands for a watchpoint's place in a list of breakpoints. */
export function watchText({expression, anywhere}: NonNullable<Traits['watch']>): string {
	return `${anywhere ? 'anywhere if' : 'watch'} ${expression}`;
}
