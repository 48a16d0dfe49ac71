import {logBinding} from '../../agent/protocol.js';
import type {InspectorClient} from '../../inspector/client.js';
import type {HelperClient} from '../helper.js';
import type {Breakpoints, Intent} from './breakpoints.js';

/** Hears of the hits that one thread counts and logs by itself. */
export class Tally {
	#opening: Promise<void> | undefined;

	constructor(private readonly client: InspectorClient, private readonly helper: HelperClient, private readonly breakpoints: Breakpoints, log: (text: string) => void) {
		client.on('Runtime.bindingCalled', ({name, payload}) => {
			const space = payload.indexOf(' ');
			const intent = name === logBinding ? this.#intent(Number(payload.slice(0, space))) : undefined;
			if (intent) {
				log(payload.slice(space + 1));
				breakpoints.noteHits(intent, intent.hit ? 0 : 1);
			}
		});
	}

	/** Before such breakpoints are bound. */
	async prepare(intents: readonly Intent[]): Promise<void> {
		if (intents.some(({log}) => log !== undefined)) {
			this.#opening ??= this.#openLog();
		}

		await Promise.all([this.#opening, intents.some(({hit}) => hit) && this.helper.bridge(undefined)]);
	}

	async collect(): Promise<void> {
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

	async #openLog(): Promise<void> {
		const [executionContextId] = await Promise.all([this.helper.mainContext(), this.helper.bridge(undefined)]);
		// eslint-disable-next-line @typescript-eslint/no-deprecated -- without it, every context would get the global
		await this.client.send('Runtime.addBinding', {name: logBinding, executionContextId});
		await this.helper.call('openLog');
	}
}
