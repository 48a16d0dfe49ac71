import {Event, Response} from '@vscode/debugadapter/lib/messages.js';
import {ProtocolServer} from '@vscode/debugadapter/lib/protocol.js';
import type {DebugProtocol as Dap} from '@vscode/debugprotocol';
import {isAlive} from '../session/model.js';
import type {Session} from '../session/session.js';
import {defer, Serial} from '../support/async.js';
import {messageOf, UserError} from '../support/errors.js';
import {BreakpointGroups} from './breakpoints.js';
import {attachSession, launchSession} from './configuration.js';
import {consoleHandlers, interpreterFor} from './console.js';
import {Announcer} from './events.js';
import {Inspection} from './inspection.js';
import {Places} from './places.js';
import {capabilities, type Handlers, type Send} from './protocol.js';
import {motionHandlers, urgentHandlers} from './running.js';

/** The configuration of a launch that is not to be debugged is taken, and does nothing. */
const ignored: Handlers = Object.fromEntries(['setBreakpoints', 'setFunctionBreakpoints', 'setDataBreakpoints', 'setExceptionBreakpoints'].map(name => [
	name, ({breakpoints = []}: {breakpoints?: unknown[]}) => ({breakpoints: breakpoints.map(() => ({verified: false}))}),
]));

/** Serves one editor, for one run of one program. Requests are answered in order, as they share the selected frame. */
export class Adapter extends ProtocolServer {
	readonly done = defer();
	readonly #serial = new Serial();
	#session: Session | undefined;
	#places = new Places({});
	/** The events of a request that moves the program. They follow its response. */
	#held: Event[] | undefined;
	#motions: Handlers = {};
	#urgent: Handlers = {
		disconnect: async ({terminateDebuggee}: Dap.DisconnectArguments) => {
			await (terminateDebuggee && this.#session?.program.runsOnAlone && isAlive(this.#session.state) ? this.#session.kill() : this.#session?.end());
		},
	};

	#ordered: Handlers = {
		initialize: (client: Dap.InitializeRequestArguments) => {
			this.#places = new Places(client);
			return capabilities;
		},
		launch: async (given: Record<string, unknown>) => this.#open(async () => launchSession(given)),
		attach: async (given: Record<string, unknown>) => this.#open(async () => attachSession(given)),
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

	async #answer(request: Dap.Request): Promise<void> {
		const {command} = request;
		const response: Dap.Response = new Response(request);
		const handler = [this.#urgent, this.#motions, this.#ordered].find(handlers => Object.hasOwn(handlers, command))?.[command];
		const holds = Object.hasOwn(this.#motions, command) || ['launch', 'attach', 'configurationDone'].includes(command);
		this.#held = holds ? [] : this.#held;
		try {
			if (!handler) {
				throw new UserError(this.#session ? `tdbg does not support the request "${command}".` : `"${command}" needs a program. Send "launch" or "attach" first.`);
			}

			response.body = await handler((request.arguments ?? {}) as never);
		} catch (error) {
			const message = error instanceof UserError ? error.message : `Cannot answer "${command}": ${messageOf(error)}`;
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

	async #open(make: () => Promise<Session>): Promise<void> {
		if (this.#session) {
			throw new UserError('This adapter already has a program.');
		}

		const session = await make();
		const [places, send] = [this.#places, this.#send];
		const inspection = new Inspection(session, places);
		const interpreter = interpreterFor(session, send);
		const gear = {
			session, places, send, inspection, interpreter, listing: interpreter.listing,
		};
		const announcer = new Announcer(session, inspection, send);
		session.events.subscribe(announcer.hear.bind(announcer));
		this.#session = session;
		this.#motions = motionHandlers(session, inspection);
		this.#urgent = {...this.#urgent, ...urgentHandlers(session)};
		this.#ordered = {
			...this.#ordered,
			...inspection.handlers,
			...consoleHandlers(gear),
			...(session.preferences.ignoresStatements ? ignored : new BreakpointGroups(gear).handlers),
			configurationDone: async () => session.state.kind === 'ready' ? session.start() : undefined,
		};
		if (!session.preferences.records) {
			send('capabilities', {capabilities: {supportsStepBack: false}});
		}

		send('initialized');
	}
}
