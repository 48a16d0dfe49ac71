import type {InspectorClient} from '../../inspector/client.js';

/**
When a thread runs out of heap, V8's debugger quadruples the limit and pauses. It also hides the event from Node, which
would have ended only a worker, or written a snapshot. Only leaving the thread puts the limit and Node's handling back.
*/
export function leaveAtHeapLimit(client: InspectorClient, onLeave: () => void): void {
	client.on('Debugger.paused', ({reason}) => {
		if (reason === 'OOM') {
			onLeave();
			client.close();
		}
	});
}
