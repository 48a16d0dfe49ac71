// Gets the preload into a process that is about to start. tdbg does this for the command that it launches, the preload
// for each child of a Node process, and the `node` shim for each Node that a shell starts.
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import util from 'node:util';
import {
	joinNodeOptions, nameOf, quoteForNodeOptions, splitArguments, splitNodeOptions, valueOf, wordsOf, type Flag,
} from './node-flags.js';
import {socketVariable} from './protocol.js';

/** The debugger's socket, and the path of the preload that connects to it. */
export type Route = {socket: string; preload: string};

export type Start = {
	command: string;
	arguments: string[];
	environment: NodeJS.ProcessEnv;
	cwd?: string;
	/** Whether the command is Node. If this is absent, its name decides. */
	isNode?: boolean;
};

/** The user's flags for each Node of a command: those for NODE_OPTIONS, and those that it refuses. */
export type AddedFlags = {options: string; commandLine: Flag[]};

/** What lies beside the socket, in a run's private folder. */
export const runFiles = {
	socket: 'relay',
	/** The folder that goes first in PATH. Its one entry is the `node` shim. */
	shims: 'bin',
	/** The script that the shim runs to learn what to change. */
	shimScript: 'shim.cjs',
	/** `AddedFlags` in JSON. Absent if there are none. */
	flags: 'flags.json',
} as const;

/** Names the variables that a process was not meant to have, so that its preload can take them out again. */
const addedVariable = 'TDBG_ADDED';

const shells = /^(?:sh|ash|bash|dash|ksh|zsh)$/v;
const waitsForDebugger = /^--inspect[\-_](?:brk|wait)(?==|$)/v;

function isReadable(file: string): boolean {
	const permission = process.permission as NodeJS.ProcessPermission | undefined;
	return permission?.has('fs.read', file) !== false && fs.existsSync(file);
}

export function isNodeCommand(command: string): boolean {
	return command === process.execPath || /^node(?:js)?[\d.\-]*(?:\.exe)?$/v.test(path.basename(command));
}

function preloadOption(preload: string): string {
	return `--require ${quoteForNodeOptions(preload)}`;
}

/** NODE_OPTIONS without the flag that loads the preload, or nothing if that was all. */
export function withoutPreload(options: string | undefined, preload: string): string | undefined {
	const option = preloadOption(preload);
	if (options === undefined || options === option) {
		return undefined;
	}

	if (options.startsWith(`${option} `)) {
		return withoutPreload(options.slice(option.length + 1), preload);
	}

	const {flags, rest} = splitArguments(splitNodeOptions(options));
	const loadsPreload = (flag: Flag): boolean =>
		['--require', '-r'].includes(nameOf(flag)) && ` ${valueOf(flag)} `.includes(` ${preload} `);
	if (!flags.some(flag => loadsPreload(flag))) {
		return options;
	}

	// Next writes NODE_OPTIONS anew, and before version 16 it joins the values of a repeated flag with spaces.
	const others = flags.flatMap((flag): Flag[] => {
		if (!loadsPreload(flag)) {
			return [flag];
		}

		const joinedWith = ` ${valueOf(flag)} `.split(` ${preload} `).map(part => part.trim()).filter(Boolean);
		return joinedWith.map(name => ['--require', name]);
	});
	return joinNodeOptions([...wordsOf(others), ...rest]) || undefined;
}

/** Node takes NODE_OPTIONS from an `--env-file` only if the environment has none, and with the preload it has. */
function optionsFromEnvironmentFiles(flags: Flag[], cwd = '.'): string | undefined {
	return flags
		.filter(flag => ['--env-file', '--env-file-if-exists'].includes(nameOf(flag)))
		.map(flag => path.resolve(cwd, valueOf(flag) ?? ''))
		// A pipe can be read only once, and that is for Node to do.
		.filter(file => isReadable(file) && fs.statSync(file).isFile())
		.map(file => (util.parseEnv(fs.readFileSync(file, 'utf8')) as NodeJS.ProcessEnv).NODE_OPTIONS)
		.findLast(options => options !== undefined);
}

