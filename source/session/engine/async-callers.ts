import type {Protocol} from 'devtools-protocol';
import {promiseRateBinding, type PromiseRate, type StackEntry} from '../../agent/protocol.js';
import {ignoreDisconnect} from '../../inspector/client.js';
import type {Breakpoint, Preferences} from '../model.js';
import type {ThreadAccess} from '../values/thread-access.js';
import type {Activation} from './activation.js';
import {activationsAt, spanOf} from './frames.js';
import {notifyOnce} from './notify-once.js';
import type {Pause} from './pause.js';

/** How many async hops V8 keeps. */
const depth = 8;

const backOffNotice = 'The program makes promises too fast to record their callers, '
	+ 'so a stack may lack who set a timer or called "then". '
	+ 'Awaiting callers still show. "set asyncstacks on" records them all.';

/** In `auto`, V8 tracks callers except while the program makes promises very fast. */
type Mode = Preferences['asyncStacks'];

function entriesOf(trace: Protocol.Runtime.StackTrace | undefined): StackEntry[] {
	if (!trace) {
		return [];
	}

	const entries = trace.callFrames.map(({functionName, url, lineNumber, columnNumber, scriptId}) => ({
		name: functionName, url, scriptId, line: lineNumber + 1, column: columnNumber + 1,
	}));
	return [...entries, ...entriesOf(trace.parent)];
}

/**
Finds the callers that are no longer on the stack. A chain of awaits can be read from its promises, at no cost.
Who set a timer or called `then` is known only if V8 was tracking callers, which slows every promise.
*/
export class AsyncCallers {
	#mode: Mode = 'off';
	#isTracking = false;
	#binding: Promise<void> | undefined;

	constructor(private readonly access: ThreadAccess, private readonly notify: (text: string) => void) {
		access.client.on('Runtime.bindingCalled', ({name, payload}) => {
			if (name === promiseRateBinding && this.#mode === 'auto') {
				this.#followRate(payload as PromiseRate).catch(ignoreDisconnect);
			}
		});
	}

	/** With the setting `auto`, callers are worth tracking only while some breakpoint may stop the program. */
	async sync(setting: Mode, breakpoints: Breakpoint[]): Promise<void> {
		const mayStop = breakpoints.some(({enabled, log, watch}) => enabled && log === undefined && !watch);
		const mode = setting === 'auto' && !mayStop ? 'off' : setting;
		const before = this.#mode;
		if (mode === before) {
			return;
		}

		this.#mode = mode;
		const tracking = this.#setTracking(mode !== 'off');
		const watching = mode === 'auto' || before === 'auto' ? this.#syncRateWatch() : undefined;
		await Promise.all([tracking, watching]);
	}

	/** The callers below the frames of a stop. */
	async below(pause: Pause, activations: Activation[]): Promise<Activation[]> {
		// From a stop the user is likely to go on slowly, and to want the callers.
		if (this.#mode === 'auto' && !this.#isTracking) {
			await Promise.all([this.#setTracking(true), this.#syncRateWatch()]);
		}

		const outermost = activations.at(-1);
		const callFrame = outermost?.callFrames[0];
		if (!callFrame || pause.isTopLevel(callFrame)) {
			return [];
		}

		const mayBeAwaited = outermost.frame.library || spanOf(pause.scriptOf(callFrame), callFrame)?.async;
		const awaiters = await this.#callersAt(mayBeAwaited ? await this.access.helper.call('awaiters') : []);
		return awaiters.length > 0 ? awaiters : this.#callersAt(entriesOf(pause.event.asyncStackTrace));
	}

	async #followRate(rate: PromiseRate): Promise<void> {
		const {scripts} = this.access;
		// A wrapper such as npm runs none of the user's code, so its stacks matter to nobody.
		if (rate === 'high' && scripts.all().some(script => scripts.isOwn(script))) {
			notifyOnce(this.notify, backOffNotice);
		}

		await this.#setTracking(rate !== 'high');
	}

	/** V8 forgets all callers when tracking is turned off, so none from before a gap can be shown after it. */
	async #setTracking(isOn: boolean): Promise<void> {
		if (isOn !== this.#isTracking) {
			this.#isTracking = isOn;
			await this.access.client.send('Debugger.setAsyncCallStackDepth', {maxDepth: isOn ? depth : 0});
		}
	}

	/** Has the helper report how fast promises are made, for as long as the mode is `auto`. */
	async #syncRateWatch(): Promise<void> {
		const {helper} = this.access;
		this.#binding ??= helper.addBinding(promiseRateBinding);
		await this.#binding;
		await helper.call('watchPromiseRate', this.#mode === 'auto');
	}

	async #callersAt(entries: StackEntry[]): Promise<Activation[]> {
		return activationsAt(entries, this.access.scripts, {async: true, mapped: false});
	}
}
