import type {Traced} from '../../../agent/protocol-recording.js';
import {logBinding} from '../../../agent/protocol.js';
import type {InspectorClient} from '../../../inspector/client.js';
import type {HelperClient} from '../helper.js';
import type {Breakpoints} from '../../intent/breakpoints.js';
import type {Intent} from '../../intent/intent.js';

type Listener = {log: (text: string) => void; trace: (traced: Traced) => void};

/** Hears of the hits that one thread counts, logs and traces by itself. */
export class HitCounts {
	#opening: Promise<void> | undefined;

	constructor(client: InspectorClient, private readonly helper: HelperClient, private readonly breakpoints: Breakpoints, hear: Listener) {
		client.on('Runtime.bindingCalled', ({name, payload}) => {
			for (const line of name === logBinding ? JSON.parse(payload) as Array<Traced | [id: number, text: string]> : []) {
				const intent = line.length === 2 ? this.#intent(line[0]) : undefined;
				if (line.length !== 2) {
					hear.trace(line);
				} else if (intent) {
					hear.log(line[1]);
					breakpoints.noteHits(intent, intent.hit ? 0 : 1);
				}
			}
		});
	}

	async openOutbox(): Promise<void> {
		this.#opening ??= this.#open();
		await this.#opening;
	}

	/** Before such breakpoints are bound. */
	async prepare(intents: readonly Intent[]): Promise<void> {
		await Promise.all([intents.some(({log}) => log !== undefined) && this.openOutbox(), intents.some(({hit}) => hit) && this.helper.bridge()]);
	}

	async collect(): Promise<void> {
		await (this.#opening && this.helper.call('flushOutbox'));
		for (const [id, hits] of this.breakpoints.intents.some(({hit}) => hit) ? await this.helper.call('takeHits') : []) {
			const intent = this.#intent(id);
			if (intent) {
				this.breakpoints.noteHits(intent, hits);
			}
		}
	}

	#intent(id: number): Intent | undefined {
		return this.breakpoints.intents.find(intent => intent.id === id);
	}

	async #open(): Promise<void> {
		await Promise.all([this.helper.addBinding(logBinding), this.helper.bridge()]);
	}
}
