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

/** Finds a command as a shell would. A terminal's child could report the failure only as output. */
export function findExecutable(command: string): string {
	if (isWindows) {
		return command;
	}

	const candidates = command.includes('/') ? [path.resolve(command)] : (process.env.PATH ?? '').split(path.delimiter).map(folder => path.resolve(folder, command));
	const found = candidates.find(file => fs.existsSync(file) && (candidates.length === 1 || fs.statSync(file).isFile()));
	try {
		fs.accessSync(found ?? candidates[0]!, fs.constants.X_OK);
	} catch (error) {
		throw new UserError(`Cannot run ${command}: ${found ?? command.includes('/') ? causeOf(error) : 'no such command'}.`);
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
	// Each Node gets the flag, in whatever folder it starts.
	const anchored = (flag: Flag): Flag =>
		nameOf(flag).startsWith('--env-file') ? [`${nameOf(flag)}=${path.resolve(valueOf(flag) ?? '')}`] : flag;
	return {
		options: joinNodeOptions(wordsOf(flags.filter(flag => isAccepted(flag)).map(flag => withoutWait(flag)))),
		commandLine: flags.filter(flag => !isAccepted(flag)).map(flag => anchored(withoutWait(flag))),
	};
}

function joined(separator: string, ...parts: Array<string | undefined>): string | undefined {
	return parts.filter(Boolean).join(separator) || undefined;
}

/** For a command that starts Node by itself, the runtime has to travel in the environment too. */
export function environmentFor({runtime, include, debug, environment}: NodeOptions, isIndirect: boolean): NodeJS.ProcessEnv {
	const env = Object.fromEntries(Object.entries({...process.env, ...environment}).filter(([, value]) => value !== undefined));
	const changes: Array<[string, string | undefined]> = [
		['NODE_PATH', joined(path.delimiter, ...include.map(folder => path.resolve(folder)), env.NODE_PATH)],
		['DEBUG', debug ? '*' : undefined],
		['PATH', isIndirect && runtime ? joined(path.delimiter, path.dirname(findExecutable(runtime)), env.PATH) : undefined],
	];
	return {...env, ...Object.fromEntries(changes.filter(([, value]) => value !== undefined))};
}
