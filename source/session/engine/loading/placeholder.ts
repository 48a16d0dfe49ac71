import type {Protocol} from 'devtools-protocol';
import {ignoreDisconnect, ignoreRefusal, type InspectorClient} from '../../../inspector/client.js';
import {escapeRegExp} from '../../../support/text.js';
import type {Pause} from '../pause.js';

/**
A breakpoint that exists only to work around a fault of V8's, and only during V8's own pause before a script.

If an ES module loses its last breakpoint during that pause, V8 misses any that is then set on its first statement. The
pause itself counts as a breakpoint, and may be removed. So the module is first given this one, where it is paused.
*/
export class PlaceholderBreakpoint {
	/** Where the thread is, while it is at V8's own pause before a script. */
	#place: Protocol.Debugger.SetBreakpointByUrlRequest | undefined;
	#setting: Promise<{breakpointId: string} | undefined> | undefined;

	constructor(private readonly client: InspectorClient) {}

	notePause(pause: Pause): void {
		this.#place = undefined;
		if (pause.event.reason === 'instrumentation') {
			const {lineNumber, columnNumber} = pause.top.location;
			const {url} = pause.scriptOf(pause.top).info;
			this.#place = {urlRegex: `^${escapeRegExp(url)}$`, lineNumber, columnNumber};
		}
	}

	/** Does nothing at any other pause. The request goes out at once, so later ones need not wait for its reply. */
	set(): void {
		if (this.#place) {
			this.#setting ??= this.client.send('Debugger.setBreakpointByUrl', this.#place)
				.catch(ignoreRefusal)
				.catch(ignoreDisconnect);
		}
	}

	/** Removes the breakpoint before the thread goes on, so that it is never hit. */
	async leavePause(): Promise<void> {
		const setting = this.#setting;
		this.#place = undefined;
		this.#setting = undefined;
		if (!setting) {
			return;
		}

		const reply = await setting;
		if (reply) {
			await this.client.send('Debugger.removeBreakpoint', {breakpointId: reply.breakpointId});
		}
	}
}
