import {isDeepStrictEqual} from 'node:util';
import {Event, Response} from '@vscode/debugadapter/lib/messages.js';
import {ProtocolServer} from '@vscode/debugadapter/lib/protocol.js';
import type {DebugProtocol as Dap} from '@vscode/debugprotocol';
import type {Session} from '../session/api.js';
import {isAlive} from '../session/model.js';
import {defer, TaskQueue} from '../support/async.js';
import {messageOf, UserError} from '../support/errors.js';
import {logFailure} from '../support/log.js';
import {failureText} from './advice.js';
import {attachSession, launchSession} from './configuration.js';
import {Places} from './places.js';
import {
	capabilities, sendLine, type Configuration, type Handlers, type Send,
} from './protocol.js';
import {closeSession, serveSession, type ServedSession} from './served-session.js';
import {terminalTimeout, type RunInTerminal} from './terminal.js';

type OpeningRequest = 'launch' | 'attach';

/** A session, with the request that opened it. */
type Opened = ServedSession & {request: OpeningRequest; configuration: Configuration};

const startingRequests = new Set(['launch', 'attach', 'restart', 'configurationDone']);

const cannotRestart = 'tdbg did not start this program, so it cannot restart it. It runs on, and tdbg stays attached.';

/** The fields that the user wrote. VS Code adds some of its own, whose names start with two underscores. */
function userFields(configuration: Configuration): Configuration {
	return Object.fromEntries(Object.entries(configuration).filter(([name]) => !name.startsWith('__')));
}

function failureMessage(command: string, error: unknown): string {
	if (error instanceof UserError) {
		return failureText(error);
	}

	// The editor may have sent the wrong arguments, so this is not called an internal error.
	logFailure(`answering the editor's "${command}"`, error);
	return `Cannot answer "${command}": ${messageOf(error)}`;
}

/**
Serves one editor, for one program: it routes each request to its handler, and opens and restarts the session.

Requests are answered in order, because they share the session's selected frame. Only the urgent ones jump the queue.
*/
export class Adapter extends ProtocolServer {
	/** Resolves when the editor has disconnected. */
	readonly done = defer();
	readonly #queue = new TaskQueue();
	#opened: Opened | undefined;
	#client: Partial<Dap.InitializeRequestArguments> = {};
	#places = new Places({});
	/** While a request starts or moves the program, events wait here, so that they follow its response. */
	#postponedEvents: Event[] | undefined;