/** Node would wait for a client of its own port before it ran the preload. The port still opens, for others to use. */
export function withoutWait(flag: Flag): Flag {
	return waitsForDebugger.test(flag[0]) ? [flag[0].replace(waitsForDebugger, '--inspect')] : flag;
}

function optionsWithoutWait(options: string): string {
	const words = splitNodeOptions(options);
	if (!words.some(word => waitsForDebugger.test(word))) {
		return options;
	}

	return joinNodeOptions(words.map(word => withoutWait([word])[0]));
}

function addedFlags(socket: string): AddedFlags {
	const file = path.join(path.dirname(socket), runFiles.flags);
	return isReadable(file) ? JSON.parse(fs.readFileSync(file, 'utf8')) as AddedFlags : {options: '', commandLine: []};
}

/** NODE_OPTIONS as it would be without tdbg. */
function programOptions(options: string | undefined, preload: string, added: AddedFlags): string | undefined {
	const rest = withoutPreload(options, preload);
	if (added.options === '' || !`${rest} `.startsWith(`${added.options} `)) {
		return rest;
	}

	return rest === added.options ? undefined : rest!.slice(added.options.length + 1);
}

/** Under the permission model, Node must be able to read tdbg's own code, if only to be told what else is needed. */
function flagsToReadAgent(flags: Flag[], preload: string): Flag[] {
	const isRestricted = flags.some(flag => nameOf(flag).includes('-permission'));
	const folder = path.dirname(preload);
	const allowed = new Set(flags.filter(flag => nameOf(flag) === '--allow-fs-read').map(flag => valueOf(flag)));
	return isRestricted && !allowed.has('*') && !allowed.has(folder) ? [[`--allow-fs-read=${folder}`]] : [];
}

/** PATH with the shim first, if the command could find a Node there that the shim can start unchanged. */
function pathWithShim({command, environment}: Start, socket: string): string | undefined {
	const shims = path.join(path.dirname(socket), runFiles.shims);
	const folders = environment.PATH?.split(path.delimiter).filter(folder => folder !== shims) ?? [];
	// The shim is a shell script, and some shells drop variables whose names they cannot spell.
	const hasPlainNames = Object.keys(environment).every(name => /^[a-z_]\w*$/iv.test(name));
	const losesNothing = hasPlainNames || shells.test(path.basename(command));
	const findsNode = folders.some(folder => isReadable(path.join(folder, 'node')));
	return losesNothing && findsNode && isReadable(shims) ? [shims, ...folders].join(path.delimiter) : undefined;
}

/** `env` would change the environment after tdbg has. So tdbg's part goes among its arguments, after the others. */
function injectThroughEnv(start: Start, route: Route): Start | undefined {
	const isEmptied = ['-i', '-', '--ignore-environment'].includes(start.arguments[0] ?? '');
	const environment = new Map(isEmptied ? [] : Object.entries(start.environment));
	const rest = start.arguments.slice(isEmptied ? 1 : 0);
	while (rest[0] === '-u') {
		environment.delete(rest.splice(0, 2)[1] ?? '');
	}

	while (/^[^\-=][^=]*=/v.test(rest[0] ?? '')) {
		const [name, ...value] = rest.shift()!.split('=');
		environment.set(name!, value.join('='));
	}

	const [command, ...words] = rest;
	if (command === undefined || command.startsWith('-')) {
		return undefined;
	}

	const injected = injectIntoChild({
		command, arguments: words, environment: Object.fromEntries(environment), cwd: start.cwd,
	}, route);
	const changes = Object.entries(injected.environment).filter(([name, value]) => value !== environment.get(name));
	const leading = start.arguments.slice(0, -rest.length);
	const assignments = changes.map(([name, value]) => `${name}=${value}`);
	return {...start, arguments: [...leading, ...assignments, command, ...injected.arguments]};
}

