#!/usr/bin/env node
import {createRequire} from 'node:module';
import process from 'node:process';
import tty from 'node:tty';
import {Command, CommanderError} from 'commander';
import {readCommandFile} from './source/commands/file.js';
import type {Startup} from './source/commands/startup.js';
import {messageOf, UserError} from './source/support/errors.js';
import {endWithProcess} from './source/support/lifetime.js';
import {printable} from './source/support/text.js';
import {startEarly} from './source/target/early.js';
import {scriptProgram} from './source/target/launch.js';

type Options = {
	break?: string[];
	batch?: boolean;
	line?: boolean;
	stop: boolean;
	postMortem: boolean;
	quit: boolean;
};

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function readCommandLine(): {options: Options; operands: string[]; commands: string[]} {
	const commands: string[] = [];
	const {version} = createRequire(import.meta.url)('#package') as {version: string};
	const parser = new Command('tdbg')
		.usage('[options] script [args...]')
		.description('A full-screen debugger for Node.js. Press ? inside it for the keys.')
		.argument('[operands...]')
		.option('-b, --break <location>', 'set a breakpoint at LINE or FILE:LINE; repeatable', collect)
		.option('-e <commands>', 'run commands at the start; repeatable', text => commands.push(text))
		.option('-x, --script <file>', 'run the commands in a file at the start; repeatable', file => commands.push(...readCommandFile(file)))
		.option('--no-stop', 'run without stopping at the entry')
		.option('--no-post-mortem', 'do not stop on uncaught errors')
		.option('--line', 'use line mode, with commands from stdin')
		.option('--batch', 'use line mode with no questions, and end when the commands run out; stdin is the program\'s')
		.option('--no-quit', 'in line mode, stay after the program ends')
		.version(version)
		.passThroughOptions()
		.exitOverride()
		.configureOutput({outputError: () => undefined})
		.parse();
	return {options: parser.opts<Options>(), operands: parser.args, commands};
}

async function main(): Promise<number> {
	const {options, operands: [script, ...arguments_], commands} = readCommandLine();
	if (script === undefined) {
		throw new UserError('Name a script to debug, as in "tdbg app.js". "tdbg --help" lists the options.');
	}

	const batch = options.batch ?? false;
	const isLineMode = batch || options.line === true || !tty.isatty(1) || process.env.TERM === 'dumb';
	const terminalSize = isLineMode ? undefined : () => ({columns: process.stdout.columns || 80, rows: process.stdout.rows || 24});
	const program = scriptProgram(script, arguments_, {sharesInput: isLineMode ? batch : !tty.isatty(0), terminalSize});
	// Node boots while the rest of tdbg loads.
	const started = await startEarly(program);
	const {Session} = await import('./source/session/session.js');
	const session = new Session(started, {stopsAtEntry: options.stop, postMortem: options.postMortem});
	const startup: Startup = {breakpoints: options.break ?? [], commands, stopsAtEntry: options.stop};
	endWithProcess(() => {
		session.end();
	});

	await session.launch();
	if (isLineMode) {
		const {runLineMode} = await import('./source/line/index.js');
		return runLineMode(session, startup, {batch, stays: !options.quit});
	}

	const {runFullScreen} = await import('./source/ui/index.js');
	return runFullScreen(session, startup);
}

try {
	process.exit(await main());
} catch (error) {
	if (error instanceof CommanderError && error.exitCode === 0) {
		process.exit(0);
	}

	const cause = messageOf(error).replace(/^error: /v, '').replaceAll('\n', ' ');
	process.stderr.write(`tdbg: ${error instanceof UserError || error instanceof CommanderError ? '' : 'Internal error: '}${printable(cause)}\n`);
	process.exit(2);
}
