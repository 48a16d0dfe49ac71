// The types of the inspector protocol's messages.
import type {ProtocolMapping} from 'devtools-protocol/types/protocol-mapping.js';
import type {FromMain, Hello, Release} from '../agent/protocol.js';

type Command<Parameters_ extends unknown[]> = {paramsType: Parameters_; returnType: void};

export type WorkerInfo = {workerId: string; title: string; url: string};

/** Chrome's description of the protocol, with what it lacks: Node's own domains, and that of tdbg's relay. */
export type Commands = ProtocolMapping.Commands & {
	'Relay.release': Command<[Release]>;
	/** Whether to send the program's output here. All that was diverted so far comes before the reply. */
	'Relay.capture': Command<[{on: boolean}]>;
	/** For a paused process: reports the signals that it would handle, until it runs again. */
	'Relay.watchSignals': Command<never[]>;
	/** Lets a crashed process go on from its last moment. It pauses again after Node's report, in a new session. */
	'Relay.rejoinAfterReport': Command<never[]>;
	/** Ends the evaluation that has the token, if that is running now. */
	'Relay.interrupt': {paramsType: [{token: number}]; returnType: {isSent?: boolean}};
	'NodeWorker.enable': Command<[{waitForDebuggerOnStart: boolean}]>;
	'NodeWorker.sendMessageToWorker': Command<[{sessionId: string; message: string}]>;
	'NodeWorker.detach': Command<[{sessionId: string}]>;
	'NodeRuntime.enable': Command<never[]>;
	'NodeRuntime.notifyWhenWaitingForDisconnect': Command<[{enabled: boolean}]>;
};

export type Events = ProtocolMapping.Events & {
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

/** A reply, which has the `id` of its request, or an event, which has a `method`. */
export type Message = {id?: number; method?: string; params?: unknown; result?: unknown; error?: {message: string}};

export type Fields = Record<string, unknown>;
