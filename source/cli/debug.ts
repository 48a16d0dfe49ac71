import process from 'node:process';
import tty from 'node:tty';
import {readText} from '../commands/files.js';
import type {Startup} from '../commands/startup.js';
import type {Session} from '../session/api.js';
import {startEarly} from '../target/early.js';
import {commandProgram, replProgram, scriptProgram} from '../target/programs.js';
import {programSize, terminalSize, type Program} from '../target/target.js';
import type {Options, Subject} from './options.js';

/** What node:assert, Chai, Vitest, Jest and AVA throw when a test fails. */
const assertionErrors = ['AssertionError', 'JestAssertionError', 'TestFailure'];

/** `call` is for a transcript, and `typed` is taken as if the user had typed it. */
type Run = Options & {call: string[]; typed?: string};

function wantsLineMode({batch, line, annotate}: Pick<Options, 'batch' | 'line' | 'annotate'>): boolean {
	return batch === true || line === true || annotate === true || !tty.isatty(1) || process.env.TERM === 'dumb';
}

const captureFor = ({transcript}: Options): 'merged' | undefined => transcript === undefined ? undefined : 'merged';

/** Loads one front end, and runs it. Gives tdbg's exit status. */
export async function runFrontEnd(session: Session, startup: Startup, options: Pick<Options, 'batch' | 'line' | 'quit' | 'watch' | 'annotate'> & {typed?: string}): Promise<number> {
	if (wantsLineMode(options)) {
		const {runLineMode} = await import('../line/index.js');
		return runLineMode(session, startup, {
			batch: options.batch ?? false, stays: !options.quit, watches: options.watch ?? false, annotates: options.annotate ?? false, typed: options.typed,
		});
	}

	const {runFullScreen} = await import('../ui/index.js');
	return runFullScreen(session, startup);
}

function startupOf({break: breakpoints = [], commands, plugin: plugins = [], prompt, stop, init, nx, batch}: Options): Startup {
	const readsInitFiles = init && !nx;
	return {
		breakpoints, commands, plugins, prompt, stopsAtEntry: stop, readsInitFiles, remembers: readsInitFiles && !batch,
	};
}

/** The file is checked before the program starts. */
async function transcriptOf({transcript, replaying, call}: Run): Promise<Pick<Startup, 'transcript' | 'replayed'>> {
	const {beginTranscript, parseTranscript} = await import('../commands/transcript/format.js');
	return {
		transcript: {file: beginTranscript(transcript!), call},
		replayed: replaying === undefined ? undefined : parseTranscript(readText(replaying), replaying).entries.flatMap(({input}) => input ?? []),
	};
}

export async function debug(program: Program, options: Run): Promise<number> {
	const transcript = options.transcript === undefined ? {} : await transcriptOf(options);
	// Node boots while the rest of tdbg loads.
	const started = program.waitsToStart ? program : await startEarly(program);
	const {openSession} = await import('../session/api.js');
	const session = openSession(started, {
		stopsAtEntry: options.stop,
		postMortem: options.postMortem,
		maps: options.maps,
		restartsOnChange: options.watch,
		catches: options.watch && program.waitsToStart ? assertionErrors.map(what => ({what})) : [],
		preferences: {
			// A trace is fast only under a recording.
			records: options.record === true || (options.trace === true && !program.runsOnAlone),
			trace: options.trace ? {lines: true, calls: false, exceptions: false} : undefined,
			ignoresStatements: options.through,
		},
	});
	if (program.script) {
		await session.launch();
	}

	return runFrontEnd(session, {...startupOf(options), ...transcript}, options);
}

/** The console alone. On a terminal its program has one of its own, so that what its timers print can go above the prompt. */
export async function repl(file: string | undefined, options: Run): Promise<number> {
	const typed = file && readText(file);
	const program = replProgram(options.node, {sharesInput: options.batch ?? false, capture: captureFor(options), terminalSize: tty.isatty(1) && !options.batch ? terminalSize : undefined});
	return debug(program, {
		...options, line: true, stop: true, postMortem: false, typed,
	});
}

export function programOf({kind, words}: Subject, options: Options): Program {
	const streams = wantsLineMode(options)
		? {sharesInput: options.batch ?? false, capture: captureFor(options)}
		: {sharesInput: !tty.isatty(0), terminalSize: () => programSize(terminalSize())};
	return (kind === 'script' ? scriptProgram : commandProgram)(words, options.node, streams);
}
