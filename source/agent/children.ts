// Passes the preload on to the processes and workers that the program starts, whatever environment it gives them.
import type * as ChildProcess from 'node:child_process';
import process from 'node:process';
import {fileURLToPath} from 'node:url';
import threads from 'node:worker_threads';
import {injectIntoChild, type Route} from './injection.js';

type Method = (...arguments_: unknown[]) => unknown;

/** What `spawn`, `fork`, `exec`, `execFile` and `cluster` all hand to `ChildProcess.prototype.spawn`. */
type SpawnRequest = {file: string; args: string[]; envPairs: string[]; cwd?: string; uid?: number};

function isObject(value: unknown): value is Record<string, unknown> {
	return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Has a method's arguments go through `change`. Its name, length and other properties stay as they are. */
function changeArguments(holder: unknown, name: string, change: (arguments_: unknown[]) => unknown[]): void {
	const methods = holder as Record<string, Method>;
	methods[name] = new Proxy(methods[name]!, {
		apply: (original, receiver, arguments_: unknown[]) => Reflect.apply(original, receiver, change(arguments_)),
		construct: (original, arguments_: unknown[], target) =>
			Reflect.construct(original, change(arguments_), target) as Method,
	});
}

/** Another user can reach neither the socket nor, perhaps, the preload. */
function isForAnotherUser(uid: unknown): boolean {
	return typeof uid === 'number' && uid !== process.getuid?.();
}

function injectIntoRequest(request: SpawnRequest, route: Route): SpawnRequest {
	const {file, args, envPairs, cwd, uid} = request;
	if (typeof file !== 'string' || !Array.isArray(args) || !Array.isArray(envPairs) || isForAnotherUser(uid)) {
		return request;
	}

	const entries = envPairs.map(pair => {
		const equals = pair.indexOf('=', 1);
		return [pair.slice(0, equals), pair.slice(equals + 1)] as const;
	});
	const injected = injectIntoChild({
		command: file, arguments: args.slice(1), environment: Object.fromEntries(entries), cwd,
	}, route);
	return {
		...request,
		args: [...args.slice(0, 1), ...injected.arguments],
		envPairs: Object.entries(injected.environment).map(([name, value]) => `${name}=${value}`),
	};
}

/** An `env` as `child_process` reads it: inherited properties count, and undefined ones do not. */
function environmentOf(given: Record<string, unknown>): NodeJS.ProcessEnv {
	const environment: NodeJS.ProcessEnv = {};
	for (const name in given) {
		if (given[name] !== undefined) {
			// eslint-disable-next-line @typescript-eslint/no-base-to-string -- Node makes a string of any value so
			environment[name] = String(given[name]);
		}
	}

	return environment;
}

function folderOf(cwd: unknown): string | undefined {
	if (cwd instanceof URL) {
		return fileURLToPath(cwd);
	}

	return typeof cwd === 'string' ? cwd : undefined;
}

/** Gives the arguments and options for a synchronous call, or nothing if Node should get the call as it is. */
function injectIntoCall(file: unknown, list: unknown, options: unknown, route: Route): [string[], unknown] | undefined {
	if (typeof file !== 'string' || !Array.isArray(list) || !isObject(options) || isForAnotherUser(options.uid)) {
		return undefined;
	}

	const {shell, cwd, env} = options;
	const shellCommand = typeof shell === 'string' ? shell : 'sh';
	const injected = injectIntoChild({
		command: shell ? shellCommand : file,
		arguments: list.map(String),
		environment: environmentOf(isObject(env) ? env : process.env),
		cwd: folderOf(cwd),
	}, route);
	return [injected.arguments, {...options, env: injected.environment}];
}

/** Wraps each way in which this thread can start a process or a worker. */
export function followChildren(route: Route): void {
	// eslint-disable-next-line @typescript-eslint/no-require-imports -- it loads while the relay boots
	const childProcess = require('node:child_process') as typeof ChildProcess;
	changeArguments(childProcess.ChildProcess.prototype, 'spawn', given =>
		isObject(given[0]) ? [injectIntoRequest(given[0] as SpawnRequest, route)] : given);

	for (const name of ['spawnSync', 'execFileSync']) {
		changeArguments(childProcess, name, given => {
			const [file, list, options] = isObject(given[1]) ? [given[0], [], given[1]] : given;
			const injected = injectIntoCall(file, list ?? [], options === undefined ? {} : options, route);
			return injected ? [file, ...injected] : given;
		});
	}

	changeArguments(childProcess, 'execSync', given => {
		const [command, options = {}] = given;
		if (!isObject(options)) {
			return given;
		}

		const injected = injectIntoCall(command, [], {...options, shell: options.shell ?? true}, route);
		return injected ? [command, injected[1]] : given;
	});

	// A worker is debugged through its process. It needs the preload only to pass it on to children of its own.
	changeArguments(threads, 'Worker', given => {
		const [file, options] = given;
		if (!isObject(options) || !isObject(options.env)) {
			return given;
		}

		const start = {command: '', arguments: [], environment: environmentOf(options.env)};
		const {environment} = injectIntoChild(start, route);
		return [file, {...options, env: {...options.env, ...environment}}];
	});
}
