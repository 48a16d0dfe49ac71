import {isDeepStrictEqual} from 'node:util';
import {Event, Response} from '@vscode/debugadapter/lib/messages.js';
import {ProtocolServer} from '@vscode/debugadapter/lib/protocol.js';
import type {DebugProtocol as Dap} from '@vscode/debugprotocol';
import type {Session} from '../session/api.js';
import {isAlive} from '../session/model.js';
import {defer, Serial} from '../support/async.js';
import {messageOf, UserError} from '../support/errors.js';
import {BreakpointGroups} from './breakpoints.js';
import {attachSession, launchSession, type Editor} from './configuration.js';
import {consoleHandlers, interpreterFor} from './console.js';
import {Announcer} from './events.js';
import {Inspection} from './inspection.js';
import {Places} from './places.js';
import {
	capabilities, failureText, type Handlers, type Send,
} from './protocol.js';
import {motionHandlers, urgentHandlers} from './running.js';
import {terminalPatience, type RunInTerminal} from './terminal.js';

type Configuration = Record<string, unknown>;

/** The session, and what it was opened by. `close` ends it without a word to the editor of its end. */
type Opened = {
	session: Session;
	request: 'launch' | 'attach';
	configuration: Configuration;
	close: () => Promise<void>;
};

/** The configuration of a launch that is not to be debugged is taken, and does nothing. */
const ignored: Handlers = Object.fromEntries(['setBreakpoints', 'setFunctionBreakpoints', 'setDataBreakpoints', 'setExceptionBreakpoints'].map(name => [
	name, ({breakpoints = []}: {breakpoints?: unknown[]}) => ({breakpoints: breakpoints.map(() => ({verified: false}))}),
]));

/** VS Code adds fields of its own, whose names start with two underscores. */
function settingsOf(configuration: Configuration): Configuration {
	return Object.fromEntries(Object.entries(configuration).filter(([name]) => !name.startsWith('__')));
}

