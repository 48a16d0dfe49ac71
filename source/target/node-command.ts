// Which Node runs the program, and with what flags.
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {withoutWait, type AddedFlags} from '../agent/injection.js';
import {
	joinNodeOptions, nameOf, splitArguments, valueOf, wordsOf, type Flag,
} from '../agent/node-flags.js';
import {isWindows} from '../platform/system.js';
import {causeOf, UserError} from '../support/errors.js';

export type NodeOptions = {
	runtime?: string;
	/** Node's own flags, in order. */
	flags: string[];
	/** Folders to add to NODE_PATH. */
	include: string[];
	debug: boolean;
	/** Changes to tdbg's own environment. */
	environment?: NodeJS.ProcessEnv;
};

/** The files that a shell would try for a command, in order. */
function candidatesFor(command: string): string[] {
	if (command.includes('/')) {
		return [path.resolve(command)];
	}

	const folders = (process.env.PATH ?? '').split(path.delimiter);
	return folders.map(folder => path.resolve(folder, command));
}

/** Finds a command as a shell would. It is checked first, since a pty's child could report a failure only as output. */
export function findExecutable(command: string): string {
	if (isWindows) {
		return command;
	}

	const candidates = candidatesFor(command);
	const isOnlyCandidate = candidates.length === 1;
	const found = candidates.find(file => fs.existsSync(file) && (isOnlyCandidate || fs.statSync(file).isFile()));
	try {
		fs.accessSync(found ?? candidates[0]!, fs.constants.X_OK);
	} catch (error) {
		const namesFile = found !== undefined || command.includes('/');
		throw new UserError(`Cannot run ${command}: ${namesFile ? causeOf(error) : 'no such command'}.`);
	}

	if (fs.statSync(found!).isDirectory()) {
		throw new UserError(`Cannot run ${command}: it is a folder.`);
	}

	return found!;
}

/** Sorts the flags for a command that starts Node by itself: NODE_OPTIONS takes some, and refuses the others. */
export function sortFlags(words: string[]): AddedFlags | undefined {
	if (words.length === 0) {
		return undefined;
	}

	const {flags, rest} = splitArguments(words);
	if (rest.length > 0) {
		throw new UserError(`--node-arg ${rest[0]} is no flag. Write a flag and its value as --node-arg=--flag=value.`);
	}

	const isAccepted = (flag: Flag): boolean => process.allowedNodeEnvironmentFlags.has(nameOf(flag));
	// Each Node gets the flag, in whatever folder it starts, so the path of an env file must be absolute.
	const withAbsolutePath = (flag: Flag): Flag =>
		nameOf(flag).startsWith('--env-file') ? [`${nameOf(flag)}=${path.resolve(valueOf(flag) ?? '')}`] : flag;
	return {
		options: joinNodeOptions(wordsOf(flags.filter(flag => isAccepted(flag)).map(flag => withoutWait(flag)))),
		commandLine: flags.filter(flag => !isAccepted(flag)).map(flag => withAbsolutePath(withoutWait(flag))),
	};
}

function joined(separator: string, ...parts: Array<string | undefined>): string | undefined {
	return parts.filter(Boolean).join(separator) || undefined;
}

function withoutUnset(environment: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
	return Object.fromEntries(Object.entries(environment).filter(([, value]) => value !== undefined));
}

/** The program's environment. A command that `isIndirect` starts Node by itself, and must find the runtime in PATH. */
export function environmentFor(options: NodeOptions, isIndirect: boolean): NodeJS.ProcessEnv {
	const {runtime, include, debug} = options;
	const environment = withoutUnset({...process.env, ...options.environment});
	const nodePath = joined(path.delimiter, ...include.map(folder => path.resolve(folder)), environment.NODE_PATH);
	if (nodePath) {
		environment.NODE_PATH = nodePath;
	}

	if (debug) {
		environment.DEBUG = '*';
	}

	if (isIndirect && runtime) {
		environment.PATH = joined(path.delimiter, path.dirname(findExecutable(runtime)), environment.PATH);
	}

	return environment;
}
