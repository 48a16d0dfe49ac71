import {ignoreDisconnect, InspectorClient} from './client.js';
import type {WorkerInfo} from './protocol.js';
import {lazyNudge, type Receiver, type Transport} from './transport.js';

/**
Reports each worker of a process, with a client whose messages travel through the process's own.
A new worker waits for `Runtime.runIfWaitingForDebugger`.
*/
export async function watchWorkers(
	parent: InspectorClient,
	onWorker: (client: InspectorClient, info: WorkerInfo) => void,
): Promise<void> {
	const receivers = new Map<string, Receiver>();
	const detach = (sessionId: string): void => {
		parent.send('NodeWorker.detach', {sessionId}).catch(ignoreDisconnect);
	};

	parent.on('NodeWorker.attachedToWorker', ({sessionId, workerInfo}) => {
		// The relay is tdbg's own worker, and is not to be debugged.
		if (workerInfo.url.endsWith('/agent/relay.cjs')) {
			detach(sessionId);
			return;
		}

		const transport: Transport = {
			nudgeAfter: lazyNudge,
			listen(receiver) {
				receivers.set(sessionId, receiver);
			},
			send(message) {
				parent.send('NodeWorker.sendMessageToWorker', {sessionId, message}).catch(ignoreDisconnect);
			},
			nudgeCarrier(method) {
				parent.post(method);
			},
			close() {
				detach(sessionId);
			},
		};
		const peer = `worker ${workerInfo.workerId} of ${parent.logMark}`;
		onWorker(new InspectorClient(transport, peer), workerInfo);
	});
	parent.on('NodeWorker.receivedMessageFromWorker', ({sessionId, message}) => {
		receivers.get(sessionId)?.message(message);
	});
	parent.on('NodeWorker.detachedFromWorker', ({sessionId}) => {
		receivers.get(sessionId)?.close();
		receivers.delete(sessionId);
	});
	void parent.closed.then(() => {
		for (const receiver of receivers.values()) {
			receiver.close();
		}
	});

	await parent.send('NodeWorker.enable', {waitForDebuggerOnStart: true});
}
