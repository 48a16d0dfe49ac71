import {log} from '../support/log.js';
import type {Message} from './protocol.js';
import {nudgeMethod} from './transport.js';

/** Nudges say nothing, and a message that is carried to or from a worker is logged by that worker's own client. */
const unloggedMethods = new Set([
	nudgeMethod,
	'NodeWorker.sendMessageToWorker',
	'NodeWorker.receivedMessageFromWorker',
]);

/** Writes what passes between tdbg and one thread to the log of TDBG_LOG. */
export class ProtocolLog {
	static #lastNumber = 0;
	/** Marks each entry, as in `#2`. Connections are numbered in the order in which they open. */
	readonly mark = `#${++ProtocolLog.#lastNumber}`;
	readonly #unloggedRequests = new Set<number>();

	constructor(peer: string) {
		log(this.mark, `opened, to ${peer}`);
	}

	sent(id: number, method: string, text: string): void {
		if (unloggedMethods.has(method)) {
			this.#unloggedRequests.add(id);
		} else {
			log(this.mark, `-> ${text}`);
		}
	}

	received({id, method, error}: Message, text: string): void {
		const isUnlogged = id === undefined ? unloggedMethods.has(method ?? '') : this.#unloggedRequests.delete(id);
		if (!isUnlogged || error) {
			log(this.mark, `<- ${text}`);
		}
	}

	closed(): void {
		log(this.mark, 'closed');
	}
}
