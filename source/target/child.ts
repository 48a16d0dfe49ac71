import type {Release} from '../agent/protocol.js';
import type {Exit, OutputStream, Target} from './target.js';

export type {TerminalOrder, TerminalReport} from '../agent/in-terminal.js';

/** What to run, and where its output and its end are reported. */
export type ChildOptions = {
	command: string;
	arguments: string[];
	environment: NodeJS.ProcessEnv;
	/** A private folder for this run. */
	folder: string;
	/** Whether the program gets tdbg's own standard input. */
	sharesInput: boolean;
	onOutput: (stream: OutputStream, data: Uint8Array) => void;
};

/** A started process, which leads a process group of its own. */
export type Child = Pick<Target, 'drain' | 'terminal'> & Release & {
	pid: number;
	exit: Promise<Exit>;
	close: () => void;
};
