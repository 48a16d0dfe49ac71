// The options of `tdbg` itself, which `attach`, `serve`, `repl`, `trace` and `profile` share.
import fs from 'node:fs';
import path from 'node:path';
import {Command, Option} from 'commander';
import {readText} from '../commands/files.js';
import type {Startup} from '../commands/startup.js';
import type {PathMap} from '../sources/sources.js';
import {UserError} from '../support/errors.js';
import {tdbgVersion} from '../support/version.js';
import type {NodeOptions} from '../target/node-command.js';

/** The flags as Commander names them. `--no-stop` makes `stop` false, and so on. */
type Flags = {
	break?: string[];
	batch?: boolean;
	line?: boolean;
	stop: boolean;
	postMortem: boolean;
	quit: boolean;
	init: boolean;
	record?: boolean;
	trace?: boolean;
	calls?: boolean;
	into?: string;
	out?: string;
	nx?: boolean;
	plugin?: string[];
	prompt?: string;
	watch?: boolean;
	runtime?: string;
	include?: string[];
	debug?: boolean;
	map?: string[];
	socket?: string;
	wait?: boolean;
	annotate?: boolean;
	transcript?: string;
	/** Hidden. `tdbg replay` gives it: the transcript to take the commands from. */
	replaying?: string;
	/** Hidden. `tdbg matrix` gives it, so that `debugger` statements do not stop the program. */
	through?: boolean;
};

export type Options = Flags & {commands: Startup['commands']; node: NodeOptions; maps: PathMap[]};

export type ParsedWords = {
	options: Options;
	operands: string[];
	/** Whether the operands follow `--`, and so are a command to run rather than a script. */
	isCommand: boolean;
};

const usage = `[options] script [args...]
       tdbg [options] -- command [args...]
       tdbg attach [options] PID | HOST:PORT | ws://... | SOCKET
       tdbg serve [--socket PATH] [--wait] script [args...]
       tdbg repl [options] [file]
       tdbg trace [--calls] [--into FILE] script [args...]
       tdbg profile [--no-calls] [--out FILE] script [args...]
       tdbg dap | replay | matrix | xmp | tags | scaffold    (each has its own --help)`;

const batchHelp = 'use line mode with no questions and no saved state, and end when the commands run out; '
	+ 'stdin is the program\'s';

/** Gathers the values of a flag that can be repeated. */
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function collectPlugin(file: string, earlier?: string[]): string[] {
	if (!fs.existsSync(file)) {
		throw new UserError(`--plugin ${file}: no such file.`);
	}

	return collect(file, earlier);
}

/** Makes a parser throw its failures, for cli.tsx to word, where it would print them and exit. */
export function throwingOnErrors(parser: Command): Command {
	return parser.exitOverride().configureOutput({outputError: () => undefined});
}

/** Several flags add to `commands`, and several to `nodeFlags`. Each list keeps the order of the command line. */
export function makeParser(commands: Options['commands'] = [], nodeFlags: string[] = []): Command {
	const addCommands = (text: string): number => commands.push({text, isFile: false});
	const addCommandFile = (file: string): number => commands.push({text: readText(file), isFile: true});
	const addNodeFlag = (flag: string): number => nodeFlags.push(flag);
	const addRequire = (name: string): number => nodeFlags.push('--require', name);
	const addImport = (name: string): number => nodeFlags.push('--import', name);
	return throwingOnErrors(new Command('tdbg'))
		.usage(usage)
		.description('A full-screen debugger for Node.js. Press ? inside it for the keys.')
		.argument('[operands...]')
		.option('-b, --break <location>', 'set a breakpoint at LINE, FILE:LINE or a function; repeatable', collect)
		.option('-e <commands>', 'run commands at the start; repeatable', addCommands)
		.option('-x, --script <file>', 'run the commands in a file at the start; repeatable', addCommandFile)
		.option('--no-stop', 'run without stopping at the entry')
		.option('--no-post-mortem', 'do not stop on uncaught errors')
		.option('--record', 'keep a timeline, to step back in and to ask why; stop at failed tests')
		.option('--trace', 'print each line of your code as it runs')
		.option('--watch', 'restart when a loaded file changes; around a command, stop at failed tests too')
		.option('--line', 'use line mode, with commands from stdin')
		.option('--batch', batchHelp)
		.option('--no-quit', 'in line mode, stay after the program ends')
		.option('--no-init', 'read no init file, and neither read nor write saved state')
		.option('--nx', 'the same as --no-init')
		.option('--plugin <file>', 'load a plugin; repeatable', collectPlugin)
		.option('--prompt <mode>', 'default, simple, classic, xmp, none, or a format')
		.option('--annotate', 'use line mode, and print gdb\'s marker at each stop, for Emacs')
		.option('--transcript <file>', 'save the commands and their output, for "tdbg replay"')
		.addOption(new Option('--replaying <file>').hideHelp())
		.addOption(new Option('--through').hideHelp())
		.option('--runtime <path>', 'the Node that runs the program')
		.option('--node-arg <arg>', 'pass a flag to Node; repeatable', addNodeFlag)
		.option('-r, --require <module>', 'require a module before the program; repeatable', addRequire)
		.option('--import <module>', 'import a module before the program; repeatable', addImport)
		.option('-I, --include <dir>', 'add a folder to NODE_PATH; repeatable', collect)
		.option('-d, --debug', 'set DEBUG=* for the program')
		.option('--map <remote=local>', 'where the program\'s files are on this machine; repeatable', collect)
		.option('--socket <path>', 'serve: the socket to listen on')
		.option('--wait', 'serve: hold the program until a client attaches')
		.option('--calls', 'trace: print calls and returns, in place of lines')
		.option('--into <file>', 'trace: write the trace to a file')
		.option('--no-calls', 'profile: count no calls, which lets V8 optimise as it would alone')
		.option('--out <file>', 'profile: write a .cpuprofile, which Chrome opens')
		.version(tdbgVersion());
}

function mapOf(text: string): PathMap {
	const [, remote, local] = /^([^=]+)=(.+)$/sv.exec(text) ?? [];
	if (!remote || !local) {
		throw new UserError(`--map takes REMOTE=LOCAL, as in /app=., not "${text}".`);
	}

	return {remote: path.resolve(remote), local: path.resolve(local)};
}

/** If it `passesThrough`, the flags after the first operand are operands too: they are the program's. */
export function parseWords(words: string[], {passesThrough}: {passesThrough: boolean}): ParsedWords {
	const commands: Options['commands'] = [];
	const nodeFlags: string[] = [];
	const parser = makeParser(commands, nodeFlags).passThroughOptions(passesThrough);
	parser.parse(words, {from: 'user'});
	const flags = parser.opts<Flags>();
	const node = {
		runtime: flags.runtime, flags: nodeFlags, include: flags.include ?? [], debug: flags.debug ?? false,
	};
	const maps = flags.map?.map(text => mapOf(text)) ?? [];
	const wordBeforeOperands = words.at(-parser.args.length - 1);
	return {
		options: {
			...flags, commands, node, maps,
		},
		operands: parser.args,
		isCommand: wordBeforeOperands === '--',
	};
}
