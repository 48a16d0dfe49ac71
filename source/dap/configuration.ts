// From an editor's configuration to a session.
import path from 'node:path';
import process from 'node:process';
import {openSession, type Session} from '../session/api.js';
import {causeOf, UserError} from '../support/errors.js';
import {remoteProgram} from '../target/attach/index.js';
import type {Streams} from '../target/launch.js';
import {commandProgram, scriptProgram} from '../target/programs.js';
import {checked} from './protocol.js';
import {spawnInTerminal, type RunInTerminal} from './terminal.js';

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

/** What a launch needs of the editor. It lacks `runInTerminal` if it has no terminals to offer. */
export type Editor = {runInTerminal?: RunInTerminal; tell: (text: string) => void};

const terminalKinds = new Map([['integratedTerminal', 'integrated'], ['externalTerminal', 'external']] as const);

/** A relative `cwd` means the same at a restart as at the start. */
const firstFolder = process.cwd();

type Attach = {address?: string; processId?: number; port?: number; cwd?: string; localRoot?: string; remoteRoot?: string};

function moveTo(folder: string | undefined): void {
	try {
		process.chdir(path.resolve(firstFolder, folder ?? '.'));
	} catch (error) {
		throw new UserError(`Cannot work in ${folder}: ${causeOf(error)}.`);
	}
}

function streamsFor(launch: Launch, editor: Editor): Streams {
	const {console: place = 'internalConsole', program, command = [], env = {}} = launch;
	const kind = terminalKinds.get(place as 'integratedTerminal');
	if (!kind && place !== 'internalConsole') {
		const choices = '"internalConsole", "integratedTerminal" or "externalTerminal"';
		throw new UserError(`"console" must be ${choices}, not "${place}".`);
	}

	const {runInTerminal} = editor;
	if (kind && runInTerminal) {
		const wish = {
			kind, title: `tdbg ${program ?? command.join(' ')}`, configured: Object.keys(env), runInTerminal,
		};
		return {sharesInput: false, spawn: async options => spawnInTerminal(options, wish)};
	}

	if (kind) {
		editor.tell('This editor offers no terminal, so the program runs without one, and its output comes here.');
	}

	return {sharesInput: false, capture: 'apart'};
}

export async function launchSession(given: Record<string, unknown>, editor: Editor): Promise<Session> {
	const launch = checked<Launch>(given, {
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
	});
	const {program, command: [name, ...words] = [], args = [], cwd, env = {}} = launch;
	const {stopOnEntry, record, runtimeExecutable, runtimeArgs = []} = launch;
	if (Boolean(program) === Boolean(name)) {
		throw new UserError('A launch needs either "program", a script, or "command", such as ["npm", "test"].');
	}

	moveTo(cwd);
	// A variable that is null is taken away.
	const environment = Object.fromEntries(Object.entries(env).map(([key, value]) => [key, value === null ? undefined : (typeof value === 'string' ? value : JSON.stringify(value))]));
	const node = {
		runtime: runtimeExecutable, flags: runtimeArgs, include: [], debug: false, environment,
	};
	const isDebugged = given.noDebug !== true;
	const streams = streamsFor(launch, editor);
	const subject = program ? scriptProgram([program, ...args], node, streams) : commandProgram([name!, ...words, ...args], node, streams);
	const preferences = {records: isDebugged && record === true, ignoresStatements: !isDebugged};
	const session = openSession(subject, {stopsAtEntry: isDebugged && stopOnEntry === true, postMortem: isDebugged, preferences});
	// A terminal that the editor refuses is a failure of the launch. Node waits there until the breakpoints are in.
	if (streams.spawn) {
		await session.launch();
	}

	return session;
}

export async function attachSession(given: Record<string, unknown>): Promise<Session> {
	const {address, processId, port, cwd, localRoot, remoteRoot} = checked<Attach>(given, {
		address: 'a string', processId: 'a number', port: 'a number', cwd: 'a string', localRoot: 'a string', remoteRoot: 'a string',
	});
	const where = port ? `${address ?? ''}:${port}` : processId?.toString() ?? address;
	if (!where) {
		throw new UserError('To attach, give "processId", "port", or "address": HOST:PORT, a ws:// URL, or the socket of "tdbg serve".');
	}

	moveTo(cwd);
	const session = openSession(remoteProgram(where), {stopsAtEntry: true, postMortem: true, maps: remoteRoot ? [{remote: remoteRoot, local: path.resolve(localRoot ?? '.')}] : []});
	await session.launch();
	await session.prepared();
	return session;
}
