import {createRequire} from 'node:module';
import path from 'node:path';
import {Command} from 'commander';
import {readCommandFile} from '../commands/file.js';
import type {PathMap} from '../sources/sources.js';
import {UserError} from '../support/errors.js';
import type {NodeOptions} from '../target/node-command.js';

type Flags = {
	break?: string[];
	batch?: boolean;
	line?: boolean;
	stop: boolean;
	postMortem: boolean;
	quit: boolean;
	watch?: boolean;
	runtime?: string;
	include?: string[];
	debug?: boolean;
	map?: string[];
	socket?: string;
	wait?: boolean;
};

export type Options = Flags & {commands: string[]; node: NodeOptions; maps: PathMap[]};

export type Subject = {kind: 'script' | 'command'; words: [string, ...string[]]};

export type Call = {options: Options} & (
	| {kind: 'debug' | 'serve'; subject: Subject}
	| {kind: 'attach'; address: string});

const usage = `[options] script [args...]
       tdbg [options] -- command [args...]
       tdbg attach [options] PID | HOST:PORT | ws://... | SOCKET
       tdbg serve [--socket PATH] [--wait] script [args...]`;

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** `commands` and `nodeFlags` are filled in the order that their several flags are given. */
export function makeParser(commands: string[] = [], nodeFlags: string[] = []): Command {
	const {version} = createRequire(import.meta.url)('#package') as {version: string};
	return new Command('tdbg')
		.usage(usage)
		.description('A full-screen debugger for Node.js. Press ? inside it for the keys.')
		.argument('[operands...]')
		.option('-b, --break <location>', 'set a breakpoint at LINE or FILE:LINE; repeatable', collect)
		.option('-e <commands>', 'run commands at the start; repeatable', text => commands.push(text))
		.option('-x, --script <file>', 'run the commands in a file at the start; repeatable', file => commands.push(...readCommandFile(file)))
		.option('--no-stop', 'run without stopping at the entry')
		.option('--no-post-mortem', 'do not stop on uncaught errors')
		.option('--watch', 'restart when a loaded file changes; around a command, stop at failed assertions too')
		.option('--line', 'use line mode, with commands from stdin')
		.option('--batch', 'use line mode with no questions, and end when the commands run out; stdin is the program\'s')
		.option('--no-quit', 'in line mode, stay after the program ends')
		.option('--runtime <path>', 'the Node that runs the program')
		.option('--node-arg <arg>', 'pass a flag to Node; repeatable', flag => nodeFlags.push(flag))
		.option('-r, --require <module>', 'require a module before the program; repeatable', name => nodeFlags.push('--require', name))
		.option('--import <module>', 'import a module before the program; repeatable', name => nodeFlags.push('--import', name))
		.option('-I, --include <dir>', 'add a folder to NODE_PATH; repeatable', collect)
		.option('-d, --debug', 'set DEBUG=* for the program')
		.option('--map <remote=local>', 'where the program\'s files are on this machine; repeatable', collect)
		.option('--socket <path>', 'serve: the socket to listen on')
		.option('--wait', 'serve: hold the program until a client attaches')
		.version(version)
		.exitOverride()
		.configureOutput({outputError: () => undefined});
}

function mapOf(text: string): PathMap {
	const [, remote, local] = /^([^=]+)=(.+)$/sv.exec(text) ?? [];
	if (!remote || !local) {
		throw new UserError(`--map takes REMOTE=LOCAL, as in /app=., not "${text}".`);
	}

	return {remote: path.resolve(remote), local: path.resolve(local)};
}

/** Which flags mean nothing to each kind of call. */
function checkFlags(kind: Call['kind'], {commands, node, ...flags}: Options): void {
	const serving = {'--socket': flags.socket, '--wait': flags.wait};
	const unfit = {
		debug: serving,
		attach: {
			...serving, '--watch': flags.watch, '--runtime': flags.runtime, '--node-arg, -r or --import': node.flags[0], '-I': flags.include, '-d': flags.debug,
		},
		serve: {
			'-b': flags.break, '-e or -x': commands[0], '--watch': flags.watch, '--map': flags.map, '--batch': flags.batch, '--line': flags.line,
		},
	}[kind];
	const [name] = Object.entries(unfit).find(([, value]) => value !== undefined) ?? [];
	if (name) {
		throw new UserError(kind === 'debug' ? `${name} is for "tdbg serve".` : `"tdbg ${kind}" takes no ${name}.`);
	}
}

function parse(words: string[], passesThrough: boolean): {options: Options; operands: string[]; isCommand: boolean} {
	const [commands, nodeFlags]: [string[], string[]] = [[], []];
	const parser = makeParser(commands, nodeFlags).passThroughOptions(passesThrough).parse(words, {from: 'user'});
	const flags = parser.opts<Flags>();
	const node = {
		runtime: flags.runtime, flags: nodeFlags, include: flags.include ?? [], debug: flags.debug ?? false,
	};
	return {
		options: {
			...flags, commands, node, maps: flags.map?.map(text => mapOf(text)) ?? [],
		},
		operands: parser.args,
		isCommand: words.at(-parser.args.length - 1) === '--',
	};
}

export function readCommandLine(words: string[]): Call {
	const first = parse(words, true);
	const [verb] = first.isCommand ? [] : first.operands;
	const kind = verb === 'attach' || verb === 'serve' ? verb : 'debug';
	const {options, operands: [name, ...rest], isCommand} = kind === 'debug' ? first : parse(words.toSpliced(-first.operands.length, 1), kind === 'serve');
	checkFlags(kind, options);
	if (kind === 'attach') {
		if (name === undefined || rest.length > 0) {
			throw new UserError('"tdbg attach" takes one PID, HOST:PORT, ws:// URL or socket.');
		}

		return {kind, options, address: name};
	}

	if (name === undefined) {
		const example = `tdbg ${kind === 'serve' ? 'serve ' : ''}${isCommand ? '-- npm start' : 'app.js'}`;
		throw new UserError(`Name a ${isCommand ? 'command' : 'script'} to ${kind}, as in "${example}". "tdbg --help" lists the options.`);
	}

	return {kind, options, subject: {kind: isCommand ? 'command' : 'script', words: [name, ...rest]}};
}
