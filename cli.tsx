#!/usr/bin/env node
// The `tdbg` command: picks what the command line asks for, and turns its outcome into an exit status.
import process from 'node:process';
import {CommanderError} from 'commander';
import {
	readCommandLine, wordsOf, type CommandLine, type Subject,
} from './source/cli/command-line.js';
import {debug, programOf, repl} from './source/cli/debug.js';
import type {Options} from './source/cli/options.js';
import {tools} from './source/cli/tools.js';
import {systemWarning} from './source/platform/system.js';
import {isOutOfRoom, messageOf, UserError} from './source/support/errors.js';
import {reportInternalError} from './source/support/internal-errors.js';
import {leave, reportUncaught} from './source/support/lifetime.js';
import {checkLog} from './source/support/log.js';
import {printable} from './source/support/text.js';
import {printingFlag, summonedFlag} from './source/target/attach/summon-flags.js';
import {commandInvocation, scriptInvocation} from './source/target/programs.js';
import {checkScript} from './source/target/script.js';

async function runServer({kind, words: [name, ...rest]}: Subject, options: Options): Promise<number> {
	const {serve} = await import('./source/target/serve/index.js');
	const {node, socket, wait = false} = options;
	if (kind === 'command') {
		return serve(commandInvocation(name, rest, node), {socket, wait, main: undefined});
	}

	const invocation = scriptInvocation(name, rest, node);
	return serve(invocation, {socket, wait, main: wait ? checkScript(name) : undefined});
}

async function runMode(commandLine: CommandLine): Promise<number> {
	const options = {...commandLine.options, call: wordsOf(commandLine)};
	switch (commandLine.mode) {
		case 'debug': {
			return debug(programOf(commandLine.subject, options), options);
		}

		case 'attach': {
			const {remoteProgram} = await import('./source/target/attach/index.js');
			return debug(remoteProgram(commandLine.address), options);
		}

		case 'repl': {
			return repl(commandLine.file, options);
		}

		case 'serve': {
			return runServer(commandLine.subject, options);
		}

		case 'trace':
		case 'profile': {
			const measures = await import('./source/tools/measure.js');
			const program = programOf(commandLine.subject, {...options, batch: true});
			return measures[commandLine.mode](program, options);
		}
	}
}

async function main(words: string[]): Promise<number> {
	checkLog();
	const [first = '', ...rest] = words;
	if (first === summonedFlag) {
		const {runSummoned} = await import('./source/cli/summoned.js');
		return runSummoned(rest[0] === printingFlag);
	}

	const warning = systemWarning();
	if (warning) {
		process.stderr.write(`tdbg: ${warning}\n`);
	}

	const makeTool = tools.get(first);
	if (makeTool) {
		const tool = makeTool();
		tool.parser.parse(rest, {from: 'user'});
		return tool.run();
	}

	return runMode(readCommandLine(words));
}

/** The cause of a failure, on one line. */
function failureLine(error: unknown): string {
	const isExpected = error instanceof UserError || error instanceof CommanderError || isOutOfRoom(error);
	// Commander starts its messages with "error: ".
	const cause = isExpected ? messageOf(error).replace(/^error: /v, '') : reportInternalError(error);
	return printable(cause.replaceAll('\n', ' '));
}

reportUncaught();
try {
	leave(await main(process.argv.slice(2)));
} catch (error) {
	// Commander throws after it has printed the help or the version, too.
	if (error instanceof CommanderError && error.exitCode === 0) {
		leave(0);
	}

	process.stderr.write(`tdbg: ${failureLine(error)}\n`);
	process.exit(2);
}
