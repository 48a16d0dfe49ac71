import {ignoreDisconnect, ProtocolError, type InspectorClient} from '../../../inspector/client.js';
import {loggedAs} from '../../../support/log.js';
import type {ScriptLoadPauses} from '../loading/script-load-pauses.js';
import type {Pause} from '../pause.js';
import type {Move} from './motion.js';

/** The milliseconds after which a move that may never end is paused. */
const landingPatience = 50;
/** The milliseconds after which V8 is asked whether a pause that is due has gone unreported. */
const reportPatience = 2000;

const reportTooLong = 'Cannot stop there: with a returned or thrown string, V8\'s report is over the limit of 512 MB. '
	+ 'Stepping on.';

/** Sends V8 the moves that motions choose, and sees to it that each step ends in a pause. */
export class Mover {
	/** The skip list that V8 still has: one of this motion's, or of a motion that has ended. */
	#skipList: 'none' | 'current' | 'stale' = 'none';
	#forcedPauseTimer: NodeJS.Timeout | undefined;
	#lostReportTimer: NodeJS.Timeout | undefined;

	constructor(
		private readonly client: InspectorClient,
		private readonly loadPauses: ScriptLoadPauses,
		private readonly notify: (text: string) => void,
	) {}

	beginMotion(): void {
		if (this.#skipList === 'current') {
			this.#skipList = 'stale';
		}
	}

	/** V8 has reported a pause. */
	notePaused(): void {
		clearTimeout(this.#forcedPauseTimer);
		clearTimeout(this.#lostReportTimer);
		this.#lostReportTimer = undefined;
	}

	/**
	A pause is due. V8's report of one has a returned or thrown string in full, and Node drops a report that is too
	long. So if none comes, V8 is asked whether it has paused.
	*/
	expectPause(): void {
		clearTimeout(this.#lostReportTimer);
		const {pauseCount: pauses} = this.client;
		const timer = setTimeout(() => {
			this.#checkForLostReport(timer, pauses).catch(loggedAs('checking for an unreported pause'));
		}, reportPatience).unref();
		this.#lostReportTimer = timer;
	}

	async move(pause: Pause, {method: wanted, skipList, mayNotLand, restarts}: Move): Promise<void> {
		if (restarts) {
			await this.client.send('Debugger.restartFrame', {callFrameId: restarts.callFrameId, mode: 'StepInto'});
			return;
		}

		// V8 keeps its last skip list through a step out. A step over drops it, and the motion then asks again.
		const method = wanted === 'stepOut' && this.#shouldDropSkipList(pause) ? 'stepOver' : wanted;
		if (skipList) {
			this.#skipList = 'current';
		} else if (method !== 'stepOut') {
			this.#skipList = 'none';
		}

		if (mayNotLand) {
			this.#forcePause();
		}

		if (method !== 'resume') {
			this.expectPause();
		}

		if (method === 'stepOver') {
			await this.client.send('Debugger.stepOver', {skipList});
			return;
		}

		await this.client.send(`Debugger.${method}`);
	}

	/** A skip list has served once its motion has ended, or its frame returns. */
	#shouldDropSkipList(pause: Pause): boolean {
		const isAtReturn = pause.frames[0]?.returnValue !== undefined;
		const hasServed = this.#skipList === 'stale' || (this.#skipList === 'current' && isAtReturn);
		// A load pause relies on a true step out of Node's loader function.
		return hasServed && !this.loadPauses.isCompiling;
	}

	/** V8 ignores a request to pause until it has left the last pause, so the request is repeated. */
	#forcePause(): void {
		this.#forcedPauseTimer = setInterval(() => {
			this.client.send('Debugger.pause').catch(ignoreDisconnect);
		}, landingPatience).unref();
	}

	/** V8 refuses to evaluate on a frame that does not exist, in words that tell whether it is paused. */
	async #checkForLostReport(timer: NodeJS.Timeout, pausesBefore: number): Promise<void> {
		const refusal = await this.client
			.send('Debugger.evaluateOnCallFrame', {callFrameId: '', expression: ''})
			.catch((error: unknown) => error);
		const isStillDue = this.#lostReportTimer === timer;
		if (!isStillDue || !(refusal instanceof ProtocolError)) {
			return;
		}

		this.expectPause();
		const isPaused = refusal.message.includes('Invalid call frame');
		if (isPaused && this.client.pauseCount === pausesBefore) {
			this.notify(reportTooLong);
			await this.client.send('Debugger.stepInto');
		}
	}
}
