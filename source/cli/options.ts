import fs from 'node:fs';
import path from 'node:path';
import {Command, Option} from 'commander';
import {readText} from '../commands/files.js';
import type {Startup} from '../commands/startup.js';
import type {PathMap} from '../sources/sources.js';
import {UserError} from '../support/errors.js';
import {tdbgVersion} from '../support/version.js';
import type {NodeOptions} from '../target/node-command.js';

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
	replaying?: string;
	through?: boolean;
};

export type Options = Flags & {commands: Startup['commands']; node: NodeOptions; maps: PathMap[]};

export type Subject = {kind: 'script' | 'command'; words: [string, ...string[]]};

export type Call = {options: Options} & (
	| {kind: 'debug' | 'serve' | 'trace' | 'profile'; subject: Subject}
	| {kind: 'attach'; address: string}
	| {kind: 'repl'; file?: string});

const usage = `[options] script [args...]
       tdbg [options] -- command [args...]
       tdbg attach [options] PID | HOST:PORT | ws://... | SOCKET
       tdbg serve [--socket PATH] [--wait] script [args...]
       tdbg repl [options] [file]
       tdbg trace [--calls] [--into FILE] script [args...]
       tdbg profile [--no-calls] [--out FILE] script [args...]
       tdbg dap | replay | matrix | xmp | tags | scaffold    (each has its own --help)`;

const verbs = ['attach', 'serve', 'repl', 'trace', 'profile'] as const;

export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function existing(flag: string, file: string): string {
	if (!fs.existsSync(file)) {
		throw new UserError(`${flag} ${file}: no such file.`);
	}

	return file;
}

/** `commands` and `nodeFlags` are filled in the order that their several flags are given. */
export function makeParser(commands: Options['commands'] = [], nodeFlags: string[] = []): Command {
	return new Command('tdbg')
		.usage(usage)
		.description('A full-screen debugger for Node.js. Press ? inside it for the keys.')
		.argument('[operands...]')
		.option('-b, --break <location>', 'set a breakpoint at LINE, FILE:LINE or a function; repeatable', collect)
		.option('-e <commands>', 'run commands at the start; repeatable', text => commands.push({text, isFile: false}))
		.option('-x, --script <file>', 'run the commands in a file at the start; repeatable', file => commands.push({text: readText(file), isFile: true}))
		.option('--no-stop', 'run without stopping at the entry')
		.option('--no-post-mortem', 'do not stop on uncaught errors')
		.option('--record', 'keep a timeline, to step back in and to ask why')
		.option('--trace', 'print each line of your code as it runs')
		.option('--watch', 'restart when a loaded file changes; around a command, stop at failed assertions too')
		.option('--line', 'use line mode, with commands from stdin')
		.option('--batch', 'use line mode with no questions and no saved state, and end when the commands run out; stdin is the program\'s')
		.option('--no-quit', 'in line mode, stay after the program ends')
		.option('--no-init', 'read no init file, and neither read nor write saved state')
		.option('--nx', 'the same as --no-init')
		.option('--plugin <file>', 'load a plugin; repeatable', (file: string, earlier?: string[]) => collect(existing('--plugin', file), earlier))
		.option('--prompt <mode>', 'default, simple, classic, xmp, none, or a format')
		.option('--annotate', 'use line mode, and print gdb\'s marker at each stop, for Emacs')
		.option('--transcript <file>', 'save the commands and their output, for "tdbg replay"')
		.addOption(new Option('--replaying <file>').hideHelp())
		.addOption(new Option('--through').hideHelp())
		.option('--runtime <path>', 'the Node that runs the program')
		.option('--node-arg <arg>', 'pass a flag to Node; repeatable', flag => nodeFlags.push(flag))
		.option('-r, --require <module>', 'require a module before the program; repeatable', name => nodeFlags.push('--require', name))
		.option('--import <module>', 'import a module before the program; repeatable', name => nodeFlags.push('--import', name))
		.option('-I, --include <dir>', 'add a folder to NODE_PATH; repeatable', collect)
		.option('-d, --debug', 'set DEBUG=* for the program')
		.option('--map <remote=local>', 'where the program\'s files are on this machine; repeatable', collect)
		.option('--socket <path>', 'serve: the socket to listen on')
		.option('--wait', 'serve: hold the program until a client attaches')
		.option('--calls', 'trace: print calls and returns, in place of lines')
		.option('--into <file>', 'trace: write the trace to a file')
		.option('--no-calls', 'profile: count no calls, which lets V8 optimise as it would alone')
		.option('--out <file>', 'profile: write a .cpuprofile, which Chrome opens')
		.version(tdbgVersion())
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
	const owned = {
		serve: {'--socket': flags.socket, '--wait': flags.wait},
		trace: {'--calls': flags.calls === true ? true : undefined, '--into': flags.into},
		profile: {'--no-calls': flags.calls === false ? true : undefined, '--out': flags.out},
	};
	const firstOf = (given: Record<string, unknown>): string | undefined => Object.entries(given).find(([, value]) => value !== undefined)?.[0];
	const [owner, stray] = Object.entries(owned).map(([name, given]) => [name, name === kind ? undefined : firstOf(given)]).find(([, flag]) => flag) ?? [];
	const recording = {'--record': flags.record, '--trace': flags.trace};
	const driving = {
		...recording,
		'--annotate': flags.annotate,
		'--transcript': flags.transcript,
		'-b': flags.break,
		'-e or -x': commands[0],
		'--watch': flags.watch,
		'--map': flags.map,
		'--batch': flags.batch,
		'--line': flags.line,
		'--plugin': flags.plugin,
		'--prompt': flags.prompt,
	};
	const name = stray ?? firstOf({
		debug: {},
		repl: {...recording, '--watch': flags.watch, '--map': flags.map},
		attach: {
			'--record': flags.record, '--watch': flags.watch, '--runtime': flags.runtime, '--node-arg, -r or --import': node.flags[0], '-I': flags.include, '-d': flags.debug,
		},
		serve: driving,
		trace: driving,
		profile: driving,
	}[kind]);
	if (name) {
		throw new UserError(kind === 'debug' ? `${name} is for "tdbg ${owner}".` : `"tdbg ${kind}" takes no ${name}.`);
	}
}

