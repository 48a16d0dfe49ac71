import type {Traced} from '../../../agent/protocol-recording.js';
import {logBinding} from '../../../agent/protocol.js';
import type {InspectorClient} from '../../../inspector/client.js';
import type {Breakpoints} from '../../intent/breakpoints.js';
import type {Intent} from '../../intent/intent.js';
import type {HelperClient} from '../helper.js';

type Listener = {log: (text: string) => void; trace: (traced: Traced) => void};

/** A line of a trace, or one that a log point has printed. */
type OutboxLine = Traced | [breakpointId: number, text: string];

/**
Hears of the hits that one thread deals with by itself, with no pause. The helper counts those of a breakpoint with a
hit count. The lines of log points and traces it gathers in its *outbox*, which it sends in batches.
*/
export class HitCounts {
	#opening: Promise<void> | undefined;

	constructor(
		client: InspectorClient,
		private readonly helper: HelperClient,
		private readonly breakpoints: Breakpoints,
		private readonly listener: Listener,
	) {
		client.on('Runtime.bindingCalled', ({name, payload}) => {
			if (name === logBinding) {
				for (const line of JSON.parse(payload) as OutboxLine[]) {
					this.#hear(line);
				}
			}
		});
	}

	/** Gives the helper the means to send its outbox. */
	async openOutbox(): Promise<void> {
		this.#opening ??= this.#open();
		await this.#opening;
	}

	/** Readies the thread for the logs and hit counts of these breakpoints. Call it before they are bound. */
	async prepare(intents: readonly Intent[]): Promise<void> {
		const requests: Array<Promise<void>> = [];
		if (intents.some(({log}) => log !== undefined)) {
			requests.push(this.openOutbox());
		}

		if (intents.some(({hit}) => hit)) {
			requests.push(this.helper.bridge());
		}

		await Promise.all(requests);
	}

	/** Fetches the lines and the counts that the thread has not reported yet. */
	async collect(): Promise<void> {
		if (this.#opening) {
			await this.helper.call('flushOutbox');
		}

		if (!this.breakpoints.intents.some(({hit}) => hit)) {
			return;
		}

		const counts = await this.helper.call('takeHits');
		for (const [id, count] of counts) {
			const intent = this.#intentOf(id);
			if (intent) {
				this.breakpoints.progress.noteHits(intent, count);
			}
		}
	}

	#hear(line: OutboxLine): void {
		if (line.length !== 2) {
			this.listener.trace(line);
			return;
		}

		const [id, text] = line;
		const intent = this.#intentOf(id);
		if (intent) {
			this.listener.log(text);
			this.breakpoints.progress.noteTriggered(intent);
		}
	}

	/** Nothing if the breakpoint has been deleted since. */
	#intentOf(id: number): Intent | undefined {
		return this.breakpoints.intents.find(intent => intent.id === id);
	}

	async #open(): Promise<void> {
		await Promise.all([this.helper.addBinding(logBinding), this.helper.bridge()]);
	}
}
