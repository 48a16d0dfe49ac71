// What a thread is told of itself and of its session.
import type {InspectorClient} from '../../inspector/client.js';
import type {Sources} from '../../sources/sources.js';
import type {Program} from '../../target/target.js';
import type {Breakpoints} from '../intent/breakpoints.js';
import type {Catches} from '../intent/catches.js';
import type {Displays} from '../intent/displays.js';
import type {Preferences} from '../model.js';
import type {Profiler} from '../profile/profiler.js';
import type {ThreadStop} from './activation.js';
import type {Logbook} from './logbook.js';
import type {Pause} from './pause.js';

/** What the user wants of every thread. It outlives them. */
export type Wishes = {
	breakpoints: Breakpoints;
	catches: Catches;
	displays: Displays;
	preferences: Readonly<Preferences>;
	profiler: Profiler;
};

/** Hears of an error that is ending a thread. */
export type CrashListener = {
	/** It made no stop. */
	crashed: (error: string) => void;
	/** It came before the main script had compiled. */
	cannotStart: (cause: string) => void;
};

export type ThreadHost = CrashListener & {
	program: Program;
	sources: Sources;
	wishes: Wishes;
	logbook: Logbook;
	notify: (text: string) => void;
};

export type Identity = {
	pid: number;
	title: string;
	/** The file that it starts in, as far as is known. */
	file: string;
	/** The script that tdbg was asked to run, if this thread runs it. */
	main?: string;
	/** Whether it is the main thread of the process that tdbg itself started, and so only tdbg waits for its end. */
	isRoot?: boolean;
	/** Whether Node itself was waiting for a debugger, before it knew its script. */
	isUnstarted?: boolean;
	/** Whether it has a flag such as `--import`, with which Node runs even CommonJS from inside an ES module. */
	hasImports?: boolean;
	/** The client that reaches its process's relay, if it has one. */
	relay?: InspectorClient;
};

/** What changes about a thread. `Thread` writes it, and its parts read it. */
export type ThreadStatus = {
	/** The number that users know it by. It gets one once it runs their code, so a wrapper such as npm never does. */
	id?: number;
	/** The pause that V8 is in, until the debugger answers it. */
	pause?: Pause;
	/** Present if that pause is a stop. */
	stop?: ThreadStop;
	/** Whether another client, such as Chrome, may step it and pause it. */
	isShared: boolean;
};