function parse(words: string[], passesThrough: boolean): {options: Options; operands: string[]; isCommand: boolean} {
	const [commands, nodeFlags]: [Options['commands'], string[]] = [[], []];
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
	const isBare = first.operands.length === 0 && !words.includes('--');
	const kind = verbs.find(name => name === verb) ?? (isBare ? 'repl' : 'debug');
	const {options, operands: [name, ...rest], isCommand} = kind === 'debug' || isBare ? first : parse(words.toSpliced(-first.operands.length, 1), kind !== 'attach' && kind !== 'repl');
	checkFlags(kind, options);
	if (kind === 'repl') {
		if (rest.length > 0) {
			throw new UserError('"tdbg repl" takes one file at most.');
		}

		return {kind, options, file: name};
	}

	if (kind === 'attach') {
		if (name === undefined || rest.length > 0) {
			throw new UserError('"tdbg attach" takes one PID, HOST:PORT, ws:// URL or socket.');
		}

		return {kind, options, address: name};
	}

	if (name === undefined) {
		const example = `tdbg ${kind === 'debug' ? '' : `${kind} `}${isCommand ? '-- npm start' : 'app.js'}`;
		throw new UserError(`Name a ${isCommand ? 'command' : 'script'} to ${kind}, as in "${example}". "tdbg --help" lists the options.`);
	}

	return {kind, options, subject: {kind: isCommand ? 'command' : 'script', words: [name, ...rest]}};
}

/** The arguments that would run the same program again, on any machine. */
export function wordsOf(call: Call): string[] {
	const {stop, postMortem, record, trace, node} = call.options;
	const switches = {
		'--no-stop': !stop, '--no-post-mortem': !postMortem, '--record': record, '--trace': trace, '-d': node.debug,
	};
	const flags = [...Object.entries(switches).filter(([, isOn]) => isOn).map(([flag]) => flag), ...node.flags.map(flag => `--node-arg=${flag}`), ...node.include.flatMap(folder => ['-I', folder])];
	if (call.kind === 'attach' || call.kind === 'repl') {
		return call.kind === 'attach' ? ['attach', call.address] : [...flags, 'repl'];
	}

	return [...flags, ...(call.subject.kind === 'command' ? ['--'] : []), ...call.subject.words];
}