	/** For the requests that need no session. */
	readonly #ownHandlers: Handlers = {
		initialize: (client: Dap.InitializeRequestArguments) => {
			this.#client = client;
			this.#places = new Places(client);
			return capabilities;
		},
		launch: async (configuration: Configuration) => this.#openFirst('launch', configuration),
		attach: async (configuration: Configuration) => this.#openFirst('attach', configuration),
		disconnect: async (arguments_: Dap.DisconnectArguments) => this.#disconnect(arguments_),
	};

	protected override dispatchRequest(request: Dap.Request): void {
		const {command} = request;
		const isUrgent = command === 'disconnect' || Object.hasOwn(this.#opened?.urgent ?? {}, command);
		if (isUrgent) {
			void this.#answer(request);
		} else {
			void this.#queue.run(async () => this.#answer(request));
		}
	}

	readonly #send: Send = (name, body) => {
		if (this.#postponedEvents) {
			this.#postponedEvents.push(new Event(name, body));
		} else {
			this.sendEvent(new Event(name, body));
		}
	};

	readonly #tell = (text: string): void => {
		sendLine(this.#send, text);
	};

	readonly #runInTerminal: RunInTerminal = async request => {
		const answer = defer<Dap.Response>();
		this.sendRequest('runInTerminal', request, terminalTimeout, answer.resolve);
		const {success, message = 'it gave no reason'} = await answer.promise;
		if (!success) {
			throw new Error(`the editor did not open a terminal: ${message}`);
		}
	};

	#handlerOf(command: string): Handlers[string] {
		if (Object.hasOwn(this.#ownHandlers, command)) {
			return this.#ownHandlers[command]!;
		}

		const opened = this.#opened;
		if (!opened) {
			throw new UserError(`"${command}" needs a program. Send "launch" or "attach" first.`);
		}

		if (command === 'restart') {
			return async (arguments_: Dap.RestartArguments) => this.#restart(opened, arguments_);
		}

		const handlers = [opened.urgent, opened.motions, opened.others].find(each => Object.hasOwn(each, command));
		if (!handlers) {
			throw new UserError(`tdbg does not support the request "${command}".`);
		}

		return handlers[command]!;
	}

	async #answer(request: Dap.Request): Promise<void> {
		const {command} = request;
		const response: Dap.Response = new Response(request);
		const movesProgram = startingRequests.has(command) || Object.hasOwn(this.#opened?.motions ?? {}, command);
		if (movesProgram) {
			this.#postponedEvents = [];
		}

		try {
			const handler = this.#handlerOf(command);
			response.body = await handler((request.arguments ?? {}) as never);
		} catch (error) {
			response.success = false;
			response.message = failureMessage(command, error);
			// A button has no place of its own to show a failure in, as a watch or a hover has.
			response.body = {error: {id: 1, format: response.message, showUser: movesProgram}};
		}

		this.sendResponse(response);
		if (movesProgram) {
			this.#sendPostponedEvents();
		}

		if (command === 'disconnect') {
			this.done.resolve();
		}
	}

	#sendPostponedEvents(): void {
		const events = this.#postponedEvents ?? [];
		this.#postponedEvents = undefined;
		for (const event of events) {
			this.sendEvent(event);
		}
	}

	async #disconnect({terminateDebuggee, restart}: Dap.DisconnectArguments): Promise<void> {
		const session = this.#opened?.session;
		// For a restart the editor will attach again, so the program has to live.
		const isToEnd = Boolean(terminateDebuggee) && !restart;
		if (isToEnd && session?.program.runsOnAlone && isAlive(session.state)) {
			await session.kill();
		} else {
			session?.end();
		}
	}

	async #openFirst(request: OpeningRequest, configuration: Configuration): Promise<void> {
		if (this.#opened) {
			throw new UserError('This adapter already has a program.');
		}

		await this.#open(request, configuration);
	}

	/** A configuration that has changed gets a new session, and the editor is asked for its breakpoints again. */
	async #restart(opened: Opened, {arguments: latest}: Dap.RestartArguments): Promise<void> {
		const {session, request, configuration} = opened;
		const wanted = (latest ?? configuration) as Configuration;
		const isChanged = !isDeepStrictEqual(userFields(wanted), userFields(configuration));
		if (isChanged || (request === 'attach' && !isAlive(session.state))) {
			await closeSession(opened);
			await this.#open(request, wanted).catch((error: unknown) => {
				this.#send('terminated');
				throw error;
			});
		} else if (request === 'launch') {
			await session.restart();
		} else {
			this.#tell(cannotRestart);
			await session.threads.resumeAll();
		}
	}

	async #sessionFor(request: OpeningRequest, configuration: Configuration): Promise<Session> {
		if (request === 'attach') {
			return attachSession(configuration);
		}

		const runInTerminal = this.#client.supportsRunInTerminalRequest ? this.#runInTerminal : undefined;
		return launchSession(configuration, {tell: this.#tell, runInTerminal});
	}

	async #open(request: OpeningRequest, configuration: Configuration): Promise<void> {
		const session = await this.#sessionFor(request, configuration);
		const isReopening = this.#opened !== undefined;
		this.#opened = {...serveSession(session, this.#places, this.#send), request, configuration};

		// What `initialize` promised is right only for a first session that is recorded.
		const {records} = session.preferences;
		if (!records || isReopening) {
			// Only a program that was attached to can be either left or ended.
			const changed = {supportsStepBack: records, supportTerminateDebuggee: request === 'attach'};
			this.#send('capabilities', {capabilities: changed});
		}

		this.#send('initialized');
	}
}
