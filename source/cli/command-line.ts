// Reads tdbg's arguments into what they ask for, and writes that back as arguments for a transcript.
import {UserError} from '../support/errors.js';
import {checkFlags, namedModes, type Mode} from './modes.js';
import {parseWords, type Options, type ParsedWords} from './options.js';

/** What to run: a script or a command, with its arguments. */
export type Subject = {kind: 'script' | 'command'; words: [string, ...string[]]};

export type CommandLine = {options: Options} & (
	| {mode: 'debug' | 'serve' | 'trace' | 'profile'; subject: Subject}
	| {mode: 'attach'; address: string}
	| {mode: 'repl'; file?: string});

/** Flags can stand on both sides of a mode's name. So the words are parsed to find it, and again without it. */
function parseWithMode(words: string[]): ParsedWords & {mode: Mode} {
	const parsed = parseWords(words, {passesThrough: true});
	const {operands, isCommand} = parsed;
	if (operands.length === 0 && !words.includes('--')) {
		return {...parsed, mode: 'repl'};
	}

	const mode = namedModes.find(name => name === operands[0]);
	if (!mode || isCommand) {
		return {...parsed, mode: 'debug'};
	}

	const withoutMode = words.toSpliced(-operands.length, 1);
	const takesProgramArguments = mode !== 'attach' && mode !== 'repl';
	return {...parseWords(withoutMode, {passesThrough: takesProgramArguments}), mode};
}

function missingSubject(mode: Mode, kind: Subject['kind']): UserError {
	const start = mode === 'debug' ? 'tdbg' : `tdbg ${mode}`;
	const example = kind === 'command' ? '-- npm start' : 'app.js';
	return new UserError(`Name a ${kind} to ${mode}, as in "${start} ${example}". "tdbg --help" lists the options.`);
}

export function readCommandLine(words: string[]): CommandLine {
	const {mode, options, operands: [name, ...rest], isCommand} = parseWithMode(words);
	checkFlags(mode, options);
	if (mode === 'repl') {
		if (rest.length > 0) {
			throw new UserError('"tdbg repl" takes one file at most.');
		}

		return {mode, options, file: name};
	}

	if (mode === 'attach') {
		if (name === undefined || rest.length > 0) {
			throw new UserError('"tdbg attach" takes one PID, HOST:PORT, ws:// URL or socket.');
		}

		return {mode, options, address: name};
	}

	const kind = isCommand ? 'command' : 'script';
	if (name === undefined) {
		throw missingSubject(mode, kind);
	}

	return {mode, options, subject: {kind, words: [name, ...rest]}};
}

/** The flags that bear on how the program runs, but for `--runtime`, which names a path on this machine. */
function portableFlags({stop, postMortem, record, trace, node}: Options): string[] {
	const switches = {
		'--no-stop': !stop,
		'--no-post-mortem': !postMortem,
		'--record': record,
		'--trace': trace,
		'-d': node.debug,
	};
	return [
		...Object.entries(switches).filter(([, isOn]) => isOn).map(([flag]) => flag),
		...node.flags.map(flag => `--node-arg=${flag}`),
		...node.include.flatMap(folder => ['-I', folder]),
	];
}

/** The arguments that would run the same program again, on any machine. */
export function wordsOf(commandLine: CommandLine): string[] {
	if (commandLine.mode === 'attach') {
		return ['attach', commandLine.address];
	}

	const flags = portableFlags(commandLine.options);
	if (commandLine.mode === 'repl') {
		return [...flags, 'repl'];
	}

	const {kind, words} = commandLine.subject;
	return kind === 'command' ? [...flags, '--', ...words] : [...flags, ...words];
}