/** Serves one editor, for one program. Requests are answered in order, as they share the selected frame. */
export class Adapter extends ProtocolServer {
	readonly done = defer();
	readonly #serial = new Serial();
	#opened: Opened | undefined;
	#client: Partial<Dap.InitializeRequestArguments> = {};
	#places = new Places({});
	/** The events of a request that moves the program. They follow its response. */
	#held: Event[] | undefined;
	#motions: Handlers = {};
	#urgent: Handlers = {
		disconnect: async ({terminateDebuggee, restart}: Dap.DisconnectArguments) => {
			const session = this.#opened?.session;
			// For a restart the editor will attach again, so the program has to live.
			if (terminateDebuggee && !restart && session?.program.runsOnAlone && isAlive(session.state)) {
				await session.kill();
			} else {
				session?.end();
			}
		},
	};

	#ordered: Handlers = {
		initialize: (client: Dap.InitializeRequestArguments) => {
			this.#client = client;
			this.#places = new Places(client);
			return capabilities;
		},
		launch: async (configuration: Configuration) => this.#begin('launch', configuration),
		attach: async (configuration: Configuration) => this.#begin('attach', configuration),
	};

	protected override dispatchRequest(request: Dap.Request): void {
		void (Object.hasOwn(this.#urgent, request.command) ? this.#answer(request) : this.#serial.run(async () => this.#answer(request)));
	}

	readonly #send: Send = (name, body) => {
		if (this.#held) {
			this.#held.push(new Event(name, body));
		} else {
			this.sendEvent(new Event(name, body));
		}
	};

	readonly #tell = (text: string): void => {
		this.#send('output', {category: 'console', output: `${text}\n`});
	};

	readonly #runInTerminal: RunInTerminal = async request => {
		const answer = defer<Dap.Response>();
		this.sendRequest('runInTerminal', request, terminalPatience, answer.resolve);
		const {success, message = 'it gave no reason'} = await answer.promise;
		if (!success) {
			throw new Error(`the editor did not open a terminal: ${message}`);
		}
	};

	async #answer(request: Dap.Request): Promise<void> {
		const {command} = request;
		const response: Dap.Response = new Response(request);
		const handler = [this.#urgent, this.#motions, this.#ordered].find(handlers => Object.hasOwn(handlers, command))?.[command];
		const isStarting = ['launch', 'attach', 'restart', 'configurationDone'].includes(command);
		const holds = isStarting || Object.hasOwn(this.#motions, command);
		this.#held = holds ? [] : this.#held;
		try {
			if (!handler) {
				throw new UserError(this.#opened
					? `tdbg does not support the request "${command}".`
					: `"${command}" needs a program. Send "launch" or "attach" first.`);
			}

			response.body = await handler((request.arguments ?? {}) as never);
		} catch (error) {
			const message = error instanceof UserError ? failureText(error) : `Cannot answer "${command}": ${messageOf(error)}`;
			Object.assign(response, {success: false, message, body: {error: {id: 1, format: message, showUser: holds}}});
		}

		this.sendResponse(response);
		for (const event of holds ? this.#held!.splice(0) : []) {
			this.sendEvent(event);
		}

		this.#held = holds ? undefined : this.#held;
		if (command === 'disconnect') {
			this.done.resolve();
		}
	}

	async #begin(request: Opened['request'], configuration: Configuration): Promise<void> {
		if (this.#opened) {
			throw new UserError('This adapter already has a program.');
		}

		await this.#open(request, configuration);
	}

	/** A configuration that has changed gets a new session, and the editor is asked for its breakpoints again. */
	async #restart({arguments: latest}: Dap.RestartArguments): Promise<void> {
		const {session, request, configuration, close} = this.#opened!;
		const wanted = (latest ?? configuration) as Configuration;
		const isChanged = !isDeepStrictEqual(settingsOf(wanted), settingsOf(configuration));
		if (isChanged || (request === 'attach' && !isAlive(session.state))) {
			await close();
			await this.#open(request, wanted).catch((error: unknown) => {
				this.#send('terminated');
				throw error;
			});
		} else if (request === 'launch') {
			await session.restart();
		} else {
			this.#tell('tdbg did not start this program, so it cannot restart it. It runs on, and tdbg stays attached.');
			await session.threads.resumeAll();
		}
	}

	async #open(request: Opened['request'], configuration: Configuration): Promise<void> {
		const runInTerminal = this.#client.supportsRunInTerminalRequest ? this.#runInTerminal : undefined;
		const editor: Editor = {tell: this.#tell, runInTerminal};
		const session = await (request === 'launch' ? launchSession(configuration, editor) : attachSession(configuration));
		const isReopening = this.#opened !== undefined;
		const [places, send] = [this.#places, this.#send];
		const inspection = new Inspection(session, places);
		const interpreter = interpreterFor(session, send);
		const gear = {
			session, places, send, inspection, interpreter, listing: interpreter.listing,
		};
		const announcer = new Announcer(session, inspection, send);
		const unsubscribe = session.events.subscribe(announcer.hear.bind(announcer));
		const close = async (): Promise<void> => {
			unsubscribe();
			announcer.retire();
			if (isAlive(session.state) && request === 'attach') {
				session.detach();
			} else if (isAlive(session.state)) {
				// The old processes must have let go of their ports.
				await session.kill();
			} else {
				session.end();
			}
		};

		this.#opened = {
			session, request, configuration, close,
		};
		this.#motions = motionHandlers(session, inspection);
		this.#urgent = {...this.#urgent, ...urgentHandlers(session)};
		this.#ordered = {
			...this.#ordered,
			...inspection.handlers,
			...consoleHandlers(gear),
			...(session.preferences.ignoresStatements ? ignored : new BreakpointGroups(gear).handlers),
			configurationDone: async () => session.state.kind === 'ready' ? session.start() : undefined,
			restart: async (arguments_: Dap.RestartArguments) => this.#restart(arguments_),
		};
		const {records} = session.preferences;
		if (!records || isReopening) {
			// Only a program that was attached to can be either left or ended.
			send('capabilities', {capabilities: {supportsStepBack: records, supportTerminateDebuggee: request === 'attach'}});
		}

		send('initialized');
	}
}
