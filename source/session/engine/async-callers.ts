import type {Protocol} from 'devtools-protocol';
import {promiseRateBinding, type PromiseRate, type StackEntry} from '../../agent/protocol.js';
import {ignoreDisconnect, type InspectorClient} from '../../inspector/client.js';
import type {Scripts} from '../../sources/scripts.js';
import {activationsAt, spanOf, type Activation} from './frames.js';
import type {HelperClient} from './helper.js';
import {notifyOnce} from './notify-once.js';
import type {Pause} from './pause.js';

const depth = 8;

const backOffNotice = 'The program makes promises too fast to record their callers, '
	+ 'so a stack may lack who set a timer or called "then". '
	+ 'Awaiting callers still show. "set asyncstacks on" records them all.';

/** `auto` records except while the program makes promises very fast. */
type RecordingMode = 'on' | 'auto' | 'off';

function entriesOf(trace: Protocol.Runtime.StackTrace | undefined): StackEntry[] {
	const sites = trace?.callFrames.map(({functionName, url, lineNumber, columnNumber, scriptId}) => ({
		name: functionName, url, scriptId, line: lineNumber + 1, column: columnNumber + 1,
	}));
	return sites ? [...sites, ...entriesOf(trace!.parent)] : [];
}

/**
The callers that are no longer on the stack. A chain of awaits can be read from its promises, at no cost.
Who set a timer or called `then` is known only if V8 was recording, which slows every promise.
*/
export class AsyncCallers {
	#mode: RecordingMode = 'off';
	#isRecording = false;
	#binding: Promise<void> | undefined;

	constructor(
		private readonly client: InspectorClient,
		private readonly scripts: Scripts,
		private readonly helper: HelperClient,
		private readonly notify: (text: string) => void,
	) {
		client.on('Runtime.bindingCalled', ({name, payload}) => {
			if (name === promiseRateBinding && this.#mode === 'auto') {
				this.#follow(payload as PromiseRate).catch(ignoreDisconnect);
			}
		});
	}

	/** With `isForced` it never backs off. */
	async record(isWanted: boolean, isForced = false): Promise<void> {
		const wantedMode = isForced ? 'on' : 'auto';
		const [before, mode] = [this.#mode, isWanted ? wantedMode : 'off'] as const;
		if (mode === before) {
			return;
		}

		this.#mode = mode;
		await Promise.all([this.#setRecording(mode !== 'off'), [before, mode].includes('auto') && this.#watchRate()]);
	}

	/** Those below the frames of a stop. */
	async below(pause: Pause, activations: Activation[]): Promise<Activation[]> {
		// From a stop the user is likely to go on slowly, and to want the callers.
		if (this.#mode === 'auto' && !this.#isRecording) {
			await Promise.all([this.#setRecording(true), this.#watchRate()]);
		}

		const {callFrame, frame} = activations.at(-1) ?? {};
		if (!callFrame || pause.isTopLevel(callFrame)) {
			return [];
		}

		const mayBeAwaited = frame!.library || spanOf(pause.scriptOf(callFrame), callFrame)?.async;
		const awaiters = await this.#framesAt(mayBeAwaited ? await this.helper.call('awaiters') : []);
		return awaiters.length > 0 ? awaiters : this.#framesAt(entriesOf(pause.event.asyncStackTrace));
	}

	async #follow(rate: PromiseRate): Promise<void> {
		// A wrapper such as npm has nothing to lose.
		if (rate === 'high' && this.scripts.all().some(script => this.scripts.isOwn(script))) {
			notifyOnce(this.notify, backOffNotice);
		}

		await this.#setRecording(rate !== 'high');
	}

	/**
	V8 forgets all that it has recorded when this is turned off, so no caller from before a gap can be shown after
	it.
	*/
	async #setRecording(isOn: boolean): Promise<void> {
		if (isOn !== this.#isRecording) {
			this.#isRecording = isOn;
			await this.client.send('Debugger.setAsyncCallStackDepth', {maxDepth: isOn ? depth : 0});
		}
	}

	async #watchRate(): Promise<void> {
		this.#binding ??= this.helper.addBinding(promiseRateBinding);
		await this.#binding;
		await this.helper.call('watchPromiseRate', this.#mode === 'auto');
	}

	async #framesAt(sites: StackEntry[]): Promise<Activation[]> {
		return activationsAt(sites, this.scripts, {async: true, mapped: false});
	}
}
