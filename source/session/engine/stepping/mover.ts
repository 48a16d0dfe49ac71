import {ignoreDisconnect, ProtocolError, type InspectorClient} from '../../../inspector/client.js';
import type {ScriptLoadPauses} from '../loading/script-load-pauses.js';
import type {Pause} from '../pause.js';
import type {Move} from './motion.js';

const landingPatience = 50;
const silencePatience = 2000;

/** Gives V8 the moves that motions choose. */
export class Mover {
	/** Whether V8 holds a skip list, from this motion or from one that has ended. */
	#skipList: 'current' | 'stale' | undefined;
	#timer: NodeJS.Timeout | undefined;
	#silence: NodeJS.Timeout | undefined;

	constructor(private readonly client: InspectorClient, private readonly loadPauses: ScriptLoadPauses, private readonly notify: (text: string) => void) {}

	beginMotion(): void {
		this.#skipList &&= 'stale';
	}

	landed(): void {
		clearTimeout(this.#timer);
		clearTimeout(this.#silence);
		this.#silence = undefined;
	}

	/** V8's report of a pause holds a returned or thrown string whole, and Node drops one that is too long. So if none comes, V8 is asked. */
	expectPause(): void {
		clearTimeout(this.#silence);
		const {pauses} = this.client;
		const silence = setTimeout(() => {
			this.#probe(silence, pauses).catch(() => undefined);
		}, silencePatience).unref();
		this.#silence = silence;
	}

	async move(pause: Pause, {method, skipList, mayNotLand, restarts}: Move): Promise<void> {
		if (restarts) {
			await this.client.send('Debugger.restartFrame', {callFrameId: restarts.callFrameId, mode: 'StepInto'});
			return;
		}

		// A step out keeps the last skip list. Once that has served, a step over drops it, and the motion then asks again.
		const hasServed = this.#skipList === 'stale' || (this.#skipList === 'current' && pause.frames[0]?.returnValue !== undefined);
		const isOver = method === 'stepOver' || (method === 'stepOut' && hasServed && !this.loadPauses.isCompiling);
		this.#skipList = skipList ? 'current' : (method === 'stepOut' && !isOver ? this.#skipList : undefined);
		if (mayNotLand) {
			// V8 ignores the request until it has left the last pause, so it is repeated.
			this.#timer = setInterval(() => {
				this.client.send('Debugger.pause').catch(ignoreDisconnect);
			}, landingPatience).unref();
		}

		if (method !== 'resume') {
			this.expectPause();
		}

		await (isOver ? this.client.send('Debugger.stepOver', {skipList}) : this.client.send(`Debugger.${method}`));
	}

	async #probe(silence: NodeJS.Timeout, pauses: number): Promise<void> {
		const refusal = await this.client.send('Debugger.evaluateOnCallFrame', {callFrameId: '', expression: ''}).catch((error: unknown) => error);
		if (this.#silence !== silence || !(refusal instanceof ProtocolError)) {
			return;
		}

		this.expectPause();
		if (this.client.pauses === pauses && refusal.message.includes('Invalid call frame')) {
			this.notify('Cannot stop there: with a returned or thrown string, V8\'s report is over the limit of 512 MB. Stepping on.');
			await this.client.send('Debugger.stepInto');
		}
	}
}
