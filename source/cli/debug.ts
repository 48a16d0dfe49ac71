// Opens the session that the command line asks for, and runs a front end on it.
//
// This is on the path of every start. The session and the front ends are imported late, while Node boots the program.
import process from 'node:process';
import tty from 'node:tty';
import {readText} from '../commands/files.js';
import type {Startup} from '../commands/startup.js';
import type {Session} from '../session/api.js';
import type {Preferences} from '../session/model.js';
import {startEarly} from '../target/early.js';
import type {Streams} from '../target/launch.js';
import {commandProgram, replProgram, scriptProgram} from '../target/programs.js';
import {programSize, terminalSize, type Program} from '../target/target.js';
import type {Subject} from './command-line.js';
import type {Options} from './options.js';

/** What assertions throw. Under a test runner that tdbg does not know, these classes are all that it has to go by. */
const assertionErrors = ['AssertionError', 'JestAssertionError', 'TestFailure'];

type FrontEndOptions = Pick<Options, 'batch' | 'line' | 'quit' | 'watch' | 'annotate'> & {
	/** Input that line mode takes as if the user had typed it. */
	typed?: string;
};

type DebugOptions = Options & FrontEndOptions & {
	/** The arguments of tdbg, for the head of a transcript. */
	call: string[];
};

function wantsLineMode({batch, line, annotate}: FrontEndOptions): boolean {
	const isAskedFor = batch === true || line === true || annotate === true;
	return isAskedFor || !tty.isatty(1) || process.env.TERM === 'dumb';
}

/** Loads one front end, and runs it. Gives tdbg's exit status. */
export async function runFrontEnd(session: Session, startup: Startup, options: FrontEndOptions): Promise<number> {
	if (wantsLineMode(options)) {
		const {runLineMode} = await import('../line/index.js');
		return runLineMode(session, startup, {
			batch: options.batch ?? false,
			stays: !options.quit,
			watches: options.watch ?? false,
			annotates: options.annotate ?? false,
			typed: options.typed,
		});
	}

	const {runFullScreen} = await import('../ui/index.js');
	return runFullScreen(session, startup);
}

function startupOf(options: Options): Startup {
	const readsInitFiles = options.init && !options.nx;
	return {
		breakpoints: options.break ?? [],
		commands: options.commands,
		plugins: options.plugin ?? [],
		prompt: options.prompt,
		stopsAtEntry: options.stop,
		readsInitFiles,
		remembers: readsInitFiles && !options.batch,
	};
}

/** Checks that the transcript can be written, and reads the commands of one that is being replayed. */
async function prepareTranscript(name: string, {replaying, call}: DebugOptions): Promise<Partial<Startup>> {
	const {beginTranscript, parseTranscript} = await import('../commands/transcript/format.js');
	const transcript = {file: beginTranscript(name), call};
	if (replaying === undefined) {
		return {transcript};
	}

	const {entries} = parseTranscript(readText(replaying), replaying);
	return {transcript, replayed: entries.flatMap(({input}) => input ?? [])};
}

function preferencesFor(program: Program, options: Options): Partial<Preferences> {
	const {record, trace, through, quit, watch} = options;
	// A trace is fast only under a recording, and a program that has started already cannot be recorded.
	const recordsForTrace = trace === true && !program.runsOnAlone;
	return {
		records: record === true || recordsForTrace,
		trace: trace ? {lines: true, calls: false, exceptions: false} : undefined,
		ignoresStatements: through,
		keepsEnd: !wantsLineMode(options) || !quit || watch,
	};
}

export async function debug(program: Program, options: DebugOptions): Promise<number> {
	const startup = startupOf(options);
	// A transcript that cannot be written is refused before the program starts.
	if (options.transcript !== undefined) {
		Object.assign(startup, await prepareTranscript(options.transcript, options));
	}

	// Node boots while the rest of tdbg loads.
	const started = program.waitsToStart ? program : await startEarly(program);
	const {openSession} = await import('../session/api.js');
	const stopsAtAssertions = options.watch && program.waitsToStart;
	const session = openSession(started, {
		stopsAtEntry: options.stop,
		postMortem: options.postMortem,
		maps: options.maps,
		restartsOnChange: options.watch,
		catches: stopsAtAssertions ? assertionErrors.map(what => ({what, isStandIn: true})) : [],
		failedTests: stopsAtAssertions === true || options.record === true,
		preferences: preferencesFor(program, options),
	});
	if (program.script) {
		await session.launch();
	}

	return runFrontEnd(session, startup, options);
}

/** The program's output goes straight to tdbg's own, unless a transcript needs a copy. */
function lineModeStreams({batch, transcript}: Options): Streams {
	return {sharesInput: batch ?? false, capture: transcript === undefined ? undefined : 'merged'};
}

/** The program gets a terminal of its own, whose output the screen shows. */
function fullScreenStreams(): Streams {
	return {sharesInput: !tty.isatty(0), terminalSize: () => programSize(terminalSize())};
}

export function programOf({kind, words}: Subject, options: Options): Program {
	const streams = wantsLineMode(options) ? lineModeStreams(options) : fullScreenStreams();
	const makeProgram = kind === 'script' ? scriptProgram : commandProgram;
	return makeProgram(words, options.node, streams);
}

/** `tdbg repl`: the console alone. The text of the `file` is taken as typed input. */
export async function repl(file: string | undefined, options: DebugOptions): Promise<number> {
	const typed = file && readText(file);
	const streams = lineModeStreams(options);
	if (tty.isatty(1) && !options.batch) {
		// The program gets a terminal of its own, so that what its timers print can go above the prompt.
		streams.terminalSize = terminalSize;
	}

	return debug(replProgram(options.node, streams), {
		...options, line: true, stop: true, postMortem: false, typed,
	});
}
