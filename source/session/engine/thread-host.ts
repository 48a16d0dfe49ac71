import type {InspectorClient} from '../../inspector/client.js';
import type {Sources} from '../../sources/sources.js';
import type {Program} from '../../target/target.js';
import type {Breakpoints} from '../intent/breakpoints.js';
import type {Displays} from '../intent/displays.js';
import type {Catches} from '../intent/catches.js';
import type {Logbook} from './logbook.js';
import type {Preferences} from '../model.js';
import type {Profiler} from '../profile/profiler.js';
import type {Thread} from './thread.js';

export type ThreadHost = {
	program: Program;
	sources: Sources;
	breakpoints: Breakpoints;
	policy: Catches;
	preferences: Preferences;
	logbook: Logbook;
	displays: Displays;
	profiler: Profiler;
	notify: (text: string) => void;
	/** The thread has stopped, or has been resumed by somebody else. */
	changed: (thread: Thread) => void;
	/** An error is ending the thread, with no stop to show it. */
	crashed: (error: string) => void;
	cannotStart: (cause: string) => void;
};

export type Identity = {
	pid: number;
	title: string;
	/** The file that it starts in, as far as is known. */
	file: string;
	/** The script that tdbg was asked to run, if this thread runs it. */
	main?: string;
	/** Whether Node itself was waiting for a debugger, before it knew its script. */
	isUnstarted?: boolean;
	/** Whether it has a flag such as `--import`, with which Node runs even CommonJS from inside an ES module. */
	hasImports?: boolean;
	/** The client that reaches its process's relay, if it has one. */
	relay?: InspectorClient;
};