/** The same start, such that each Node in it connects to the debugger. Doing it twice changes no more. */
export function inject(start: Start, route: Route): Start {
	const injected = injectDirectly(start, route);
	if (path.basename(start.command) === 'env') {
		return injectThroughEnv(injected, route) ?? injected;
	}

	return injected;
}

/** The added flags that the command line does not have yet, and then its own. */
function withAddedFlags(own: Flag[], added: AddedFlags): Flag[] {
	const textOf = (flag: Flag): string => wordsOf([flag]).join(' ');
	const written = new Set(own.map(flag => textOf(flag)));
	return [...added.commandLine.filter(flag => !written.has(textOf(flag))), ...own];
}

function injectDirectly(start: Start, {socket, preload}: Route): Start {
	const environment: NodeJS.ProcessEnv = {...start.environment, [socketVariable]: socket};
	const added = addedFlags(socket);
	let options = programOptions(environment.NODE_OPTIONS, preload, added);
	let words = start.arguments;
	const isNode = start.isNode ?? isNodeCommand(start.command);
	if (isNode) {
		const {flags: own, rest} = splitArguments(words);
		const flags = withAddedFlags(own, added);
		options ??= optionsFromEnvironmentFiles(flags, start.cwd);
		const {flags: fromOptions} = splitArguments(splitNodeOptions(`${added.options} ${options ?? ''}`));
		const permissions = flagsToReadAgent([...fromOptions, ...flags], preload);
		words = [...wordsOf([...permissions, ...flags.map(flag => withoutWait(flag))]), ...rest];
	}

	// `node --run` hands a script to a shell without running any preload.
	const needsShim = !isNode || splitArguments(words).flags.some(flag => nameOf(flag) === '--run');
	const searchPath = needsShim ? pathWithShim(start, socket) : undefined;
	if (searchPath) {
		environment.PATH = searchPath;
	}

	// First in the list, so that breakpoints are in before the user's own preloads run.
	const parts = [preloadOption(preload), added.options || undefined, options && optionsWithoutWait(options)];
	environment.NODE_OPTIONS = parts.filter(part => part !== undefined).join(' ');
	return {...start, arguments: words, environment};
}

/** As `inject`, for a process that the program starts. What its parent left out of its environment, it will not see. */
export function injectIntoChild(start: Start, route: Route): Start {
	const {NODE_OPTIONS: options, [socketVariable]: socket, [addedVariable]: addedBefore} = start.environment;
	// The child belongs to another tdbg, or with an empty value to none.
	if (socket !== undefined && socket !== route.socket) {
		return start;
	}

	const added = new Set(addedBefore?.split(' '));
	if (withoutPreload(options, route.preload) === options) {
		added.add('NODE_OPTIONS');
	}

	if (socket === undefined) {
		added.add(socketVariable);
	}

	const injected = inject(start, route);
	if (added.size > 0) {
		injected.environment[addedVariable] = [...added].join(' ');
	}

	return injected;
}

/** Gives this thread the environment that its parent meant it to have. */
export function hideInjection({socket, preload}: Route): void {
	const {env} = process;
	const added = env[addedVariable]?.split(' ') ?? [];
	const shims = path.join(path.dirname(socket), runFiles.shims);
	const meant = new Map<string, string | undefined>([[addedVariable, undefined]]);
	if (added.includes('NODE_OPTIONS')) {
		meant.set('NODE_OPTIONS', programOptions(env.NODE_OPTIONS, preload, addedFlags(socket)));
	}

	if (added.includes(socketVariable)) {
		meant.set(socketVariable, undefined);
	}

	if (env.PATH?.includes(shims)) {
		meant.set('PATH', env.PATH.split(path.delimiter).filter(folder => folder !== shims).join(path.delimiter));
	}

	for (const [name, value] of meant) {
		if (value === undefined) {
			Reflect.deleteProperty(env, name);
		} else {
			env[name] = value;
		}
	}
}
