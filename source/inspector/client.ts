import type {ProtocolMapping} from 'devtools-protocol/types/protocol-mapping.js';
import type {FromMain, Hello, Release} from '../agent/protocol.js';
import {cached, defer, type Deferred} from '../support/async.js';
import {Emitter} from '../support/emitter.js';
import {UserError} from '../support/errors.js';
import {eagerNudge, type Transport} from './transport.js';

type Command<Parameters_ extends unknown[]> = {paramsType: Parameters_; returnType: void};

export type WorkerInfo = {workerId: string; title: string; url: string};

// Node's own domains and the relay's, which Chrome's description of the protocol lacks.
type Commands = ProtocolMapping.Commands & {
	'Relay.release': Command<[Release]>;
	/** Whether to send the program's output here. All that was diverted so far comes before the reply. */
	'Relay.capture': Command<[{on: boolean}]>;
	/** For a paused process: reports the signals that it would handle, until it runs again. */
	'Relay.watchSignals': Command<never[]>;
	/** Ends the evaluation that has the token, if that is running now. */
	'Relay.interrupt': {paramsType: [{token: number}]; returnType: {isSent?: boolean}};
	'NodeWorker.enable': Command<[{waitForDebuggerOnStart: boolean}]>;
	'NodeWorker.sendMessageToWorker': Command<[{sessionId: string; message: string}]>;
	'NodeWorker.detach': Command<[{sessionId: string}]>;
	'NodeRuntime.enable': Command<never[]>;
	'NodeRuntime.notifyWhenWaitingForDisconnect': Command<[{enabled: boolean}]>;
};

type Events = ProtocolMapping.Events & {
	'Relay.hello': [Hello];
	'Relay.output': [Extract<FromMain, {type: 'output'}>];
	'Relay.signalled': [{name: NodeJS.Signals}];
	'Relay.failed': [undefined];
	'Relay.exit': [Extract<FromMain, {type: 'leave'}>];
	'NodeWorker.attachedToWorker': [{sessionId: string; workerInfo: WorkerInfo; waitingForDebugger: boolean}];
	'NodeWorker.detachedFromWorker': [{sessionId: string}];
	'NodeWorker.receivedMessageFromWorker': [{sessionId: string; message: string}];
	'NodeRuntime.waitingForDebugger': [undefined];
	'NodeRuntime.waitingForDisconnect': [undefined];
};

type Message = {id?: number; method?: string; params?: unknown; result?: unknown; error?: {message: string}};

type Fields = Record<string, unknown>;

/** Changes what passes between the debugger and V8. An event that it gives nothing for is dropped. */
export type Filter = {
	request: (method: string, parameters: Fields | undefined) => Fields | undefined;
	reply: (method: string, parameters: Fields | undefined, result: Fields) => Fields;
	event: (method: string, parameters: Fields) => Fields | undefined;
};

/** A request that costs nothing and changes nothing. */
const nudge = 'Runtime.getIsolateId';

/** The requests that end a wait. A thread that waits reads them without a nudge. */
const letsGo = /^(?:Debugger\.(?:resume|step)|Runtime\.runIfWaitingForDebugger)/v;

/** The inspector refused a request. */
export class ProtocolError extends Error {
	override name = 'ProtocolError';
}

export class DisconnectedError extends UserError {
	override name = 'DisconnectedError';

	constructor() {
		super('The program has ended.');
	}
}

/** For work that no longer matters once its thread has gone. Any other failure is passed on. */
export function ignoreDisconnect(error: unknown): undefined {
	if (!(error instanceof DisconnectedError)) {
		throw error;
	}
}

export function ignoreRefusal(error: unknown): undefined {
	if (!(error instanceof ProtocolError)) {
		throw error;
	}
}

/** A typed client of the inspector protocol, for one thread. */
export class InspectorClient {
	filter: Filter | undefined;
	/** How many V8 has reported, those that the filter drops too. */
	pauses = 0;
	readonly #transport: Transport;
	readonly #pending = new Map<number, Deferred<unknown> & {method: string; parameters?: Fields}>();
	readonly #events = new Map<string, Emitter<unknown>>();
	readonly #closed = defer();
	#open = true;
	#lastId = 0;
	#nudge: NodeJS.Timeout | undefined;
	#nudges = 0;
	#expectsPause = false;

