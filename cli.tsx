#!/usr/bin/env node
// The `tdbg` command: picks what the command line asks for, and turns its outcome into an exit status.
import process from 'node:process';
import {CommanderError} from 'commander';
import {debug, programOf, repl} from './source/cli/debug.js';
import {readCommandLine, wordsOf} from './source/cli/options.js';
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

async function main(words: string[]): Promise<number> {
	checkLog();
	if (words[0] === summonedFlag) {
		const {runSummoned} = await import('./source/cli/summoned.js');
		return runSummoned(words[1] === printingFlag);
	}

	const warning = systemWarning();
	if (warning) {
		process.stderr.write(`tdbg: ${warning}\n`);
	}

	const tool = tools.get(words[0] ?? '')?.();
	if (tool) {
		return tool.run(tool.parser.parse(words.slice(1), {from: 'user'}));
	}

	const call = readCommandLine(words);
	const options = {...call.options, call: wordsOf(call)};
	if (call.kind === 'attach') {
		const {remoteProgram} = await import('./source/target/attach/index.js');
		return debug(remoteProgram(call.address), options);
	}

	if (call.kind === 'repl') {
		return repl(call.file, options);
	}

	if (call.kind === 'serve') {
		const {serve} = await import('./source/target/serve/index.js');
		const {kind, words: [name, ...rest]} = call.subject;
		const invocation = (kind === 'script' ? scriptInvocation : commandInvocation)(name, rest, options.node);
		return serve(invocation, {socket: options.socket, wait: options.wait ?? false, main: kind === 'script' && options.wait ? checkScript(name) : undefined});
	}

	if (call.kind !== 'debug') {
		const {measure} = await import('./source/tools/measure.js');
		return measure(call.kind, programOf(call.subject, {...options, batch: true}), options);
	}

	return debug(programOf(call.subject, options), options);
}

reportUncaught();
try {
	leave(await main(process.argv.slice(2)));
} catch (error) {
	if (error instanceof CommanderError && error.exitCode === 0) {
		leave(0);
	}

	const isExpected = error instanceof UserError || error instanceof CommanderError || isOutOfRoom(error);
	const cause = isExpected ? messageOf(error).replace(/^error: /v, '') : reportInternalError(error);
	process.stderr.write(`tdbg: ${printable(cause.replaceAll('\n', ' '))}\n`);
	process.exit(2);
}
