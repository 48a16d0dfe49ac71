// Which Node runs the program, and with what flags.
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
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
	if (process.platform === 'win32') {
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

export function quoteForNodeOptions(text: string): string {
	return `"${text.replaceAll(/["\\]/gv, String.raw`\$&`)}"`;
}

function joined(separator: string, ...parts: Array<string | undefined>): string | undefined {
	return parts.filter(Boolean).join(separator) || undefined;
}

/** For a command that starts Node by itself, the runtime and the flags have to travel in the environment too. */
export function environmentFor({runtime, flags, include, debug, environment}: NodeOptions, isIndirect: boolean): NodeJS.ProcessEnv {
	const env = Object.fromEntries(Object.entries({...process.env, ...environment}).filter(([, value]) => value !== undefined));
	const changes: Array<[string, string | undefined]> = [
		['NODE_PATH', joined(path.delimiter, ...include.map(folder => path.resolve(folder)), env.NODE_PATH)],
		['DEBUG', debug ? '*' : undefined],
		['NODE_OPTIONS', isIndirect ? joined(' ', env.NODE_OPTIONS, ...flags.map(flag => quoteForNodeOptions(flag))) : undefined],
		['PATH', isIndirect && runtime ? joined(path.delimiter, path.dirname(findExecutable(runtime)), env.PATH) : undefined],
	];
	return {...env, ...Object.fromEntries(changes.filter(([, value]) => value !== undefined))};
}
