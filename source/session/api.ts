// The one way into the debugger. Front ends, commands and the store import this file and model.ts, and nothing else
// of session/. Nothing here gives out a thread, a protocol client or an object id.
//
// A request that cannot be met throws a `UserError`, whose message says why. What happens later comes as an event.
import type {Sources} from '../sources/sources.js';
import type {SymbolIndex} from '../sources/symbol-index.js';
import type {Emitter} from '../support/emitter.js';
import {endWithProcess} from '../support/lifetime.js';
import type {Exit, Program, Target} from '../target/target.js';
import type {Console} from './console/console.js';
import type {Breakpoints} from './intent/breakpoints.js';
import type {Catches} from './intent/catches.js';
import type {Displays} from './intent/displays.js';
import type {Skips} from './intent/skips.js';
import type {
	BreakpointRequest, Preferences, RunState, SessionEvent, Stop,
} from './model.js';
import type {Profiler} from './profile/profiler.js';
import type {ThreadControl} from './run/thread-control.js';
import type {Watch} from './run/watching.js';
import {createSession, type SessionOptions} from './session.js';
import type {FrameSources} from './stops/frame-sources.js';
import type {StopView} from './stops/stop-view.js';
import type {Output, OutputQuestion} from './timeline/output.js';
import type {Timeline} from './timeline/timeline.js';

export {DisconnectedError} from '../inspector/client.js';
export type {Job, Workspace} from './console/jobs.js';
export type {Step, StopView} from './stops/stop-view.js';
export type {Output} from './timeline/output.js';
export type {Origin} from './timeline/origins.js';
export type {Passes, RecordedChange} from './timeline/timeline.js';
export type {EvaluateOptions, Evaluation, Value} from './values/value.js';

/** Where the program is. */
type Position = {
	readonly program: Program;
	readonly events: Pick<Emitter<SessionEvent>, 'subscribe' | 'until'>;
	readonly state: RunState;
	/** How the program has ended, if it has. The user may be at a stop even so, in its past. */
	readonly exit: Exit | undefined;
	/** The stop that the user is at, as data. Throws if there is none. */
	readonly stop: Stop;
	/** The same stop, to look into and to step from. Throws if there is none. */
	readonly view: StopView;
	selectFrame: (index: number) => void;
	/** Resolves when the program is stopped, idle or over. */
	settled: () => Promise<void>;
	/** Tells of the state and the threads again, for a front end that has begun to listen late. */
	announce: () => void;
	/** Makes a notice: a remark that front ends show, and that transcripts leave out. */
	notify: (text: string) => void;
};

/** Starting and ending the program. */
type Lifetime = {
	/** The program's arguments at its next start. */
	arguments: string[];
	/** How many times the program has been launched. */
	readonly runCount: number;
	/** Whether tdbg has started Node itself, and has yet to hear from it. */
	readonly awaitsNode: boolean;
	/** The program's terminal, if tdbg has given it one. */
	readonly terminal: Target['terminal'];
	/** Starts the process but none of the program's code, so that Node can boot while a front end loads. */
	launch: () => Promise<void>;
	/** Resolves when the first process's scripts are known. */
	prepared: () => Promise<void>;
	start: () => Promise<void>;
	restart: (arguments_?: string[]) => Promise<void>;
	/** Leaves a program that tdbg attached to. */
	detach: () => void;
	/** Ends the program, even one that tdbg attached to. */
	kill: () => Promise<void>;
	/** Ends what tdbg launched, or leaves what it attached to, with no event. Safe in an `exit` handler. */
	end: () => void;
};

/** Letting the program run, and stopping it. A step is asked of the `view`. */
type Motion = {
	/** With a `goal`, the program stops there if nothing stops it sooner. */
	resume: (goal?: BreakpointRequest) => Promise<void>;
	/** Goes on from a stop that was only for `do:` commands, with the step or the run that met it. */
	carryOn: () => Promise<void>;
	pause: () => Promise<void>;
	/** What Ctrl-C would interrupt now. With nothing, the key is the front end's own. */
	readonly interruptible: 'evaluation' | 'program' | undefined;
	/** Ctrl-C: ends the evaluation that the user is waiting for, or else pauses the program or one of its threads. */
	interrupt: (thread?: number) => Promise<void>;
	readonly threads: ThreadControl;
	readonly timeline: Timeline;
	/** What the recorded thread has printed, a page at a time. */
	listOutput: (question: OutputQuestion) => Promise<Output>;
};

/** What the user wants. It outlives a run. */
type Intent = {
	readonly breakpoints: Pick<
		Breakpoints,
		| 'list' | 'listIn' | 'listRestorable' | 'count' | 'textOf'
		| 'add' | 'update' | 'remove' | 'follow' | 'followEdits'
	>;
	/** Stops when a value changes. The expression keeps the meaning that it has in the selected frame. */
	watch: (expression: string) => Promise<Watch>;
	/** Stops wherever a condition becomes true. */
	watchAnywhere: (condition: string) => Promise<Watch>;
	/** Brings up to date the hits that the program counts by itself. */
	countHits: () => Promise<void>;
	/** Sentences that say where a breakpoint has bound, or why it has not. */
	explainBreakpoint: (id: number) => string[];
	readonly displays: Displays;
	readonly catches: Catches;
	readonly skips: Skips;
	readonly preferences: Readonly<Preferences>;
	prefer: (change: Partial<Preferences>) => Promise<void>;
	/** Says whether somebody is there, to answer a question or to press Ctrl-C. */
	setAttended: (isAttended: boolean) => void;
	/** Whether the trace has ended because its file could not be written. */
	readonly isTraceCutShort: boolean;
};

/** Looking at the program's values, its source and its use of time. */
type Inspection = {
	readonly console: Console;
	readonly sources: Pick<
		Sources,
		'named' | 'files' | 'isLoaded' | 'text' | 'newest' | 'running' | 'typed' | 'owners'
	>;
	readonly frameSources: Pick<FrameSources, 'of' | 'shownFor' | 'tellIfOld'>;
	readonly symbols: SymbolIndex;
	/** Shows the files as they now are on disk. Gives those that had changed. */
	reload: () => Promise<string[]>;
	readonly profiler: Pick<Profiler, 'options' | 'last' | 'start' | 'stop' | 'forChrome'>;
};

/** The debugging of one program, through all its runs. */
export type Session = Position & Lifetime & Motion & Intent & Inspection;

/** The session's program ends, or is left, however tdbg ends. */
export function openSession(program: Program, options: SessionOptions = {}): Session {
	const session = createSession(program, options);
	endWithProcess(() => {
		session.end();
	});
	return session;
}
