import process from 'node:process';
import tty from 'node:tty';
import type {Startup} from '../commands/startup.js';
import type {Session} from '../session/session.js';
import {endWithProcess} from '../support/lifetime.js';
import {startEarly} from '../target/early.js';
import {commandProgram, scriptProgram} from '../target/programs.js';
import {programSize, type Program} from '../target/target.js';
import type {Options, Subject} from './options.js';

/** What node:assert, Chai, Vitest, Jest and AVA throw when a test fails. */
const assertionErrors = ['AssertionError', 'JestAssertionError', 'TestFailure'];

function wantsLineMode({batch, line}: Pick<Options, 'batch' | 'line'>): boolean {
	return batch === true || line === true || !tty.isatty(1) || process.env.TERM === 'dumb';
}

export async function openSession(program: Program, options: Pick<Options, 'stop' | 'postMortem' | 'maps'>): Promise<Session> {
	const {Session} = await import('../session/session.js');
	const session = new Session(program, {stopsAtEntry: options.stop, postMortem: options.postMortem, maps: options.maps});
	endWithProcess(() => {
		session.end();
	});
	return session;
}

/** Loads one front end, and runs it. Gives tdbg's exit status. */
export async function runFrontEnd(session: Session, startup: Startup, options: Pick<Options, 'batch' | 'line' | 'quit' | 'watch'>): Promise<number> {
	if (wantsLineMode(options)) {
		const {runLineMode} = await import('../line/index.js');
		return runLineMode(session, startup, {batch: options.batch ?? false, stays: !options.quit, watches: options.watch ?? false});
	}

	const {runFullScreen} = await import('../ui/index.js');
	return runFullScreen(session, startup);
}

export async function debug(program: Program, options: Options): Promise<number> {
	// Node boots while the rest of tdbg loads.
	const session = await openSession(program.waitsToStart ? program : await startEarly(program), options);
	if (options.watch) {
		const {restartOnChange} = await import('../session/watcher.js');
		restartOnChange(session);
		session.errors.catches = program.waitsToStart ? assertionErrors.map(what => ({what})) : [];
	}

	if (program.script) {
		await session.launch();
	}

	return runFrontEnd(session, {breakpoints: options.break ?? [], commands: options.commands, stopsAtEntry: options.stop}, options);
}

export function programOf({kind, words}: Subject, options: Options): Program {
	const streams = wantsLineMode(options)
		? {sharesInput: options.batch ?? false}
		: {sharesInput: !tty.isatty(0), terminalSize: () => programSize({columns: process.stdout.columns || 80, rows: process.stdout.rows || 24})};
	return (kind === 'script' ? scriptProgram : commandProgram)(words, options.node, streams);
}
