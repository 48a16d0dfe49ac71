import type {Protocol} from 'devtools-protocol';
import type {Site} from '../agent/protocol.js';
import type {InspectorClient} from '../inspector/client.js';
import type {Scripts} from '../sources/scripts.js';
import {activationsAt, spanOf, type Activation} from './frames.js';
import type {HelperClient} from './helper.js';
import type {Pause} from './pause.js';

const depth = 8;

function sitesOf(trace: Protocol.Runtime.StackTrace | undefined): Site[] {
	const sites = trace?.callFrames.map(({functionName, url, lineNumber, columnNumber}) => ({
		name: functionName, url, line: lineNumber + 1, column: columnNumber + 1,
	}));
	return sites ? [...sites, ...sitesOf(trace!.parent)] : [];
}

/**
The callers that are no longer on the stack. A chain of awaits can be read from its promises, at no cost.
Who set a timer or called `then` is known only if V8 was recording, which slows every promise.
*/
export class AsyncCallers {
	#isRecording = false;

	constructor(private readonly client: InspectorClient, private readonly scripts: Scripts, private readonly helper: HelperClient, readonly notify: (text: string) => void) {}

	async record(wanted: boolean): Promise<void> {
		if (wanted !== this.#isRecording) {
			this.#isRecording = wanted;
			await this.client.send('Debugger.setAsyncCallStackDepth', {maxDepth: wanted ? depth : 0});
		}
	}

	/** Those below the frames of a stop. */
	async below(pause: Pause, activations: Activation[]): Promise<Activation[]> {
		const {callFrame, frame} = activations.at(-1) ?? {};
		if (!callFrame || pause.isTopLevel(callFrame)) {
			return [];
		}

		const mayBeAwaited = frame!.library || spanOf(pause.scriptOf(callFrame), callFrame)?.async;
		const awaiters = await this.#framesAt(mayBeAwaited ? await this.helper.call('awaiters') : []);
		return awaiters.length > 0 ? awaiters : this.#framesAt(sitesOf(pause.event.asyncStackTrace));
	}

	async #framesAt(sites: Site[]): Promise<Activation[]> {
		return activationsAt(sites, this.scripts, {async: true, mapped: false});
	}
}
