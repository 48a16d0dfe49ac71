import {ignoreDisconnect, type InspectorClient} from '../../inspector/client.js';
import type {Holds} from '../holds.js';
import type {Pause} from '../pause.js';
import type {Move} from './motion.js';

const landingPatience = 50;

/** Gives V8 the moves that motions choose. */
export class Mover {
	/** Whether V8 holds a skip list, from this motion or from one that has ended. */
	#skipList: 'current' | 'stale' | undefined;
	#timer: NodeJS.Timeout | undefined;

	constructor(private readonly client: InspectorClient, private readonly holds: Holds) {}

	beginMotion(): void {
		this.#skipList &&= 'stale';
	}

	landed(): void {
		clearTimeout(this.#timer);
	}

	async move(pause: Pause, {method, skipList, mayNotLand, restarts}: Move): Promise<void> {
		if (restarts) {
			await this.client.send('Debugger.restartFrame', {callFrameId: restarts.callFrameId, mode: 'StepInto'});
			return;
		}

		// A step out keeps the last skip list. Once that has served, a step over drops it, and the motion then asks again.
		const hasServed = this.#skipList === 'stale' || (this.#skipList === 'current' && pause.frames[0]?.returnValue !== undefined);
		const isOver = method === 'stepOver' || (method === 'stepOut' && hasServed && !this.holds.isCompiling);
		this.#skipList = skipList ? 'current' : (method === 'stepOut' && !isOver ? this.#skipList : undefined);
		if (mayNotLand) {
			// V8 ignores the request until it has left the last pause, so it is repeated.
			this.#timer = setInterval(() => {
				this.client.send('Debugger.pause').catch(ignoreDisconnect);
			}, landingPatience).unref();
		}

		await (isOver ? this.client.send('Debugger.stepOver', {skipList}) : this.client.send(`Debugger.${method}`));
	}
}