	constructor(transport: Transport) {
		this.#transport = transport;
		transport.listen({
			message: text => {
				this.#receive(text);
			},
			close: () => {
				this.#finish();
			},
		});
	}

	get closed(): Promise<void> {
		return this.#closed.promise;
	}

	/** Whether its messages travel through another thread, as a worker's do. */
	get isCarried(): boolean {
		return this.#transport.nudgeCarrier !== undefined;
	}

	async send<Method extends keyof Commands>(method: Method, ...[parameters]: Commands[Method]['paramsType']): Promise<Commands[Method]['returnType']> {
		if (!this.#open) {
			throw new DisconnectedError();
		}

		const reply = defer<unknown>();
		const fields = parameters as Fields | undefined;
		this.#pending.set(this.#lastId + 1, {...reply, method, parameters: fields});
		this.post(method, this.filter ? this.filter.request(method, fields) : fields);
		return reply.promise as Promise<Commands[Method]['returnType']>;
	}

	/** Sends a request past the filter, and drops its reply. */
	post(method: string, parameters?: Fields): void {
		this.#transport.send(JSON.stringify({id: ++this.#lastId, method, params: parameters}));
		this.#expectsPause ||= method.startsWith('Debugger.step');
		this.#nudges = 0;
		this.#scheduleNudge();
	}

	on<Name extends keyof Events>(name: Name, listener: (parameters: Events[Name][0]) => void): () => void {
		return cached(this.#events, name, () => new Emitter()).subscribe(listener as (parameters: unknown) => void);
	}

	/** Gives the listeners an event that came before they did. */
	repeat<Name extends keyof Events>(name: Name, parameters: Events[Name][0]): void {
		this.#events.get(name)?.emit(parameters);
	}

	close(): void {
		this.#transport.close();
		this.#finish();
	}

	#receive(text: string): void {
		let message: Message;
		try {
			message = JSON.parse(text) as Message;
		} catch {
			this.close();
			return;
		}

		const {id, method, params, result, error} = message;
		if (method) {
			this.pauses += Number(method === 'Debugger.paused');
			this.#expectsPause &&= method !== 'Debugger.paused';
			const shown = this.filter ? this.filter.event(method, (params ?? {}) as Fields) : params ?? {};
			if (shown) {
				this.#events.get(method)?.emit(shown);
			}
		} else if (id !== undefined) {
			const reply = this.#pending.get(id);
			this.#pending.delete(id);
			if (error) {
				reply?.reject(new ProtocolError(error.message));
			} else {
				reply?.resolve(this.filter ? this.filter.reply(reply.method, reply.parameters, (result ?? {}) as Fields) : result);
			}
		}

		// What follows this message is held until it is acknowledged.
		if (method === 'Debugger.resumed' && this.#expectsPause && this.#transport.nudgeAfter === eagerNudge) {
			this.#sendNudge();
		}
	}

	/** See `Transport.nudgeAfter`. Nudges thin out, so that a program blocked for long is not buried in them. */
	#scheduleNudge(): void {
		clearTimeout(this.#nudge);
		const delay = Math.min(1000, this.#transport.nudgeAfter * Math.max(1, 1.5 ** (this.#nudges - 20)));
		this.#nudge = setTimeout(() => {
			if (this.#open && (this.#pending.size > 0 || (this.#expectsPause && this.#nudges < 20))) {
				this.#sendNudge();
			}
		}, delay).unref();
	}

	#sendNudge(): void {
		this.#nudges++;
		// A worker that was let go may be ending, and Node can abort the process over a message to it then.
		if (this.#transport.nudgeCarrier && [...this.#pending.values()].every(({method}) => letsGo.test(method))) {
			this.#transport.nudgeCarrier(nudge);
		} else {
			this.#transport.send(JSON.stringify({id: ++this.#lastId, method: nudge}));
		}

		this.#scheduleNudge();
	}

	#finish(): void {
		this.#open = false;
		clearTimeout(this.#nudge);
		for (const reply of this.#pending.values()) {
			reply.reject(new DisconnectedError());
		}

		this.#pending.clear();
		this.#closed.resolve();
	}
}
