import {cached, defer, type Deferred} from '../support/async.js';
import {Emitter} from '../support/emitter.js';
import {UserError} from '../support/errors.js';
import {isLogging, logFailure} from '../support/log.js';
import {ProtocolLog} from './protocol-log.js';
import type {
	Commands, Events, Fields, Message,
} from './protocol.js';
import {eagerNudge, nudgeMethod, type Transport} from './transport.js';

/** Changes what passes between the debugger and V8. An event that it gives nothing for is dropped. */
export type Filter = {
	request: (method: string, parameters: Fields | undefined) => Fields | undefined;
	reply: (method: string, parameters: Fields | undefined, result: Fields) => Fields;
	event: (method: string, parameters: Fields) => Fields | undefined;
};

type PendingRequest = Deferred<unknown> & {method: string; parameters?: Fields};

/** The requests that let a waiting thread run on. Such a thread reads them without a nudge. */
const resumingMethods = /^(?:Debugger\.(?:resume|step)|Runtime\.runIfWaitingForDebugger)/v;

/** So many nudges go out at an even pace. Later ones thin out, so that a long-blocked program is not buried in them. */
const evenNudges = 20;
const longestNudgeDelay = 1000;

/** The inspector refused a request. */
export class ProtocolError extends Error {
	override name = 'ProtocolError';
}

/** The thread went away before it answered a request. */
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

	logFailure('a request to a thread that has gone', error);
}

/** For a request that the inspector may refuse. Any other failure is passed on. */
export function ignoreRefusal(error: unknown): undefined {
	if (!(error instanceof ProtocolError)) {
		throw error;
	}

	logFailure('a request that the inspector refused', error);
}

/** Nothing for text that is no JSON, or is `null`. Whatever sent that is no inspector. */
function parseMessage(text: string): Message | undefined {
	try {
		return JSON.parse(text) as Message | undefined;
	} catch (error) {
		logFailure('reading a message of the protocol', error);
		return undefined;
	}
}

/** A typed client of the inspector protocol, for one thread. */
export class InspectorClient {
	filter: Filter | undefined;
	/** How many pauses V8 has reported, those that the filter drops too. */
	pauseCount = 0;
	readonly #transport: Transport;
	readonly #log: ProtocolLog | undefined;
	readonly #pending = new Map<number, PendingRequest>();
	readonly #events = new Map<string, Emitter<unknown>>();
	readonly #closed = defer();
	#isOpen = true;
	#lastId = 0;
	#nudgeTimer: NodeJS.Timeout | undefined;
	#nudgesSinceRequest = 0;
	/** Whether a step was asked for, and its pause has not come yet. */
	#expectsPause = false;

	/** `peer` tells the log what is at the other end. */
	constructor(transport: Transport, peer = 'a process') {
		this.#transport = transport;
		this.#log = isLogging ? new ProtocolLog(peer) : undefined;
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

	/** What marks its entries in the log, if there is one. */
	get logMark(): string | undefined {
		return this.#log?.mark;
	}

	async send<Method extends keyof Commands>(
		method: Method,
		...[parameters]: Commands[Method]['paramsType']
	): Promise<Commands[Method]['returnType']> {
		if (!this.#isOpen) {
			throw new DisconnectedError();
		}

		const reply = defer<unknown>();
		const fields = parameters as Fields | undefined;
		// The filter may post a request of its own, which takes an id.
		const filtered = this.filter ? this.filter.request(method, fields) : fields;
		this.#pending.set(this.#lastId + 1, {...reply, method, parameters: fields});
		this.post(method, filtered);
		return reply.promise as Promise<Commands[Method]['returnType']>;
	}

	/** Sends a request past the filter, and drops its reply. */
	post(method: string, parameters?: Fields): void {
		this.#write(method, parameters);
		this.#expectsPause ||= method.startsWith('Debugger.step');
		this.#nudgesSinceRequest = 0;
		this.#scheduleNudge();
	}

	/** Gives the function that ends the subscription. */
	on<Name extends keyof Events>(name: Name, listener: (parameters: Events[Name][0]) => void): () => void {
		return cached(this.#events, name, () => new Emitter()).subscribe(listener as (parameters: unknown) => void);
	}

	/** Gives the listeners an event that came before they did. */
	replayEvent<Name extends keyof Events>(name: Name, parameters: Events[Name][0]): void {
		this.#events.get(name)?.emit(parameters);
	}

	close(): void {
		this.#transport.close();
		this.#finish();
	}

	#write(method: string, parameters?: Fields): void {
		const id = ++this.#lastId;
		const text = JSON.stringify({id, method, params: parameters});
		this.#log?.sent(id, method, text);
		this.#transport.send(text);
	}

	#receive(text: string): void {
		const message = parseMessage(text);
		if (!message) {
			this.close();
			return;
		}

		this.#log?.received(message, text);
		if (message.method) {
			this.#receiveEvent(message.method, (message.params ?? {}) as Fields);
		} else if (message.id !== undefined) {
			this.#receiveReply(message.id, message);
		}
	}

	#receiveEvent(method: string, parameters: Fields): void {
		if (method === 'Debugger.paused') {
			this.pauseCount++;
			this.#expectsPause = false;
		}

		const filtered = this.filter ? this.filter.event(method, parameters) : parameters;
		if (filtered) {
			this.#events.get(method)?.emit(filtered);
		}

		// Node's WebSocket server keeps the step's pause back until this event is acknowledged: see `eagerNudge`.
		if (method === 'Debugger.resumed' && this.#expectsPause && this.#transport.nudgeAfter === eagerNudge) {
			this.#sendNudge();
		}
	}

	#receiveReply(id: number, {result, error}: Message): void {
		const request = this.#pending.get(id);
		if (!request) {
			return;
		}

		this.#pending.delete(id);
		if (error) {
			request.reject(new ProtocolError(error.message));
		} else if (this.filter) {
			request.resolve(this.filter.reply(request.method, request.parameters, (result ?? {}) as Fields));
		} else {
			request.resolve(result);
		}
	}

	/** See `nudgeMethod` for what a nudge is. */
	#scheduleNudge(): void {
		clearTimeout(this.#nudgeTimer);
		const slowdown = Math.max(1, 1.5 ** (this.#nudgesSinceRequest - evenNudges));
		const delay = Math.min(longestNudgeDelay, this.#transport.nudgeAfter * slowdown);
		this.#nudgeTimer = setTimeout(() => {
			const awaitsPause = this.#expectsPause && this.#nudgesSinceRequest < evenNudges;
			if (this.#isOpen && (this.#pending.size > 0 || awaitsPause)) {
				this.#sendNudge();
			}
		}, delay).unref();
	}

	#sendNudge(): void {
		this.#nudgesSinceRequest++;
		// A worker that was resumed may be ending, and Node can abort the process over a message to it then.
		if (this.#transport.nudgeCarrier && this.#awaitsOnlyResuming()) {
			this.#transport.nudgeCarrier(nudgeMethod);
		} else {
			this.#write(nudgeMethod);
		}

		this.#scheduleNudge();
	}

	#awaitsOnlyResuming(): boolean {
		return [...this.#pending.values()].every(({method}) => resumingMethods.test(method));
	}

	#finish(): void {
		if (this.#isOpen) {
			this.#log?.closed();
		}

		this.#isOpen = false;
		clearTimeout(this.#nudgeTimer);
		for (const request of this.#pending.values()) {
			request.reject(new DisconnectedError());
		}

		this.#pending.clear();
		this.#closed.resolve();
	}
}
