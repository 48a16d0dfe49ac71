import type {InspectorClient} from '../../../inspector/client.js';

/** V8's own pause before each script that names a source map. It reaches only scripts compiled after it is set. */
export class MappedScriptPause {
	#setting: Promise<{breakpointId: string}> | undefined;

	constructor(private readonly client: InspectorClient) {}

	/** It is never turned off, since a script that was compiled meanwhile would then run with no pause. */
	async turnOn(): Promise<void> {
		this.#setting ??= this.#set();
		await this.#setting;
	}

	/** Sets it anew, if it is on. The scripts that are compiled by now then make no pause. */
	async dropPausesOfCompiled(): Promise<void> {
		if (!this.#setting) {
			return;
		}

		const {breakpointId} = await this.#setting;
		const removal = this.client.send('Debugger.removeBreakpoint', {breakpointId});
		this.#setting = this.#set();
		await Promise.all([removal, this.#setting]);
	}

	async #set(): Promise<{breakpointId: string}> {
		const instrumentation = 'beforeScriptWithSourceMapExecution';
		return this.client.send('Debugger.setInstrumentationBreakpoint', {instrumentation});
	}
}
