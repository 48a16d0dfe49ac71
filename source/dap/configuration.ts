// Opens the session that an editor's configuration describes.
import path from 'node:path';
import process from 'node:process';
import {openSession, type Session} from '../session/api.js';
import {causeOf, UserError} from '../support/errors.js';
import {remoteProgram} from '../target/attach/index.js';
import type {Streams} from '../target/launch.js';
import type {NodeOptions} from '../target/node-command.js';
import {commandProgram, scriptProgram} from '../target/programs.js';
import type {Program} from '../target/target.js';
import {readFields, type FieldTypes} from './fields.js';
import type {Configuration} from './protocol.js';
import {spawnInTerminal, type EditorTerminal, type RunInTerminal} from './terminal.js';

type Launch = {
	program?: string;
	command?: string[];
	args?: string[];
	cwd?: string;
	env?: Record<string, unknown>;
	stopOnEntry?: boolean;
	record?: boolean;
	runtimeExecutable?: string;
	runtimeArgs?: string[];
	console?: string;
};

const launchFields: FieldTypes<Launch> = {
	program: 'a string',
	command: 'a list of strings',
	args: 'a list of strings',
	cwd: 'a string',
	env: 'an object',
	stopOnEntry: 'true or false',
	record: 'true or false',
	runtimeExecutable: 'a string',
	runtimeArgs: 'a list of strings',
	console: 'a string',
};

type Attach = {
	address?: string;
	processId?: number;
	port?: number;
	cwd?: string;
	localRoot?: string;
	remoteRoot?: string;
};

const attachFields: FieldTypes<Attach> = {
	address: 'a string',
	processId: 'a number',
	port: 'a number',
	cwd: 'a string',
	localRoot: 'a string',
	remoteRoot: 'a string',
};

/** What a launch needs of the editor. An editor that has no terminals to offer lacks `runInTerminal`. */
export type Editor = {runInTerminal?: RunInTerminal; tell: (text: string) => void};

const terminalKinds = new Map<string, EditorTerminal['kind']>([
	['integratedTerminal', 'integrated'],
	['externalTerminal', 'external'],
]);

/** A relative `cwd` starts from here, so that it means the same at a restart as at the start. */
const firstFolder = process.cwd();

function changeFolder(folder: string | undefined): void {
	try {
		process.chdir(path.resolve(firstFolder, folder ?? '.'));
	} catch (error) {
		throw new UserError(`Cannot work in ${folder}: ${causeOf(error)}.`);
	}
}

/** Where the program's input and output go: to one of the editor's terminals, or through tdbg to its console. */
function streamsFor(launch: Launch, {runInTerminal, tell}: Editor): Streams {
	const {console: destination = 'internalConsole', program, command = [], env = {}} = launch;
	const throughTdbg: Streams = {sharesInput: false, capture: 'apart'};
	if (destination === 'internalConsole') {
		return throughTdbg;
	}

	const kind = terminalKinds.get(destination);
	if (!kind) {
		const choices = '"internalConsole", "integratedTerminal" or "externalTerminal"';
		throw new UserError(`"console" must be ${choices}, not "${destination}".`);
	}

	if (!runInTerminal) {
		tell('This editor offers no terminal, so the program runs without one, and its output comes here.');
		return throughTdbg;
	}

	const terminal = {
		kind,
		title: `tdbg ${program ?? command.join(' ')}`,
		configuredVariables: Object.keys(env),
		runInTerminal,
	};
	return {sharesInput: false, spawn: async options => spawnInTerminal(options, terminal)};
}

/** The text of an environment variable. One that is configured as `null` is taken away. */
function variableText(value: unknown): string | undefined {
	if (value === null) {
		return undefined;
	}

	return typeof value === 'string' ? value : JSON.stringify(value);
}

function nodeOptionsOf({runtimeExecutable, runtimeArgs = [], env = {}}: Launch): NodeOptions {
	const variables = Object.entries(env).map(([name, value]) => [name, variableText(value)] as const);
	return {
		runtime: runtimeExecutable,
		flags: runtimeArgs,
		include: [],
		debug: false,
		environment: Object.fromEntries(variables),
	};
}

function programOf(launch: Launch, streams: Streams): Program {
	const {program: script, command: [name, ...words] = [], args = []} = launch;
	const node = nodeOptionsOf(launch);
	if (script) {
		return scriptProgram([script, ...args], node, streams);
	}

	return commandProgram([name!, ...words, ...args], node, streams);
}

export async function launchSession(configuration: Configuration, editor: Editor): Promise<Session> {
	const launch = readFields<Launch>(configuration, launchFields);
	if (Boolean(launch.program) === Boolean(launch.command?.[0])) {
		throw new UserError('A launch needs either "program", a script, or "command", such as ["npm", "test"].');
	}

	changeFolder(launch.cwd);
	const streams = streamsFor(launch, editor);
	const isDebugged = configuration.noDebug !== true;
	const session = openSession(programOf(launch, streams), {
		stopsAtEntry: isDebugged && launch.stopOnEntry === true,
		postMortem: isDebugged,
		preferences: {records: isDebugged && launch.record === true, ignoresStatements: !isDebugged},
	});
	// The terminal is opened now, so that the launch fails if the editor refuses it. Node waits there until the editor
	// has set its breakpoints.
	if (streams.spawn) {
		await session.launch();
	}

	return session;
}

/** The address as `tdbg attach` takes it. */
function addressOf({address, processId, port}: Attach): string {
	if (port) {
		return `${address ?? ''}:${port}`;
	}

	const text = processId?.toString() ?? address;
	if (!text) {
		const addresses = 'HOST:PORT, a ws:// URL, or the socket of "tdbg serve"';
		throw new UserError(`To attach, give "processId", "port", or "address": ${addresses}.`);
	}

	return text;
}

export async function attachSession(configuration: Configuration): Promise<Session> {
	const attach = readFields<Attach>(configuration, attachFields);
	const {cwd, localRoot = '.', remoteRoot} = attach;
	const address = addressOf(attach);
	changeFolder(cwd);
	const maps = remoteRoot ? [{remote: remoteRoot, local: path.resolve(localRoot)}] : [];
	const session = openSession(remoteProgram(address), {stopsAtEntry: true, postMortem: true, maps});
	await session.launch();
	await session.prepared();
	return session;
}
